package render

import "image"

// clearestGlass is the share of a ghost's opacity that is left where it faces the viewer.
const clearestGlass = 0.1

func (f *Frame) drawGhosts(picture *image.RGBA) {
	for i := range f.layers {
		layer := &f.layers[i]
		for _, ghost := range layer.Ghosts {
			if len(ghost.Faces) == 0 {
				continue
			}
			f.ghostCells = resized(f.ghostCells, len(f.cells))
			inParallel(picture.Rect.Dy(), func(top, bottom int) { f.drawGhostBand(picture, layer, ghost, top, bottom) })
		}
	}
}

func (f *Frame) drawGhostBand(picture *image.RGBA, layer *projectedLayer, ghost Ghost, top, bottom int) {
	first, last := top*f.samples, bottom*f.samples
	clear(f.ghostCells[first*f.width : last*f.width])
	f.rasterise(f.ghostCells, layer, ghost.Faces, first, last)
	perSample := float32(ghost.Colour.A) / 255 / float32(f.samples*f.samples)
	pane, brush, opacities := glassPane{face: -1}, pen{picture: picture}, make([]float32, picture.Rect.Dx())
	for row := top; row < bottom; row++ {
		clear(opacities)
		for y := row * f.samples; y < (row+1)*f.samples; y++ {
			for x, c := range f.ghostCells[y*f.width:][:f.width] {
				if c != 0 && (ghost.Through || c >= f.cells[y*f.width+x]) {
					pane.set(layer, c.face()-layer.firstFace, &f.lens)
					opacities[x/f.samples] += perSample * pane.opacity(float32(x), float32(y))
				}
			}
		}
		for x, opacity := range opacities {
			brush.blend(x, row, ghost.Colour, float64(opacity))
		}
	}
}

// glassPane is one face of a ghost.
type glassPane struct {
	face     int32
	triangle screenTriangle
	// facing holds the cosine between each corner's normal and the line of sight.
	facing [3]float32
}

func (p *glassPane) set(layer *projectedLayer, face int32, l *lens) {
	if face == p.face {
		return
	}
	facet, back := &layer.Surface.facets[face], single(l.back)
	p.face = face
	p.triangle.set(&layer.vertices[facet.vertices[0]], &layer.vertices[facet.vertices[1]], &layer.vertices[facet.vertices[2]])
	for k, n := range facet.normals {
		p.facing[k] = (float32(n[0])*back[0] + float32(n[1])*back[1] + float32(n[2])*back[2]) / normalUnit
	}
}

func (p *glassPane) opacity(x, y float32) float32 {
	u, v, w := p.triangle.flatWeights(x, y)
	slant := max(0, 1-abs32(u*p.facing[0]+v*p.facing[1]+w*p.facing[2]))
	return clearestGlass + (1-clearestGlass)*slant*slant
}
