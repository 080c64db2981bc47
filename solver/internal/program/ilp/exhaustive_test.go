package ilp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/internal/program/verify"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// randomProblem has costs without any structure, which is the hardest case for the relaxation.
func randomProblem(a, b *mesh.Mesh, seed uint64) Problem {
	return Problem{A: a, B: b, Cost: func(t product.Triangle) float32 {
		key := uint64(0)
		for k := range 3 {
			key = key<<16 | uint64(t.A[k])<<8 | uint64(t.B[k])
		}
		return 0.2 + 2*rand.New(rand.NewPCG(seed, key)).Float32()
	}}
}

// exhaustive tries every solution, from corners and faces alone.
type exhaustive struct {
	triangles []product.Triangle
	costs     []float64
	byEdge    map[[4]int32][]int
	facesA    int32
	covered   []bool
	open      [][4]int32
	least     float64
}

func edgesOf(t product.Triangle) (edges [3][4]int32) {
	for k, next := range [3]int{1, 2, 0} {
		edges[k] = [4]int32{t.A[k], t.B[k], t.A[next], t.B[next]}
	}
	return edges
}

func optimum(t *testing.T, problem Problem) float64 {
	t.Helper()
	space, err := product.NewSpace(t.Context(), problem.A, problem.B, problem.Band, problem.Cost)
	if err != nil {
		t.Fatal(err)
	}
	s := exhaustive{byEdge: map[[4]int32][]int{}, facesA: int32(len(problem.A.Faces)), covered: make([]bool, space.Demands), least: math.Inf(1)}
	for v, cost := range space.Cost {
		s.triangles, s.costs = append(s.triangles, space.Triangle(int32(v))), append(s.costs, float64(cost))
		for _, edge := range edgesOf(s.triangles[v]) {
			s.byEdge[edge] = append(s.byEdge[edge], v)
		}
	}
	s.extend(0)
	return s.least
}

func (s *exhaustive) faces(v int) (faces []int32) {
	if t := s.triangles[v]; t.FaceA >= 0 {
		faces = append(faces, t.FaceA)
	}
	if t := s.triangles[v]; t.FaceB >= 0 {
		faces = append(faces, s.facesA+t.FaceB)
	}
	return faces
}

func (s *exhaustive) extend(energy float64) {
	switch uncovered := slices.Index(s.covered, false); {
	case energy >= s.least:
	case len(s.open) > 0:
		for _, v := range s.byEdge[s.open[0]] {
			s.try(v, energy)
		}
	case uncovered >= 0:
		for v := range s.triangles {
			if slices.Contains(s.faces(v), int32(uncovered)) {
				s.try(v, energy)
			}
		}
	default:
		s.least = energy
	}
}

func (s *exhaustive) try(v int, energy float64) {
	faces, open := s.faces(v), s.open
	if slices.ContainsFunc(faces, func(f int32) bool { return s.covered[f] }) {
		return
	}
	s.open = slices.Clone(open)
	for _, edge := range edgesOf(s.triangles[v]) {
		if i := slices.Index(s.open, edge); i >= 0 {
			s.open = slices.Delete(s.open, i, i+1)
		} else {
			s.open = append(s.open, [4]int32{edge[2], edge[3], edge[0], edge[1]})
		}
	}
	for _, f := range faces {
		s.covered[f] = true
	}
	s.extend(energy + s.costs[v])
	for _, f := range faces {
		s.covered[f] = false
	}
	s.open = open
}

func checkConsistent(problem Problem, solution *Solution) error {
	triangles := make([]verify.Triangle, len(solution.Triangles))
	for i, t := range solution.Triangles {
		for k := range 3 {
			triangles[i].A[k], triangles[i].B[k] = int(t.A[k]), int(t.B[k])
		}
	}
	return verify.Check(problem.A.Faces, problem.B.Faces, triangles)
}

func TestMethodsAgainstExhaustiveSearch(t *testing.T) {
	const tolerance = 1e-4
	for seed := range uint64(12) {
		problem := randomProblem(zoo.Tetrahedron(), []*mesh.Mesh{zoo.Tetrahedron(), zoo.Octahedron()}[seed%3/2], seed)
		want := optimum(t, problem)
		for name, method := range map[string]Method{"fast": Solve, "paper": SolveAsPublished, "threshold": SolveByThreshold} {
			got, err := method(t.Context(), problem, Plan{Effort: Thorough})
			if err != nil {
				t.Fatalf("seed %d, %s: %v", seed, name, err)
			}
			broken := checkConsistent(problem, got.Solution)
			switch {
			case got.Bound > want:
				t.Errorf("seed %d, %s: the bound %v is above the optimum %v", seed, name, got.Bound, want)
			case got.Complete != (broken == nil), !got.Complete && name != "threshold":
				t.Errorf("seed %d, %s: complete is %v, and the verifier says %v", seed, name, got.Complete, broken)
			case got.Complete && got.Energy < want-tolerance, name == "fast" && got.Energy > want+tolerance:
				t.Errorf("seed %d, %s: the energy is %v, and the optimum %v", seed, name, got.Energy, want)
			}
		}
	}
}
