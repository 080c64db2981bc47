package assembly

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// A bare region of the cover is missing surface if it is this share of the area, as behind a relief,
// or if this share of it spans an opening where the model ends, as under a bust. A cape and a skirt are neither.
const (
	wholeBack = 0.3
	wideCut   = 0.015
)

// findOpenings decides which of the cover lies over nothing, and with that which loops border missing surface.
func (b *Body) findOpenings(rims []prepare.Hole) {
	c := b.cover
	c.open = make([]bool, len(c.Faces))
	if len(rims) == 0 {
		return
	}
	rimAt := map[int]int{}
	for i, rim := range rims {
		for _, v := range rim.Loop {
			rimAt[v] = i
		}
	}
	areas, total := c.VertexAreas(), c.Area()
	open := make([]bool, len(c.Vertices))
	for _, region := range regions(mesh.NewTopology(c.Mesh), b.bare(rims, rimAt)) {
		area, spanning := 0.0, 0.0
		for _, v := range region {
			if area += areas[v]; c.spans[v] {
				spanning += areas[v]
			}
		}
		bordering := b.rimsUnder(region, rimAt)
		missing := len(bordering) > 0 && (area > wholeBack*total || spanning > wideCut*total && c.isEnd(region, areas))
		for _, i := range bordering {
			if marked, isMarked := b.marks.Missing[rims[i].Vertex]; isMarked {
				missing = marked
				break
			}
		}
		if !missing {
			continue
		}
		for _, v := range region {
			open[v] = true
		}
		for _, i := range bordering {
			rims[i].Missing = true
		}
	}
	for f, face := range c.Faces {
		c.open[f] = open[face[0]] && open[face[1]] && open[face[2]]
	}
}

// bare marks the vertices of the cover that span a gap, lie behind a sheet, or rest on a loop that is marked as missing.
func (b *Body) bare(rims []prepare.Hole, rimAt map[int]int) []bool {
	c := b.cover
	bare := slices.Clone(c.spans)
	for v, normal := range c.normals {
		foot := c.feet[v]
		if i, onRim := rimAt[b.welded.Vertex[b.Model.NearestVertex(foot)]]; onRim && b.marks.Missing[rims[i].Vertex] && slices.Contains(foot.Weights[:], 0) {
			bare[v] = true
		}
		bare[v] = bare[v] || r3.Dot(normal, b.outwardOf(foot.Face)) < 0
	}
	return bare
}

// rimsUnder returns the loops that a region of the cover rests on, longest first.
func (b *Body) rimsUnder(region []int, rimAt map[int]int) (rims []int) {
	for _, v := range region {
		for _, corner := range b.Model.Faces[b.cover.feet[v].Face] {
			if i, onRim := rimAt[b.welded.Vertex[corner]]; onRim {
				rims = append(rims, i)
			}
		}
	}
	slices.Sort(rims)
	return slices.Compact(rims)
}

// isEnd reports whether nothing comes out through a region of the cover, as legs do through the hem of a skirt.
func (c *cover) isEnd(region []int, areas []float64) bool {
	const clearance = 0.3 // of the region's radius
	var centre, facing r3.Vec
	area := 0.0
	for _, v := range region {
		centre, facing, area = vec.AddScaled(centre, areas[v], c.Vertices[v]), vec.AddScaled(facing, areas[v], c.normals[v]), area+areas[v]
	}
	centre = r3.Scale(1/area, centre)
	radius, axis, rim := math.Sqrt(r3.Norm(facing)/math.Pi), unit(facing), 0.0
	for _, v := range region {
		if !c.spans[v] {
			rim = max(rim, r3.Dot(r3.Sub(c.Vertices[v], centre), axis))
		}
	}
	return !slices.ContainsFunc(c.Vertices, func(p r3.Vec) bool {
		height := r3.Dot(r3.Sub(p, centre), axis)
		return height > rim+clearance*radius && height < rim+radius && vec.Distance(p, vec.AddScaled(centre, height, axis)) < radius
	})
}

// regions returns the connected sets of the vertices that are inside.
func regions(topology *mesh.Topology, inside []bool) (found [][]int) {
	waiting := slices.Clone(inside)
	for start := range waiting {
		if !waiting[start] {
			continue
		}
		region := []int{start}
		waiting[start] = false
		for i := 0; i < len(region); i++ {
			for _, h := range topology.Outgoing(region[i]) {
				if v := topology.To(int(h)); waiting[v] {
					waiting[v], region = false, append(region, v)
				}
			}
		}
		found = append(found, region)
	}
	return found
}
