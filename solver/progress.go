package solver

import (
	"math"
	"sync"
)

// reporter turns the progress within each stage into that of the whole match.
type reporter struct {
	mutex    sync.Mutex
	callback func(Progress)
	state    Progress
	// from and to are the fractions at which the current stage starts and ends.
	from, to float64
}

func newReporter(callback func(Progress)) *reporter {
	return &reporter{callback: callback, state: Progress{Bound: math.NaN(), Energy: math.NaN()}}
}

func (r *reporter) wanted() bool { return r.callback != nil }

func (r *reporter) update(change func(state *Progress)) {
	if !r.wanted() {
		return
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	change(&r.state)
	r.callback(r.state)
	r.state.Preview = nil
}

func (r *reporter) begin(stage string, from, to float64) {
	r.update(func(state *Progress) { r.from, r.to, state.Stage, state.Fraction = from, to, stage, from })
}

func (r *reporter) reach(state *Progress, fraction float64) {
	state.Fraction = max(state.Fraction, r.from+(r.to-r.from)*min(fraction, 1))
}

// advance takes the share of the current stage that is done.
func (r *reporter) advance(fraction float64) {
	r.update(func(state *Progress) { r.reach(state, fraction) })
}

// solving is advance for the integer program.
func (r *reporter) solving(fraction, bound, energy float64) {
	r.update(func(state *Progress) {
		r.reach(state, fraction)
		state.Bound, state.Energy = bound, energy
	})
}

func (r *reporter) preview(result *Result) {
	r.update(func(state *Progress) { state.Preview = result })
}
