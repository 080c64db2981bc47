package prepare

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// numbering is the way between a Surface and its input.
type numbering struct {
	// FromInput places each input vertex on the Surface. A vertex of a small part, or an unused
	// one, gets the nearest point. One that is only in painted faces, or deep in a hole, gets none.
	FromInput []mesh.SurfacePoint

	input *mesh.Mesh
	// sources has an entry for each face kept from the input, and faceOf one for each input face, or -1.
	sources []source
	faceOf  []int
	locator func() *mesh.Locator
}

// corner returns the input face's corner that is corner k of the kept face, and the other way round.
func (s source) corner(k int) int {
	if s.reversed {
		return (3 - k) % 3
	}
	return k
}

// carry moves a point between a kept face and its input face, whichever is given.
func (s source) carry(p mesh.SurfacePoint, face int) mesh.SurfacePoint {
	return mesh.SurfacePoint{Face: face, Weights: [3]float64{p.Weights[0], p.Weights[s.corner(1)], p.Weights[s.corner(2)]}}
}

func (r *repairer) number(ctx context.Context) error {
	s := r.surface
	s.walker = decimate.NewWalker(s.Mesh)
	s.numbering = numbering{
		FromInput: slices.Repeat([]mesh.SurfacePoint{mesh.Nowhere()}, len(r.input.Vertices)),
		input:     r.input,
		sources:   r.sources,
		faceOf:    slices.Repeat([]int{-1}, len(r.input.Faces)),
		locator:   sync.OnceValue(func() *mesh.Locator { return mesh.NewLocator(s.Mesh) }),
	}
	onWelded := slices.Clone(s.FromInput)
	for f, source := range slices.Backward(r.sources) {
		s.faceOf[source.face] = f
		for k, v := range r.input.Faces[source.face] {
			p := mesh.SurfacePoint{Face: f}
			p.Weights[source.corner(k)] = 1
			s.FromInput[v], onWelded[r.welded[v]] = p, p
		}
	}
	follows, reach := r.followers(), followingReach*math.Sqrt(s.Mesh.Area())
	s.FromInput = mapPoints(ctx, len(s.FromInput), func(v int) mesh.SurfacePoint {
		switch {
		case s.FromInput[v].Exists():
			return s.FromInput[v]
		case onWelded[r.welded[v]].Exists() || !follows[v]:
			return onWelded[r.welded[v]]
		}
		return s.follow(r.input.Vertices[v], reach)
	})
	return nil
}

// followingReach is how far, over the root of the area, a small part in a hole may be from real surface and follow it.
const followingReach = 0.05

// follow returns the point of the Surface that carries a point of a small part, such as an eye in its open socket.
func (s *Surface) follow(q r3.Vec, reach float64) mesh.SurfacePoint {
	p := s.locator().Nearest(q, nil)
	if !p.Exists() || s.Hole[p.Face] < 0 {
		return p
	}
	if p = s.NearestReal(q); p.Exists() && vec.Distance(s.Mesh.Position(p), q) <= reach {
		return p
	}
	return mesh.Nowhere()
}

// followers marks the input vertices that may follow the nearest surface: all but those only in missing faces.
func (r *repairer) followers() []bool {
	used, follows := make([]bool, len(r.input.Vertices)), make([]bool, len(r.input.Vertices))
	for f, face := range r.input.Faces {
		for _, v := range face {
			used[v], follows[v] = true, follows[v] || !r.painted[f] && !r.detached[f]
		}
	}
	for v, p := range r.input.Vertices {
		if !used[v] {
			follows[v] = true
			r.log.add(unusedVertex, p)
		}
	}
	return follows
}

// offPatch returns p unless it is on a patch over missing surface. A point on the rim moves to the real face there.
func (s *Surface) offPatch(p mesh.SurfacePoint) mesh.SurfacePoint {
	if !p.Exists() || s.Hole[p.Face] < 0 {
		return p
	}
	const onRim = 1e-12
	position := s.Mesh.Position(p)
	for _, h := range s.walker.Topology.Outgoing(decimate.Heaviest(s.Mesh, p)) {
		if f := int(h) / 3; s.Hole[f] < 0 {
			if q, squared := s.Mesh.Closest(f, position); squared <= onRim*s.Mesh.FaceArea(f) {
				return q
			}
		}
	}
	return mesh.Nowhere()
}

// InputFace returns the input face behind a face of the Surface, or -1 for a face that closes a hole.
func (s *Surface) InputFace(face int) int {
	if face >= len(s.sources) {
		return -1
	}
	return s.sources[face].face
}

// PointFromInput places a point of the input on the Surface, as FromInput does a vertex.
func (s *Surface) PointFromInput(p mesh.SurfacePoint) mesh.SurfacePoint {
	if !p.Exists() {
		return p
	}
	if f := s.faceOf[p.Face]; f >= 0 {
		return s.sources[f].carry(p, f)
	}
	for _, v := range s.input.Faces[p.Face] {
		if !s.FromInput[v].Exists() {
			return mesh.Nowhere()
		}
	}
	return s.offPatch(s.locator().Nearest(s.input.Position(p), nil))
}

// PointToInput places a point of the Surface on the input. On a filled gap it gets
// the nearest point of a real face, and on a patch over missing surface none.
func (s *Surface) PointToInput(p mesh.SurfacePoint) mesh.SurfacePoint {
	if p = s.offPatch(p); !p.Exists() {
		return p
	}
	if p.Face >= len(s.sources) {
		p = s.locator().Nearest(s.Mesh.Position(p), func(f int) bool { return f < len(s.sources) })
	}
	return s.sources[p.Face].carry(p, s.sources[p.Face].face)
}

// Closest walks over the Surface from a face to a point that is locally closest to q, and does not look against normal.
func (s *Surface) Closest(start int, q, normal r3.Vec) mesh.SurfacePoint {
	return s.walker.Closest(start, q, normal)
}

// ImageOf returns the image of a point under a map that takes the vertices of this Surface to another.
// It has none where the nearest corner has none.
func (s *Surface) ImageOf(p mesh.SurfacePoint, images []mesh.SurfacePoint, onto *Surface) mesh.SurfacePoint {
	if !p.Exists() {
		return p
	}
	nearest := images[decimate.Heaviest(s.Mesh, p)]
	if !nearest.Exists() || slices.Contains(p.Weights[:], 1) {
		return nearest
	}
	anchor := onto.Mesh.Position(nearest)
	position := anchor
	for k, v := range s.Mesh.Faces[p.Face] {
		if images[v].Exists() {
			position = r3.Add(position, r3.Scale(p.Weights[k], r3.Sub(onto.Mesh.Position(images[v]), anchor)))
		}
	}
	return onto.Closest(nearest.Face, position, onto.walker.Normals[nearest.Face])
}

// NearestReal returns the point closest to q that is not on a patch over missing surface.
func (s *Surface) NearestReal(q r3.Vec) mesh.SurfacePoint {
	return s.locator().Nearest(q, func(f int) bool { return s.Hole[f] < 0 })
}
