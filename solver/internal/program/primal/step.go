package primal

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"meshmatch/solver/internal/program/dual"
)

// step is what one look at a gap gave. With nothing added, the gap could not be filled.
type step struct {
	remainder *remainder
	added     []int32
}

const (
	// Variables with a higher min-marginal are left out of a remainder, its search and its growth.
	// Each failure at a place lets more in.
	remainderWidth = 3.0
	searchWidth    = 1.0
	growthWidth    = 0.5
	// The remainder of a dense gap with more faces would be a second copy of the whole space.
	largeGap = 500

	// A gap with at most this many faces is searched.
	searchedFaces = 100
	searchWork    = 300_000
	polishWork    = 10_000

	// Growth takes every variable whose relaxed value is above sureValue, and one guess for this many faces.
	sureValue     = 0.7
	facesPerGuess = 100

	// Each failure adds this much noise to the costs. The first few also multiply the temperature to resume at.
	noise       = 0.03
	reheat      = 3.0
	mostReheats = 2
)

var resume = dual.Schedule{From: 0.06, To: 0.02, Cooling: 1.8, Tolerance: 0.003, Sweeps: 30, Work: 100_000, Pricings: 2, Lead: 0.6}

// step computes new min-marginals for a gap, step (e) of the paper, and fills it or part of it.
func (r *rounding) step(ctx context.Context, g *gap) (step, error) {
	failures, start := r.failuresIn(g), r.latest
	if slices.ContainsFunc(g.vertices, func(v int32) bool { return r.reopened[v] }) {
		start = r.root
	}
	if r.rounds == 0 {
		// One product triangle does not yet change the min-marginals of the whole program.
		s := step{remainder: r.remainder(ctx, g, r.root, growthWidth)}
		s.added = r.grow(s.remainder, growthWidth, len(g.faces))
		return s, nil
	}
	widening := 1 + float64(failures)
	width := remainderWidth * widening * widening
	if r.space.Dense() && len(g.faces) > largeGap {
		width = searchWidth * widening
	}
	s := step{remainder: r.remainder(ctx, g, start, width)}
	s.remainder.perturb(noise*float64(failures), uint64(r.rounds), uint64(r.Attempt))
	if err := r.relax(ctx, s.remainder, failures); err != nil {
		return s, err
	}
	if len(g.faces) <= cmp.Or(2*r.Batch, searchedFaces)*(1+failures) {
		var decided bool
		if s.added, decided = s.remainder.search(ctx, searchWidth*widening, float32(math.Inf(1)), searchWork, polishWork); decided {
			return s, nil
		}
	}
	s.added = r.grow(s.remainder, growthWidth*widening, len(g.faces))
	return s, nil
}

// relax solves the dual of a remainder.
func (r *rounding) relax(ctx context.Context, rest *remainder, failures int) error {
	if _, err := rest.Tighten(ctx); err != nil {
		return err
	}
	if r.Relax != nil {
		return r.Relax(ctx, rest.Solver)
	}
	schedule := resume
	schedule.From *= math.Pow(reheat, float64(min(failures, mostReheats)))
	schedule.Pricings += min(failures, mostReheats)
	return rest.Anneal(ctx, schedule)
}

// perturb adds random noise to the costs, so that a repair does not repeat what failed.
func (r *remainder) perturb(amplitude float64, round, attempt uint64) {
	if amplitude == 0 {
		return
	}
	random := rand.New(rand.NewPCG(round, attempt)) //nolint:gosec // seeded on purpose
	for v := range r.Program.Cost {
		r.Program.Cost[v] += float32(amplitude) * (random.Float32() - 0.5)
	}
}

// search looks for a filling whose min-marginals add up to less than ceiling.
// It is decided if it found one or ruled all out.
func (r *remainder) search(ctx context.Context, width float64, ceiling float32, budget, polish int) (filling []int32, decided bool) {
	c := r.candidates(width)
	if !c.settle() {
		return nil, true
	}
	best, exhausted := c.complete(ctx, r.Program.Demands, c.minMarginal, ceiling, budget, polish)
	r.Work += 4 * c.work
	return c.inSpace(best), exhausted || best != nil
}

func (r *rounding) grow(rest *remainder, width float64, faces int) []int32 {
	c := rest.candidates(width)
	if !c.settle() {
		c.forgive()
	}
	if r.Batch > 0 {
		c.grow(rest.open, 0, r.Batch, r.Batch)
		return c.inSpace(c.chosen)
	}
	sure, _ := slices.BinarySearch(c.minMarginal, float32(-rest.Temperature*math.Log(sureValue)))
	c.grow(rest.open, int32(sure), 1+faces/facesPerGuess, faces)
	return c.inSpace(c.chosen)
}
