package surface

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Layers finds what is seen where the parts of a surface lie over one another, as a strap does over a shirt.
type Layers struct {
	*Surface
	// depth is how far apart two layers may be.
	depth float64
	// layered marks the faces that may have another part above or below them.
	layered []bool
}

// NewLayers returns nil for a surface of one part.
func NewLayers(ctx context.Context, s *Surface) (*Layers, error) {
	const depthShare = 0.015
	if s.partCount < 2 {
		return nil, nil
	}
	l := &Layers{Surface: s, depth: depthShare * math.Sqrt(s.Area()), layered: make([]bool, len(s.Faces))}
	touched := make([]bool, len(s.Vertices))
	touch := func(face int) {
		for _, v := range s.Faces[face] {
			touched[v] = true
		}
	}
	probe := func(p mesh.SurfacePoint) {
		for _, side := range [2]float64{1, -1} {
			if hit, _ := l.next(p, r3.Scale(side, l.direction(p)), l.depth); hit.Exists() {
				touch(p.Face)
				touch(hit.Face)
			}
		}
	}
	for f := range s.Faces {
		if f%facesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		probe(mesh.SurfacePoint{Face: f, Weights: [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}})
	}
	for _, p := range s.VertexPoints() {
		if p.Exists() {
			probe(p)
		}
	}
	for f, face := range s.Faces {
		l.layered[f] = touched[face[0]] || touched[face[1]] || touched[face[2]]
	}
	return l, ctx.Err()
}

// direction is the unit normal at a point. Where there is none it is NaN, and a ray along it meets nothing.
func (l *Layers) direction(p mesh.SurfacePoint) r3.Vec { return r3.Unit(l.Interpolate(l.normals, p)) }

// next returns where a ray from a point first meets another part.
func (l *Layers) next(from mesh.SurfacePoint, direction r3.Vec, reach float64) (mesh.SurfacePoint, float64) {
	if math.IsNaN(direction.X) {
		return mesh.Nowhere(), reach
	}
	return l.locator().Cast(l.Position(from), direction, reach, func(f int) bool { return l.parts[f] != l.parts[from.Face] && l.present(f) })
}

// Seen returns the outermost opaque point above a point, or if all are clear the next one below it.
func (l *Layers) Seen(p mesh.SurfacePoint, opaque func(mesh.SurfacePoint) bool) mesh.SurfacePoint {
	// A wall that faces the point from farther off than this share of the depth is a neighbour, as a hand is to a hip.
	const mostLayers, resting = 6, 0.3
	if !l.layered[p.Face] {
		return p
	}
	outward, origin, seen, travelled := l.direction(p), l.Position(p), mesh.Nowhere(), 0.0
	if opaque(p) {
		seen = p
	}
	other := func(f int) bool { return l.parts[f] != l.parts[p.Face] && l.present(f) }
	for layer := 0; layer < mostLayers && !math.IsNaN(outward.X); layer++ {
		hit, distance := l.locator().Cast(r3.Add(origin, r3.Scale(travelled, outward)), outward, l.depth-travelled, other)
		if !hit.Exists() || distance > resting*l.depth && l.Sign(hit.Face)*r3.Dot(l.AreaNormal(hit.Face), outward) < 0 {
			break
		}
		const past = 1e-6
		if travelled += distance + past*l.depth; opaque(hit) {
			seen = hit
		}
	}
	for below, layer := p, 0; !seen.Exists() && layer < mostLayers; layer++ {
		if below, _ = l.next(below, r3.Scale(-1, outward), l.depth); !below.Exists() {
			break
		}
		if opaque(below) {
			seen = below
		}
	}
	if !seen.Exists() {
		return p
	}
	return seen
}
