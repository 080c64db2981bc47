// Command generate writes the AVX2 kernels. Each takes a positive count n, for plain arrays a multiple of eight.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("!purego")
	elementwise("addAVX2", build.VADDPS)
	elementwise("multiplyAVX2", build.VMULPS)
	gathered("addGatheredAVX2", build.VADDPS)
	gathered("multiplyGatheredAVX2", build.VMULPS)
	scale()
	sum()
	balance()
	exp2()
	squaredDistances()
	combine()
	raise()
	solve("solve4AVX2", double, 4)
	solve("solveQuadsAVX2", single, 4)
	solve("solveFramesAVX2", single, 12)
	collect()
	balanceOpposites()
	multiplyRuns()
	balanceGroups()
	meetGroups()
	measureFans()
	survey()
	covariances()
	addForces()
	rotations()
	nearest()
	shorten()
	build.Generate()
}

type instruction func(operands ...operand.Op)

// loop runs a body over the vectors of a kernel's arrays.
type loop struct{ index reg.GPVirtual }

func begin(name, signature string) loop {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Pragma("noescape")
	return loop{index: build.GP64()}
}

// array returns the current vector of a pointer parameter.
func (l loop) array(name string) operand.Mem {
	return operand.Mem{Base: build.Load(build.Param(name), build.GP64()), Index: l.index, Scale: 4}
}

func (l loop) each(body func()) {
	n := build.Load(build.Param("n"), build.GP64())
	build.XORQ(l.index, l.index)
	build.Label("next")
	body()
	build.ADDQ(operand.Imm(8), l.index)
	build.CMPQ(l.index, n)
	build.JLT(operand.LabelRef("next"))
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func broadcast(name string) reg.VecVirtual {
	address, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	vector := build.YMM()
	build.VBROADCASTSS(address.Addr, vector)
	return vector
}

func load(from operand.Mem) reg.VecVirtual {
	vector := build.YMM()
	build.VMOVUPS(from, vector)
	return vector
}

func elementwise(name string, combine instruction) {
	l := begin(name, "func(dst, src *float32, n int)")
	dst, src := l.array("dst"), l.array("src")
	l.each(func() {
		value := load(src)
		combine(dst, value, value)
		build.VMOVUPS(value, dst)
	})
	end()
}

func gathered(name string, combine instruction) {
	l := begin(name, "func(dst, src *float32, index *int32, n int)")
	dst, src, index := l.array("dst"), l.array("src"), l.array("index")
	l.each(func() {
		places, mask, value := load(index), build.YMM(), build.YMM()
		build.VPCMPEQD(places, places, mask)
		build.VXORPS(value, value, value)
		build.VGATHERDPS(mask, operand.Mem{Base: src.Base, Index: places, Scale: 4}, value)
		combine(dst, value, value)
		build.VMOVUPS(value, dst)
	})
	end()
}

func scale() {
	l := begin("scaleAVX2", "func(dst *float32, factor float32, n int)")
	dst, factor := l.array("dst"), broadcast("factor")
	l.each(func() {
		value := build.YMM()
		build.VMULPS(dst, factor, value)
		build.VMOVUPS(value, dst)
	})
	end()
}

func sum() {
	l := begin("sumAVX2", "func(partial, values *float32, n int)")
	partial, values, total := l.array("partial"), l.array("values"), build.YMM()
	build.VXORPS(total, total, total)
	l.each(func() { build.VADDPS(values, total, total) })
	build.VMOVUPS(total, operand.Mem{Base: partial.Base})
	end()
}

func balance() {
	l := begin("balanceAVX2", "func(plus, minus *float32, damping, tiny float32, n int)")
	plus, minus, damping, tiny := l.array("plus"), l.array("minus"), broadcast("damping"), broadcast("tiny")
	mix := func(whole, damped reg.VecVirtual) reg.VecVirtual {
		mixed := build.YMM()
		build.VMULPS(damping, damped, mixed)
		build.VADDPS(whole, mixed, mixed)
		build.VADDPS(tiny, mixed, mixed)
		return mixed
	}
	l.each(func() {
		p, m := load(plus), load(minus)
		up, down := mix(m, p), mix(p, m)
		build.VDIVPS(down, up, p)
		build.VDIVPS(up, down, m)
		build.VMOVUPS(p, plus)
		build.VMOVUPS(m, minus)
	})
	end()
}

func raise() {
	l := begin("raiseAVX2", "func(values *float32, least float32, n int)")
	values, least := l.array("values"), broadcast("least")
	l.each(func() {
		value := apply(build.VMAXPS, least, load(values))
		build.VMOVUPS(mul(value, apply(build.VSQRTPS, value)), values)
	})
	end()
}

func exp2() {
	const terms, toNearestEven, mantissaBits = 7, 0, 23
	l := begin("exp2AVX2", "func(values, series *float32, low, high float32, n int)")
	values, series, low, high := l.array("values"), l.array("series"), broadcast("low"), broadcast("high")
	var coefficients [terms]reg.VecVirtual
	for i := range coefficients {
		coefficients[i] = build.YMM()
		build.VBROADCASTSS(operand.Mem{Base: series.Base, Disp: 4 * i}, coefficients[i])
	}
	l.each(func() {
		fraction, whole, power := load(values), build.YMM(), build.YMM()
		build.VMAXPS(low, fraction, fraction)
		build.VMINPS(high, fraction, fraction)
		build.VROUNDPS(operand.Imm(toNearestEven), fraction, whole)
		build.VSUBPS(whole, fraction, fraction)
		build.VMOVAPS(coefficients[0], power)
		for _, coefficient := range coefficients[1:] {
			build.VMULPS(fraction, power, power)
			build.VADDPS(coefficient, power, power)
		}
		build.VCVTPS2DQ(whole, whole)
		build.VPSLLD(operand.Imm(mantissaBits), whole, whole)
		build.VPADDD(whole, power, power)
		build.VMOVUPS(power, values)
	})
	end()
}
