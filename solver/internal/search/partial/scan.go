package partial

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/spectral"
	"meshmatch/solver/mesh"
)

// scan holds what is known of one shape before it meets the other, on its finest working level.
// Its lengths are in the common unit.
type scan struct {
	level *shape.Level
	// size is the root of the level's area.
	size float64
	// inland is the distance of each vertex from the nearest cut, and negative on a patch.
	inland []float64
	// curvatures are the mean curvature of the real surface, smoothed over each of curvatureWidths.
	curvatures [][]float64
	guides     [][]float64
	// pins lie on the shape's surface.
	pins []mesh.SurfacePoint
}

// scans are those of A and of B. Their common unit is the root of the geometric mean of their real areas.
type scans [2]*scan

// finestPair returns the levels that scans are taken on.
func finestPair(ctx context.Context, a, b *shape.Shape, effort shape.Effort) (shape.Pair, error) {
	faces := map[shape.Effort]int{shape.Draft: shape.MediumFaces, shape.Normal: 12000, shape.Fine: 24000}[effort]
	return shape.ResampledPair(ctx, a, b, faces)
}

// These index curvatureWidths.
const (
	narrow = iota
	medium
	broad
)

var curvatureWidths = [...]float64{narrow: 0.008, medium: 0.02, broad: 0.05}

// farInland is scan.inland on a shape without a cut.
const farInland = 10

func newScans(ctx context.Context, pair shape.Pair, ratio float64, options Options) (both scans, err error) {
	unitA := math.Sqrt(math.Sqrt(pair.A.Shape.Surface.RealArea()) * math.Sqrt(pair.B.Shape.Surface.RealArea()) / ratio)
	both[0], both[1], err = shape.Both(ctx, 0, 1, func(side int) (*scan, error) {
		level, unit := [2]*shape.Level{pair.A, pair.B}[side], [2]float64{unitA, ratio * unitA}[side]
		s := &scan{level: level, size: math.Sqrt(level.Source.Mesh.Area()) / unit, pins: pinPoints(options.Pins, side)}
		var holes []int
		for _, paired := range options.HolePairs {
			holes = append(holes, paired[side])
		}
		s.measureInland()
		return s, cmp.Or(s.measureCurvatures(ctx), s.addLandmarks(ctx, holes))
	})
	if err == nil {
		both.addFeatures(options.FeaturesA, options.FeaturesB)
	}
	return both, err
}

func (s *scan) measureInland() {
	m, holes := s.level.Mesh, s.level.Source.Hole
	onPatch, onSurface := make([]bool, len(m.Vertices)), make([]bool, len(m.Vertices))
	for f, face := range m.Faces {
		for _, v := range face {
			onPatch[v], onSurface[v] = onPatch[v] || holes[f] >= 0, onSurface[v] || holes[f] < 0
		}
	}
	s.inland = slices.Repeat([]float64{farInland}, len(m.Vertices))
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
			if d := s.inland[v] + s.size*distance(m.Vertices[u], m.Vertices[v]); d < slack*s.inland[u] {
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
		diffusion, err := laplacian.Diffusion(ctx, square(width/s.size))
		if err != nil {
			return err
		}
		values := make([]float64, len(weighted))
		for v, sum := range diffusion.SmoothVectors(weighted) {
			const typical = 8
			values[v] = math.Asinh(sum.X / max(sum.Y, tiny) / typical)
		}
		s.curvatures = append(s.curvatures, values)
	}
	return nil
}
