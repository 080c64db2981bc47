package prepare

import (
	"context"
	"slices"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Level is a Surface at another resolution. It never changes and is safe for concurrent use.
type Level struct {
	// Mesh is a closed manifold of the Surface's genus, in the input's coordinates.
	Mesh *mesh.Mesh
	// Hole is as in Surface. Every patch over missing surface keeps a face, while faces suffice.
	Hole []int
	// ToSurface places each vertex of the level on the Surface.
	ToSurface []mesh.SurfacePoint
	// Walker finds nearby closest points on Mesh.
	Walker *decimate.Walker

	// parent is the level that this one was remeshed from. The Surface itself has none.
	parent               *Level
	depth                int
	toParent, fromParent []mesh.SurfacePoint
}

// levelKey is the face count that a level was remeshed to.
type levelKey int

const unchanged levelKey = 0

// Level returns the Surface decimated to a number of even, well-shaped faces: rounded down to even,
// or as few as the genus allows. A Surface with no more faces than that is returned as it is.
func (s *Surface) Level(ctx context.Context, faces int) (*Level, error) {
	if len(s.Mesh.Faces) <= faces {
		return s.level(ctx, unchanged)
	}
	return s.Remeshed(ctx, faces)
}

// Resampled is Level for numerical work: it also refines a Surface that has far fewer faces
// than asked for, and remeshes one that has slivers or very long edges.
func (s *Surface) Resampled(ctx context.Context, faces int) (*Level, error) {
	if own := len(s.Mesh.Faces); own <= faces && 2*own >= faces && s.wellShaped() {
		return s.level(ctx, unchanged)
	}
	return s.Remeshed(ctx, faces)
}

// Remeshed is Level, but never the Surface as it is.
func (s *Surface) Remeshed(ctx context.Context, faces int) (*Level, error) {
	return s.level(ctx, levelKey(max(1, faces)))
}

func (s *Surface) wellShaped() bool {
	const leastQuality, longestEdge = 0.05, 4
	limit := longestEdge * decimate.EdgeLength(s.Mesh.Area(), len(s.Mesh.Faces))
	for f := range s.Mesh.Faces {
		a, b, c := s.Mesh.Corners(f)
		if _, quality := halfedge.Measure(a, b, c); quality < leastQuality || max(vec.Distance(a, b), vec.Distance(b, c), vec.Distance(c, a)) > limit {
			return false
		}
	}
	return true
}

func (s *Surface) level(ctx context.Context, key levelKey) (*Level, error) {
	return s.levels.Get(ctx, key, func() (*Level, error) {
		if key == unchanged {
			return &Level{Mesh: s.Mesh, Hole: s.Hole, ToSurface: s.Mesh.VertexPoints(), Walker: s.walker}, nil
		}
		parent, err := s.level(ctx, s.parentOf(key))
		if err != nil {
			return nil, err
		}
		return s.remesh(ctx, parent, int(key))
	})
}

// parentOf picks a finer level from a fixed ladder, so that levels share most of
// their work and still do not depend on the order in which they are asked for.
// Each step blunts the tips a little, so it must save much. The top rung is the working level, which a match needs anyway.
func (s *Surface) parentOf(key levelKey) levelKey {
	const leastRatio = 2.5
	for _, rung := range [...]struct{ faces, leastSaving int }{{2000, 6}, {8000, 6}, {60_000, 1}} {
		if float64(rung.faces) >= leastRatio*float64(key) && rung.leastSaving*rung.faces < len(s.Mesh.Faces) {
			return levelKey(rung.faces)
		}
	}
	return unchanged
}

const pointsPerTask = 2048

func (s *Surface) remesh(ctx context.Context, parent *Level, faces int) (*Level, error) {
	result, err := decimate.Remesh(ctx, parent.Walker, faces)
	if err != nil {
		return nil, err
	}
	l := &Level{Mesh: result.Mesh, Walker: decimate.NewWalker(result.Mesh), parent: parent, depth: parent.depth + 1, toParent: result.OnSource}
	own, normals := l.Mesh.VertexPoints(), parent.Mesh.VertexNormals()
	l.fromParent = mapPoints(ctx, len(result.Heir), func(v int) mesh.SurfacePoint {
		return l.Walker.Closest(own[result.Heir[v]].Face, parent.Mesh.Vertices[v], normals[v])
	})
	l.ToSurface = mapPoints(ctx, len(own), func(v int) mesh.SurfacePoint { return parent.OnSurface(l.toParent[v]) })
	if ctx.Err() == nil {
		l.Hole = s.labelPatches(l)
	}
	return l, ctx.Err()
}

// mapPoints returns the point of each index below n. After a cancel the result is incomplete.
func mapPoints(ctx context.Context, n int, point func(i int) mesh.SurfacePoint) []mesh.SurfacePoint {
	points := make([]mesh.SurfacePoint, n)
	_ = parallel.Ranges(ctx, n, pointsPerTask, func(first, last int) {
		for i := first; i < last; i++ {
			points[i] = point(i)
		}
	})
	return points
}

// OnSurface returns the point of the Surface that a point of the level stands for. Nowhere stays nowhere.
func (l *Level) OnSurface(p mesh.SurfacePoint) mesh.SurfacePoint {
	for ; l.parent != nil && p.Exists(); l = l.parent {
		p = l.parent.Walker.Project(l.Walker, p, l.toParent)
	}
	return p
}

// OnLevel returns the point of the level that stands for a point of the Surface. Nowhere stays nowhere.
func (l *Level) OnLevel(p mesh.SurfacePoint) mesh.SurfacePoint {
	if l.parent == nil || !p.Exists() {
		return p
	}
	return l.descend(l.parent.OnLevel(p))
}

// Locate returns the point of the level that stands for a point of another level of the same Surface, or of a moved copy.
// It goes no further up the ladder than it must.
func (l *Level) Locate(p mesh.SurfacePoint, on *Level) mesh.SurfacePoint {
	switch {
	case l == on || l.depth+on.depth == 0 || !p.Exists():
		return p
	case l.depth >= on.depth:
		return l.descend(l.parent.Locate(p, on))
	}
	return l.Locate(on.parent.Walker.Project(on.Walker, p, on.toParent), on.parent)
}

// PlaceOf is Locate for a vertex of the other level.
func (l *Level) PlaceOf(v int, on *Level) mesh.SurfacePoint {
	switch {
	case l.depth+on.depth == 0:
		return on.ToSurface[v]
	case l == on:
		h := int(l.Walker.Topology.Outgoing(v)[0])
		p := mesh.SurfacePoint{Face: h / 3}
		p.Weights[h%3] = 1
		return p
	case l.parent == on:
		return l.fromParent[v]
	case l.depth > on.depth:
		return l.descend(l.parent.PlaceOf(v, on))
	}
	return l.Locate(on.toParent[v], on.parent)
}

// descend carries a point of the parent to the level.
func (l *Level) descend(p mesh.SurfacePoint) mesh.SurfacePoint {
	parent := l.parent
	return l.Walker.Closest(l.fromParent[decimate.Heaviest(parent.Mesh, p)].Face, parent.Mesh.Position(p), parent.Walker.Normals[p.Face])
}

// MiddleOf returns the centre of a face.
func MiddleOf(face int) mesh.SurfacePoint {
	return mesh.SurfacePoint{Face: face, Weights: [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}}
}

// labelPatches gives each face of a level the hole at its middle, and a hole that got no face the one it lies in.
func (s *Surface) labelPatches(l *Level) []int {
	labels := slices.Repeat([]int{-1}, len(l.Mesh.Faces))
	if !s.Partial() {
		return labels
	}
	present := make([]bool, len(s.Holes))
	for f := range labels {
		if labels[f] = s.Hole[l.OnSurface(MiddleOf(f)).Face]; labels[f] >= 0 {
			present[labels[f]] = true
		}
	}
	for f, hole := range s.Hole {
		if hole >= 0 && !present[hole] {
			if face := l.OnLevel(MiddleOf(f)).Face; labels[face] < 0 {
				labels[face], present[hole] = hole, true
			}
		}
	}
	return labels
}
