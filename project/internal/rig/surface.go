package rig

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// surface is the target with its seams welded, so that they cannot open.
type surface struct {
	*mesh.Mesh
	// welded gives the vertex that each of the target's became.
	welded     []int
	images     []mesh.SurfacePoint
	neighbours [][]int
	areas      []float64
	area       float64
	// parts numbers the connected part of each vertex.
	parts []int
	loose []loosePart
}

// loosePart has no partner at all. It moves with the surface nearest to it.
type loosePart struct {
	vertices, nearest []int
	// rigid is false only for a wide layer that hugs that surface, as tights do.
	rigid bool
}

func newSurface(ctx context.Context, m *mesh.Mesh, images []mesh.SurfacePoint) (*surface, error) {
	s, numbers := &surface{Mesh: &mesh.Mesh{}, welded: make([]int, len(m.Vertices))}, make(map[r3.Vec]int, len(m.Vertices))
	for v, p := range m.Vertices {
		if _, known := numbers[p]; !known {
			numbers[p], s.Vertices, s.images = len(s.Vertices), append(s.Vertices, p), append(s.images, mesh.Nowhere())
		}
		if s.welded[v] = numbers[p]; !s.images[s.welded[v]].Exists() {
			s.images[s.welded[v]] = images[v]
		}
	}
	s.neighbours = make([][]int, len(s.Vertices))
	for _, face := range m.Faces {
		face = [3]int{s.welded[face[0]], s.welded[face[1]], s.welded[face[2]]}
		s.Faces = append(s.Faces, face)
		for k, v := range face {
			s.neighbours[v] = append(s.neighbours[v], face[(k+1)%3], face[(k+2)%3])
		}
	}
	for v, around := range s.neighbours {
		slices.Sort(around)
		s.neighbours[v] = slices.Compact(around)
	}
	s.areas, s.area = s.VertexAreas(), s.Area()
	return s, s.findLooseParts(ctx)
}

// regions returns the sets of vertices that are connected through edges that join.
func (s *surface) regions(joins func(v, w int) bool) (regions [][]int) {
	seen := make([]bool, len(s.Vertices))
	for start := range seen {
		if seen[start] {
			continue
		}
		region := []int{start}
		seen[start] = true
		for i := 0; i < len(region); i++ {
			for _, w := range s.neighbours[region[i]] {
				if !seen[w] && joins(region[i], w) {
					seen[w], region = true, append(region, w)
				}
			}
		}
		regions = append(regions, region)
	}
	return regions
}

func (s *surface) findLooseParts(ctx context.Context) error {
	s.parts = make([]int, len(s.Vertices))
	var matched []bool
	for number, part := range s.regions(func(int, int) bool { return true }) {
		for _, v := range part {
			s.parts[v] = number
		}
		if matched = append(matched, slices.ContainsFunc(part, func(v int) bool { return s.images[v].Exists() })); !matched[number] {
			s.loose = append(s.loose, loosePart{vertices: part})
		}
	}
	ground := &mesh.Mesh{Vertices: s.Vertices, Faces: slices.DeleteFunc(slices.Clone(s.Faces), func(f [3]int) bool { return !matched[s.parts[f[0]]] })}
	if !(ground.Area() > 0) {
		return errors.New("no face of the target has a partner; place a few pins and match again")
	}
	if s.loose == nil {
		return ctx.Err()
	}
	const wideShare, hugShare = 0.05, 0.05 // of the model's area, and of its size
	locator, size := mesh.NewLocator(ground), r3.Norm(ground.Bounds().Size())
	for i := range s.loose {
		part, area, gap := &s.loose[i], 0.0, 0.0
		for _, v := range part.vertices {
			if err := ctx.Err(); err != nil {
				return err
			}
			place := locator.Nearest(s.Vertices[v], nil)
			part.nearest = append(part.nearest, ground.NearestVertex(place))
			area, gap = area+s.areas[v], max(gap, r3.Norm(r3.Sub(ground.Position(place), s.Vertices[v])))
		}
		part.rigid = area < wideShare*s.area || gap > hugShare*size
	}
	return nil
}

// spread visits the vertices that are not known, ring by ring, each with those of its neighbours that are known by then.
func (s *surface) spread(known []bool, visit func(v int, from []int)) {
	var queue []int
	for v := range known {
		if known[v] {
			queue = append(queue, v)
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, v := range s.neighbours[queue[i]] {
			if !known[v] {
				visit(v, slices.DeleteFunc(slices.Clone(s.neighbours[v]), func(w int) bool { return !known[w] }))
				known[v], queue = true, append(queue, v)
			}
		}
	}
}

// isCopy reports whether each vertex goes to a vertex, as between copies of one mesh.
func (s *surface) isCopy() bool {
	return !slices.ContainsFunc(s.images, func(p mesh.SurfacePoint) bool { return p.Exists() && !slices.Contains(p.Weights[:], 1) })
}
