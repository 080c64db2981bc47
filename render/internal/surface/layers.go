package surface

import (
	"context"
	"math"
	"slices"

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

// newLayers returns nil for a surface of one part.
func newLayers(ctx context.Context, s *Surface) (*Layers, error) {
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
		other := func(f int) bool { return s.parts[f] != s.parts[p.Face] && s.present(f) }
		for _, side := range [2]float64{1, -1} {
			if hit, _ := l.cast(s.Anchor(p).Ray, 0, side*l.depth, other); hit.Exists() {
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

// cast returns the first point that a ray meets between two distances along its normal, and how far beyond the first.
func (l *Layers) cast(ray Ray, from, to float64, accept func(face int) bool) (mesh.SurfacePoint, float64) {
	if r3.Norm2(ray.Normal) == 0 {
		return mesh.Nowhere(), 0
	}
	normal := r3.Unit(ray.Normal)
	return l.locator().Cast(r3.Add(ray.Position, r3.Scale(from, normal)), r3.Scale(math.Copysign(1, to-from), normal), math.Abs(to-from), accept)
}

// Seen returns the outermost opaque point on a ray. It is given the point that Project found, which stands where no layers are.
func (l *Layers) Seen(ray Ray, found mesh.SurfacePoint, opaque func(mesh.SurfacePoint) bool) mesh.SurfacePoint {
	// A wall that faces the ray from farther off than resting is a neighbour, as a hand is to a hip. Both are shares of the depth.
	const mostLayers, resting, past = 8, 0.3, 1e-6
	if !l.layered[found.Face] {
		return found
	}
	seen, height := mesh.Nowhere(), 0.0
	for range mostLayers {
		hit, distance := l.cast(ray, height, l.depth, l.present)
		if !hit.Exists() || distance > resting*l.depth && l.Sign(hit.Face)*r3.Dot(l.AreaNormal(hit.Face), ray.Normal) < 0 {
			break
		}
		if height += distance + past*l.depth; opaque(hit) {
			seen = hit
		}
	}
	height = past * l.depth
	for layer := 0; !seen.Exists(); layer++ {
		hit, distance := l.cast(ray, height, -l.depth, l.present)
		if !hit.Exists() || layer == mostLayers {
			return found
		}
		if height -= distance + past*l.depth; opaque(hit) {
			seen = hit
		}
	}
	return seen
}

// steady gives the anchors on layers the normals of the surface that they span together.
// Their own would send rays sideways at the edge of every strap.
func (l *Layers) steady(m *Map) {
	const rings = 3
	normals := make([]r3.Vec, len(m.Images))
	spread := func(add func(face [3]int, sums []r3.Vec)) {
		sums := slices.Clone(normals)
		for f, face := range m.Target.Faces {
			if m.IsMatched(f) {
				add(face, sums)
			}
		}
		normals = sums
	}
	spread(func(face [3]int, sums []r3.Vec) {
		a, b, c := m.Anchors[face[0]], m.Anchors[face[1]], m.Anchors[face[2]]
		normal := r3.Triangle{a.Position, b.Position, c.Position}.Normal()
		normal = r3.Scale(math.Copysign(1, r3.Dot(normal, r3.Add(a.Normal, r3.Add(b.Normal, c.Normal)))), normal)
		for _, v := range face {
			sums[v] = r3.Add(sums[v], normal)
		}
	})
	for range rings {
		spread(func(face [3]int, sums []r3.Vec) {
			for k, v := range face {
				u := face[(k+1)%3]
				weight := math.Exp(-r3.Norm2(r3.Sub(m.Anchors[u].Position, m.Anchors[v].Position)) / (l.depth * l.depth))
				sums[v] = r3.Add(sums[v], r3.Scale(weight, normals[u]))
			}
		})
	}
	for v, image := range m.Images {
		if image.Exists() && l.layered[image.Face] && r3.Norm2(normals[v]) > 0 {
			m.Anchors[v].Normal = r3.Unit(normals[v])
		}
	}
}
