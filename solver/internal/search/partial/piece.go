package partial

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/mesh"
)

// piece is a shape at one resolution, in the unit that it shares with the other shape. It never changes.
type piece struct {
	mesh.Mesh
	level *shape.Level
	// edge is the typical length of an edge.
	edge float64
	// size is the factor from level.Mesh to Mesh.
	size float64
	// inland, curvatures and guides are as in scan. Solid is the share of a vertex's area that is real surface.
	inland, solid, areas []float64
	curvatures, guides   [][]float64
	realArea             float64
	// stiffness resists bending and stretching. Patches resist little.
	stiffness *sparse.Matrix
	// pins lie on the level.
	pins []mesh.SurfacePoint
}

// pieces are those of A and of B.
type pieces [2]*piece

// pieces returns both shapes at about the given edge length, or at their finest.
func (both scans) pieces(ctx context.Context, edge float64) (pieces, error) {
	a, b, err := shape.Both(ctx, both[0], both[1], func(s *scan) (*piece, error) { return s.piece(ctx, edge) })
	return pieces{a, b}, err
}

func (s *scan) piece(ctx context.Context, edge float64) (*piece, error) {
	const step, fewest = 100, 300
	level := s.level
	if faces := square(decimate.EdgeLength(square(s.size), 1) / edge); faces < float64(len(level.Mesh.Faces)) {
		var err error
		if level, err = level.Shape.Resampled(ctx, max(fewest, step*int(math.Round(faces/step)))); err != nil {
			return nil, err
		}
	}
	size := s.size * math.Sqrt(level.Source.Mesh.Area()/s.level.Source.Mesh.Area())
	p := &piece{
		Mesh: mesh.Mesh{Faces: level.Mesh.Faces}, level: level, size: size, edge: decimate.EdgeLength(square(size), len(level.Mesh.Faces)),
	}
	samples := level.Sample(s.level, slices.Concat([][]float64{s.inland}, s.curvatures, s.guides)...)
	p.inland, p.curvatures, p.guides = samples[0], samples[1:][:len(s.curvatures)], samples[1+len(s.curvatures):]
	for v, position := range level.Mesh.Vertices {
		p.Vertices, p.areas = append(p.Vertices, r3.Scale(size, position)), append(p.areas, square(size)*level.Areas[v])
		p.solid = append(p.solid, clamp(0.5+p.inland[v]/p.edge, 0, 1))
		p.realArea += p.areas[v] * p.solid[v]
	}
	for _, pin := range s.pins {
		p.pins = append(p.pins, level.Source.OnLevel(pin))
	}
	return p, p.weighEdges(ctx)
}

func (p *piece) weighEdges(ctx context.Context) error {
	laplacian, err := p.level.Laplacian(ctx)
	if err != nil {
		return err
	}
	m := *laplacian.Stiffness
	m.Diagonal, m.Values = make([]float64, len(m.Diagonal)), slices.Clone(m.Values)
	for v := range m.Diagonal {
		neighbours, values := m.Row(v)
		for k, u := range neighbours {
			const weakest, strongest, patchStiffness = 0.05, 3, 0.15
			values[k] = -clamp(-values[k], weakest, strongest) * max(patchStiffness, (p.solid[v]+p.solid[u])/2)
			m.Diagonal[v] -= values[k]
		}
	}
	p.stiffness = &m
	return nil
}

func (p *piece) neighbours(v int) []int32 {
	columns, _ := p.stiffness.Row(v)
	return columns
}

// closest returns the point closest to q that lies near vertex v.
func (p *piece) closest(v int, q r3.Vec) mesh.SurfacePoint {
	return p.level.Closest(p.level.Points[v].Face, r3.Scale(1/p.size, q), r3.Vec{})
}
