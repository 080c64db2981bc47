package dual

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func nearness(t testing.TB, a, b *mesh.Mesh) (*Solver, *product.Space) {
	t.Helper()
	space, err := product.NewSpace(t.Context(), a, b, nil, func(p product.Triangle) float32 {
		sum := 0.0
		for k, v := range p.A {
			sum += r3.Norm(r3.Sub(a.Vertices[v], b.Vertices[p.B[k]]))
		}
		return float32(sum / 3)
	})
	if err != nil {
		t.Fatal(err)
	}
	s := New(&space.Program)
	if _, err := s.Tighten(t.Context()); err != nil {
		t.Fatal(err)
	}
	return s, space
}

func sweptDense(ctx context.Context, t testing.TB, s *Solver, space *product.Space, temperature float64, sweeps int) *Dense {
	t.Helper()
	d := NewDense(s, space)
	if err := d.Start(ctx, temperature); err != nil {
		t.Fatal(err)
	}
	if _, err := d.Relax(ctx, sweeps); err != nil {
		t.Fatal(err)
	}
	return d
}

// worstViolation recomputes the relaxed solution from the potentials alone.
func worstViolation(s *Solver) float64 {
	sums := make([]float64, len(s.Potential))
	for v, terms := range s.Program.AllTerms() {
		for _, t := range terms {
			sums[t] += math.Exp(-s.MinMarginal(int32(v)) / s.Temperature)
		}
	}
	worst := 0.0
	for row := 1; row < s.Program.Rows; row++ {
		excess := sums[product.Plus(row)] - sums[product.Plus(row).Opposite()]
		if row <= s.Program.Demands {
			excess--
		}
		worst = max(worst, math.Abs(excess))
	}
	return worst
}

func TestDenseAndSparseSweepsReachTheSameRelaxedSolution(t *testing.T) {
	const temperature = 0.3
	dense, space := nearness(t, zoo.Sphere(0), zoo.Subdivide(zoo.Tetrahedron()))
	sparse := dense.Copy()
	cooled := sweptDense(t.Context(), t, dense, space, Cooling*temperature, 50)
	if err := cooled.Cool(t.Context()); err != nil {
		t.Fatal(err)
	}
	if _, err := cooled.Relax(t.Context(), 400); err != nil {
		t.Fatal(err)
	}
	for range 3 {
		if err := sparse.Relax(t.Context(), temperature, Schedule{Sweeps: 200}); err != nil {
			t.Fatal(err)
		}
	}
	if worst := worstViolation(dense); worst > 1e-3 {
		t.Errorf("dense sweeps leave a row off by %v", worst)
	}
	if worst := worstViolation(sparse); worst > 1e-2 {
		t.Errorf("sparse sweeps leave a row off by %v", worst)
	}
	for v := range int32(len(space.Cost)) {
		if x, y := math.Exp(-dense.MinMarginal(v)/temperature), math.Exp(-sparse.MinMarginal(v)/temperature); math.Abs(x-y) > 1e-3 {
			t.Fatalf("variable %d is %v after dense sweeps and %v after sparse ones", v, x, y)
		}
	}
}

func TestShortlistsAndALeadKeepOrRaiseTheBound(t *testing.T) {
	bound := func(shortlists bool, lead float64) float64 {
		s, space := nearness(t, zoo.Sphere(1), zoo.Torus(8, 6))
		sweptDense(t.Context(), t, s, space, 0.1, 40)
		s.Shortlists = shortlists
		if err := s.Anneal(t.Context(), Schedule{From: 0.06, To: 0.002, Cooling: 1.5, Sweeps: 20, Pricings: 2, Lead: lead}); err != nil {
			t.Fatal(err)
		}
		bound, err := s.Bound(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		return bound
	}
	if plain, listed, led := bound(false, 0), bound(true, 0), bound(false, 0.8); listed < plain-0.01 || led <= plain {
		t.Errorf("the bound is %v, with shortlists %v, and with a lead %v", plain, listed, led)
	}
}

func TestThreadsDoNotChangeThePotentials(t *testing.T) {
	potentials := func(threads int) []float64 {
		ctx := parallel.WithThreads(t.Context(), threads)
		s, space := nearness(t, zoo.Sphere(1), zoo.Torus(14, 9))
		sweptDense(ctx, t, s, space, 0.3, 5)
		if err := s.Relax(ctx, 0.2, Schedule{Sweeps: 6}); err != nil {
			t.Fatal(err)
		}
		if len(s.active.x) < 4*entriesPerTask {
			t.Fatalf("%d variables are too few to be split among threads", len(s.active.x))
		}
		return s.Potential
	}
	if !slices.Equal(potentials(1), potentials(5)) {
		t.Error("the potentials differ")
	}
}

func TestASweepOnOneThreadDoesNotAllocate(t *testing.T) {
	s, _ := nearness(t, zoo.Sphere(0), zoo.Octahedron())
	if err := s.Relax(t.Context(), 0.2, Schedule{Sweeps: 1}); err != nil {
		t.Fatal(err)
	}
	if allocations := testing.AllocsPerRun(5, func() { _ = s.active.sweep(context.Background()) }); allocations > 0 {
		t.Errorf("a sweep allocates %v times", allocations)
	}
}

func TestAveragingKeepsTheCostsAndRaisesTheBound(t *testing.T) {
	s, space := nearness(t, zoo.Octahedron(), zoo.Sphere(0))
	a, last := newAveraging(s), math.Inf(-1)
	for pass := range 20 {
		if err := a.pass(t.Context(), pass%2 == 1); err != nil {
			t.Fatal(err)
		}
		bound := 0.0
		for row := 1; row < space.Rows; row++ {
			least := a.pending[product.Plus(row)]
			if row > space.Demands {
				least = min(0, least+a.pending[product.Plus(row).Opposite()])
			}
			bound += float64(least)
		}
		if bound < last-1e-3 {
			t.Fatalf("pass %d lowered the bound from %v to %v", pass, last, bound)
		}
		last = bound
	}
	for v, shares := range a.shares {
		if sum := kernel.Sum(shares[:]); math.Abs(float64(sum-space.Cost[v])) > 1e-3 {
			t.Fatalf("the shares of variable %d add up to %v, not to its cost %v", v, sum, space.Cost[v])
		}
	}
}

// BenchmarkDenseSweep counts the bytes that a sweep must move if every variable
// comes from memory once for the tiles, and twice for the projection onto B.
func BenchmarkDenseSweep(b *testing.B) {
	for name, m := range map[string]*mesh.Mesh{"200": zoo.Torus(10, 10), "1000": zoo.Torus(25, 20)} {
		b.Run(name, func(b *testing.B) {
			s, space := nearness(b, m, m)
			dense := sweptDense(b.Context(), b, s, space, 0.3, 1)
			coverB := 25 * len(m.Faces) * len(m.Faces) / 2
			b.SetBytes(int64(4 * (2*len(space.Cost) + 3*coverB)))
			for b.Loop() {
				_ = dense.Sweep(b.Context())
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(space.Cost)), "ns/variable")
		})
	}
}

// BenchmarkMemoryBandwidth reads and writes an array as large as the dense program at 1,000 faces, on all cores.
func BenchmarkMemoryBandwidth(b *testing.B) {
	x := slices.Repeat([]float32{1}, product.DenseVariables(1000, 1000))
	b.SetBytes(int64(2 * 4 * len(x)))
	for b.Loop() {
		_ = parallel.Ranges(b.Context(), len(x), 1<<18, func(first, last int) { kernel.Scale(x[first:last], 1) })
	}
}
