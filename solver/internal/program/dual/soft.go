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
	const cooling, least = 1.5, 0x1p-40
	d := newDense(space, costs)
	kernel.Scale(d.x, float32(-math.Log2E/temperature/math.Pow(cooling, float64(steps-1))))
	kernel.Exp2(d.x, leastExponent/cooling, largestExponent)
	for step := range steps {
		if step > 0 {
			kernel.RaiseToThreeHalves(d.x, least)
		}
		for range sweeps {
			if err := d.Sweep(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}
