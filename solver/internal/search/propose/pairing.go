package propose

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
)

// pairing gives each limb of A one of B, or -1.
type pairing struct {
	partners []int
	// upright says that its cost was taken with the shapes standing as they are.
	upright bool
	cost    float64
}

// limbs returns those of A and of B that have a partner, in the same order.
func (p *pairing) limbs(both [2]*skeleton) (limbs [2][]limb) {
	for i, k := range p.partners {
		if k >= 0 {
			limbs[0], limbs[1] = append(limbs[0], both[0].limbs[i]), append(limbs[1], both[1].limbs[k])
		}
	}
	return limbs
}

// likeliestPairings tries every way to pair three or more limbs, and returns the best that differ.
func likeliestPairings(both [2]*skeleton, upright bool, count int) []pairing {
	const leastPairs, mostSpare, leastDifference = 3, 2, 0.3
	var all []pairing
	partners, onB := make([]int, len(both[0].limbs)), len(both[1].limbs)
	var assign func(i, spare, taken int)
	assign = func(i, spare, taken int) {
		if i == len(partners) {
			p := pairing{partners: slices.Clone(partners), upright: upright}
			p.cost = p.costFor(both)
			all = append(all, p)
			return
		}
		for k := range onB {
			if partners[i] = k; taken>>k&1 == 0 {
				assign(i+1, spare, taken|1<<k)
			}
		}
		if partners[i] = -1; spare > 0 {
			assign(i+1, spare-1, taken)
		}
	}
	if len(partners) >= leastPairs {
		assign(0, min(len(partners)-leastPairs, max(0, len(partners)-onB)+mostSpare), 0)
	}
	slices.SortStableFunc(all, func(p, q pairing) int { return cmp.Compare(p.cost, q.cost) })
	kept := []pairing{}
	for i := 0; i < len(all) && len(kept) < count; i++ {
		if !slices.ContainsFunc(kept, func(k pairing) bool { return both[0].difference(k, all[i]) < leastDifference }) {
			kept = append(kept, all[i])
		}
	}
	return kept
}

// difference is the length of the limbs that two pairings send to different limbs. One that only one of them pairs counts half.
func (s *skeleton) difference(p, q pairing) (length float64) {
	for i, l := range s.limbs {
		switch {
		case p.partners[i] == q.partners[i]:
		case p.partners[i] < 0 || q.partners[i] < 0:
			length += l.length / 2
		default:
			length += l.length
		}
	}
	return length
}

// terms are the ways in which paired limbs can disagree, or the prices of those.
type terms struct {
	// build is in length and thickness, root in place and direction in where they point, once laid on each other.
	build, root, direction float64
	// way and angle are between every two limbs.
	way, angle float64
	// spare is the share of the limbs without a partner.
	spare float64
}

// The prices for any stance were fitted to rank the true pairings of 30 pairs of unlike bodies first.
// In a known stance, where a limb points says more than its build.
var (
	anyStance   = terms{build: 0.6, root: 1, direction: 0.15, way: 0.4, angle: 0.4, spare: 1.3}
	givenPrices = terms{build: 0.15, root: 1, direction: 0.6, spare: 1.2}
)

func (p *pairing) costFor(both [2]*skeleton) float64 {
	t, price := p.disagreement(both), anyStance
	if p.upright {
		price = givenPrices
	}
	return price.build*t.build + price.root*t.root + price.direction*t.direction + price.way*t.way + price.angle*t.angle + price.spare*t.spare
}

func (p *pairing) disagreement(both [2]*skeleton) (t terms) {
	var storeA, storeB [mostLimbs]*limb
	var storeWeights [mostLimbs]float64
	a, b, weights, paired := storeA[:0], storeB[:0], storeWeights[:0], 0.0
	for i, k := range p.partners {
		if k >= 0 {
			a, b = append(a, &both[0].limbs[i]), append(b, &both[1].limbs[k])
			weights = append(weights, both[0].limbs[i].importance+both[1].limbs[k].importance)
			paired += weights[len(weights)-1]
		}
	}
	for i := range weights {
		weights[i] /= paired
	}
	t.spare = 1 - paired/(both[0].importance+both[1].importance)
	rootsA, rootsB := centredRoots(a, weights), centredRoots(b, weights)
	rotation := rigid.Identity()
	if !p.upright {
		var covariance rigid.Matrix
		for i, weight := range weights {
			covariance.AddOuter(r3.Scale(weight, rootsB[i]), rootsA[i])
			covariance.AddOuter(r3.Scale(weight/2, b[i].direction), a[i].direction)
		}
		rotation = covariance.Rotation()
	}
	var waysA, waysB, pairs float64
	for i, weight := range weights {
		t.build += weight * (math.Abs(a[i].logLength-b[i].logLength) + math.Abs(a[i].logGirth-b[i].logGirth))
		t.root += weight * math.Sqrt(r3.Norm2(r3.Sub(rotation.Apply(rootsA[i]), rootsB[i])))
		t.direction += weight * math.Sqrt(r3.Norm2(r3.Sub(rotation.Apply(a[i].direction), b[i].direction)))
		for k := range i {
			pairs += weight * weights[k]
			waysA, waysB = waysA+weight*weights[k]*both[0].between(a[i], a[k]), waysB+weight*weights[k]*both[1].between(b[i], b[k])
		}
	}
	for i, weight := range weights {
		for k := range i {
			t.way += weight * weights[k] * math.Abs(both[0].between(a[i], a[k])/waysA-both[1].between(b[i], b[k])/waysB)
			t.angle += weight * weights[k] / pairs * math.Abs(r3.Dot(a[i].direction, a[k].direction)-r3.Dot(b[i].direction, b[k].direction))
		}
	}
	return t
}

func (s *skeleton) between(one, other *limb) float64 { return float64(s.table[one.tip][other.tip]) }

// centredRoots returns the roots of some limbs about their middle, at unit spread.
func centredRoots(limbs []*limb, weights []float64) (roots [mostLimbs]r3.Vec) {
	var middle r3.Vec
	for i, l := range limbs {
		middle = r3.Add(middle, r3.Scale(weights[i], l.root))
	}
	variance := 1e-12
	for i, l := range limbs {
		roots[i] = r3.Sub(l.root, middle)
		variance += weights[i] * r3.Norm2(roots[i])
	}
	for i := range limbs {
		roots[i] = r3.Scale(1/math.Sqrt(variance), roots[i])
	}
	return roots
}
