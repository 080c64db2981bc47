package rig

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// MostInfluences is how many joints move a vertex of a carried skin. Every engine takes four.
const MostInfluences = 4

// weights returns the blend of the source's joints at each welded vertex of the target, or nil if none has any.
func (c *carrier) weights() []Blend {
	weights, joints := make([]Blend, len(c.target.Vertices)), c.source.jointAbove()
	for v, image := range c.target.images {
		for k := 0; k < 3 && image.Exists(); k++ {
			for _, influence := range c.source.Weights[c.Source.Faces[image.Face][k]] {
				if joint := joints[influence.Node]; joint >= 0 {
					weights[v] = weights[v].Plus(image.Weights[k], Blend{{joint, influence.Weight}})
				}
			}
		}
		weights[v] = weights[v].Strongest(2 * MostInfluences)
	}
	first := slices.IndexFunc(weights, func(b Blend) bool { return len(b) > 0 })
	if first < 0 {
		return nil
	}
	still := Blend{{c.source.topJoint(weights[first][0].Node), 1}}
	if !c.target.isCopy() {
		c.dropStrays(weights)
	}
	c.fillWeights(weights, still)
	if !c.target.isCopy() {
		weights = c.smooth(weights)
	}
	for _, part := range c.target.loose {
		c.attach(part, weights)
	}
	for v := range weights {
		weights[v] = weights[v].Strongest(MostInfluences)
	}
	return weights
}

// jointAbove returns for each node the joint that it is or hangs from, as a helmet does, or -1.
func (r *Rig) jointAbove() []int {
	joints := slices.Repeat([]int{-1}, len(r.Nodes))
	for n, node := range r.Nodes {
		if node.Joint {
			joints[n] = n
		} else if node.Parent >= 0 {
			joints[n] = joints[node.Parent]
		}
	}
	return joints
}

func (r *Rig) topJoint(joint int) int {
	for n := joint; n >= 0; n = r.Nodes[n].Parent {
		if r.Nodes[n].Joint {
			joint = n
		}
	}
	return joint
}

// areClose reports whether two nodes are at most three steps apart in the skeleton.
func (r *Rig) areClose(a, b int) bool {
	for steps := 0; a != b && steps < 3; steps++ {
		if a, b = max(a, b), min(a, b); a >= 0 {
			a = r.Nodes[a].Parent
		}
	}
	return a == b
}

// dropStrays forgets the weights on specks that the match has sent to another limb, as they would tear away with it.
func (c *carrier) dropStrays(weights []Blend) {
	const strayShare = 0.25 // of the largest region that the same joint leads
	leaders, scale := slices.Repeat([]int{-1}, len(weights)), math.Sqrt(c.target.area/c.Source.Area())
	for v, blend := range weights {
		if len(blend) > 0 {
			leaders[v] = blend[0].Node
		}
	}
	regions := c.target.regions(func(v, w int) bool { return leaders[v] == leaders[w] })
	areas, largest := make([]float64, len(regions)), map[int]float64{}
	for i, region := range regions {
		for _, v := range region {
			areas[i] += c.target.areas[v]
		}
		largest[leaders[region[0]]] = max(largest[leaders[region[0]]], areas[i])
	}
	for i, region := range regions {
		joint, foreign := leaders[region[0]], 0
		if joint < 0 || areas[i] >= strayShare*largest[joint] {
			continue
		}
		for _, v := range region {
			for _, w := range c.target.neighbours[v] {
				if other := leaders[w]; other >= 0 && (!c.source.areClose(joint, other) || c.isTorn(v, w, scale)) {
					foreign++
				} else if other != joint {
					foreign--
				}
			}
		}
		for k := 0; foreign > 0 && k < len(region); k++ {
			weights[region[k]] = nil
		}
	}
}

// isTorn reports whether the partners of two neighbours lie much farther apart than they do.
func (c *carrier) isTorn(v, w int, scale float64) bool {
	const mostStretch = 8
	there := r3.Sub(c.Source.Position(c.target.images[v]), c.Source.Position(c.target.images[w]))
	return scale*r3.Norm(there) > mostStretch*r3.Norm(r3.Sub(c.target.Vertices[v], c.target.Vertices[w]))
}

// fillWeights gives vertices without weights those of their neighbours. What no joint moves on the source stays still.
func (c *carrier) fillWeights(weights []Blend, still Blend) {
	known := make([]bool, len(weights))
	for v := range known {
		known[v] = len(weights[v]) > 0
	}
	c.target.spread(known, func(v int, from []int) {
		for _, w := range from {
			weights[v] = weights[v].Plus(1, weights[w])
		}
		weights[v] = weights[v].Strongest(2 * MostInfluences)
	})
	for v := range known {
		if !known[v] {
			weights[v] = slices.Clone(still)
		}
	}
}

// smooth blurs weights along the surface, so never from one limb to another that it only touches.
// It evens out the noise of the match, and the hard edges of a source in stiff pieces.
func (c *carrier) smooth(weights []Blend) []Blend {
	const mostUpdates, fastest = 1e7, 0.6
	steps, most := c.blurSteps(weights), 0.0
	for v, count := range steps {
		most += count * c.target.areas[v] / c.target.area
	}
	rounds := int(min(math.Ceil(2*most/fastest), max(mostUpdates/float64(len(weights)), 1)))
	next := make([]Blend, len(weights))
	for range rounds {
		for v, around := range c.target.neighbours {
			if v%1024 == 0 && c.ctx.Err() != nil {
				return weights
			}
			rate := min(steps[v]/float64(rounds), fastest)
			next[v] = next[v][:0].Plus(1-rate, weights[v])
			for _, w := range around {
				next[v] = next[v].Plus(rate/float64(len(around)), weights[w])
			}
			next[v] = next[v].Strongest(2 * MostInfluences)
		}
		weights, next = next, weights
	}
	return weights
}

// blurSteps returns how many steps to its neighbours it takes to blur each vertex by a share of its limb's thickness.
func (c *carrier) blurSteps(weights []Blend) []float64 {
	const thicknessShare, widestShare = 0.5, 0.02
	areas, edges := map[int]float64{}, make([]float64, len(weights))
	for v, around := range c.target.neighbours {
		areas[weights[v][0].Node] += c.target.areas[v]
		for _, w := range around {
			edges[v] += r3.Norm2(r3.Sub(c.target.Vertices[v], c.target.Vertices[w])) / float64(len(around))
		}
	}
	steps := make([]float64, len(weights))
	for v, blend := range weights {
		radius := math.Sqrt(areas[blend[0].Node] / (4 * math.Pi)) // of a ball as large as all that the joint leads
		if reach := min(thicknessShare*radius, widestShare*math.Sqrt(c.target.area)); edges[v] > 0 {
			steps[v] = reach * reach / edges[v]
		}
	}
	return steps
}

// attach gives a rigid part one blend, mostly that of the surface which it touches.
func (c *carrier) attach(part loosePart, weights []Blend) {
	const touching = 1e-6 // a squared distance, over the area
	var mean Blend
	for i, v := range part.vertices {
		weights[v] = slices.Clone(weights[part.nearest[i]])
		gap := r3.Norm2(r3.Sub(c.target.Vertices[v], c.target.Vertices[part.nearest[i]]))/c.target.area + touching
		mean = mean.Plus(1/(gap*gap), weights[v])
	}
	const minorShare = 0.25 // a blend of joints would shrink the part as they turn apart
	mean = mean.Strongest(MostInfluences)
	strongest := mean[0].Weight
	mean = slices.DeleteFunc(mean, func(i Influence) bool { return i.Weight < minorShare*strongest })
	for i := 0; part.rigid && i < len(part.vertices); i++ {
		weights[part.vertices[i]] = slices.Clone(mean)
	}
}
