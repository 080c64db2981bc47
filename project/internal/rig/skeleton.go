package rig

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
)

// skeleton is the source's, moved into the target and posed as that stands.
// Each joint keeps its axes relative to its limb, so the source's rotations mean the same on it.
type skeleton struct {
	source *Rig
	nodes  []Node
	// numbers gives each of the source's nodes its index in nodes, or -1.
	numbers []int
	// stride is how much farther the target moves than the source.
	stride float64
}

// bone is what is known of one of the source's nodes while it is fitted.
type bone struct {
	// flesh is the surface that it moves.
	flesh []pair
	// above is the nearest ancestor with flesh, or -1. Below lists the bones that this one is above.
	above int
	below []int
	// from is its place in the source, and to in the target.
	from, to r3.Vec
	turn     r3.Rotation
	scale    float64
}

func (c *carrier) fitSkeleton(weights []Blend) *skeleton {
	bones, whole := c.gatherBones(weights)
	scale, turn := whole.scale(1), squared(whole.covariance.Rotation())
	for n := range bones {
		if b := &bones[n]; b.flesh != nil && c.ctx.Err() == nil {
			around := b.flesh
			if b.above >= 0 {
				around = slices.Concat(around, bones[b.above].flesh)
			}
			b.place(around, scale)
		}
	}
	s := &skeleton{source: c.source, stride: stride(bones, scale)}
	var trunk fit
	for _, b := range bones {
		if b.flesh != nil && b.above < 0 {
			trunk.add(pair{b.from, b.to, float64(len(b.flesh))}, 1)
		}
	}
	world := bone{from: trunk.from, to: trunk.to, turn: turn, scale: s.stride}
	const stiffShare = 1e-4 // of the area: a bone whose flesh spreads less than this mostly turns with the one above
	for n := range bones {
		b, above := &bones[n], &world
		if b.above >= 0 {
			above = &bones[b.above]
		}
		if b.flesh != nil {
			b.orient(bones, above.turn, stiffShare*c.target.area/scale)
			continue
		}
		b.turn, b.to = above.turn, r3.Add(above.to, r3.Scale(above.scale, above.turn.Rotate(r3.Sub(b.from, above.from))))
	}
	s.assemble(bones, turn)
	return s
}

func (c *carrier) gatherBones(weights []Blend) (bones []bone, whole fit) {
	bones = make([]bone, len(c.source.Nodes))
	var blend Blend
	c.eachPair(func(p pair, corners [3]int, shares [3]float64) {
		const slight = 0.05
		whole.add(p, 1)
		blend = blend[:0]
		for k, v := range corners {
			blend = blend.Plus(shares[k], weights[v])
		}
		for _, influence := range blend {
			if influence.Weight > slight && p.weight > 0 {
				bones[influence.Node].flesh = append(bones[influence.Node].flesh, pair{p.from, p.to, p.weight * influence.Weight})
			}
		}
	})
	for n, world := range World(c.source.Nodes) {
		b := &bones[n]
		if b.from, b.above = world[3], c.source.Nodes[n].Parent; b.above >= 0 && bones[b.above].flesh == nil {
			b.above = bones[b.above].above
		}
		if b.above >= 0 && b.flesh != nil {
			bones[b.above].below = append(bones[b.above].below, n)
		}
	}
	return bones, whole
}

// place moves a joint as the ring of surface around it has moved.
func (b *bone) place(around []pair, scale float64) {
	// The ring narrows until it is about as wide as the limb is thick.
	const rounds, narrowing, least = 6, 0.85, 1e-12
	var ring fit
	width := math.Inf(1) // a squared distance
	for range rounds {
		ring = fit{}
		for _, p := range around {
			ring.add(p, math.Exp(-r3.Norm2(r3.Sub(p.from, b.from))/width)+least)
		}
		width = narrowing*(ring.fromSpread/ring.weight+r3.Norm2(r3.Sub(ring.from, b.from))) + math.SmallestNonzeroFloat32
	}
	const mostGrowth = 3
	b.scale = min(max(ring.scale(scale), scale/mostGrowth), scale*mostGrowth)
	b.to = r3.Add(ring.to, similarity(ring.covariance.Rotation(), b.scale).Direction(r3.Sub(b.from, ring.from)))
}

// orient turns a bone as its flesh has turned, and so that it points at the joints below it.
func (b *bone) orient(bones []bone, above r3.Rotation, stiffness float64) {
	var flesh fit
	for _, p := range b.flesh {
		flesh.add(p, 1)
	}
	var pulls affine.Map
	pulls.Add(1/flesh.weight, flesh.covariance)
	pulls.Add(stiffness, similarity(above, 1))
	for _, n := range b.below {
		pulls.AddPair(r3.Sub(bones[n].from, b.from), r3.Scale(1/float64(len(b.below)), r3.Sub(bones[n].to, b.to)))
	}
	b.turn = steadied(pulls.Rotation(), above)
}

// stride compares the lengths of the bones that lead down to the lowest joint, which keeps feet on the ground.
func stride(bones []bone, scale float64) float64 {
	lowest := -1
	for n, b := range bones {
		if b.flesh != nil && (lowest < 0 || b.from.Y < bones[lowest].from.Y) {
			lowest = n
		}
	}
	before, now := 0.0, 0.0
	for n := lowest; n >= 0 && bones[n].above >= 0; n = bones[n].above {
		b, above := &bones[n], &bones[bones[n].above]
		before, now = before+r3.Norm(r3.Sub(b.from, above.from)), now+r3.Norm(r3.Sub(b.to, above.to))
	}
	if before == 0 || now == 0 {
		return scale
	}
	return now / before
}

// assemble makes nodes of the joints and their ancestors. They get a new root if they have several, or must turn as a whole.
func (s *skeleton) assemble(bones []bone, turn r3.Rotation) {
	old := s.source.Nodes
	needed, roots := make([]bool, len(old)), 0
	for n, node := range slices.Backward(old) {
		if needed[n] = needed[n] || node.Joint; needed[n] && node.Parent >= 0 {
			needed[node.Parent] = true
		} else if needed[n] {
			roots++
		}
	}
	root, worlds := -1, map[int]affine.Map{-1: affine.Identity()}
	if roots > 1 || turn != noTurn {
		s.nodes = []Node{{Name: "Rig", Parent: -1, Turn: turn, Scale: r3.Vec{X: 1, Y: 1, Z: 1}}}
		root, worlds[0] = 0, similarity(turn, 1)
	}
	s.numbers = slices.Repeat([]int{-1}, len(old))
	for n, before := range World(old) {
		if !needed[n] {
			continue
		}
		node, parent, parentTurn := old[n], root, turn
		if node.Parent >= 0 {
			parent, parentTurn = s.numbers[node.Parent], bones[node.Parent].turn
		}
		toParent := worlds[parent].Inverse()
		if node.Parent, node.Move = parent, toParent.Point(bones[n].to); bones[n].turn != parentTurn {
			unscaled := before.After(affine.Compose(r3.Vec{}, noTurn, node.Scale).Inverse())
			node.Turn = toParent.After(similarity(bones[n].turn, 1)).After(unscaled).Rotation()
		}
		s.numbers[n], worlds[len(s.nodes)] = len(s.nodes), worlds[parent].After(affine.Compose(node.Move, node.Turn, node.Scale))
		s.nodes = append(s.nodes, node)
	}
}

// vertexWeights numbers weights by the new nodes, and by the target's own vertices.
func (s *skeleton) vertexWeights(target *surface, weights []Blend) []Blend {
	for _, blend := range weights {
		for i := range blend {
			blend[i].Node = s.numbers[blend[i].Node]
		}
	}
	own := make([]Blend, len(target.welded))
	for v, welded := range target.welded {
		own[v] = weights[welded]
	}
	return own
}

// retarget returns the tracks that make the skeleton do what the source's does in a clip.
func (s *skeleton) retarget(clip Clip) (tracks []Track) {
	turned := map[int]bool{}
	for _, track := range clip.Tracks {
		if track.Property == MorphWeight || s.numbers[track.Target] < 0 {
			continue
		}
		n := track.Target
		if track.Target = s.numbers[n]; track.Property == Translation {
			move := r3.Sub(s.nodes[track.Target].Move, r3.Scale(s.stride, s.source.Nodes[n].Move))
			track = track.shifted(s.stride, []float64{move.X, move.Y, move.Z})
		}
		turned[n], tracks = turned[n] || track.Property == Rotation, append(tracks, track)
	}
	// A joint that the clip leaves alone holds the source's rest pose, which is not the target's.
	for n, node := range s.source.Nodes {
		if number, q := s.numbers[n], node.Turn; tracks != nil && number >= 0 && !turned[n] && s.nodes[number].Turn != q {
			tracks = append(tracks, Track{Property: Rotation, Target: number, Times: tracks[0].Times[:1], Values: []float64{q.Imag, q.Jmag, q.Kmag, q.Real}})
		}
	}
	return tracks
}
