package solver

import "testing"

func TestEveryPassOverTheProgramMovesTheProgress(t *testing.T) {
	fraction := 0.0
	r := newReporter(func(p Progress) { fraction = p.Fraction })
	r.begin("Solving", 0.6, 1)
	for pass := range 6 {
		before := fraction
		for _, done := range []float64{0.05, 0.5, 0.45, 0.7} { // stuck in the rounding
			r.solving(0.3, done, 0, 0)
		}
		if fraction < before+0.02 || fraction > 0.85 {
			t.Errorf("pass %d takes the progress from %.3f to %.3f", pass, before, fraction)
		}
	}
}
