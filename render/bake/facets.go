package bake

import (
	"math"
	"slices"

	"meshmatch/render/internal/surface"
	"meshmatch/solver/mesh"
)

// facetCutter cuts the target's faces exactly where a one-to-one map lays the source's seams. It starts from
// the map's own triangles, and takes away each of their vertices that is not on a seam.
type facetCutter struct {
	*cutter
	common *surface.Common
	// onSeam is by vertex of the common triangulation.
	onSeam []bool
	added  map[knotKey]int
}

// knotKey is a vertex of the common triangulation, and the vertices of the target that it lies between, or -1.
type knotKey struct {
	vertex  int
	between [3]int
}

func newFacetCutter(c *cutter, common *surface.Common) *facetCutter {
	f := &facetCutter{cutter: c, common: common, added: map[knotKey]int{}}
	if common == nil {
		return f
	}
	f.onSeam = make([]bool, len(common.A.Vertices))
	topology := mesh.NewTopology(common.A)
	for h := range 3 * len(common.A.Faces) {
		twin, here := topology.Twin(h), common.FacesB[h/3]
		if twin < 0 || here < 0 || common.FacesB[twin/3] == here {
			continue
		}
		if k := slices.Index(c.Neighbours[here][:], int32(common.FacesB[twin/3])); k < 0 || c.barriers[here][k] {
			f.onSeam[topology.From(h)], f.onSeam[topology.To(h)] = true, true
		}
	}
	return f
}

// onCorner is how near to 0 or 1 a weight must be to count as that.
const onCorner = 1e-7

// divide calls emit with shards that cover a face and cross no seam. It reports false, and
// emits nothing, if the one-to-one map does not cover the face.
func (c *facetCutter) divide(target *mesh.Mesh, face int, emit func(shard)) bool {
	facets := c.common.Facets(face)
	if facets == nil {
		return false
	}
	// Of the vertices at a corner, the nearest is the target's own.
	corners, weights := [3]int{}, [3]float64{}
	for _, f := range facets {
		for i, v := range f.Vertices {
			for k, w := range f.Weights[i] {
				if w > weights[k] {
					corners[k], weights[k] = v, w
				}
			}
		}
	}
	for _, f := range thinned(facets, func(v int) bool { return c.onSeam[v] || slices.Contains(corners[:], v) }) {
		// An uncut face keeps the order of its corners, which its polygon refers to.
		first := max(0, slices.Index(f.Vertices[:], corners[0]))
		f.Vertices, f.Weights, f.Images = turned(f.Vertices, first), turned(f.Weights, first), turned(f.Images, first)
		s := shard{weights: f.Weights, images: &f.Images}
		for i, v := range f.Vertices {
			if k := slices.Index(corners[:], v); k >= 0 {
				s.knots[i], s.weights[i] = target.Faces[face][k], [3]float64{}
				s.weights[i][k] = 1
			} else {
				s.knots[i] = c.knotAt(target.Faces[face], v, f.Weights[i], f.Images[i])
			}
		}
		emit(s)
	}
	return true
}

func turned[T any](corners [3]T, first int) [3]T {
	return [3]T{corners[first], corners[(first+1)%3], corners[(first+2)%3]}
}

func (c *facetCutter) knotAt(face [3]int, vertex int, weights [3]float64, image mesh.SurfacePoint) int {
	key := knotKey{vertex, face}
	for k, w := range weights {
		if w < onCorner {
			key.between[k] = -1
		}
	}
	slices.Sort(key.between[:])
	if _, known := c.added[key]; !known {
		c.added[key], c.knots = len(c.knots), append(c.knots, knot{position: c.common.A.Vertices[vertex], image: image})
	}
	return c.added[key]
}

// thinned merges each vertex that is not needed into a neighbour, wherever that turns no facet over.
func thinned(facets []surface.Facet, needed func(v int) bool) []surface.Facet {
	stars, waiting := map[int][]*surface.Facet{}, []int(nil)
	for i := range facets {
		for _, v := range facets[i].Vertices {
			if stars[v] = append(stars[v], &facets[i]); len(stars[v]) == 1 && !needed(v) {
				waiting = append(waiting, v)
			}
		}
	}
	const gone = -1
	isGone := func(f *surface.Facet) bool { return f.Vertices[0] == gone }
	for before := 0; before != len(waiting); {
		before = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(v int) bool {
			stars[v] = slices.DeleteFunc(stars[v], isGone)
			heir, k := bestHeir(v, stars[v])
			for i := 0; k >= 0 && i < len(stars[v]); i++ {
				if f := stars[v][i]; slices.Contains(f.Vertices[:], heir.Vertices[k]) {
					f.Vertices[0] = gone
				} else {
					*f, stars[heir.Vertices[k]] = movedTo(*f, v, &heir, k), append(stars[heir.Vertices[k]], f)
				}
			}
			return k >= 0
		})
	}
	return slices.DeleteFunc(facets, func(f surface.Facet) bool { return isGone(&f) })
}

// bestHeir returns the facet and corner whose place leaves the star of v with the widest facets, or a negative corner.
// A vertex on an edge of the face can only move along it.
func bestHeir(v int, star []*surface.Facet) (heir surface.Facet, corner int) {
	const leastShare = 1e-12
	corner = -1
	widest, before := leastShare, 0.0
	for _, f := range star {
		before += f.Share()
	}
	for _, candidate := range star {
		for k, w := range candidate.Vertices {
			narrowest, after := math.Inf(1), 0.0
			for i := 0; i < len(star) && w != v; i++ {
				if !slices.Contains(star[i].Vertices[:], w) {
					moved := movedTo(*star[i], v, candidate, k)
					narrowest, after = min(narrowest, moved.Share()), after+moved.Share()
				}
			}
			if w != v && narrowest > widest && math.Abs(after-before) < onCorner*before+leastShare {
				heir, corner, widest = *candidate, k, narrowest
			}
		}
	}
	return heir, corner
}

// movedTo returns f with its vertex v in the place of a corner of another facet.
func movedTo(f surface.Facet, v int, other *surface.Facet, corner int) surface.Facet {
	k := slices.Index(f.Vertices[:], v)
	f.Vertices[k], f.Weights[k], f.Images[k] = other.Vertices[corner], other.Weights[corner], other.Images[corner]
	return f
}
