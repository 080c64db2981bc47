package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// Piece is a shape at one resolution, in the unit that it shares with the other shape. It never changes.
type Piece struct {
	mesh.Mesh
	Level *shape.Level
	// Edge is the typical length of an edge, and RealArea the area without the patches.
	Edge, RealArea float64
	// Inland is the distance of each vertex from the nearest cut, and negative on a patch.
	Inland, Areas []float64
	// Curvatures are the mean curvature of the real surface, smoothed over each of curvatureWidths.
	// Roundness is their inverse hyperbolic sine, by which thin limbs do not outweigh a trunk.
	Curvatures, Roundness [][]float64
	// Normals are those of the real surface wherever there is any. At the rim of a sheet its patch would turn them outward.
	Normals []r3.Vec
	// Pins lie on the level.
	Pins []mesh.SurfacePoint

	scans *Scans
	// size is the factor from Level.Mesh to Mesh.
	size float64
	// solid is the share of a vertex's area that is real surface.
	solid []float64
	// bands, features and guides should agree at matched points. They come from the
	// curvatures and rims, from the user's own descriptors, and from the pins and paired holes.
	bands, features, guides [][]float64
	cut                     bool
	rings                   *rings
	*springs
}

// Pieces are those of A and of B.
type Pieces [2]*Piece

// Scans returns the scans that the pieces come from.
func (p Pieces) Scans() *Scans { return p[0].scans }

// Levels returns the levels of the pieces.
func (p Pieces) Levels() shape.Pair { return shape.Pair{A: p[0].Level, B: p[1].Level} }

// Pieces returns both shapes with about as many faces on a unit of area.
func (both *Scans) Pieces(ctx context.Context, faces int) (Pieces, error) {
	return both.pieces.Get(ctx, faces, func() (Pieces, error) {
		a, b, err := shape.Both(ctx, both.sides[0], both.sides[1], func(s *scan) (*Piece, error) { return s.piece(ctx, faces) })
		if err == nil {
			a.scans, b.scans = both, both
		}
		return Pieces{a, b}, err
	})
}

// facesFor takes steps, so that shapes of like size share their levels.
func (s *scan) facesFor(perArea int) int {
	const stepsPerOctave, fewest = 4, 300
	if perArea >= shape.FineFaces {
		return perArea
	}
	share := math.Exp2(math.Round(stepsPerOctave*math.Log2(vec.Square(s.size))) / stepsPerOctave)
	return min(max(fewest, int(share*float64(perArea))), shape.FineFaces)
}

func (s *scan) piece(ctx context.Context, faces int) (*Piece, error) {
	level, err := s.level.Shape.Resampled(ctx, s.facesFor(faces))
	if err != nil {
		return nil, err
	}
	p := &Piece{
		Mesh: mesh.Mesh{Faces: level.Mesh.Faces}, Level: level, size: s.size, Edge: decimate.EdgeLength(vec.Square(s.size), len(level.Mesh.Faces)),
		Inland: level.Sample(s.level, s.inland)[0], Curvatures: level.Sample(s.level, s.curvatures...),
		features: level.Sample(s.level, s.features...), guides: level.Sample(s.level, s.guides...),
		cut: slices.Min(s.inland) <= 0, rings: newRings(level),
	}
	p.bands, p.Roundness = curvatureBands(p.Curvatures), roundness(p.Curvatures)
	if p.Normals = level.Normals; p.cut {
		p.Normals = realNormals(level)
	}
	if s.rims != nil {
		p.bands = append(p.bands, level.Sample(s.level, s.rims)...)
	}
	for v, position := range level.Mesh.Vertices {
		p.Vertices, p.Areas = append(p.Vertices, r3.Scale(s.size, position)), append(p.Areas, vec.Square(s.size)*level.Areas[v])
		p.solid = append(p.solid, clamp(0.5+p.Inland[v]/p.Edge, 0, 1))
		p.RealArea += p.Areas[v] * p.solid[v]
	}
	for _, pin := range s.pins {
		p.Pins = append(p.Pins, level.Source.OnLevel(pin))
	}
	p.springs, err = newSprings(ctx, p)
	return p, err
}

func realNormals(level *shape.Level) []r3.Vec {
	normals := make([]r3.Vec, len(level.Normals))
	for f, face := range level.Mesh.Faces {
		for k := 0; k < len(face) && level.Source.Hole[f] < 0; k++ {
			normals[face[k]] = r3.Add(normals[face[k]], level.Mesh.AreaNormal(f))
		}
	}
	for v, sum := range normals {
		if normals[v] = level.Normals[v]; r3.Norm2(sum) > 0 {
			normals[v] = r3.Unit(sum)
		}
	}
	return normals
}

// closest returns the point closest to q that lies near vertex v.
func (p *Piece) closest(v int, q r3.Vec) mesh.SurfacePoint {
	return p.Level.Closest(p.Level.Points[v].Face, r3.Scale(1/p.size, q), r3.Vec{})
}

// tiny keeps a sum of lengths or areas from being zero.
const tiny = 1e-30

func clamp(x, low, high float64) float64 { return max(low, min(high, x)) }
