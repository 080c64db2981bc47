package refine

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
)

// Untangle changes m so that it meets the pins, and smooths it where it folds.
// The pins lie on the levels. Vertices without an image stay so.
func Untangle(ctx context.Context, pair shape.Pair, m shape.Map, pins []shape.Pin) error {
	forward, backward := newUntangler(forwardOf(pair, m)), newUntangler(backwardOf(pair, m))
	for _, pin := range pins {
		forward.pin(pin)
		backward.pin(shape.Pin{A: pin.B, B: pin.A})
	}
	_, _, err := shape.Both(ctx, forward, backward, func(u *untangler) (struct{}, error) { return struct{}{}, u.run(ctx) })
	return err
}

// untangleRounds is enough for small folds. What is left then, such as a finger without a partner, does not smooth out.
const untangleRounds = 20

// untangler smooths one direction of a map. Each round looks only at the faces that the last one moved.
type untangler struct {
	*direction
	pinned map[int]bool
}

func newUntangler(d *direction) *untangler { return &untangler{direction: d, pinned: map[int]bool{}} }

func (u *untangler) pin(pin shape.Pin) {
	v := u.from.Heaviest(pin.A)
	u.images[v], u.pinned[v] = pin.B, true
}

func (u *untangler) run(ctx context.Context) error {
	suspects := make([]int, len(u.from.Mesh.Faces))
	for f := range suspects {
		suspects[f] = f
	}
	vertexRound, faceRound := make([]int, len(u.images)), make([]int, len(suspects))
	for round := 1; round <= untangleRounds; round++ {
		var next []int
		for i, f := range suspects {
			if i%shape.VerticesPerTask == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if !u.matched(f) || !u.folded(f) {
				continue
			}
			for _, v := range u.from.Mesh.Faces[f] {
				if vertexRound[v] == round {
					continue
				}
				vertexRound[v] = round
				u.relax(v)
				for _, h := range u.from.Topology.Outgoing(v) {
					if faceRound[h/3] != round {
						faceRound[h/3], next = round, append(next, int(h/3))
					}
				}
			}
		}
		suspects = next
	}
	return nil
}

// relax moves the image of a vertex to the middle of its neighbours' images.
func (u *untangler) relax(v int) {
	if u.pinned[v] {
		return
	}
	var middle r3.Vec
	total := 0.0
	for _, h := range u.from.Topology.Outgoing(v) {
		w := u.from.Topology.To(int(h))
		if !u.images[w].Exists() {
			return
		}
		weight := 1 / (r3.Norm(r3.Sub(u.from.Mesh.Vertices[w], u.from.Mesh.Vertices[v])) + 1e-9)
		middle, total = r3.Add(middle, r3.Scale(weight, u.to.Mesh.Position(u.images[w]))), total+weight
	}
	u.images[v] = u.to.Closest(u.images[v].Face, r3.Scale(1/total, middle), r3.Vec{})
}
