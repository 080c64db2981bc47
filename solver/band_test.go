package solver

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// bandBetween solves the band around the map between two forms of one mesh.
func bandBetween(t *testing.T, a, b *mesh.Mesh, faces int) *match {
	t.Helper()
	m, err := newMatch(t.Context(), mustPrepare(a), mustPrepare(b), Options{Faces: faces, OneToOne: OneToOneOff})
	if err != nil {
		t.Fatal(err)
	}
	m.estimate = shape.Map{AToB: m.b.Surface.Mesh.VertexPoints(), BToA: m.a.Surface.Mesh.VertexPoints()}
	if err := m.solveBand(t.Context()); err != nil {
		t.Fatal(err)
	}
	if err := m.reportSolution(); err != nil || !m.result.Consistent {
		t.Fatalf("consistent is %v, with the error %v", m.result.Consistent, err)
	}
	return m
}

func TestABandFollowsALongTubeOntoAFlatDiscWithAllItsFaces(t *testing.T) {
	const faces = 400
	stretched := func(z float64) *mesh.Mesh {
		return zoo.Moved(zoo.Sphere(4), func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: z * p.Z} })
	}
	m := bandBetween(t, stretched(25), stretched(0.5), faces)
	coarse := m.result.Coarse
	if len(coarse.A.Faces) != faces || len(coarse.B.Faces) != faces || len(m.result.Warnings) > 0 || m.solved.pair.B.Shape == m.b {
		t.Fatalf("%d and %d faces, with the warnings %q", len(coarse.A.Faces), len(coarse.B.Faces), m.result.Warnings)
	}
	for _, p := range coarse.B.Vertices {
		if radius := r3.Norm(r3.Vec{X: p.X, Y: p.Y, Z: 2 * p.Z}); math.Abs(radius-1) > 0.01 {
			t.Fatalf("the coarse vertex %v is not on B", p)
		}
	}
}

// The faces round one pole are a hundred times smaller than the mean.
func TestABandOnAnUnevenMeshMatchesEachFaceToItself(t *testing.T) {
	uneven := zoo.Moved(zoo.Sphere(3), func(p r3.Vec) r3.Vec { return r3.Unit(r3.Add(p, r3.Vec{Z: 0.93})) })
	m := bandBetween(t, uneven, zoo.Turned(uneven), len(uneven.Faces))
	for _, triangle := range m.result.Coarse.Triangles {
		if triangle.A != triangle.B {
			t.Fatalf("%v is matched to %v", triangle.A, triangle.B)
		}
	}
	if gap := m.result.Energy - m.result.LowerBound; gap > 0.5 {
		t.Errorf("the gap is %g", gap)
	}
}
