package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
)

func nearest() {
	l := begin("nearestAVX2", "func(least *float32, firsts *int32, cloud, q, handicaps *float32, n int)")
	cloud, point, handicaps := parameter("cloud"), parameter("q"), l.array("handicaps")
	var q [6]vector
	for k := range q {
		q[k] = spread(at(point, 4*k), build.YMM())
	}
	least, firsts, first := load(constant(float32(math.Inf(1)))), zero(build.YMM()), zero(build.YMM())
	l.each(func() {
		sum := load(handicaps)
		for k, x := range q {
			d := sub(x, at(cloud, 32*k))
			sum = add(sum, mul(d, d))
		}
		build.VBLENDVPS(compare(least, above, sum), first, firsts, firsts)
		build.VMINPS(least, sum, least)
		build.VPADDD(table([8]uint32{8, 8, 8, 8, 8, 8, 8, 8}), first, first)
		advance(cloud, 32*len(q))
	})
	build.VMOVUPS(least, at(parameter("least"), 0))
	build.VMOVUPS(firsts, at(parameter("firsts"), 0))
	end()
}

func shorten() {
	l := begin("shortenAVX2", "func(distances, byWay *float32, step float32, n int) bool")
	distances, byWay, step, fell := l.array("distances"), l.array("byWay"), broadcast("step"), zero(build.YMM())
	l.each(func() {
		old, other := load(distances), add(step, byWay)
		build.VORPS(compare(old, above, other), fell, fell)
		build.VMOVUPS(apply(build.VMINPS, old, other), distances)
	})
	result := build.GP8()
	build.VTESTPS(fell, fell)
	build.SETNE(result)
	build.Store(result, build.ReturnIndex(0))
	end()
}
