package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// substitution holds the arrays of a sparse factorisation, and the column k that is being worked on.
type substitution struct {
	x, order, start, rows, values reg.Register
	k                             reg.GPVirtual
	// own is the row of x that belongs to the column.
	own []reg.VecVirtual
}

// solve substitutes forwards and then backwards in rows of some vectors of four.
func solve(vectors int) {
	begin(fmt.Sprintf("solve%dAVX2", 4*vectors), "func(x *float64, order, start, rows *int32, values, pivots *float64, n int)")
	s := substitution{x: parameter("x"), order: parameter("order"), start: parameter("start"), rows: parameter("rows"), values: parameter("values"), k: build.GP64()}
	pivots, n, pivot := parameter("pivots"), parameter("n"), build.YMM()
	s.own = make([]reg.VecVirtual, vectors)

	build.XORQ(s.k, s.k)
	build.Label("forward")
	s.loadOwn()
	s.eachEntry("eliminate", func(other operand.Mem, value, own reg.VecVirtual) {
		term, left := build.YMM(), load(other)
		build.VMULPD(own, value, term)
		build.VSUBPD(term, left, left)
		build.VMOVUPD(left, other)
	})
	build.INCQ(s.k)
	build.CMPQ(s.k, n)
	build.JLT(operand.LabelRef("forward"))

	build.Label("backward")
	build.DECQ(s.k)
	row := s.loadOwn()
	build.VBROADCASTSD(operand.Mem{Base: pivots, Index: s.k, Scale: 8}, pivot)
	for _, own := range s.own {
		build.VDIVPD(pivot, own, own)
	}
	s.eachEntry("gather", func(other operand.Mem, value, own reg.VecVirtual) {
		term := build.YMM()
		build.VMULPD(other, value, term)
		build.VSUBPD(term, own, own)
	})
	for i, own := range s.own {
		build.VMOVUPD(own, row.Offset(32*i))
	}
	build.TESTQ(s.k, s.k)
	build.JNZ(operand.LabelRef("backward"))
	end()
}

// row returns the row of x whose number is entry i of a list.
func (s *substitution) row(list reg.Register, i reg.GPVirtual) operand.Mem {
	offset := build.GP64()
	build.MOVLQSX(operand.Mem{Base: list, Index: i, Scale: 4}, offset)
	build.IMUL3Q(operand.U32(32*len(s.own)), offset, offset)
	return operand.Mem{Base: s.x, Index: offset, Scale: 1}
}

func (s *substitution) loadOwn() operand.Mem {
	row := s.row(s.order, s.k)
	for i := range s.own {
		s.own[i] = load(row.Offset(32 * i))
	}
	return row
}

// eachEntry runs a body for each entry of the column and each vector of a row.
func (s *substitution) eachEntry(label string, body func(other operand.Mem, value, own reg.VecVirtual)) {
	p, last, value := build.GP64(), build.GP64(), build.YMM()
	build.MOVLQSX(operand.Mem{Base: s.start, Index: s.k, Scale: 4}, p)
	build.MOVLQSX(operand.Mem{Base: s.start, Index: s.k, Scale: 4, Disp: 4}, last)
	build.JMP(operand.LabelRef(label + "Test"))
	build.Label(label)
	build.VBROADCASTSD(operand.Mem{Base: s.values, Index: p, Scale: 8}, value)
	other := s.row(s.rows, p)
	for i, own := range s.own {
		body(other.Offset(32*i), value, own)
	}
	build.INCQ(p)
	build.Label(label + "Test")
	build.CMPQ(p, last)
	build.JLT(operand.LabelRef(label))
}
