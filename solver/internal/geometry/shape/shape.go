// Package shape caches everything that matching needs to know about one surface,
// and holds the maps that pass between the stages of a match.
package shape

import (
	"context"
	"math"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/lazy"
	"meshmatch/solver/internal/parallel"
)

// Shape is a surface with its working levels and descriptors, each computed when first
// needed. It is safe for concurrent use, and callers must not change what it returns.
type Shape struct {
	Surface *prepare.Surface

	levels      lazy.Map[*prepare.Level, *Level]
	descriptors lazy.Value[*Descriptors]
}

// Effort trades time for accuracy.
type Effort int

// The efforts.
const (
	Draft Effort = iota - 1
	Normal
	Fine
)

// The faces of the working levels.
const (
	CoarseFaces = 1000
	MediumFaces = 4000
	FineFaces   = 12_000
	// WorkingFaces stand in for a larger surface. Decimation spends them where the detail is.
	WorkingFaces = 60_000
)

// MediumFaces is the constant of that name, or CoarseFaces for a surface too simple to gain from more.
func (s *Shape) MediumFaces() int {
	const mostSimpleFaces = 200
	if len(s.Surface.Mesh.Faces) <= mostSimpleFaces {
		return CoarseFaces
	}
	return MediumFaces
}

// New returns an empty cache for a surface.
func New(surface *prepare.Surface) *Shape { return &Shape{Surface: surface} }

// Full returns the surface itself as a level.
func (s *Shape) Full(ctx context.Context) (*Level, error) { return s.Level(ctx, math.MaxInt) }

// Level returns the level that prepare.Surface.Level makes.
func (s *Shape) Level(ctx context.Context, faces int) (*Level, error) {
	return s.derive(ctx, faces, s.Surface.Level)
}

// Resampled returns the level that prepare.Surface.Resampled makes.
func (s *Shape) Resampled(ctx context.Context, faces int) (*Level, error) {
	return s.derive(ctx, faces, s.Surface.Resampled)
}

// Remeshed returns the level that prepare.Surface.Remeshed makes.
func (s *Shape) Remeshed(ctx context.Context, faces int) (*Level, error) {
	return s.derive(ctx, faces, s.Surface.Remeshed)
}

func (s *Shape) derive(ctx context.Context, faces int, remesh func(context.Context, int) (*prepare.Level, error)) (*Level, error) {
	source, err := remesh(ctx, faces)
	if err != nil {
		return nil, err
	}
	return s.levels.Get(ctx, source, func() (*Level, error) { return newLevel(s, source), nil })
}

// Pair is a level of each of two shapes.
type Pair struct{ A, B *Level }

// FullPair returns the surfaces of two shapes as levels.
func FullPair(ctx context.Context, a, b *Shape) (Pair, error) {
	return pairOf(ctx, a, b, func(s *Shape) (*Level, error) { return s.Full(ctx) })
}

// LevelPair returns the Level of each shape.
func LevelPair(ctx context.Context, a, b *Shape, faces int) (Pair, error) {
	return pairOf(ctx, a, b, func(s *Shape) (*Level, error) { return s.Level(ctx, faces) })
}

// ResampledPair returns the Resampled level of each shape.
func ResampledPair(ctx context.Context, a, b *Shape, faces int) (Pair, error) {
	return pairOf(ctx, a, b, func(s *Shape) (*Level, error) { return s.Resampled(ctx, faces) })
}

func pairOf(ctx context.Context, a, b *Shape, level func(*Shape) (*Level, error)) (Pair, error) {
	onA, onB, err := Both(ctx, a, b, level)
	return Pair{onA, onB}, err
}

// Both computes the same thing for two shapes, or two levels, side by side.
func Both[S, V any](ctx context.Context, a, b S, compute func(S) (V, error)) (ofA, ofB V, err error) {
	var values [2]V
	err = parallel.Try(ctx, 2, func(i int) (err error) {
		values[i], err = compute([2]S{a, b}[i])
		return err
	})
	return values[0], values[1], err
}
