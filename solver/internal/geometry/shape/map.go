package shape

import (
	"context"
	"slices"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Map holds the image of each vertex of two meshes on the other one. The meshes
// are the shapes' surfaces, unless a Pair of levels goes with the map.
type Map struct{ AToB, BToA []mesh.SurfacePoint }

// Pin is a point of A and the point of B that it must map to.
type Pin struct{ A, B mesh.SurfacePoint }

// Ends returns the points of some pins on A, which is side 0, or on B.
func Ends(pins []Pin, side int) []mesh.SurfacePoint {
	points := make([]mesh.SurfacePoint, len(pins))
	for i, pin := range pins {
		points[i] = [2]mesh.SurfacePoint{pin.A, pin.B}[side]
	}
	return points
}

// Reversed returns the pair with its sides exchanged.
func (p Pair) Reversed() Pair { return Pair{A: p.B, B: p.A} }

// Pins returns pins between the surfaces as pins between the levels.
func (p Pair) Pins(pins []Pin) []Pin {
	moved := make([]Pin, len(pins))
	for i, pin := range pins {
		moved[i] = Pin{A: p.A.Source.OnLevel(pin.A), B: p.B.Source.OnLevel(pin.B)}
	}
	return moved
}

// Move turns a map between one pair of levels into a map between another pair of the same shapes.
// Its time is linear in the size of the new pair.
func Move(ctx context.Context, m Map, from, to Pair) (Map, error) {
	if from == to {
		return Map{AToB: slices.Clone(m.AToB), BToA: slices.Clone(m.BToA)}, ctx.Err()
	}
	forward, backward, err := Both(ctx, false, true, func(back bool) ([]mesh.SurfacePoint, error) {
		if back {
			return moveImages(ctx, m.BToA, from.Reversed(), to.Reversed())
		}
		return moveImages(ctx, m.AToB, from, to)
	})
	return Map{AToB: forward, BToA: backward}, err
}

// VerticesPerTask is the share of a loop over vertices that one thread takes at a time.
const VerticesPerTask = 512

func moveImages(ctx context.Context, images []mesh.SurfacePoint, from, to Pair) ([]mesh.SurfacePoint, error) {
	placeOf, moved := from.A.placesOf(to.A), make([]mesh.SurfacePoint, len(to.A.Points))
	return moved, parallel.Ranges(ctx, len(moved), VerticesPerTask, func(first, last int) {
		for v := first; v < last; v++ {
			image := from.A.Carry(placeOf(v), images, from.B)
			moved[v] = to.B.Locate(image, from.B)
		}
	})
}
