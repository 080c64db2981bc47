package kernel

import "math"

// Oriented is a place and a direction, scaled so that distances in both count alike.
type Oriented [6]float32

// Cloud holds oriented points, eight to a block.
type Cloud [][len(Oriented{})][Lanes]float32

// NewCloud returns the cloud of n points, of which there must be at least one.
func NewCloud(n int, point func(i int) Oriented) Cloud {
	c := make(Cloud, Padded(n)/Lanes)
	for i := range Padded(n) {
		p := Oriented{float32(math.Inf(1))}
		if i < n {
			p = point(i)
		}
		for k, x := range p {
			c[i/Lanes][k][i%Lanes] = x
		}
	}
	return c
}

// Nearest returns the point whose squared distance from q, plus its handicap, is least, and that sum.
// The handicaps must be Padded.
func (c Cloud) Nearest(q *Oriented, handicaps []float32) (index int, least float32) {
	var sums [Lanes]float32
	var blocks [Lanes]int32
	if handicaps = handicaps[:Lanes*len(c)]; useAVX2 {
		nearestAVX2(&sums[0], &blocks[0], &c[0][0][0], &q[0], &handicaps[0], len(handicaps))
	} else {
		c.nearestInLanes(&sums, &blocks, q, handicaps)
	}
	best := 0
	for lane, sum := range sums {
		if sum < sums[best] {
			best = lane
		}
	}
	return int(blocks[best]) + best, sums[best]
}

func (c Cloud) nearestInLanes(least *[Lanes]float32, firsts *[Lanes]int32, q *Oriented, handicaps []float32) {
	for lane := range Lanes {
		least[lane] = float32(math.Inf(1))
		for b := range c {
			sum := handicaps[Lanes*b+lane]
			for k, x := range q {
				sum += times(x-c[b][k][lane], x-c[b][k][lane])
			}
			if sum < least[lane] {
				least[lane], firsts[lane] = sum, int32(Lanes*b)
			}
		}
	}
}

// Shorten lowers each distance to that by way of another point, which lies a step away. It reports whether any fell.
func Shorten(distances, byWay []float32, step float32) (fell bool) {
	byWay = byWay[:len(distances)]
	n := vectorised(len(distances))
	if n > 0 {
		fell = shortenAVX2(&distances[0], &byWay[0], step, n)
	}
	for i := n; i < len(distances); i++ {
		if d := byWay[i] + step; d < distances[i] {
			distances[i], fell = d, true
		}
	}
	return fell
}
