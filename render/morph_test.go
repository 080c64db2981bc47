package render

import (
	"image/color"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// B is A with a peak on one face, which no vertex of A reaches.
func TestTheExactMorphEndsOnBWithThePaintOfA(t *testing.T) {
	a := &mesh.Mesh{Vertices: []r3.Vec{{}, {X: 1}, {Y: 1}, {Z: 1}}, Faces: [][3]int{{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}}
	starred := func(peak float64) *mesh.Mesh {
		return &mesh.Mesh{Vertices: append(a.Vertices[:4:4], r3.Vec{X: peak, Y: peak, Z: peak}), Faces: append(a.Faces[:3:3], [3]int{1, 2, 4}, [3]int{2, 3, 4}, [3]int{3, 1, 4})}
	}
	b := starred(1)
	match := Match{A: a, B: b, Result: &solver.Result{AToB: b.VertexPoints()[:4]}}
	if match.ExactMorph() != nil {
		t.Fatal("a fitted map has an exact morph")
	}
	match.Common = &solver.Common{Scope: solver.ScopeMeshes, A: starred(1.0 / 3), B: b, FacesA: []int{0, 1, 2, 3, 3, 3}, FacesB: []int{0, 1, 2, 3, 4, 5}}
	morph := match.ExactMorph()
	layer := morph.Carry(Layer{Paint: Paint{Vertices: []color.NRGBA{{}, {R: 90}, {G: 90}, {B: 90}}}}, morph.Surface(1))
	for v, p := range layer.Surface.Mesh().Vertices {
		if r3.Norm(r3.Sub(p, b.Vertices[v])) > 1e-9 {
			t.Errorf("vertex %d ends at %v, want %v", v, p, b.Vertices[v])
		}
	}
	onA := morph.OnA(mesh.SurfacePoint{Face: 4, Weights: [3]float64{0, 0, 1}})
	if got := layer.Paint.Vertices[4]; got != (color.NRGBA{R: 30, G: 30, B: 30}) || r3.Norm(r3.Sub(a.Position(onA), match.Common.A.Vertices[4])) > 1e-9 {
		t.Errorf("the peak has the colour %v, and stands for %v", got, onA)
	}
}
