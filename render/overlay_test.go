package render

import (
	"image/color"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

func TestEveryOverlayPaintsPartnersAlikeAndTheRestGrey(t *testing.T) {
	const lonely = 100
	m := copyMatch(lumpyBall(10), elsewhere)
	m.AToB[lonely], m.BToA[lonely] = mesh.Nowhere(), mesh.Nowhere()
	for _, p := range m.A.Vertices {
		m.ConfidenceA, m.Errors = append(m.ConfidenceA, float32(p.X*p.X)), append(m.Errors, p.Y*p.Y/20)
	}
	m.ConfidenceB = m.ConfidenceA
	var names []string
	for _, overlay := range m.Overlays() {
		names = append(names, overlay.Name)
		q := overlay.Compute()
		onA, onB := q.Paints[0].Vertices, q.Paints[1].Vertices
		if onA[lonely] != unmatched || onB[lonely] != unmatched || len(q.Legend.keys) != 1 {
			t.Errorf("%s does not show and explain the vertex without a partner", overlay.Name)
		}
		for v := 42; v < 189; v++ { // away from the poles, whose faces have no area
			if channelGap(color.RGBA(onA[v]), color.RGBA(onB[v])) > 1 || v != lonely && onA[v] == unmatched {
				t.Fatalf("%s paints vertex %d %v on A and %v on B", overlay.Name, v, onA[v], onB[v])
			}
		}
	}
	if want := []string{"Correspondence", "Checker", "Stretch", "Confidence", "Error"}; !slices.Equal(names, want) {
		t.Errorf("the overlays are %v, want %v", names, want)
	}
}

func TestStretchLeavesOutTheGrowthOfTheWhole(t *testing.T) {
	m := copyMatch(unitSquare(), func(p r3.Vec) r3.Vec { return elsewhere(r3.Vec{X: 9 * p.X, Y: p.Y}) })
	for v, got := range logStretch(m.A, m.B, m.AToB) {
		if math.Abs(math.Exp(got)-3) > 1e-6 {
			t.Errorf("vertex %d stretches by %v, want 3", v, math.Exp(got))
		}
	}
}

func TestMorphIntoAMovedCopyMovesNothing(t *testing.T) {
	m := copyMatch(lumpyBall(8), elsewhere)
	for v := range 60 {
		m.AToB[v] = mesh.Nowhere()
	}
	for v, p := range m.MorphTarget() {
		if r3.Norm(r3.Sub(p, m.A.Vertices[v])) > 1e-6 {
			t.Fatalf("vertex %d goes from %v to %v", v, m.A.Vertices[v], p)
		}
	}
}

func TestCoarseSolutionTellsTheKindsApart(t *testing.T) {
	coarse := &mesh.Mesh{Vertices: make([]r3.Vec, 4), Faces: [][3]int{{0, 1, 2}, {0, 2, 3}, {0, 3, 1}}}
	m := Match{Result: &solver.Result{Coarse: solver.Coarse{A: coarse, B: coarse, Triangles: []solver.ProductTriangle{
		{A: [3]int{1, 2, 0}, B: [3]int{0, 2, 3}},
		{A: [3]int{0, 2, 3}, B: [3]int{1, 2, 1}},
		{A: [3]int{0, 3, 1}, B: [3]int{2, 2, 2}},
		{A: [3]int{0, 0, 1}, B: [3]int{3, 1, 0}},
		{A: [3]int{3, 3, 3}, B: [3]int{0, 1, 2}},
	}}}}
	vertex, edge, triangle := partnerKinds[0].colour, partnerKinds[1].colour, partnerKinds[2].colour
	q := m.coarseSolution()
	for side, want := range [2][]color.NRGBA{{triangle, edge, vertex}, {vertex, triangle, edge}} {
		if got := q.Paints[side].Faces; !slices.Equal(got, want) {
			t.Errorf("side %d is %v, want %v", side, got, want)
		}
	}
}

func TestScaleRisesInLightness(t *testing.T) {
	last := -1.0
	for step := range 21 {
		c := scaleColour(float64(step) / 20)
		lightness := 0.21*float64(c.R) + 0.72*float64(c.G) + 0.07*float64(c.B)
		if lightness <= last {
			t.Errorf("step %d is no lighter than the one before", step)
		}
		last = lightness
	}
}
