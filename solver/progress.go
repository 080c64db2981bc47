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
	// pass is the stretch of the stage that the present pass over the integer program may use, and solved how far that has come.
	pass   [2]float64
	solved float64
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
	r.update(func(state *Progress) {
		r.from, r.to, state.Stage, state.Fraction, r.pass, r.solved = from, to, stage, from, [2]float64{}, 0
	})
}

func (r *reporter) reach(state *Progress, fraction float64) {
	state.Fraction = max(state.Fraction, r.from+(r.to-r.from)*min(fraction, 1))
}

// advance takes the share of the current stage that is done.
func (r *reporter) advance(fraction float64) {
	r.update(func(state *Progress) { r.reach(state, fraction) })
}

// solving is advance for the integer program. A pass over it may fail and start again, many times and each as long as the first.
// So the first takes only a share of the stage, and each later one a part of what is left.
func (r *reporter) solving(firstShare, fraction, bound, energy float64) {
	const laterShare = 0.15
	r.update(func(state *Progress) {
		switch reached := r.pass[0] + r.solved*r.pass[1]; {
		case r.pass[1] == 0:
			r.pass[1] = firstShare
		case fraction < r.solved/2:
			r.pass = [2]float64{reached, laterShare * (1 - reached)}
		default:
			fraction = max(fraction, r.solved)
		}
		r.solved = fraction
		r.reach(state, r.pass[0]+fraction*r.pass[1])
		state.Bound, state.Energy = bound, energy
	})
}

func (r *reporter) preview(result *Result) {
	r.update(func(state *Progress) { state.Preview = result })
}
