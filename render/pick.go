package render

import (
	"image"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Pick returns the point of the first layer that the last picture shows at a pixel. It takes constant time.
func (f *Frame) Pick(at image.Point) mesh.SurfacePoint {
	at = at.Mul(f.samples)
	if len(f.layers) == 0 || !at.In(image.Rect(0, 0, f.width, f.height)) {
		return mesh.Nowhere()
	}
	layer := &f.layers[0]
	faces := layer.Surface.mesh.Faces
	face := int(f.cells[at.Y*f.width+at.X].face() - layer.firstFace)
	if face < 0 || face >= len(faces) {
		return mesh.Nowhere()
	}
	var t screenTriangle
	t.set(&layer.vertices[faces[face][0]], &layer.vertices[faces[face][1]], &layer.vertices[faces[face][2]])
	u, v, w := t.inPerspective(t.flatWeights(float32(at.X), float32(at.Y)))
	return mesh.SurfacePoint{Face: face, Weights: [3]float64{float64(u), float64(v), float64(w)}}
}

// Locate returns the pixel of a point in the last picture, and whether it can be seen there.
func (f *Frame) Locate(p r3.Vec) (at image.Point, visible bool) {
	if len(f.layers) == 0 {
		return at, false
	}
	x, y, nearness := f.lens.project(p)
	return image.Pt(int(x), int(y)).Div(f.samples), f.sees(int(x), int(y), float32(nearness))
}

// Select returns the faces of the first layer whose centres lie at pixels that inside accepts.
// Faces behind others count only if through is set, and those that the layer hides never do.
func (f *Frame) Select(inside func(image.Point) bool, through bool) []int {
	if len(f.layers) == 0 {
		return nil
	}
	var selected []int
	layer := &f.layers[0]
	for i, face := range layer.Surface.mesh.Faces {
		a, b, c := layer.vertices[face[0]], layer.vertices[face[1]], layer.vertices[face[2]]
		x, y := int(a.x+b.x+c.x+3*subSamples/2)/(3*subSamples), int(a.y+b.y+c.y+3*subSamples/2)/(3*subSamples)
		if !layer.hides(i) && inside(image.Pt(x, y).Div(f.samples)) && (through || f.sees(x, y, (a.nearness+b.nearness+c.nearness)/3)) {
			selected = append(selected, i)
		}
	}
	return selected
}

// sees reports whether nothing hides a point at a sample. A sloping surface must not hide its own points.
func (f *Frame) sees(x, y int, nearness float32) bool {
	const slackInPixels, slackInRadii = 4, 0.004
	if nearness == 0 || x < 0 || y < 0 || x >= f.width || y >= f.height {
		return false
	}
	slack := slackInRadii + float32(slackInPixels*eyeDistance*float64(f.samples)/f.lens.focal)
	return f.cells[y*f.width+x].nearness()*(1/nearness-slack) <= 1
}
