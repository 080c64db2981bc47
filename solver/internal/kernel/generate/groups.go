package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of a kernel.Group.
const (
	groupCounts = 64
	groupSize   = 72
)

func balanceGroups() {
	begin("balanceGroupsAVX2", "func(x, groups *float32, members *int32, damping, tiny float32, n int)")
	damping, tiny := broadcast("damping"), broadcast("tiny")
	updateGroups(func(plus, minus vector) (up, down vector) {
		return add(add(minus, mul(plus, damping)), tiny), add(add(plus, mul(minus, damping)), tiny)
	})
	end()
}

func meetGroups() {
	begin("meetGroupsAVX2", "func(x, groups *float32, members *int32, violations *float32, n int)")
	violations := zero(build.YMM())
	updateGroups(func(plus, minus vector) (up, down vector) {
		build.VADDPS(and(sub(sub(plus, minus), constant(1)), constant(math.Float32frombits(1<<31-1))), violations, violations)
		return add(apply(build.VSQRTPS, add(mul(mul(plus, minus), constant(4)), constant(1))), constant(1)), add(plus, plus)
	})
	build.VMOVUPS(violations, at(parameter("violations"), 0))
	end()
}

// updateGroups multiplies the plus sides by a fraction, and the minus sides by its inverse.
// It reads and writes the variables one by one, as gathers are slower and AVX2 cannot scatter.
func updateGroups(fraction func(plus, minus vector) (up, down vector)) {
	x, group, members, factors := parameter("x"), parameter("groups"), parameter("members"), build.AllocLocal(64)
	eachMember := func(label string, side int, list reg.Register, visit func(lane int, variable operand.Mem)) {
		repeat(fmt.Sprint(label, side), loadCount(at(group, groupCounts+4*side)), func() {
			for lane := range 8 {
				visit(lane, element(x, at(list, 4*lane), 4))
			}
			advance(list, 32)
		})
	}
	repeat("group", parameter("n"), func() {
		ahead, sums := build.GP64(), [2]vector{}
		build.MOVQ(members, ahead)
		for side := range sums {
			scalars := loadScalars(at(group, 32*side))
			eachMember("sum", side, ahead, func(lane int, variable operand.Mem) { build.VADDSS(variable, scalars[lane], scalars[lane]) })
			sums[side] = joined(scalars)
		}
		up, down := fraction(sums[0], sums[1])
		for side, factor := range [2]vector{div(up, down), div(down, up)} {
			build.VMOVUPS(factor, factors.Offset(32*side))
			build.VMOVUPS(mul(factor, at(group, 32*side)), at(group, 32*side))
		}
		for side := range sums {
			scalars := loadScalars(factors.Offset(32 * side))
			eachMember("scale", side, members, func(lane int, variable operand.Mem) {
				build.VMOVSS(apply(build.VMULSS, variable, scalars[lane]), variable)
			})
		}
		advance(group, groupSize)
	})
}

func loadScalars(from operand.Mem) (scalars [8]vector) {
	for lane := range scalars {
		scalars[lane] = build.XMM()
		build.VMOVSS(from.Offset(4*lane), scalars[lane])
	}
	return scalars
}

func joined(s [8]vector) vector {
	quad := func(s []vector) vector {
		return apply(build.VUNPCKLPD, apply(build.VUNPCKLPS, s[3], s[2]), apply(build.VUNPCKLPS, s[1], s[0]))
	}
	all := build.YMM()
	build.VINSERTF128(operand.Imm(1), quad(s[4:]), quad(s[:4]).AsY(), all)
	return all
}
