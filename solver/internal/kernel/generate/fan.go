package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The layout of a kernel.Fan.
const (
	fanSpokes = 32
	fanRims   = 64
	fanCentre = 96
	fanFaces  = 100
	fanSize   = 104
)

// rowAt returns the row of a matrix whose number is stored somewhere. Its entry is that of the loop.
func (l loop) rowAt(rows reg.Register, number operand.Mem, width operand.Op) operand.Mem {
	row := loadCount(number)
	build.IMULQ(width, row)
	build.LEAQ(operand.Mem{Base: rows, Index: row, Scale: 4}, row)
	return operand.Mem{Base: row, Index: l.index, Scale: 4}
}

func (l loop) ringOf(fan, rows, width reg.Register) (ring [8]operand.Mem) {
	for k := range ring {
		ring[k] = l.rowAt(rows, at(fan, 4*k), width)
	}
	return ring
}

// squaredLengths returns those of eight differences between rows.
func (l loop) squaredLengths(label string, width reg.Register, difference func(k int) vector) vector {
	var totals [8]vector
	build.XORQ(l.index, l.index)
	for k := range totals {
		d := difference(k)
		totals[k] = mul(d, d)
	}
	build.JMP(operand.LabelRef(label + "Test"))
	build.Label(label)
	for k, total := range totals {
		d := difference(k)
		build.VADDPS(mul(d, d), total, total)
	}
	build.Label(label + "Test")
	advance(l.index, 8)
	build.CMPQ(l.index, width)
	build.JLT(operand.LabelRef(label))
	halves := func(t []vector) vector {
		v := transposed([4]vector(t))
		return add(add(v[0], v[2]), add(v[1], v[3]))
	}
	first, second := halves(totals[:4]), halves(totals[4:])
	return add(apply(ofFour(build.VPERM2F128), operand.Imm(0x21), second, first), apply(ofFour(build.VBLENDPS), operand.Imm(0xf0), second, first))
}

func measureFans() {
	l := begin("measureFansAVX2", "func(fans *int32, rows *float32, width, n int)")
	fan, rows, width := parameter("fans"), parameter("rows"), parameter("width")
	repeat("fan", parameter("n"), func() {
		ring, centre := l.ringOf(fan, rows, width), l.rowAt(rows, at(fan, fanCentre), width)
		build.VMOVUPS(l.squaredLengths("spokes", width, func(k int) vector { return sub(load(centre), ring[k]) }), at(fan, fanSpokes))
		rims := l.squaredLengths("rims", width, func(k int) vector { return sub(load(ring[(k+1)%8]), ring[k]) })
		// A lane without a face gets all bits set, which is not a number.
		faceless := apply(build.VPCMPGTD, spread(at(fan, fanFaces), build.YMM()), load(table([8]uint32{1, 2, 3, 4, 5, 6, 7, 8})))
		build.VMOVUPS(apply(build.VORPS, faceless, rims), at(fan, fanRims))
		advance(fan, fanSize)
	})
	end()
}

// extreme returns the first lane that has the least or greatest value, and that value.
func extreme(values vector, better instruction) (reg.GPVirtual, vector) {
	const equal = 0
	best := apply(better, apply(ofFour(build.VPERM2F128), operand.Imm(1), values, values), values)
	best = apply(better, shuffled(best, swapPairs), best)
	best = apply(better, shuffled(best, swapLanes), best)
	lane := build.GP64()
	build.VMOVMSKPS(compare(values, equal, best), lane.As32())
	build.ORL(operand.U32(1<<7), lane.As32())
	build.BSFL(lane.As32(), lane.As32())
	return lane, best
}

func survey() {
	l := begin("surveyAVX2", "func(result, fan *int32, rows, q *float32, atCentre float32, width int)")
	fan, width, q, weights := parameter("fan"), parameter("width"), l.array("q"), build.AllocLocal(64)
	ring := l.ringOf(fan, parameter("rows"), width)
	distances, result := l.squaredLengths("next", width, func(k int) vector { return sub(load(q), ring[k]) }), parameter("result")
	nearest, distance := extreme(distances, build.VMINPS)
	build.MOVL(nearest.As32(), at(result, 0))
	build.VMOVSS(distance.AsX(), at(result, 4))

	uu, vv := load(at(fan, fanSpokes)), load(at(fan, fanSpokes+4))
	uq := mul(sub(add(uu, broadcast("atCentre")), distances), constant(0.5))
	vq := apply(build.VPERMPS, uq, load(table([8]uint32{1, 2, 3, 4, 5, 6, 7, 0})))
	s, t, gain := closestInCorner(uu, mul(sub(add(uu, vv), at(fan, fanRims)), constant(0.5)), vv, uq, vq)
	gained := compare(gain, above, constant(0))
	build.VMOVUPS(and(s, gained), weights)
	build.VMOVUPS(and(t, gained), weights.Offset(32))
	face, greatest := extreme(and(gain, gained), build.VMAXPS)
	build.MOVL(face.As32(), at(result, 8))
	for k := range 2 {
		build.MOVL(loadCount(weights.Offset(32*k).Idx(face, 4)).As32(), at(result, 12+4*k))
	}
	build.VMOVSS(greatest.AsX(), at(result, 20))
	end()
}

func closestInCorner(uu, uv, vv, uq, vq vector) (s, t, gain vector) {
	none := constant(0)
	det := sub(mul(uu, vv), mul(uv, uv))
	s, t = sub(mul(vv, uq), mul(uv, vq)), sub(mul(uu, vq), mul(uv, uq))
	inside := and(and(compare(s, above, none), compare(t, above, none)), compare(det, above, mul(mul(uu, vv), constant(1e-6))))
	onU := and(compare(uq, above, none), apply(build.VORPS, compare(vq, atMost, none), compare(mul(mul(uq, uq), vv), above, mul(mul(vq, vq), uu))))
	det = choose(inside, apply(build.VMAXPS, add(s, t), det), choose(onU, uu, vv))
	s = div(choose(inside, s, and(onU, uq)), det)
	t = div(choose(inside, t, apply(build.VANDNPS, apply(build.VMAXPS, none, vq), onU)), det)
	return s, t, add(mul(s, sub(sub(add(uq, uq), mul(s, uu)), mul(add(t, t), uv))), mul(t, sub(add(vq, vq), mul(t, vv))))
}
