package prepare

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// rods returns the union of some rods along a path, with sharp creases where they touch.
func rods(path ...r3.Vec) *mesh.Mesh {
	return zoo.Contour(func(p r3.Vec) float64 {
		least := 1.0
		for i, q := range path[1:] {
			least = min(least, zoo.Capsule(p, path[i], q, 0.2))
		}
		return least
	}, r3.Box{Min: r3.Vec{X: -0.41, Y: -0.42, Z: -0.33}, Max: r3.Vec{X: 1.9, Y: 1.3, Z: 0.3}}, 0.06)
}

func TestUngluingKeepsOneClosedSurfaceAndTheWayBack(t *testing.T) {
	hairpin := rods(r3.Vec{X: 1.5}, r3.Vec{}, r3.Vec{Y: 0.37}, r3.Vec{X: 1.5, Y: 0.37})
	s, err := Repair(t.Context(), hairpin, Marks{})
	if err != nil {
		t.Fatal(err)
	}
	parted, err := s.Unglued(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if err := zoo.CheckClosed(parted.Mesh); err != nil || parted.Genus() != 0 {
		t.Fatalf("genus %d: %v", parted.Genus(), err)
	}
	// The rods touch along 1.3 by 0.2, and each gets that back.
	if gained := parted.Mesh.Area() - s.Mesh.Area(); gained < 0.3 || gained > 1 {
		t.Errorf("the patches have an area of %g", gained)
	}
	for f := range s.Mesh.Faces {
		if parted.Mesh.Position(MiddleOf(f)) != s.Mesh.Position(MiddleOf(f)) || parted.PointToInput(MiddleOf(f)).Face != f {
			t.Fatalf("face %d has moved", f)
		}
	}
	if slices.Max(parted.Hole) >= 0 {
		t.Error("a patch counts as missing surface")
	}
}

func TestASmoothSurfaceHasNoSeams(t *testing.T) {
	s, err := Repair(t.Context(), zoo.Torus(40, 20), Marks{})
	if err != nil {
		t.Fatal(err)
	}
	if parted, err := s.Unglued(t.Context()); parted != s || err != nil {
		t.Errorf("it was changed: %v", err)
	}
}
