package dual

import (
	"context"
	"math"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/program/product"
)

// Soften replaces the costs of a dense space by its relaxed solution at a temperature. It starts hotter,
// and cools by a third in each further step. With no bound to give it needs neither rows nor potentials.
func Soften(ctx context.Context, space *product.Space, costs []float32, temperature float64, steps, sweeps int) error {
	d := newDense(space, costs)
	kernel.Scale(d.x, float32(-math.Log2E/temperature/math.Pow(Cooling, float64(steps-1))))
	kernel.Exp2(d.x, leastExponent/Cooling, largestExponent)
	for step := range steps {
		if step > 0 {
			kernel.RaiseToThreeHalves(d.x, leastCooled)
		}
		for range sweeps {
			if err := d.Sweep(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}
