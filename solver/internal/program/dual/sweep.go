package dual

import (
	"context"
	"math"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/parallel"
)

const (
	// A balance moves 1.85 times as far as its exact step. See kernel.Balance.
	sparseDamping = 0.04
	// With fewer entries a colour is done before a second thread would wake.
	entriesPerTask = 12000
)

// sweep updates every row once, colour by colour.
func (a *activeSet) sweep(ctx context.Context) error {
	for phase := len(a.phases) - 2; phase >= 0; phase-- {
		blocks := a.blocks[a.phases[phase]:a.phases[phase+1]]
		entries := a.rowStart[blocks[len(blocks)-1].last] - a.rowStart[blocks[0].first]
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
		if blocks[i].demands {
			a.meetDemands(&blocks[i])
		} else {
			a.balance(&blocks[i])
		}
	}
}

// meetDemands scales the variables of each row so that they add up to one.
func (a *activeSet) meetDemands(b *block) {
	x, violation := a.x, float32(0)
	for row := b.first; row < b.last; row++ {
		members := a.members[a.rowStart[row]:a.rowStart[row+1]]
		plus, minus := a.slackPlus[row], a.slackMinus[row]
		for _, v := range members {
			plus += x[v]
		}
		violation += float32(math.Abs(float64(plus - minus - 1)))
		factor := (1 + float32(math.Sqrt(float64(1+4*plus*minus)))) / (2 * plus)
		for _, v := range members {
			x[v] *= factor
		}
		a.slackPlus[row] *= factor
		a.slackMinus[row] /= factor
	}
	b.violation = violation
}

// balance scales the two sides of each row towards each other. Most rows have two or three
// entries, so it runs over the entries of the whole block at once rather than branch on each row.
func (a *activeSet) balance(b *block) {
	var sums [2 * rowsPerBlock]float32
	rows, first, last := b.last-b.first, a.rowStart[b.first], a.rowStart[b.last]
	plus, minus := sums[:rows], sums[rowsPerBlock:rowsPerBlock+rows]
	slackPlus, slackMinus := a.slackPlus[b.first:b.last], a.slackMinus[b.first:b.last]
	x, members, sides := a.x, a.members[first:last], a.sides[first:last]
	copy(plus, slackPlus)
	copy(minus, slackMinus)
	for i, v := range members {
		sums[sides[i]%uint16(len(sums))] += x[v]
	}
	kernel.Balance(plus, minus, sparseDamping)
	for i, v := range members {
		x[v] *= sums[sides[i]%uint16(len(sums))]
	}
	kernel.Multiply(slackPlus, plus)
	kernel.Multiply(slackMinus, minus)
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
	for i, plus := range a.slackPlus {
		if value := max(plus, a.slackMinus[i]); value > noticeable {
			sum += float64(value)
		}
	}
	return sum
}
