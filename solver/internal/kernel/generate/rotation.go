package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// column is that of eight matrices. Three of them and their cofactors are too many for the registers, so most stay on the stack.
type column [3]operand.Op

func inRegister(v operand.Op) vector {
	if stored, isStored := v.(operand.Mem); isStored {
		return load(stored)
	}
	return v.(vector) //nolint:forcetypeassert // there is no third kind
}

func dot(a, b column) vector {
	term := func(k int) vector { return mul(inRegister(a[k]), b[k]) }
	return add(add(term(0), term(1)), term(2))
}

func cross(a, b column, k int) vector {
	i, j := (k+1)%3, (k+2)%3
	return sub(mul(inRegister(a[i]), b[j]), mul(inRegister(a[j]), b[i]))
}

func stackColumns() (columns [3]column) {
	for c := range columns {
		columns[c] = column{build.AllocLocal(32), build.AllocLocal(32), build.AllocLocal(32)}
	}
	return columns
}

func dotAll(a, b [3]column) vector {
	return add(add(dot(a[0], b[0]), dot(a[1], b[1])), dot(a[2], b[2]))
}

func rotations() {
	build.TEXT("rotationsAVX2", 0, "func(rotations, matrices *float32, vertices *int32, settled, tiny float32, steps int)")
	build.Pragma("noescape")
	given, next, spare := stackColumns(), stackColumns(), build.AllocLocal(32)
	var offsets [8]operand.Mem
	vertices, matrices := parameter("vertices"), parameter("matrices")
	for i := range offsets {
		offsets[i] = element(matrices, at(vertices, 4*i), frameSize)
	}
	for c := range given {
		lanes := loadQuads(func(i int) operand.Mem { return offsets[i].Offset(16 * c) })
		for k := range given[c] {
			build.VMOVUPS(lanes[k], given[c][k])
			build.VMOVUPS(lanes[k], next[c][k])
		}
		if c == 0 {
			build.VMOVUPS(add(lanes[3], broadcast("tiny")), spare)
		}
	}
	done := iterateRotations(next)
	for c := range next {
		for k, entry := range next[c] {
			identity := zero(build.YMM())
			if c == k {
				identity = load(constant(1))
			}
			build.VMOVUPS(choose(done, entry, identity), entry)
		}
	}
	scale, rotations := div(dotAll(next, given), spare), parameter("rotations")
	for _, c := range next {
		storeQuads([4]vector{inRegister(c[0]), inRegister(c[1]), inRegister(c[2]), scale}, func(i int) operand.Mem {
			return operand.Mem{Base: rotations, Index: offsets[i].Index, Scale: 1}
		})
		scale = zero(build.YMM())
		advance(rotations, 16)
	}
	end()
}

// iterateRotations leaves each lane as it is from the step at which it settles, and returns which have.
func iterateRotations(next [3]column) (done vector) {
	done = zero(build.YMM())
	repeat("step", parameter("steps"), func() {
		scale := choose(done, constant(1), apply(build.VSQRTPS, div(load(constant(3)), dotAll(next, next))))
		var f [3]column
		for c := range f {
			f[c] = column{mul(scale, next[c][0]), mul(scale, next[c][1]), mul(scale, next[c][2])}
		}
		for c := range f {
			a, b := f[(c+1)%3], f[(c+2)%3]
			cofactors := column{cross(a, b, 0), cross(a, b, 1), cross(a, b, 2)}
			if c == 0 {
				build.VORPS(compare(dot(f[0], cofactors), above, broadcast("settled")), done, done)
			}
			for k, entry := range f[c] {
				build.VMOVUPS(add(apply(build.VANDNPS, cofactors[k], done), entry), next[c][k])
			}
		}
		lanes := build.GP32()
		build.VMOVMSKPS(done, lanes)
		build.CMPL(lanes, operand.U32(0xff))
		build.JEQ(operand.LabelRef("stepDone"))
	})
	return done
}
