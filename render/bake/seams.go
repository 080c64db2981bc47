package bake

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/surface"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// seams knows the edges of a model across which its UVs or its material jump.
type seams struct {
	*surface.Surface
	// barriers is laid out as Neighbours is.
	barriers [][3]bool
	// islands numbers each face by the piece that the seams leave it in.
	islands []int
}

func findSeams(m *model.Model, s *surface.Surface) *seams {
	found := &seams{Surface: s, barriers: make([][3]bool, len(s.Faces)), islands: make([]int, len(s.Faces))}
	for f, neighbours := range s.Neighbours {
		for k, other := range neighbours {
			found.barriers[f][k] = other < 0 || isSeam(m, s, f, k)
		}
	}
	for start := range s.Faces {
		if found.islands[start] != 0 {
			continue
		}
		found.islands[start] = start + 1
		for queue := []int32{int32(start)}; len(queue) > 0; queue = queue[1:] {
			for k, other := range s.Neighbours[queue[0]] {
				if !found.barriers[queue[0]][k] && found.islands[other] == 0 {
					found.islands[other], queue = start+1, append(queue, other)
				}
			}
		}
	}
	return found
}

// sameUV is the distance within which two UVs count as one: a tenth of a texel of the largest texture.
const sameUV = 0.1 / MaxSize

func isSeam(m *model.Model, s *surface.Surface, face, opposite int) bool {
	other := int(s.Neighbours[face][opposite])
	uvs, hasUVs := m.CornerUVs(face)
	otherUVs, otherHasUVs := m.CornerUVs(other)
	for k, vertex := range s.Faces[face] {
		if k != opposite && r2.Norm2(r2.Sub(uvs[k], otherUVs[s.Corner(other, vertex)])) > sameUV*sameUV {
			return true
		}
	}
	return hasUVs != otherHasUVs || m.Material(face) != m.Material(other)
}

// touchingFaces marks the faces that have a corner on a seam.
func (s *seams) touchingFaces() []bool {
	onSeam, touching := make([]bool, len(s.Vertices)), make([]bool, len(s.Faces))
	for f, face := range s.Faces {
		for k, barrier := range s.barriers[f] {
			if barrier {
				onSeam[face[(k+1)%3]], onSeam[face[(k+2)%3]] = true, true
			}
		}
	}
	for f, face := range s.Faces {
		touching[f] = onSeam[face[0]] || onSeam[face[1]] || onSeam[face[2]]
	}
	return touching
}

// follow walks from a point towards a ray without crossing a seam. It returns where it got to, and
// how far that is short of goal, the ray's own point: zero if no seam is in the way.
func (s *seams) follow(from mesh.SurfacePoint, ray surface.Ray, goal mesh.SurfacePoint) (mesh.SurfacePoint, float64) {
	reached, outcome := s.Walk(from.Face, ray, s.barriers)
	if outcome == surface.Arrived {
		return reached, 0
	}
	if outcome == surface.Lost && s.islands[from.Face] == s.islands[goal.Face] {
		return goal, 0
	}
	return reached, max(r3.Norm(r3.Sub(s.Position(reached), s.Position(goal))), math.SmallestNonzeroFloat64)
}

// firstCrossing returns the fraction of the way from a to b at which the line between them first crosses
// a seam. A crossing close to an end does not count, nor one that stays within tolerance of the seam.
func (s *seams) firstCrossing(a, b mesh.SurfacePoint, tolerance float64) (float64, bool) {
	const steps, halvings, nearEnd = 8, 10, 0.01
	from, to := s.Anchor(a), s.Anchor(b)
	if middle, outcome := s.Walk(a.Face, from.Between(to.Ray, 0.5), s.barriers); outcome == surface.Arrived {
		if _, outcome := s.Walk(middle.Face, to.Ray, s.barriers); outcome == surface.Arrived {
			return 0, false
		}
	}
	reach := surface.Reach(from, to, to)
	step := func(at mesh.SurfacePoint, t float64) (reached, goal mesh.SurfacePoint, short float64) {
		ray := from.Between(to.Ray, t)
		goal, _ = s.Project(at.Face, ray, reach)
		reached, short = s.follow(at, ray, goal)
		return reached, goal, short
	}
	at, free := a, 0.0 // the last fraction known to lie before any seam, and its point
	for i := 1; i <= steps; i++ {
		t := float64(i) / steps
		reached, goal, short := step(at, t)
		if short == 0 {
			at, free = reached, t
		}
		if short <= tolerance {
			continue
		}
		for beyond, n := t, 0; n < halvings; n++ {
			if reached, _, short := step(at, (free+beyond)/2); short == 0 {
				at, free = reached, (free+beyond)/2
			} else {
				beyond = (free + beyond) / 2
			}
		}
		if free > nearEnd && free < 1-nearEnd {
			return free, true
		}
		at, free = goal, t
	}
	return 0, false
}
