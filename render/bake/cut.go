package bake

import (
	"cmp"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/surface"
	"meshmatch/solver/mesh"
)

// deepestCut bounds how many cuts may lead up to one.
const deepestCut = 5

// cutter cuts the target's faces along the images of the source's seams.
type cutter struct {
	*seams
	// knots starts with the target's vertices, and goes on with those that cuts add.
	knots []knot
	// cuts holds where each edge was cut, by its knots in the order of their positions.
	cuts map[[2]int]cut
	// tolerance is how far over a seam a triangle may reach, on the source.
	tolerance float64
}

type knot struct {
	position r3.Vec
	image    mesh.SurfacePoint
	// depth is how many cuts led up to it.
	depth int
}

type cut struct {
	knot     int
	fraction float64
}

// shard is a triangle of knots within a face of the target.
type shard struct {
	knots   [3]int
	weights [3][3]float64
	// images is nil, unless a one-to-one map gives those of its corners.
	images *[3]mesh.SurfacePoint
}

// divide calls emit with shards that cover s and cross no seam. Whether and where an edge
// is cut depends on its ends alone, so the faces on both sides agree.
func (c *cutter) divide(s shard, emit func(shard)) {
	for from := range s.knots {
		to := (from + 1) % 3
		if at, found := c.cutEdge(s.knots[from], s.knots[to]); found {
			var weights [3]float64
			weights[from], weights[to] = 1-at.fraction, at.fraction
			c.divide(s.with(to, at.knot, weights), emit)
			c.divide(s.with(from, at.knot, weights), emit)
			return
		}
	}
	if knot, weights, found := c.cutInside(s); found {
		for corner := range s.knots {
			c.divide(s.with(corner, knot, weights), emit)
		}
		return
	}
	emit(s)
}

// with returns the shard with one corner moved to a knot at some weights within it.
func (s shard) with(corner, knot int, weights [3]float64) shard {
	moved := s
	moved.knots[corner], moved.weights[corner] = knot, [3]float64{}
	for k, weight := range weights {
		for i, x := range s.weights[k] {
			moved.weights[corner][i] += weight * x
		}
	}
	return moved
}

func (c *cutter) canCut(knots ...int) bool {
	for _, k := range knots {
		if !c.knots[k].image.Exists() || c.knots[k].depth >= deepestCut {
			return false
		}
	}
	return true
}

func (c *cutter) cutEdge(from, to int) (cut, bool) {
	if !c.canCut(from, to) {
		return cut{}, false
	}
	a, b := c.knots[from], c.knots[to]
	if p, q := a.position, b.position; cmp.Or(cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y), cmp.Compare(p.Z, q.Z)) > 0 {
		at, found := c.cutEdge(to, from)
		return cut{at.knot, 1 - at.fraction}, found
	}
	if at, known := c.cuts[[2]int{from, to}]; known {
		return at, true
	}
	fraction, found := c.firstCrossing(a.image, b.image, c.tolerance)
	if !found {
		return cut{}, false
	}
	at := cut{c.addKnot([3]int{from, to, to}, [3]float64{1 - fraction, fraction, 0}), fraction}
	c.cuts[[2]int{from, to}] = at
	return at, true
}

// cutInside looks for a seam that bends into a shard. If there is one it puts a knot in the middle, whose edges then cross it.
func (c *cutter) cutInside(s shard) (knot int, weights [3]float64, found bool) {
	if !c.canCut(s.knots[:]...) {
		return 0, weights, false
	}
	centre, _ := c.imageAt(s.knots, centroid)
	for _, weights := range [...][3]float64{{0.45, 0.45, 0.1}, {0.45, 0.1, 0.45}, {0.1, 0.45, 0.45}} {
		goal, ray := c.imageAt(s.knots, weights)
		if _, short := c.follow(centre, ray, goal); short > c.tolerance {
			return c.addKnot(s.knots, centroid), centroid, true
		}
	}
	return 0, weights, false
}

var centroid = [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}

func (c *cutter) imageAt(knots [3]int, weights [3]float64) (mesh.SurfacePoint, surface.Ray) {
	var anchors [3]surface.Anchor
	for i, k := range knots {
		anchors[i] = c.Anchor(c.knots[k].image)
	}
	ray := surface.Blend(&anchors, &weights)
	image, _ := c.Project(anchors[0].Face, ray, surface.Reach(anchors[0], anchors[1], anchors[2]))
	return image, ray
}

func (c *cutter) addKnot(between [3]int, weights [3]float64) int {
	var added knot
	added.image, _ = c.imageAt(between, weights)
	for i, k := range between {
		added.position = r3.Add(added.position, r3.Scale(weights[i], c.knots[k].position))
		added.depth = max(added.depth, c.knots[k].depth+1)
	}
	c.knots = append(c.knots, added)
	return len(c.knots) - 1
}

// images returns the images of a shard's corners, held on the side of any seam where its centre lies.
func (c *cutter) images(s shard) (corners [3]mesh.SurfacePoint, centre mesh.SurfacePoint) {
	if s.images != nil {
		return *s.images, s.images[0]
	}
	centre, _ = c.imageAt(s.knots, centroid)
	for i, k := range s.knots {
		goal := c.knots[k].image
		corners[i], _ = c.follow(centre, c.Anchor(goal).Ray, goal)
	}
	return corners, centre
}
