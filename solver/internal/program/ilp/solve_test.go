package ilp

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/program/energy"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func nearness(a, b *mesh.Mesh) Problem {
	distance := func(x, y int32) float32 { return 2 * float32(r3.Norm(r3.Sub(a.Vertices[x], b.Vertices[y]))) }
	return Problem{A: a, B: b, Cost: energy.Descriptor{Pair: distance, Stretch: 0.2, Degenerate: 0.1}.Cost(a, b)}
}

func bandWithin(p Problem, distance float64) product.Band {
	band := make(product.Band, len(p.A.Vertices))
	for x, onA := range p.A.Vertices {
		for y, onB := range p.B.Vertices {
			if r3.Norm(r3.Sub(onA, onB)) < distance {
				band[x] = append(band[x], int32(y))
			}
		}
	}
	return band
}

func solved(t *testing.T, problem Problem, plan Plan) *Outcome {
	t.Helper()
	outcome, err := Solve(t.Context(), problem, plan)
	if err != nil {
		t.Fatal(err)
	}
	if err := checkConsistent(problem, outcome.Solution); err != nil {
		t.Fatal(err)
	}
	if outcome.Bound > outcome.Energy {
		t.Fatalf("the bound %v is above the energy %v", outcome.Bound, outcome.Energy)
	}
	return outcome
}

func roundOctahedron() *mesh.Mesh {
	return zoo.Moved(zoo.Subdivide(zoo.Subdivide(zoo.Octahedron())), r3.Unit)
}

func TestRandomCostsEndConsistent(t *testing.T) {
	meshes := []*mesh.Mesh{zoo.Sphere(0), zoo.Subdivide(zoo.Octahedron()), zoo.Torus(4, 4), zoo.Tetrahedron()}
	for seed := range 16 {
		solved(t, randomProblem(meshes[seed%4], meshes[seed/4], uint64(seed)), Plan{})
	}
}

func TestABandAroundTheOptimumFindsIt(t *testing.T) {
	problem := nearness(zoo.Sphere(1), roundOctahedron())
	dense := solved(t, problem, Plan{Effort: Thorough})
	problem.Band = bandWithin(problem, 0.8)
	banded := solved(t, problem, Plan{Effort: Thorough})
	if banded.Variables() > dense.Variables()/4 || math.Abs(banded.Energy-dense.Energy) > 0.002*dense.Energy {
		t.Errorf("the band has energy %v with %d variables, the whole space %v with %d", banded.Energy, banded.Variables(), dense.Energy, dense.Variables())
	}
}

func TestABandWithoutASolutionIsWidened(t *testing.T) {
	problem := nearness(zoo.Sphere(1), roundOctahedron())
	problem.Band = bandWithin(problem, 0.7)
	for x, partners := range problem.Band {
		problem.Band[x] = slices.DeleteFunc(partners, func(y int32) bool { return y == 0 })
	}
	if _, err := Solve(t.Context(), problem, Plan{}); !errors.Is(err, ErrStuck) {
		t.Errorf("without a widening: %v", err)
	}
	problem.Widenings = 4
	solved(t, problem, Plan{})
}

func TestAGuessThatIsMirroredInOnePlaceStillEndsConsistent(t *testing.T) {
	a, b := zoo.Sphere(2), zoo.Turned(zoo.Sphere(2))
	centre := b.Bounds().Center()
	guess := zoo.Moved(a, func(p r3.Vec) r3.Vec {
		if p.Z > 0.6 {
			p.X = -p.X
		}
		return r3.Add(p, centre)
	})
	problem := nearness(guess, b)
	problem.Band, problem.A, problem.Guessed, problem.Widenings = bandWithin(problem, 0.45), a, true, 4
	solved(t, problem, Plan{})
}

func TestTheSeedStaysInTheSolution(t *testing.T) {
	problem := nearness(zoo.Sphere(0), zoo.Subdivide(zoo.Octahedron()))
	relaxation, err := Relax(t.Context(), problem)
	if err != nil {
		t.Fatal(err)
	}
	partners := relaxation.Partners(3)
	if len(partners) != 3*len(problem.B.Faces) || partners[0].MinMarginal > partners[1].MinMarginal {
		t.Fatalf("got %d partners, starting with %v", len(partners), partners[:2])
	}
	for _, faceB := range []int32{partners[0].FaceB, partners[len(partners)/2].FaceB} {
		outcome := solved(t, problem, Plan{Seed: &Seed{FaceA: 3, FaceB: int(faceB)}, Effort: Thorough})
		if !slices.ContainsFunc(outcome.Triangles, func(p product.Triangle) bool { return p.FaceA == 3 && p.FaceB == faceB }) {
			t.Errorf("face 3 is not matched to face %d", faceB)
		}
	}
}

func TestRegularFacesPrefersAFlatEvenTriangle(t *testing.T) {
	// The middle face of each side of a twice divided tetrahedron touches no crease.
	m := zoo.Subdivide(zoo.Subdivide(zoo.Tetrahedron()))
	first := RegularFaces(m, nil)[0]
	for _, v := range m.Faces[first] {
		if cosine := r3.Cos(m.VertexNormals()[v], m.AreaNormal(first)); cosine < 0.999 {
			t.Errorf("face %d touches a crease", first)
		}
	}
	hole := slices.Repeat([]int{-1}, len(m.Faces))
	hole[first] = 0
	if ranked := RegularFaces(m, hole); ranked[len(ranked)-1] != first {
		t.Error("a patch face is not ranked last")
	}
}

func TestAnOutsideSolverConfirmsTheOptimum(t *testing.T) {
	if _, err := exec.LookPath("cbc"); err != nil && os.Getenv("CI") == "" {
		t.Skip("needs cbc, from Debian's coinor-cbc")
	}
	outcome := solved(t, nearness(zoo.Sphere(0), zoo.Subdivide(zoo.Tetrahedron())), Plan{Effort: Thorough})
	var program bytes.Buffer
	if err := outcome.WriteLP(t.Context(), &program); err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "match.lp"), program.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "cbc", "match.lp", "solve", "solution", "match.sol")
	command.Dir = dir
	log, err := command.CombinedOutput()
	solution, _ := os.ReadFile(filepath.Join(dir, "match.sol"))
	var want float64
	if _, scanErr := fmt.Sscanf(string(solution), "Optimal - objective value %f", &want); err != nil || scanErr != nil {
		t.Fatalf("%v, %v\n%s", err, scanErr, log)
	}
	if math.Abs(outcome.Energy-want) > 1e-4 {
		t.Errorf("our energy is %v, and that of cbc %v", outcome.Energy, want)
	}
}
