package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type vector = reg.VecVirtual

// The predicates of VCMPPS. Both are false for NaN.
const (
	atMost = 0x12
	above  = 0x1e
)

// apply returns the result of an instruction in a new register, as wide as its last operand.
func apply(do instruction, operands ...operand.Op) vector {
	result := build.YMM()
	if operand.IsXMM(operands[len(operands)-1]) {
		result = build.XMM()
	}
	do(append(operands, result)...)
	return result
}

func ofFour(do func(a, b, c, d operand.Op)) instruction {
	return func(operands ...operand.Op) { do(operands[0], operands[1], operands[2], operands[3]) }
}

func add(a vector, b operand.Op) vector { return apply(build.VADDPS, b, a) }
func sub(a vector, b operand.Op) vector { return apply(build.VSUBPS, b, a) }
func mul(a vector, b operand.Op) vector { return apply(build.VMULPS, b, a) }
func div(a vector, b operand.Op) vector { return apply(build.VDIVPS, b, a) }
func and(a vector, b operand.Op) vector { return apply(build.VANDPS, b, a) }

func shuffled(a operand.Op, order uint64) vector {
	return apply(build.VPERMILPS, operand.Imm(order), a)
}

func compare(a vector, predicate uint64, b operand.Op) vector {
	return apply(build.VCMPPS, operand.Imm(predicate), b, a)
}

// choose takes yes in the lanes of a mask, and no in the others.
func choose(mask vector, yes operand.Op, no vector) vector {
	result := build.YMM()
	build.VBLENDVPS(mask, yes, no, result)
	return result
}

func zero(v vector) vector {
	build.VXORPS(v, v, v)
	return v
}

func loadQuad(from operand.Mem) vector {
	quad := build.XMM()
	build.VMOVUPS(from, quad)
	return quad
}

func spread(from operand.Op, to vector) vector {
	build.VBROADCASTSS(from, to)
	return to
}

// loadHalves and storeHalves move a quad to and from each half of a vector.
func loadHalves(low, high operand.Mem) vector {
	both := build.YMM()
	build.VMOVUPS(low, both.AsX())
	build.VINSERTF128(operand.Imm(1), high, both, both)
	return both
}

func storeHalves(both vector, low, high operand.Mem) {
	build.VMOVUPS(both.AsX(), low)
	build.VEXTRACTF128(operand.Imm(1), both, high)
}

// transposed exchanges rows and columns within each half of four vectors.
func transposed(v [4]vector) [4]vector {
	low, high := apply(build.VUNPCKLPS, v[1], v[0]), apply(build.VUNPCKHPS, v[1], v[0])
	nextLow, nextHigh := apply(build.VUNPCKLPS, v[3], v[2]), apply(build.VUNPCKHPS, v[3], v[2])
	return [4]vector{
		apply(build.VUNPCKLPD, nextLow, low), apply(build.VUNPCKHPD, nextLow, low),
		apply(build.VUNPCKLPD, nextHigh, high), apply(build.VUNPCKHPD, nextHigh, high),
	}
}

// loadQuads returns a vector for each lane of eight quads.
func loadQuads(quad func(i int) operand.Mem) (v [4]vector) {
	for i := range v {
		v[i] = loadHalves(quad(i), quad(i+4))
	}
	return transposed(v)
}

func storeQuads(v [4]vector, quad func(i int) operand.Mem) {
	for i, both := range transposed(v) {
		storeHalves(both, quad(i), quad(i+4))
	}
}

var tables = map[[8]uint32]operand.Mem{}

// table returns a constant vector.
func table(words [8]uint32) operand.Mem {
	if _, known := tables[words]; !known {
		tables[words] = build.GLOBL(fmt.Sprint("table", len(tables)), attr.RODATA|attr.NOPTR)
		for i, word := range words {
			build.DATA(4*i, operand.U32(word))
		}
	}
	return tables[words]
}

func constant(value float32) operand.Mem {
	bits := math.Float32bits(value)
	return table([8]uint32{bits, bits, bits, bits, bits, bits, bits, bits})
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

// element returns the entry of an array whose number is stored somewhere.
func element(base reg.Register, number operand.Mem, size int) operand.Mem {
	index := build.GP64()
	build.MOVL(number, index.As32())
	if size <= 8 {
		return operand.Mem{Base: base, Index: index, Scale: uint8(size)}
	}
	build.IMUL3Q(operand.U32(size), index, index)
	return operand.Mem{Base: base, Index: index, Scale: 1}
}

// repeat runs a body count times, which may be none, and uses up count.
func repeat(label string, count reg.Register, body func()) {
	build.TESTQ(count, count)
	build.JZ(operand.LabelRef(label + "Done"))
	build.Label(label)
	body()
	build.DECQ(count)
	build.JNZ(operand.LabelRef(label))
	build.Label(label + "Done")
}

func advance(pointer reg.Register, bytes int) { build.ADDQ(operand.U32(bytes), pointer) }

func loadCount(from operand.Mem) reg.GPVirtual {
	count := build.GP64()
	build.MOVL(from, count.As32())
	return count
}
