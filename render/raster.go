package render

import "math"

// Vertices snap to a grid finer than the samples. Edge tests are then exact, so no cracks open between faces.
const (
	subBits    = 6
	subSamples = 1 << subBits
	// farthestSample keeps differences of snapped coordinates within 32 bits.
	farthestSample = 1 << (29 - subBits)
)

// screenVertex is a projected vertex. Sample centres lie on multiples of subSamples.
type screenVertex struct {
	x, y     int32
	nearness float32 // zero for a vertex that cannot be drawn
}

func snap(x, y, nearness float64) screenVertex {
	if !(math.Abs(x) < farthestSample && math.Abs(y) < farthestSample) {
		return screenVertex{}
	}
	return screenVertex{int32(math.Floor((x - 0.5) * subSamples)), int32(math.Floor((y - 0.5) * subSamples)), float32(nearness)}
}

// doubleArea is positive for a triangle that winds clockwise in the picture.
func doubleArea(a, b, c *screenVertex) int64 {
	return int64(b.x-a.x)*int64(c.y-a.y) - int64(b.y-a.y)*int64(c.x-a.x)
}

// rasterise keeps in cells the nearest of some faces at each sample of the rows from top up to bottom.
// Nil stands for all faces that are not hidden. Both sides of a face count.
func (f *Frame) rasterise(cells []cell, layer *projectedLayer, faces []int, top, bottom int) {
	facets, count := layer.Surface.facets, len(faces)
	if faces == nil {
		count = len(facets)
	}
	for i := range count {
		if faces != nil {
			i = faces[i]
		} else if layer.hides(i) {
			continue
		}
		face := &facets[i].vertices
		a, b, c := &layer.vertices[face[0]], &layer.vertices[face[1]], &layer.vertices[face[2]]
		y0, y1 := sampleSpan(a.y, b.y, c.y, top, bottom)
		if y0 > y1 {
			continue
		}
		x0, x1 := sampleSpan(a.x, b.x, c.x, 0, f.width)
		if x0 > x1 || a.nearness == 0 || b.nearness == 0 || c.nearness == 0 {
			continue
		}
		f.fillTriangle(cells, a, b, c, layer.firstFace+int32(i), x0, x1, y0, y1)
	}
}

// sampleSpan returns the first and last sample, from low up to high, among three coordinates.
func sampleSpan(a, b, c int32, low, high int) (first, last int) {
	return max(low, int(min(a, b, c)+subSamples-1)>>subBits), min(high-1, int(max(a, b, c))>>subBits)
}

func (f *Frame) fillTriangle(cells []cell, a, b, c *screenVertex, face int32, x0, x1, y0, y1 int) {
	area := doubleArea(a, b, c)
	if area == 0 {
		return
	}
	if area < 0 {
		b, c, area = c, b, -area
	}
	start := screenVertex{x: int32(x0 << subBits), y: int32(y0 << subBits)}
	rowB, rowC := doubleArea(c, a, &start), doubleArea(a, b, &start)
	acrossB, acrossC := int64(c.y-a.y)<<subBits, int64(a.y-b.y)<<subBits
	downB, downC := int64(a.x-c.x)<<subBits, int64(b.x-a.x)<<subBits

	perArea := 1 / float64(area)
	slopeB, slopeC := float64(b.nearness-a.nearness)*perArea, float64(c.nearness-a.nearness)*perArea
	change := func(wb, wc int64) cell { return nearnessCell(float64(wb)*slopeB + float64(wc)*slopeC) }
	across, down := change(acrossB, acrossC), change(downB, downC)
	// Rounding happens at a's row, not at the band's first, so the picture is the same however it is cut into bands.
	rows := int64(y0) - int64(a.y>>subBits)
	rowCell := nearnessCell(float64(a.nearness)) + change(rowB-rows*downB, rowC-rows*downC) + cell(rows)*down + cell(face)
	for y := y0; y <= y1; y++ {
		fillRow(cells[y*f.width+x0:y*f.width+x1+1], rowB, rowC, area, acrossB, acrossC, rowCell, across)
		rowB, rowC, rowCell = rowB+downB, rowC+downC, rowCell+down
	}
}

// fillRow has no branch within its loop, as most faces are so small that each would be mispredicted.
// Inlined, it would run out of registers.
//
//go:noinline
func fillRow(row []cell, wb, wc, area, acrossB, acrossC int64, here, across cell) {
	for x := range row {
		gain := here - row[x]
		row[x] += gain &^ ((cell(wb|wc|(area-wb-wc)) | gain) >> 63) // nothing if outside, or farther
		wb, wc, here = wb+acrossB, wc+acrossC, here+across
	}
}

// screenTriangle gives the barycentric weights of any place in the picture.
type screenTriangle struct {
	x, y           float32    // of the first corner, in samples
	across, down   [3]float32 // how each weight changes from sample to sample
	nearness       [3]float32
	area           float32 // in samples
	facesTheViewer bool
}

func (t *screenTriangle) set(a, b, c *screenVertex) {
	area := doubleArea(a, b, c)
	scale := subSamples / float32(area)
	t.x, t.y = float32(a.x)/subSamples, float32(a.y)/subSamples
	t.across = [3]float32{float32(b.y-c.y) * scale, float32(c.y-a.y) * scale, float32(a.y-b.y) * scale}
	t.down = [3]float32{float32(c.x-b.x) * scale, float32(a.x-c.x) * scale, float32(b.x-a.x) * scale}
	t.nearness = [3]float32{a.nearness, b.nearness, c.nearness}
	t.area, t.facesTheViewer = abs32(float32(area))/(2*subSamples*subSamples), area < 0
}

// flatWeights returns the weights of a sample within the picture's plane.
func (t *screenTriangle) flatWeights(x, y float32) (u, v, w float32) {
	dx, dy := x-t.x, y-t.y
	v, w = t.across[1]*dx+t.down[1]*dy, t.across[2]*dx+t.down[2]*dy
	return 1 - v - w, v, w
}

// inPerspective turns flat weights into those of the point on the face.
func (t *screenTriangle) inPerspective(u, v, w float32) (_, _, _ float32) {
	u, v, w = u*t.nearness[0], v*t.nearness[1], w*t.nearness[2]
	scale := 1 / (u + v + w)
	return u * scale, v * scale, w * scale
}
