package surface

import (
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Ray is a point near a surface and the direction along which it is projected, forwards or backwards.
//
// Projecting along smoothly varying normals is continuous. Taking the closest point is not: it
// jumps over creases, which shows as tears in a texture.
type Ray struct{ Position, Normal r3.Vec }

// Anchor is a point of a surface with its smooth normal.
type Anchor struct {
	Ray
	Face int
}

// Anchor returns the position and the normal of a point that exists.
func (s *Surface) Anchor(p mesh.SurfacePoint) Anchor {
	return Anchor{Ray{s.Position(p), s.Interpolate(s.normals, p)}, p.Face}
}

// Between returns the ray a fraction t of the way to another.
func (r Ray) Between(other Ray, t float64) Ray {
	return Ray{
		r3.Add(r.Position, r3.Scale(t, r3.Sub(other.Position, r.Position))),
		r3.Add(r.Normal, r3.Scale(t, r3.Sub(other.Normal, r.Normal))),
	}
}

// Outcome is how a walk ended.
type Outcome int

// The outcomes.
const (
	Arrived Outcome = iota
	// Blocked is at a barrier or at the edge of the surface.
	Blocked
	// Lost is where the surface turns away from the ray.
	Lost
)

// onEdge is how far outside a face, as a barycentric weight, a point still counts as in it.
const onEdge = 1e-4

// Walk steps from face to face towards the point where a ray meets the surface, and so stays on the
// part where it started. It does not cross the edges marked in barriers, which is nil or laid out
// as Neighbours is. Unless it arrives, it returns the point of its last face that is closest to the ray's.
func (s *Surface) Walk(face int, ray Ray, barriers [][3]bool) (mesh.SurfacePoint, Outcome) {
	const mostSteps, mostBackFaces = 1000, 4
	previous, backFaces, outcome := -1, 0, Lost
	for range mostSteps {
		var weights [3]float64
		weights[0], weights[1], weights[2] = s.edgeVolumes(face, ray)
		sum := weights[0] + weights[1] + weights[2]
		if sum > 0 && weights[0] >= -onEdge*sum && weights[1] >= -onEdge*sum && weights[2] >= -onEdge*sum {
			scale := 1 / sum
			return mesh.SurfacePoint{Face: face, Weights: [3]float64{weights[0] * scale, weights[1] * scale, weights[2] * scale}}, Arrived
		}
		next, lowest, blocked := -1, min(0, -onEdge*sum), false
		for k, neighbour := range s.Neighbours[face] {
			switch {
			case weights[k] >= lowest || int(neighbour) == previous && previous >= 0:
			case neighbour < 0 || barriers != nil && barriers[face][k]:
				blocked = true
			default:
				next, lowest = int(neighbour), weights[k]
			}
		}
		if sum <= 0 {
			backFaces++
		}
		if next < 0 || backFaces > mostBackFaces {
			if next < 0 && blocked && sum > 0 {
				outcome = Blocked
			}
			break
		}
		previous, face = face, next
	}
	closest, _ := s.Closest(face, ray.Position)
	return closest, outcome
}

// edgeVolumes returns the barycentric weights of the ray's point in the plane of a face, not yet divided
// by their sum. That is negative if the face looks the other way.
func (s *Surface) edgeVolumes(face int, ray Ray) (u, v, w float64) {
	corners := &s.Faces[face]
	a, b, c := r3.Sub(s.Vertices[corners[0]], ray.Position), r3.Sub(s.Vertices[corners[1]], ray.Position), r3.Sub(s.Vertices[corners[2]], ray.Position)
	if s.Flipped[face] {
		ray.Normal = r3.Scale(-1, ray.Normal)
	}
	side := r3.Cross(c, ray.Normal)
	return r3.Dot(b, side), -r3.Dot(a, side), r3.Dot(ray.Normal, r3.Cross(a, b))
}

// PlaneWeights returns the barycentric weights of the point where a ray meets the plane of a face,
// unless the face looks the other way.
func (s *Surface) PlaneWeights(face int, ray Ray) (weights [3]float64, facing bool) {
	u, v, w := s.edgeVolumes(face, ray)
	sum := u + v + w
	return [3]float64{u / sum, v / sum, w / sum}, sum > 0
}

// Project returns where a ray meets the surface, walking from a face nearby. If the walk fails or ends
// further away than reach, it searches for the closest point of the faces that do not look the other way.
func (s *Surface) Project(start int, ray Ray, reach float64) (p mesh.SurfacePoint, searched bool) {
	if u, v, w := s.edgeVolumes(start, ray); u > 0 && v > 0 && w > 0 { // by far the commonest case
		scale, corners := 1/(u+v+w), &s.Faces[start]
		weights := [3]float64{u * scale, v * scale, w * scale}
		if r3.Norm2(r3.Sub(mix(s.Vertices[corners[0]], s.Vertices[corners[1]], s.Vertices[corners[2]], &weights), ray.Position)) <= reach*reach {
			return mesh.SurfacePoint{Face: start, Weights: weights}, false
		}
	}
	p, outcome := s.Walk(start, ray, nil)
	if outcome == Arrived && r3.Norm2(r3.Sub(s.Position(p), ray.Position)) <= reach*reach {
		return p, false
	}
	const touching = 0.01 // a face this close is the right one, however a sharp crease turns its normal
	nearest := s.locator().Nearest(ray.Position, func(face int) bool {
		if !s.present(face) {
			return false
		}
		if s.Sign(face)*r3.Dot(s.AreaNormal(face), ray.Normal) >= 0 {
			return true
		}
		_, squared := s.Closest(face, ray.Position)
		return squared < touching*touching*reach*reach
	})
	if nearest.Exists() {
		return nearest, true
	}
	return p, true
}
