package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func parameter(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func squaredDistances() {
	l := begin("squaredDistancesAVX2", "func(dst, rows, q *float32, index *int32, count, n int)")
	dst, rows, q, index := parameter("dst"), parameter("rows"), l.array("q"), parameter("index")
	count, width, row, total := parameter("count"), parameter("n"), build.GP64(), build.YMM()
	build.Label("row")
	build.MOVLQSX(operand.Mem{Base: index}, row)
	build.IMULQ(width, row)
	build.LEAQ(operand.Mem{Base: rows, Index: row, Scale: 4}, row)
	build.VXORPS(total, total, total)
	l.each(func() {
		difference := load(q)
		build.VSUBPS(operand.Mem{Base: row, Index: l.index, Scale: 4}, difference, difference)
		build.VMULPS(difference, difference, difference)
		build.VADDPS(difference, total, total)
	})
	pairs := add(total, shuffled(total, swapPairs))
	halves, high := add(pairs, shuffled(pairs, swapLanes)), build.XMM()
	build.VEXTRACTF128(operand.Imm(1), halves, high)
	build.VMOVSS(add(high, halves.AsX()), at(dst, 0))
	build.ADDQ(operand.Imm(4), dst)
	build.ADDQ(operand.Imm(4), index)
	build.DECQ(count)
	build.JNZ(operand.LabelRef("row"))
	end()
}

// combine takes the columns in blocks of several vectors, whose sums stay in registers.
func combine() {
	begin("combineAVX2", "func(dst, rows, weights *float32, stride, count, n int)")
	dst, rows, weights := parameter("dst"), parameter("rows"), parameter("weights")
	stride, count, left := parameter("stride"), parameter("count"), parameter("n")
	for _, vectors := range []int{4, 2, 1} {
		block, done := fmt.Sprint("block", vectors), fmt.Sprint("done", vectors)
		build.Label(block)
		build.CMPQ(left, operand.Imm(uint64(8*vectors)))
		build.JLT(operand.LabelRef(done))
		for k, sum := range weightedSums(vectors, rows, weights, stride, count) {
			build.VMOVUPS(sum, operand.Mem{Base: dst, Disp: 32 * k})
		}
		build.ADDQ(operand.U32(32*vectors), dst)
		build.ADDQ(operand.U32(32*vectors), rows)
		build.SUBQ(operand.Imm(uint64(8*vectors)), left)
		build.JMP(operand.LabelRef(block))
		build.Label(done)
	}
	end()
}

func weightedSums(vectors int, rows, weights, stride, count reg.Register) []reg.VecVirtual {
	sums, row, i, weight := make([]reg.VecVirtual, vectors), build.GP64(), build.GP64(), build.YMM()
	for k := range sums {
		sums[k] = build.YMM()
		build.VXORPS(sums[k], sums[k], sums[k])
	}
	build.MOVQ(rows, row)
	build.XORQ(i, i)
	next := fmt.Sprint("next", vectors)
	build.Label(next)
	build.VBROADCASTSS(operand.Mem{Base: weights, Index: i, Scale: 4}, weight)
	for k, sum := range sums {
		term := build.YMM()
		build.VMULPS(operand.Mem{Base: row, Disp: 32 * k}, weight, term)
		build.VADDPS(term, sum, sum)
	}
	build.LEAQ(operand.Mem{Base: row, Index: stride, Scale: 4}, row)
	build.INCQ(i)
	build.CMPQ(i, count)
	build.JLT(operand.LabelRef(next))
	return sums
}
