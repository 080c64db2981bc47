package primal

import (
	"context"

	"meshmatch/solver/internal/program/dual"
	"meshmatch/solver/internal/program/product"
)

// Threshold is the baseline of Windheuser et al.: fix the variables whose relaxed value is above
// one half, relax the rest again, and repeat. It never undoes a choice, so it may stop incomplete.
func Threshold(ctx context.Context, space *product.Space, root *dual.Solver, schedule dual.Schedule) (variables []int32, complete bool, err error) {
	p, latest := newPartial(space), root.Copy()
	added := p.addAboveHalf(root, func(v int32) int32 { return v })
	for added {
		added = false
		for _, g := range p.gaps() {
			rest := p.remainder(ctx, g, latest, remainderWidth)
			if err := rest.Anneal(ctx, schedule); err != nil {
				return nil, false, err
			}
			rest.writeBack(latest)
			added = p.addAboveHalf(rest.Solver, func(v int32) int32 { return rest.variables[v] }) || added
		}
	}
	return p.variables(), len(p.gaps()) == 0, nil
}

func (p *partial) addAboveHalf(relaxed *dual.Solver, inSpace func(int32) int32) (added bool) {
	variables, values := relaxed.Support()
	for i, v := range variables {
		if values[i] > 0.5 && p.fits(inSpace(v)) {
			p.add(inSpace(v))
			added = true
		}
	}
	return added
}
