package decimate

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func TestWalkFindsTheClosestPointOfAConvexMesh(t *testing.T) {
	m := zoo.Sphere(2)
	walker, locator := NewWalker(m), mesh.NewLocator(m)
	rapid.Check(t, func(t *rapid.T) {
		coordinate := rapid.Float64Range(-1, 1)
		q := r3.Vec{X: coordinate.Draw(t, "x"), Y: coordinate.Draw(t, "y"), Z: 1.1}
		start := rapid.SampledFrom(zoo.FacesWhere(m, func(p r3.Vec) bool { return p.Z > 0 })).Draw(t, "start")
		if got, want := m.Position(walker.Closest(start, q, r3.Vec{})), m.Position(locator.Nearest(q, nil)); r3.Norm(r3.Sub(got, want)) > 1e-6 {
			t.Fatalf("the walk ends at %v, want %v", got, want)
		}
	})
}

func TestRemeshKeepsTheGenusAndStaysOnTheSource(t *testing.T) {
	for _, source := range []*mesh.Mesh{zoo.Sphere(2), zoo.Torus(20, 8)} {
		for _, faces := range []int{1, 61, 1000} {
			result, err := Remesh(t.Context(), NewWalker(source), faces)
			if err != nil {
				t.Fatal(err)
			}
			m := result.Mesh
			if err := zoo.CheckClosed(m); err != nil || zoo.Genus(m) != zoo.Genus(source) || faces > 1 && len(m.Faces) != faces&^1 {
				t.Fatalf("asked for %d faces: %v, genus %d, %d faces", faces, err, zoo.Genus(m), len(m.Faces))
			}
			for v, p := range result.OnSource {
				if off := r3.Norm(r3.Sub(source.Position(p), m.Vertices[v])); math.IsNaN(off) || faces > 1 && off > 0.05 {
					t.Fatalf("asked for %d faces: vertex %d is %g off the source", faces, v, off)
				}
			}
		}
	}
}

func TestAThinnedMeshStaysClosedAndEven(t *testing.T) {
	const faces = 20_000
	source := zoo.Torus(500, 150)
	result, err := Remesh(t.Context(), NewWalker(source), faces)
	if err != nil {
		t.Fatal(err)
	}
	m := result.Mesh
	if err := zoo.CheckClosed(m); err != nil || zoo.Genus(m) != 1 || len(m.Faces) != faces || len(source.Faces) <= manyFaces {
		t.Fatalf("%v, genus %d, %d faces of %d", err, zoo.Genus(m), len(m.Faces), len(source.Faces))
	}
	mean := m.Area() / faces
	for f := range m.Faces {
		if area := m.FaceArea(f); area < mean/5 || area > 3*mean {
			t.Fatalf("face %d has %g times the mean area", f, area/mean)
		}
	}
}
