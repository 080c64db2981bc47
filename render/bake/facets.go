package bake

import (
	"maps"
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

// thinned takes away each vertex that is not needed, and fills its place with ears of its ring.
func thinned(facets []surface.Facet, needed func(v int) bool) []surface.Facet {
	stars, spare := map[int][]*surface.Facet{}, []int(nil)
	for i := range facets {
		for _, v := range facets[i].Vertices {
			if stars[v] = append(stars[v], &facets[i]); len(stars[v]) == 1 && !needed(v) {
				spare = append(spare, v)
			}
		}
	}
	const gone = -1
	for _, v := range spare {
		star := slices.DeleteFunc(stars[v], func(f *surface.Facet) bool { return f.Vertices[0] == gone })
		ears := clipEars(ringOf(v, star))
		for i := 0; ears != nil && i < len(star); i++ {
			star[i].Vertices[0] = gone
		}
		for i := range ears {
			for _, w := range ears[i].Vertices {
				stars[w] = append(stars[w], &ears[i])
			}
		}
		if stars[v] = star; ears != nil {
			stars[v] = nil
		}
	}
	var left []surface.Facet
	for _, v := range slices.Sorted(maps.Keys(stars)) {
		for _, f := range stars[v] {
			if f.Vertices[0] == v {
				left = append(left, *f)
			}
		}
	}
	return left
}

// facetCorner is a corner of a surface.Facet.
type facetCorner struct {
	vertex  int
	weights [3]float64
	image   mesh.SurfacePoint
}

func facetOf(corners ...facetCorner) (f surface.Facet) {
	for k, c := range corners {
		f.Vertices[k], f.Weights[k], f.Images[k] = c.vertex, c.weights, c.image
	}
	return f
}

// ringOf returns the neighbours of v in order. On an edge of the face the first and the last lie on that edge.
func ringOf(v int, star []*surface.Facet) []facetCorner {
	after := func(f *surface.Facet, steps int) facetCorner {
		k := (slices.Index(f.Vertices[:], v) + steps) % 3
		return facetCorner{f.Vertices[k], f.Weights[k], f.Images[k]}
	}
	with := func(steps, vertex int) int {
		return slices.IndexFunc(star, func(f *surface.Facet) bool { return after(f, steps).vertex == vertex })
	}
	first := slices.IndexFunc(star, func(f *surface.Facet) bool { return with(2, after(f, 1).vertex) < 0 })
	ring := []facetCorner{after(star[max(first, 0)], 1)}
	for range star {
		i := with(1, ring[len(ring)-1].vertex)
		if i < 0 {
			return nil
		}
		ring = append(ring, after(star[i], 2))
	}
	if first < 0 {
		return ring[1:]
	}
	return ring
}

// clipEars triangulates a polygon, largest ear first. It returns nil if rounding leaves none.
func clipEars(ring []facetCorner) (ears []surface.Facet) {
	const leastShare = 1e-13
	share := func(a, b, c facetCorner) float64 { return new(facetOf(a, b, c)).Share() }
	for len(ring) >= 3 {
		best, largest := -1, leastShare
		corners := func(i int) (a, b, c facetCorner) {
			return ring[(i+len(ring)-1)%len(ring)], ring[i], ring[(i+1)%len(ring)]
		}
		for i := range ring {
			a, b, c := corners(i)
			inside := func(p facetCorner) bool {
				return p != a && p != b && p != c && min(share(a, b, p), share(b, c, p), share(c, a, p)) > -leastShare
			}
			if size := share(a, b, c); size > largest && !slices.ContainsFunc(ring, inside) {
				best, largest = i, size
			}
		}
		if best < 0 {
			return nil
		}
		ears = append(ears, facetOf(corners(best)))
		ring = slices.Delete(ring, best, best+1)
	}
	return ears
}
