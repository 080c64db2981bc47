// Package rig holds skeletons, blend shapes and animations. It poses them, and carries them to another mesh through a match.
package rig

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
)

// Rig is what moves a mesh. It starts from the mesh as it stands in its scene, which is its rest pose.
type Rig struct {
	// Nodes lists parents before their children.
	Nodes []Node
	// Weights is nil, or says which nodes each vertex follows.
	Weights []Blend
	Morphs  []Morph
	Clips   []Clip
}

// Node is a joint, or another object of a scene.
type Node struct {
	Name   string
	Parent int // or -1
	Joint  bool
	Move   r3.Vec
	Turn   r3.Rotation
	Scale  r3.Vec
}

// Morph is a blend shape: the moves of some vertices.
type Morph struct {
	Name string
	// Rest is the weight that it already has in the rest pose.
	Rest     float64
	Vertices []int
	Moves    []r3.Vec
}

// Clip is an animation.
type Clip struct {
	Name   string
	Tracks []Track
}

// Property is what a track changes, by glTF's name for it.
type Property string

// The properties.
const (
	Translation Property = "translation"
	Rotation    Property = "rotation"
	Scale       Property = "scale"
	MorphWeight Property = "weights"
)

// Width returns how many numbers a value has, or zero for an unknown property.
func (p Property) Width() int {
	switch p {
	case Translation, Scale:
		return 3
	case Rotation:
		return 4
	case MorphWeight:
		return 1
	}
	return 0
}

// The interpolations besides the linear one.
const (
	Step  = "STEP"
	Cubic = "CUBICSPLINE"
)

// Track changes one property of a node, or the weight of a morph.
type Track struct {
	Property      Property
	Target        int
	Interpolation string
	// Times rise. Values has a value for each, which in a cubic track stands between its two slopes.
	Times, Values []float64
}

// HasSkeleton reports whether the rig has joints.
func (r *Rig) HasSkeleton() bool {
	return slices.ContainsFunc(r.Nodes, func(n Node) bool { return n.Joint })
}

// World returns where each node stands in the scene.
func World(nodes []Node) []affine.Map {
	world := make([]affine.Map, len(nodes))
	for i, n := range nodes {
		if world[i] = affine.Compose(n.Move, n.Turn, n.Scale); n.Parent >= 0 {
			world[i] = world[n.Parent].After(world[i])
		}
	}
	return world
}

// Influence is the share that a node has in moving a vertex.
type Influence struct {
	Node   int
	Weight float64
}

// Blend lists the influences on a vertex. Their weights sum to 1, unless there are none.
type Blend []Influence

// Plus adds a multiple of another blend, in place.
func (b Blend) Plus(share float64, other Blend) Blend {
next:
	for _, added := range other {
		for i := range b {
			if b[i].Node == added.Node {
				b[i].Weight += share * added.Weight
				continue next
			}
		}
		if share > 0 {
			b = append(b, Influence{added.Node, share * added.Weight})
		}
	}
	return b
}

// Strongest keeps some influences, strongest first, and makes them sum to 1. It works in place.
// Those that stay lose what the next one had, so that none sets in with a jump.
func (b Blend) Strongest(count int) Blend {
	const negligible = 1e-4
	slices.SortFunc(b, func(p, q Influence) int { return cmp.Or(cmp.Compare(q.Weight, p.Weight), p.Node-q.Node) })
	floor, total := 0.0, 0.0
	if len(b) > count {
		floor, b = min(b[count].Weight, b[0].Weight/2), b[:count]
	}
	for i := range b {
		if b[i].Weight -= floor; i > 0 && b[i].Weight < negligible*total {
			b = b[:i]
			break
		}
		total += b[i].Weight
	}
	for i := range b {
		b[i].Weight /= total
	}
	return b
}

func vec(v []float64) r3.Vec { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }
