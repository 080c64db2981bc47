package prepare

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/mesh"
)

// stitcher glues faces in pairs along their edges, so that they form oriented manifolds.
// Corner h is the corner where halfedge h starts.
type stitcher struct {
	mesh.Mesh
	// sheets joins glued faces; opposites are wound against each other.
	sheets *sets
	// fans joins the corners that will share a vertex.
	fans  *sets
	glued []bool
	log   *notebook
}

// stitch makes the kept faces one oriented manifold, which may have a boundary.
func (r *repairer) stitch(ctx context.Context) error {
	// Edges are reported once, as they first were.
	for log := &r.log; ctx.Err() == nil; log = &(notebook{}) {
		s := &stitcher{
			Mesh:   mesh.Mesh{Vertices: r.input.Vertices, Faces: r.faces},
			sheets: newSets(len(r.faces)), fans: newSets(3 * len(r.faces)), glued: make([]bool, 3*len(r.faces)), log: log,
		}
		s.glueEdges()
		split, origin := s.splitVertices()
		if tangled := s.tangled(split); tangled != nil {
			r.keep(func(f int) bool {
				if tangled[f] {
					r.log.add(tangledFace, centre(r.input, r.sources[f].face))
				}
				return !tangled[f]
			})
			continue
		}
		return r.keepLargestSheet(s, split, origin)
	}
	return ctx.Err()
}

func (s *stitcher) glueEdges() {
	var against, crowded [][]int32
	for along := range edges(s.Faces, len(s.Vertices)) {
		switch {
		case len(along) > 2:
			crowded = append(crowded, along)
			s.log.add(sharedEdge, s.midpoint(along[0]))
		case len(along) == 2 && s.sameWay(along[0], along[1]):
			against = append(against, along)
		case len(along) == 2:
			s.glue(along[0], along[1])
		}
	}
	// These come second, so that a one-sided surface is cut where its winding already changes.
	for _, along := range against {
		if !s.glue(along[0], along[1]) {
			s.log.add(twistedEdge, s.midpoint(along[0]))
		}
	}
	s.glueCrowded(crowded)
}

func (s *stitcher) midpoint(h int32) r3.Vec {
	from, to := ends(s.Faces, h)
	return r3.Scale(0.5, r3.Add(s.Vertices[from], s.Vertices[to]))
}

func (s *stitcher) sameWay(g, h int32) bool { return s.Faces[g/3][g%3] == s.Faces[h/3][h%3] }

// facing returns the corners of h's face that are at the start and at the end of g.
func (s *stitcher) facing(g, h int32) (start, end int) {
	if s.sameWay(g, h) {
		return int(h), halfedge.Next(int(h))
	}
	return halfedge.Next(int(h)), int(h)
}

// glue joins two halfedges, unless one is taken or the result would be one-sided.
func (s *stitcher) glue(g, h int32) bool {
	if s.glued[g] || s.glued[h] || !s.sheets.join(int(g/3), int(h/3), s.sameWay(g, h)) {
		return false
	}
	start, end := s.facing(g, h)
	s.fans.join(int(g), start, false)
	s.fans.join(halfedge.Next(int(g)), end, false)
	s.glued[g], s.glued[h] = true, true
	return true
}

// glueCrowded pairs the faces of edges that have more than two. It prefers pairs that complete
// a fan, which unzips sheets that touch, and then pairs from the largest sheets, which sheds fins.
func (s *stitcher) glueCrowded(crowded [][]int32) {
	if len(crowded) == 0 {
		return
	}
	areas := s.sheetAreas()
	at := map[int][][]int32{}
	for i, along := range crowded {
		slices.SortStableFunc(along, func(g, h int32) int {
			return cmp.Compare(areas[s.sheets.root(int(h/3))], areas[s.sheets.root(int(g/3))])
		})
		const mostSheets = 8
		crowded[i] = along[:min(len(along), mostSheets)]
		from, to := ends(s.Faces, along[0])
		at[from], at[to] = append(at[from], crowded[i]), append(at[to], crowded[i])
	}
	zip := func(pending ...[]int32) {
		for i := 0; i < len(pending); i++ {
			if s.glueFirst(pending[i], s.completesFan) {
				from, to := ends(s.Faces, pending[i][0])
				pending = append(append(pending, at[from]...), at[to]...)
			}
		}
	}
	zip(slices.Clone(crowded)...)
	for _, along := range crowded {
		for s.glueFirst(along, s.woundAlike) || s.glueFirst(along, func(_, _ int32) bool { return true }) {
			from, to := ends(s.Faces, along[0])
			zip(slices.Concat(at[from], at[to])...)
		}
	}
}

// glueFirst glues the first pair of free halfedges that suits, and reports whether there was one.
func (s *stitcher) glueFirst(along []int32, suits func(g, h int32) bool) bool {
	for i, h := range along {
		for _, g := range along[:i] {
			if suits(g, h) && s.glue(g, h) {
				return true
			}
		}
	}
	return false
}

func (s *stitcher) woundAlike(g, h int32) bool { return !s.sameWay(g, h) }

func (s *stitcher) completesFan(g, h int32) bool {
	start, end := s.facing(g, h)
	return s.fans.root(int(g)) == s.fans.root(start) || s.fans.root(halfedge.Next(int(g))) == s.fans.root(end)
}

// sheetAreas returns the area of each sheet at the index of its root.
func (s *stitcher) sheetAreas() []float64 {
	areas := make([]float64, len(s.Faces))
	for f := range s.Faces {
		areas[s.sheets.root(f)] += s.FaceArea(f)
	}
	return areas
}

// splitVertices gives each fan a vertex of its own. The first fan at a vertex keeps its number.
func (s *stitcher) splitVertices() (split *mesh.Mesh, origin []int) {
	split = &mesh.Mesh{Vertices: slices.Clone(s.Vertices), Faces: make([][3]int, len(s.Faces))}
	origin = make([]int, len(s.Vertices))
	fansAt := make([]int32, len(s.Vertices))
	for corner := range 3 * len(s.Faces) {
		v := s.Faces[corner/3][corner%3]
		if root := s.fans.root(corner); root != corner {
			v = split.Faces[root/3][root%3]
		} else if fansAt[v]++; fansAt[v] == 1 {
			origin[v] = v
		} else {
			if fansAt[v] == 2 {
				s.log.add(pinchedVertex, s.Vertices[v])
			}
			split.Vertices, origin = append(split.Vertices, s.Vertices[v]), append(origin, v)
			v = len(origin) - 1
		}
		split.Faces[corner/3][corner%3] = v
	}
	return split, origin
}

// tangled marks the faces to drop where two edges still join the same two vertices. It is nil if none do.
func (s *stitcher) tangled(split *mesh.Mesh) []bool {
	var tangled []bool
	for along := range edges(split.Faces, len(split.Vertices)) {
		if len(along) == 1 || len(along) == 2 && s.glued[along[0]] {
			continue
		}
		if tangled == nil {
			tangled = make([]bool, len(s.Faces))
		}
		for _, h := range along[min(2, len(along)-1):] {
			tangled[h/3] = true
		}
	}
	return tangled
}
