package mesh_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// point draws from a coarse grid, so that collapsed triangles come up often.
func point(t *rapid.T) r3.Vec {
	coordinate := func() float64 { return float64(rapid.IntRange(-4, 4).Draw(t, "coordinate")) / 2 }
	return r3.Vec{X: coordinate(), Y: coordinate(), Z: coordinate()}
}

func TestClosestBeatsEverySampleOfTheFace(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, q := &mesh.Mesh{Vertices: []r3.Vec{point(t), point(t), point(t)}, Faces: [][3]int{{0, 1, 2}}}, point(t)
		p, squared := m.Closest(0, q)
		if w := p.Weights; min(w[0], w[1], w[2]) < 0 || math.Abs(w[0]+w[1]+w[2]-1) > 1e-12 || math.Abs(r3.Norm2(r3.Sub(m.Position(p), q))-squared) > 1e-9 {
			t.Fatalf("got %v at squared distance %v", p, squared)
		}
		const steps = 20.0
		for i := 0.0; i <= steps; i++ {
			for k := 0.0; i+k <= steps; k++ {
				sample := m.Position(mesh.SurfacePoint{Weights: [3]float64{i / steps, k / steps, 1 - (i+k)/steps}})
				if r3.Norm2(r3.Sub(sample, q)) < squared-1e-9 {
					t.Fatalf("%v is closer than %v", sample, m.Position(p))
				}
			}
		}
	})
}

func TestLocatorAgreesWithBruteForce(t *testing.T) {
	m := zoo.Torus(12, 7)
	locator, odd := mesh.NewLocator(m), func(face int) bool { return face%2 == 1 }
	rapid.Check(t, func(t *rapid.T) {
		q, want := point(t), math.Inf(1)
		for f := 1; f < len(m.Faces); f += 2 {
			_, squared := m.Closest(f, q)
			want = min(want, squared)
		}
		p := locator.Nearest(q, odd)
		if got := r3.Norm2(r3.Sub(m.Position(p), q)); !odd(p.Face) || math.Abs(got-want) > 1e-9 {
			t.Fatalf("found face %d at %v, want %v", p.Face, got, want)
		}
	})
	if mesh.NewLocator(&mesh.Mesh{}).Nearest(r3.Vec{}, nil).Exists() {
		t.Error("an empty mesh has a nearest point")
	}
}

func TestTopologyOfAnOpenSheet(t *testing.T) {
	m := zoo.OpenSheet(3)
	topology, boundary := mesh.NewTopology(m), 0
	for h := range 3 * len(m.Faces) {
		if twin := topology.Twin(h); twin < 0 {
			boundary++
		} else if topology.From(twin) != topology.To(h) || topology.Twin(twin) != h {
			t.Errorf("halfedge %d has the twin %d", h, twin)
		}
	}
	if boundary != 12 || math.Abs(m.Area()-1) > 1e-12 {
		t.Errorf("got %d boundary edges and area %v, want 12 and 1", boundary, m.Area())
	}
	for v, p := range m.VertexPoints() {
		if m.NearestVertex(p) != v || m.VertexNormals()[v] != (r3.Vec{Z: 1}) {
			t.Errorf("vertex %d has the point %v and normal %v", v, p, m.VertexNormals()[v])
		}
	}
}
