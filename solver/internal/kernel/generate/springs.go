package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	springParameters = "positions *float32, start, ends *int32, weights, rest *float32, vertices *int32, n int)"
	frameSize        = 48
)

// spring is one edge out of a vertex.
type spring struct {
	end, rest   operand.Mem
	now, weight vector
}

// eachVertex runs a body for each listed vertex, whose number it gets, with a loop over that one's springs.
func eachVertex(body func(vertex operand.Mem, eachSpring func(func(spring)))) {
	positions, ends, weights, vertex := parameter("positions"), parameter("ends"), parameter("weights"), parameter("vertices")
	repeat("vertex", parameter("n"), func() {
		body(at(vertex, 0), func(visit func(spring)) {
			own, start := loadQuad(element(positions, at(vertex, 0), 16)), element(parameter("start"), at(vertex, 0), 4)
			e, count, rest := loadCount(start), loadCount(start.Offset(4)), build.GP64()
			build.SUBQ(e, count)
			build.IMUL3Q(operand.U32(16), e, rest)
			build.ADDQ(parameter("rest"), rest)
			repeat("spring", count, func() {
				indexed := func(list reg.Register) operand.Mem { return operand.Mem{Base: list, Index: e, Scale: 4} }
				end := loadQuad(element(positions, indexed(ends), 16))
				weight := mul(spread(indexed(weights), build.XMM()), shuffled(end, 0xff))
				visit(spring{end: indexed(ends), rest: at(rest, 0), now: sub(end, own), weight: weight})
				build.INCQ(e)
				advance(rest, 16)
			})
		})
		advance(vertex, 4)
	})
	end()
}

func covariances() {
	begin("covariancesAVX2", "func(sums, "+springParameters)
	eachVertex(func(vertex operand.Mem, eachSpring func(func(spring))) {
		sums := [4]vector{zero(build.XMM()), zero(build.XMM()), zero(build.XMM()), zero(build.XMM())}
		eachSpring(func(s spring) {
			now := mul(s.now, s.weight)
			for k, factor := range [4]vector{now, now, now, s.weight} {
				build.VADDPS(mul(factor, spread(s.rest.Offset(4*k), build.XMM())), sums[k], sums[k])
			}
		})
		frame, spare := element(parameter("sums"), vertex, frameSize), sums[3]
		for k, sum := range sums[:3] {
			build.VMOVUPS(apply(ofFour(build.VBLENDPS), operand.Imm(0b1000), spare, sum), frame.Offset(16*k))
			spare = zero(build.XMM())
		}
	})
}

func addForces() {
	begin("addForcesAVX2", "func(forces, forms, "+springParameters)
	forms := parameter("forms")
	eachVertex(func(vertex operand.Mem, eachSpring func(func(spring))) {
		form, half := element(forms, vertex, frameSize), loadQuad(constant(0.5))
		own := [3]vector{loadQuad(form), loadQuad(form.Offset(16)), loadQuad(form.Offset(32))}
		force := loadQuad(element(parameter("forces"), vertex, 16))
		eachSpring(func(s spring) {
			other := element(forms, s.end, frameSize)
			column := func(k int) vector {
				return mul(add(own[k], other.Offset(16*k)), spread(s.rest.Offset(4*k), build.XMM()))
			}
			build.VADDPS(mul(sub(s.now, mul(add(add(column(0), column(1)), column(2)), half)), s.weight), force, force)
		})
		build.VMOVUPS(force, element(parameter("forces"), vertex, 16))
	})
}
