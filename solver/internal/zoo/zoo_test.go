package zoo

import (
	"testing"

	"meshmatch/solver/mesh"
)

func TestSolidsAreClosedAndOutward(t *testing.T) {
	shuffled, _ := Shuffle(Sphere(1), 1)
	solids := []*mesh.Mesh{Tetrahedron(), Octahedron(), Sphere(0), Sphere(2), shuffled, Mirror(Creature(10, 1))}
	for resolution := 10; resolution <= 20; resolution++ {
		solids = append(solids, Creature(resolution, 0.5))
	}
	for i, m := range solids {
		if err := CheckClosed(m); err != nil || Genus(m) != 0 || Volume(m) <= 0 {
			t.Errorf("solid %d: %v, genus %d, volume %g", i, err, Genus(m), Volume(m))
		}
	}
	if m := Torus(8, 5); CheckClosed(m) != nil || Genus(m) != 1 || Volume(m) <= 0 {
		t.Error("the torus is not a closed, outward mesh of genus 1")
	}
}

func TestCheckClosedRefuses(t *testing.T) {
	for i, m := range []*mesh.Mesh{OpenSheet(2), OpenTube(5, 2), Soup(Octahedron()), Join(Sphere(0), Sphere(0))} {
		if CheckClosed(m) == nil {
			t.Errorf("mesh %d passed", i)
		}
	}
}
