// Package shapetest makes shapes whose true match is known, for tests.
package shapetest

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// Must returns a value that a test cannot go on without.
func Must[V any](value V, err error) V {
	if err != nil {
		panic(err)
	}
	return value
}

// New returns the shape of a mesh.
func New(tb testing.TB, m *mesh.Mesh) *shape.Shape {
	tb.Helper()
	surface, err := prepare.Repair(tb.Context(), m, prepare.Marks{})
	if err != nil {
		tb.Fatal(err)
	}
	return shape.New(surface)
}

// Case is two shapes and their true match.
type Case struct {
	A, B *shape.Shape
	// Full holds their surfaces as levels, and Truth maps between these.
	Full  shape.Pair
	Truth shape.Map
}

// Creatures returns the zoo's creature at rest, and in another meshing, pose and orientation.
func Creatures(tb testing.TB) Case {
	tb.Helper()
	const resolutionA, resolutionB, bend = 13, 15, 0.6
	a, restB := zoo.Creature(resolutionA, 0), zoo.Creature(resolutionB, 0)
	c := Case{A: New(tb, a), B: New(tb, zoo.Turned(zoo.Creature(resolutionB, bend)))}
	c.Truth = shape.Map{AToB: Closest(a.Vertices, restB), BToA: Closest(restB.Vertices, a)}
	var err error
	if c.Full, err = shape.FullPair(tb.Context(), c.A, c.B); err != nil {
		tb.Fatal(err)
	}
	return c
}

// Closest returns the point of m that is closest to each position.
func Closest(positions []r3.Vec, m *mesh.Mesh) []mesh.SurfacePoint {
	locator, points := mesh.NewLocator(m), make([]mesh.SurfacePoint, len(positions))
	for i, p := range positions {
		points[i] = locator.Nearest(p, nil)
	}
	return points
}

// Error returns the mean distance between the images of two maps, over √area, in the worse direction.
func Error(pair shape.Pair, got, want shape.Map) float64 {
	mean := func(from, to *shape.Level, got, want []mesh.SurfacePoint) float64 {
		sum := 0.0
		for v, area := range from.Areas {
			sum += area * r3.Norm(r3.Sub(to.Mesh.Position(got[v]), to.Mesh.Position(want[v])))
		}
		return sum
	}
	return math.Max(mean(pair.A, pair.B, got.AToB, want.AToB), mean(pair.B, pair.A, got.BToA, want.BToA))
}

// Roughened returns a map with each image moved along the surface by a smooth field of about the given length.
func Roughened(pair shape.Pair, m shape.Map, length float64) shape.Map {
	move := func(l *shape.Level, images []mesh.SurfacePoint) []mesh.SurfacePoint {
		const waves = 20
		moved := make([]mesh.SurfacePoint, len(images))
		for v, image := range images {
			p := l.Mesh.Position(image)
			offset := r3.Vec{X: math.Sin(waves * p.Y), Y: math.Sin(waves * p.Z), Z: math.Sin(waves * p.X)}
			moved[v] = l.Closest(image.Face, r3.Add(p, r3.Scale(length, offset)), r3.Vec{})
		}
		return moved
	}
	return shape.Map{AToB: move(pair.B, m.AToB), BToA: move(pair.A, m.BToA)}
}

// BowlAndBall returns the unit sphere below Z = 0.5, and the whole one.
func BowlAndBall(tb testing.TB) (bowl, ball *shape.Shape) {
	part, _ := zoo.Cut(zoo.Sphere(4), func(p r3.Vec) bool { return p.Z < 0.5 })
	return New(tb, part), New(tb, zoo.Sphere(4))
}
