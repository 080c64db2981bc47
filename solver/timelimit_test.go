package solver

import (
	"math"
	"testing"
	"testing/synctest"
	"time"

	"meshmatch/solver/internal/zoo"
)

// The clock here is not the machine's: it moves only when the integer program reports a step.
func TestAMatchEndsSoonAfterItsTimeLimit(t *testing.T) {
	const step, limit, mostOverrun = 200 * time.Millisecond, 500 * time.Millisecond, 2 * time.Second
	synctest.Test(t, func(t *testing.T) {
		a, b, start := mustPrepare(zoo.Torus(12, 6)), mustPrepare(zoo.Sphere(1)), time.Now()
		result := consistentMatch(t, a, b, Options{Quality: QualityDraft, NoRefine: true, TimeLimit: limit, Threads: 1, Progress: func(p Progress) {
			if !math.IsNaN(p.Bound) {
				time.Sleep(step)
			}
		}})
		if overrun := time.Since(start) - limit; overrun < 0 || overrun > mostOverrun || !warns(result, "time limit") {
			t.Errorf("the match ended %v after its limit, with the warnings %q", overrun, result.Warnings)
		}
	})
}
