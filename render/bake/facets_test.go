package bake

import (
	"math"
	"slices"
	"testing"

	"meshmatch/render/internal/surface"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// A ball of 24 quads takes the look of one of 864, whose seams then bend inside its faces.
func TestAOneToOneMapIsFollowedInsideLargeFaces(t *testing.T) {
	source, target := rainbowBall(), ball(2)
	match, err := solver.Match(t.Context(), target.Mesh, source.Mesh, solver.Options{Quality: solver.QualityDraft, Faces: 40, OneToOne: solver.OneToOneOn})
	if err != nil || match.Common == nil {
		t.Fatal("no one-to-one map:", err)
	}
	pair, common := Pair{source, target, match.AToB}, match.Common
	middle := func(triangle int) mesh.SurfacePoint {
		return mesh.SurfacePoint{Face: triangle, Weights: centroid}
	}

	baked := must(t)(Textures(t.Context(), pair, Options{Size: 512, Common: common})).Model
	read := stored(t, baked, baked.Material(0).Maps[model.BaseColor])
	for i, face := range common.FacesA {
		p, _ := baked.Closest(face, common.A.Position(middle(i)))
		if want := rainbow(common.B.Position(middle(i))); distance(read(p), want) > 5 {
			t.Fatalf("triangle %d is baked %v, want %v", i, read(p), want)
		}
	}

	copied := must(t)(CopyUVs(t.Context(), pair, Options{Common: common})).Model
	island := func(m *model.Model, face, corner int) [2]int {
		uvs, _ := m.CornerUVs(face)
		return [2]int{int(3 * uvs[corner].X), int(3 * uvs[corner].Y)}
	}
	want, got := map[[2]int]float64{}, map[[2]int]float64{}
	for i, face := range common.FacesB {
		want[island(source, face, 0)] += common.A.FaceArea(i)
	}
	for f := range copied.Faces {
		if got[island(copied, f, 0)] += copied.FaceArea(f); island(copied, f, 1) != island(copied, f, 0) || island(copied, f, 2) != island(copied, f, 0) {
			t.Fatalf("face %d reaches over a seam", f)
		}
	}
	for at, area := range want {
		if math.Abs(got[at]-area) > 1e-6 {
			t.Errorf("island %v covers %v of the target, want %v", at, got[at], area)
		}
	}
	welded, err := surface.New(t.Context(), copied.Mesh)
	if err != nil || slices.ContainsFunc(welded.Neighbours, func(n [3]int32) bool { return slices.Contains(n[:], -1) }) {
		t.Errorf("the cuts left a crack, or %v", err)
	}
	if len(copied.Faces) > len(common.A.Faces)/8 {
		t.Errorf("%d of the map's %d triangles are left", len(copied.Faces), len(common.A.Faces))
	}
}

// Neither neighbour on the edge sees all of this ring. A vertex that stayed would crack the model.
func TestAVertexOnAnEdgeGoesWhateverItsRing(t *testing.T) {
	at := func(v int, x, y float64) facetCorner {
		return facetCorner{vertex: v, weights: [3]float64{1 - x - y, x, y}}
	}
	ring := []facetCorner{at(1, 1, 0), at(2, 0.55, 0.02), at(3, 0.5, 0.4), at(4, 0.45, 0.02), at(5, 0, 0)}
	var facets []surface.Facet
	lost := 0.0
	for i, c := range ring[1:] {
		facets = append(facets, facetOf(at(0, 0.5, 0), ring[i], c))
		lost += facets[i].Share()
	}
	for _, f := range thinned(facets, func(v int) bool { return v > 0 }) {
		if lost -= f.Share(); f.Share() <= 0 || slices.Contains(f.Vertices[:], 0) {
			t.Errorf("the facet %v is left, with the share %v", f.Vertices, f.Share())
		}
	}
	if math.Abs(lost) > 1e-12 {
		t.Errorf("a share of %v is lost", lost)
	}
}
