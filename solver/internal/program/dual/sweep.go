package dual

import (
	"context"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/product"
)

const (
	// A balance moves 1.85 times as far as its exact step. See kernel.Balance.
	sparseDamping = 0.04
	// With fewer entries a colour is done before a second thread would wake.
	entriesPerTask = 30_000
)

// sweep updates every row once, colour by colour.
func (a *activeSet) sweep(ctx context.Context) error {
	for phase := len(a.phases) - 2; phase >= 0; phase-- {
		blocks := a.blocks[a.phases[phase]:a.phases[phase+1]]
		entries := kernel.Lanes * (blocks[len(blocks)-1].lastMember - blocks[0].firstMember)
		if tasks := int(entries / entriesPerTask); tasks < 2 {
			a.update(blocks)
		} else if err := parallel.Ranges(ctx, len(blocks), len(blocks)/tasks+1, func(first, last int) { a.update(blocks[first:last]) }); err != nil {
			return err
		}
	}
	return ctx.Err()
}

func (a *activeSet) update(blocks []block) {
	for i := range blocks {
		b := &blocks[i]
		if groups, members := a.groups[b.first:b.last], a.members[b.firstMember:b.lastMember]; b.demands {
			b.violation = kernel.MeetGroups(a.x, groups, members)
		} else {
			kernel.BalanceGroups(a.x, groups, members, sparseDamping)
		}
	}
}

// violation returns how far the demands were from being met during the last sweep.
func (a *activeSet) violation() float64 {
	sum := 0.0
	for _, b := range a.blocks {
		sum += float64(b.violation)
	}
	return sum
}

// slack returns how much the rows lean on their slack variables.
func (a *activeSet) slack() float64 {
	const noticeable = 0.01
	sum := 0.0
	for row := range a.terms {
		if value := a.leaning(row); value > noticeable {
			sum += float64(value)
		}
	}
	return sum
}

func (a *activeSet) leaning(row int) float32 {
	if a.terms[row] == product.None {
		return 0
	}
	slack := &a.groups[row/kernel.Lanes].Slack
	return max(slack[0][row%kernel.Lanes], slack[1][row%kernel.Lanes])
}
