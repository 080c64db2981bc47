package prepare

import (
	"context"
	"math"
	"slices"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/mesh"
)

// tinyGirth is the longest loop around or through a tiny handle, over the root of the area.
const tinyGirth = 0.06

func (r *repairer) removeTinyHandles(ctx context.Context) error {
	r.surface.cutHandles(ctx, tinyGirth*math.Sqrt(r.surface.Mesh.Area()), 0, &r.log, tinyHandle)
	return nil
}

// WithGenus returns s with its narrowest handles cut and capped until at most the given number is left.
// The vertices and faces of s keep their numbers, and a last Note says what was done.
func (s *Surface) WithGenus(ctx context.Context, genus int) (*Surface, error) {
	if genus = max(0, genus); s.Genus() <= genus {
		return s, nil
	}
	return s.variants.Get(ctx, genus, func() (*Surface, error) {
		cut := &Surface{Mesh: s.Mesh, Hole: s.Hole, Holes: s.Holes, numbering: s.numbering}
		var log notebook
		for girth := 2 * tinyGirth * math.Sqrt(s.Mesh.Area()); cut.Genus() > genus && ctx.Err() == nil; girth *= 2 {
			cut.cutHandles(ctx, girth, genus, &log, cutHandle)
		}
		cut.Notes, cut.walker = slices.Concat(s.Notes, log.notes()), decimate.NewWalker(cut.Mesh)
		return cut, ctx.Err()
	})
}

// cutHandles replaces s.Mesh by one without the handles up to a girth, but with at least the given genus.
func (s *Surface) cutHandles(ctx context.Context, girth float64, genus int, log *notebook, kind repairKind) {
	for s.Genus() > genus && ctx.Err() == nil {
		topology := mesh.NewTopology(s.Mesh)
		cycles := shortCycles(ctx, s.Mesh, topology, girth)
		if len(cycles) == 0 {
			return
		}
		cut := &mesh.Mesh{Vertices: slices.Clone(s.Mesh.Vertices), Faces: slices.Clone(s.Mesh.Faces)}
		for _, c := range cycles[:min(len(cycles), s.Genus()-genus)] {
			cutAlong(cut, topology, c.vertices)
			log.add(kind, cut.Vertices[c.vertices[0]])
		}
		closeLoops(ctx, cut)
		s.Mesh, s.Hole = cut, slices.Concat(s.Hole, slices.Repeat([]int{-1}, len(cut.Faces)-len(s.Hole)))
	}
}

// cutAlong gives the faces left of a cycle their own copies of its vertices.
func cutAlong(m *mesh.Mesh, topology *mesh.Topology, cycle []int) {
	for i, v := range cycle {
		splitVertex(m, topology, cycle[(i+len(cycle)-1)%len(cycle)], v, cycle[(i+1)%len(cycle)])
	}
}

// splitVertex gives the faces left of a path through v a copy of it, and returns that.
func splitVertex(m *mesh.Mesh, topology *mesh.Topology, previous, v, next int) int {
	for h := topology.Halfedge(v, next); topology.To(h) != previous; h = topology.Twin(halfedge.Previous(h)) {
		m.Faces[h/3][h%3] = len(m.Vertices)
	}
	m.Vertices = append(m.Vertices, m.Vertices[v])
	return len(m.Vertices) - 1
}
