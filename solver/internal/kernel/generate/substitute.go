package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// precision holds the instructions for one size of number.
type precision struct {
	size                                  int
	broadcast, multiply, subtract, divide instruction
}

var (
	single = precision{4, build.VBROADCASTSS, build.VMULPS, build.VSUBPS, build.VDIVPS}
	double = precision{8, build.VBROADCASTSD, build.VMULPD, build.VSUBPD, build.VDIVPD}
)

// substitution holds the arrays of a sparse factorisation, and the column k that is being worked on.
type substitution struct {
	precision
	x, order, start, rows, values reg.Register
	k                             reg.GPVirtual
	// own is the row of x that belongs to the column, and rowSize its size in bytes.
	own     []vector
	rowSize int
}

// solve substitutes forwards and then backwards in rows of some numbers.
func solve(name string, p precision, numbers int) {
	begin(name, fmt.Sprintf("func(x *float%d, order, start, rows *int32, values, pivots *float%[1]d, n int)", 8*p.size))
	s := substitution{
		precision: p, x: parameter("x"), order: parameter("order"), start: parameter("start"), rows: parameter("rows"), values: parameter("values"),
		k: build.GP64(), rowSize: numbers * p.size,
	}
	pivots, n := parameter("pivots"), parameter("n")
	for range s.rowSize / 32 {
		s.own = append(s.own, build.YMM())
	}
	if s.rowSize%32 > 0 {
		s.own = append(s.own, build.XMM())
	}

	build.XORQ(s.k, s.k)
	build.Label("forward")
	s.loadOwn()
	s.eachEntry("eliminate", false, func(other operand.Mem, value operand.Op, own vector) {
		left := build.YMM()
		build.VMOVUPS(other, asWideAs(left, own))
		build.VMOVUPS(apply(p.subtract, apply(p.multiply, value, own), asWideAs(left, own)), other)
	})
	build.INCQ(s.k)
	build.CMPQ(s.k, n)
	build.JLT(operand.LabelRef("forward"))

	build.Label("backward")
	build.DECQ(s.k)
	row, pivot := s.loadOwn(), s.number(pivots, s.k)
	for _, own := range s.own {
		p.divide(asWideAs(pivot, own), own, own)
	}
	s.eachEntry("gather", true, func(other operand.Mem, value operand.Op, own vector) {
		p.subtract(apply(p.multiply, other, value), own, own)
	})
	for i, own := range s.own {
		build.VMOVUPS(own, row.Offset(32*i))
	}
	build.TESTQ(s.k, s.k)
	build.JNZ(operand.LabelRef("backward"))
	end()
}

func asWideAs(v, other vector) reg.Register {
	if operand.IsXMM(other) {
		return v.AsX()
	}
	return v
}

func (s *substitution) number(list, i reg.Register) vector {
	value := build.YMM()
	s.broadcast(operand.Mem{Base: list, Index: i, Scale: uint8(s.size)}, value)
	return value
}

// row returns the row of x whose number is entry i of a list.
func (s *substitution) row(list, i reg.Register) operand.Mem {
	return element(s.x, operand.Mem{Base: list, Index: i, Scale: 4}, s.rowSize)
}

func (s *substitution) loadOwn() operand.Mem {
	row := s.row(s.order, s.k)
	for i, own := range s.own {
		build.VMOVUPS(row.Offset(32*i), own)
	}
	return row
}

// eachEntry runs a body for each entry of the column and each vector of a row.
func (s *substitution) eachEntry(label string, upwards bool, body func(other operand.Mem, value operand.Op, own vector)) {
	bounds := operand.Mem{Base: s.start, Index: s.k, Scale: 4}
	p, limit := loadCount(bounds), loadCount(bounds.Offset(4))
	if upwards {
		p, limit = limit, p
	}
	build.JMP(operand.LabelRef(label + "Test"))
	build.Label(label)
	if upwards {
		build.DECQ(p)
	}
	value, other := s.number(s.values, p), s.row(s.rows, p)
	for i, own := range s.own {
		body(other.Offset(32*i), asWideAs(value, own), own)
	}
	if !upwards {
		build.INCQ(p)
	}
	build.Label(label + "Test")
	build.CMPQ(p, limit)
	build.JNE(operand.LabelRef(label))
}
