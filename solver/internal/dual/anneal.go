package dual

import (
	"context"
	"math"
)

// Schedule says how to cool the smoothed dual.
type Schedule struct {
	// From and To are the first and last temperature. A matched pair of faces should cost about 1.5.
	From, To float64
	// Cooling divides the temperature at each step.
	Cooling float64
	// A step ends when the mean violation of the demands is below Tolerance, or after Sweeps
	// sweeps. A small problem gets more sweeps, until they have visited Work variables.
	Tolerance    float64
	Sweeps, Work int
}

// Temperatures lists the steps.
func (s Schedule) Temperatures() []float64 {
	steps := max(1, int(math.Ceil(math.Log(s.From/s.To)/math.Log(s.Cooling)-1e-9)))
	temperatures := make([]float64, steps+1)
	for i := range temperatures {
		temperatures[i] = s.From * math.Pow(s.To/s.From, float64(i)/float64(steps))
	}
	return temperatures
}

// Anneal runs a whole schedule, and returns the mean violation that is left.
func (s *Solver) Anneal(ctx context.Context, schedule Schedule) (violation float64, err error) {
	for _, temperature := range schedule.Temperatures() {
		if violation, err = s.Relax(ctx, temperature, schedule); err != nil {
			return 0, err
		}
	}
	return violation, nil
}
