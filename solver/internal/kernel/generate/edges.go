package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// runs returns the current vector of each slice of a kernel.Runs.
func (l loop) runs() (runs [10]operand.Mem) {
	const sliceSize = 24
	slices := parameter("runs")
	for k := range runs {
		runs[k] = operand.Mem{Base: build.GP64(), Index: l.index, Scale: 4}
		build.MOVQ(at(slices, sliceSize*k), runs[k].Base)
	}
	return runs
}

func collect() {
	l := begin("collectAVX2", "func(runs *[]float32, quads *float32, n int)")
	runs, quads := l.runs(), parameter("quads")
	total := func(r []operand.Mem) vector { return add(add(load(r[0]), r[1]), add(load(r[2]), r[3])) }
	l.each(func() {
		storeQuads([4]vector{total(runs[:4]), load(runs[4]), load(runs[5]), total(runs[6:])}, func(i int) operand.Mem { return at(quads, 16*i) })
		advance(quads, 8*16)
	})
	end()
}

// The orders of VPERMILPS that exchange neighbouring lanes, and neighbouring pairs of lanes.
const (
	swapLanes = 0b10_11_00_01
	swapPairs = 0b01_00_11_10
)

func balanceOpposites() {
	begin("balanceOppositesAVX2", "func(quads *float32, pairs *int32, damping, tiny float32, n int)")
	quads, pairs, damping, tiny := parameter("quads"), parameter("pairs"), broadcast("damping"), broadcast("tiny")
	repeat("next", parameter("n"), func() {
		var q [4]operand.Mem
		for i := range q {
			q[i] = element(quads, at(pairs, 4*i), 8)
			build.ADDQ(q[i].Index, q[i].Index)
		}
		sums := add(loadHalves(q[0], q[2]), shuffled(loadHalves(q[1], q[3]), swapLanes))
		down := add(add(sums, mul(shuffled(sums, swapPairs), damping)), tiny)
		factors := div(shuffled(down, swapPairs), down)
		storeHalves(factors, q[0], q[2])
		storeHalves(shuffled(factors, swapLanes), q[1], q[3])
		advance(pairs, 16)
	})
	end()
}

func multiplyRuns() {
	l := begin("multiplyRunsAVX2", "func(runs *[]float32, quads, factors *float32, n int)")
	runs, quads, copied := l.runs(), parameter("quads"), l.array("factors")
	l.each(func() {
		factors := loadQuads(func(i int) operand.Mem { return at(quads, 16*i) })
		for k, lane := range [...]int{0, 0, 0, 0, 1, 2, 3, 3, 3, 3} {
			build.VMOVUPS(mul(factors[lane], runs[k]), runs[k])
		}
		build.VMOVUPS(factors[0], copied)
		advance(quads, 8*16)
	})
	end()
}
