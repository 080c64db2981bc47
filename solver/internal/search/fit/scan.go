package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/spectral"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/lazy"
	"meshmatch/solver/mesh"
)

// Given is what the user has said about two shapes. The zero value is nothing.
type Given struct {
	// Pins lie on the surfaces.
	Pins []shape.Pin
	// HolePairs holds an index into the holes of A and one into those of B, for holes at the same place.
	HolePairs [][2]int
	// Features should agree at matched points.
	Features shape.Features
	// Aligned says that the shapes stand upright and face the same way.
	Aligned bool
	// PatchesAsSurface ignores the cuts, as the paper does.
	PatchesAsSurface bool
	Effort           shape.Effort
}

// Cut reports whether either shape has missing surface, beyond which the other may go on.
func (g *Given) Cut(a, b *shape.Shape) bool {
	return !g.PatchesAsSurface && (a.Surface.Partial() || b.Surface.Partial())
}

// NearlyClosed reports whether what is missing is a small share of both shapes.
func (g *Given) NearlyClosed(a, b *shape.Shape) bool {
	const leastReal = 0.97
	return min(g.realArea(a)/a.Surface.Mesh.Area(), g.realArea(b)/b.Surface.Mesh.Area()) >= leastReal
}

// Scans is two shapes, measured in one unit of length: the root of the geometric mean of their real areas.
// It is safe for concurrent use.
type Scans struct {
	Given
	// Ratio is the length on B that a unit of length on A matches.
	Ratio float64
	// Open says that more than a little is missing of either shape.
	Open bool

	sides  [2]*scan
	pieces lazy.Map[int, Pieces]
}

// scan holds what is known of one shape before it meets the other.
type scan struct {
	level *shape.Level
	// size is the root of the shape's area, patches included.
	size float64
	// inland, curvatures, features and guides are as in Piece.
	inland                       []float64
	curvatures, features, guides [][]float64
	// openings lists the holes that are not cuts, and rims tells their two sides apart.
	openings []int
	rims     []float64
	// pins lie on the shape's surface.
	pins []mesh.SurfacePoint
}

// These index curvatureWidths.
const (
	Sharp = iota
	Soft
	Blurred
)

var curvatureWidths = [...]float64{Sharp: 0.01, Soft: 0.02236, Blurred: 0.04472}

// FarInland is Piece.Inland on a shape without a cut.
const FarInland = 10

// AreaRatio returns the Scans.Ratio that gives two shapes the same real area.
func (g *Given) AreaRatio(a, b *shape.Shape) float64 { return math.Sqrt(g.realArea(b) / g.realArea(a)) }

// MostShared is the greatest ratio of sizes between a part and its whole. Beyond it two shapes cannot share units.
const MostShared = 5

// LikelyRatio is 1 if two shapes could share units, and otherwise their AreaRatio.
func (g *Given) LikelyRatio(a, b *shape.Shape) float64 {
	if equal := g.AreaRatio(a, b); equal >= MostShared || equal <= 1.0/MostShared {
		return equal
	}
	return 1
}

func (g *Given) realArea(s *shape.Shape) float64 {
	if g.PatchesAsSurface {
		return s.Surface.Mesh.Area()
	}
	return s.Surface.RealArea()
}

// Scan measures two shapes at one ratio of their sizes.
func Scan(ctx context.Context, a, b *shape.Shape, ratio float64, given Given) (*Scans, error) {
	both := &Scans{Given: given, Ratio: ratio, Open: !given.NearlyClosed(a, b)}
	unitA := math.Sqrt(math.Sqrt(given.realArea(a)) * math.Sqrt(given.realArea(b)) / ratio)
	var err error
	both.sides[0], both.sides[1], err = shape.Both(ctx, 0, 1, func(side int) (*scan, error) {
		one := [2]*shape.Shape{a, b}[side]
		faces := one.MediumFaces()
		// A cut must be placed more exactly than a curvature.
		if given.Cut(a, b) && given.Effort > shape.Draft {
			faces = shape.FineFaces
		}
		level, err := one.Resampled(ctx, faces)
		if err != nil {
			return nil, err
		}
		s := &scan{level: level, size: math.Sqrt(one.Surface.Mesh.Area()) / [2]float64{unitA, ratio * unitA}[side], pins: shape.Ends(given.Pins, side)}
		s.measureInland(func(hole int) bool { return hole >= 0 && !given.PatchesAsSurface })
		return s, cmp.Or(s.measureCurvatures(ctx), s.addGuides(ctx, given.HolePairs, side))
	})
	if err != nil {
		return nil, err
	}
	return both, both.addFeatures(ctx)
}

// Shapes returns the shapes that were scanned.
func (both *Scans) Shapes() (a, b *shape.Shape) {
	return both.sides[0].level.Shape, both.sides[1].level.Shape
}

// measureInland takes the patches of some holes as missing surface.
func (s *scan) measureInland(missing func(hole int) bool) {
	m := s.level.Mesh
	onPatch, onSurface := make([]bool, len(m.Vertices)), make([]bool, len(m.Vertices))
	for f, face := range m.Faces {
		patch := missing(s.level.Source.Hole[f])
		for _, v := range face {
			onPatch[v], onSurface[v] = onPatch[v] || patch, onSurface[v] || !patch
		}
	}
	s.inland = slices.Repeat([]float64{FarInland}, len(m.Vertices))
	var queue []int
	for v := range s.inland {
		if onPatch[v] && onSurface[v] {
			s.inland[v], queue = 0, append(queue, v)
		}
	}
	// With even edges, correcting a label twice is rare, and the slack keeps it so.
	const slack = 0.98
	for ; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for _, h := range s.level.Topology.Outgoing(v) {
			u := s.level.Topology.To(int(h))
			if d := s.inland[v] + s.size*vec.Distance(m.Vertices[u], m.Vertices[v]); d < slack*s.inland[u] {
				s.inland[u], queue = d, append(queue, u)
			}
		}
	}
	for v := range s.inland {
		if !onSurface[v] {
			s.inland[v] = -s.inland[v]
		}
	}
}

// measureCurvatures averages over real surface alone, so that neither a patch nor its rim shows in the result.
func (s *scan) measureCurvatures(ctx context.Context) error {
	laplacian, err := s.level.Laplacian(ctx)
	if err != nil {
		return err
	}
	weighted := make([]r3.Vec, len(s.inland))
	for v, curvature := range spectral.MeanCurvature(s.level.Mesh, s.level.Topology, laplacian.Mass) {
		if s.inland[v] > 0 {
			weighted[v] = r3.Vec{X: curvature / s.size, Y: 1}
		}
	}
	for _, width := range curvatureWidths {
		diffusion, err := laplacian.Diffusion(ctx, vec.Square(width/s.size))
		if err != nil {
			return err
		}
		values := make([]float64, len(weighted))
		for v, sum := range diffusion.SmoothVectors(weighted) {
			values[v] = sum.X / max(sum.Y, tiny)
		}
		s.curvatures = append(s.curvatures, values)
	}
	return nil
}
