package bijection

import (
	"context"
	"errors"
	"slices"

	"meshmatch/solver/internal/parallel"
)

// ErrNotReached says that rounding kept some gap from being filled, however far it was widened.
var ErrNotReached = errors.New("a part of one shape would have to shrink to almost nothing")

// mend erases round the faults and fills the gaps, until the whole guest is drawn without any.
// If it should, it settles the drawing once the gaps are filled, and the next round checks both.
func (d *drawing) mend(ctx context.Context, faults []int, settles bool) (*overlay, error) {
	const mostRounds, faultRings = 40, 1
	// Each setback widens the gaps twice as far as the last, so that few rounds lead to one gap, which always has a partner.
	rings, setbacks, seeded, settled := faultRings, 0, false, !settles
	for range mostRounds {
		if !d.erase(faults, rings) {
			if seeded || !d.seed() {
				break
			}
			seeded = true
		}
		o, crossings, err := d.overlay(ctx)
		if err != nil {
			return nil, err
		}
		if faults, rings = crossings, faultRings+setbacks; len(faults) > 0 {
			continue
		}
		var regions []region
		if regions, faults = d.pair(o); len(faults) == 0 {
			if settled && !slices.Contains(d.erased, true) {
				return o, nil
			}
			if faults, err = d.fillGaps(ctx, o, regions); err != nil {
				return nil, err
			}
			if settles && len(faults) == 0 {
				d.settle(ctx)
				settled = true
			}
		}
		if len(faults) > 0 {
			rings, setbacks = 1<<setbacks-1, setbacks+1
		}
	}
	return nil, ErrNotReached
}

// fillGaps returns the vertices of the gaps that it could not fill.
func (d *drawing) fillGaps(ctx context.Context, o *overlay, regions []region) (faults []int, err error) {
	regions = slices.DeleteFunc(regions, func(r region) bool { return d.isDrawn(r.onGuest[0]) })
	slices.SortStableFunc(regions, func(a, b region) int { return len(b.onGuest) - len(a.onGuest) })
	fillings := make([]*filling, len(regions))
	err = parallel.For(ctx, len(regions), func(i int) {
		g := gap{drawing: d, onGuest: d.guest.open(regions[i].onGuest), onHost: o.open(regions[i].onHost), faces: regions[i].onGuest}
		fillings[i], _ = g.fill(ctx) // whatever went wrong, a wider gap is the remedy
	})
	for i, f := range fillings {
		if f != nil {
			d.apply(f, regions[i].onGuest)
			continue
		}
		for _, face := range regions[i].onGuest {
			faults = append(faults, d.guest.Faces[face][:]...)
		}
	}
	return faults, err
}
