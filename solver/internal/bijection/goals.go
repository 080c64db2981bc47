package bijection

import (
	"math"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// insertPins makes both ends of each pin a vertex, and returns the host's for each of the guest's.
// A pin that shares an end with an earlier one is left out.
func insertPins(guest, host *sheet, pins []shape.Pin) map[int]int {
	insert := func(s *sheet, p mesh.SurfacePoint) int {
		const onEdge = 1e-6
		p.Weights = normalised(p.Weights, onEdge)
		if at := placeIn(s.base[p.Face], p.Weights); at.count == 1 {
			return s.insert(at)
		}
		return s.insert(s.finder().find(p))
	}
	partners, taken := map[int]int{}, map[int]bool{}
	for _, pin := range pins {
		from, to := insert(guest, pin.A), insert(host, pin.B)
		if _, pinned := partners[from]; !pinned && !taken[to] {
			partners[from], taken[to] = to, true
		}
	}
	return partners
}

// refine halves the long edges of the guest, which no plane would follow over the host. The longest
// go first, which keeps the triangles in shape.
func (s *sheet) refine() {
	const longest, step = 0.05, 0.85 // of √area; from one length to the next
	// Long needles would multiply without end.
	const mostAdded = 50_000
	top, most := 0.0, len(s.Faces)+mostAdded
	for h := range s.Twins {
		top = max(top, s.length(h))
	}
	for top > longest && len(s.Faces) < most {
		top = max(longest, step*top)
		for before := 0; before < len(s.places); {
			before = len(s.places)
			s.splitWhere(func(a, b int) bool { return vec.Distance(s.space[a], s.space[b]) > top })
		}
	}
}

// isCopy reports whether nearly all edges of A go to edges of B, and so are right as they are.
func isCopy(pair shape.Pair, fitted []mesh.SurfacePoint) bool {
	const offCorner, leastShare = 1e-9, 0.9
	atCorner := func(p mesh.SurfacePoint) bool { return p.Exists() && slices.Max(p.Weights[:]) > 1-offCorner }
	exact := 0.0
	for _, face := range pair.A.Mesh.Faces {
		for k, v := range face {
			if a, b := fitted[v], fitted[face[(k+1)%3]]; atCorner(a) && atCorner(b) && pair.B.Topology.Halfedge(pair.B.Heaviest(a), pair.B.Heaviest(b)) >= 0 {
				exact += 1.0 / 3
			}
		}
	}
	return exact >= leastShare*float64(len(pair.A.Mesh.Faces))
}

// goalsOf turns images into places on the host. A vertex of the host stays one, and all others move a little into their face.
func goalsOf(host *sheet, images []mesh.SurfacePoint, partners map[int]int) []place {
	goals := make([]place, len(images))
	finder := host.finder()
	for v, image := range images {
		if !image.Exists() {
			continue
		}
		image.Weights = normalised(image.Weights, 0)
		if goals[v] = finder.find(image); goals[v].count < 2 {
			continue
		}
		face := host.Faces[host.homes(goals[v])[0]]
		weights, _ := goals[v].in(&face)
		for k := range weights {
			// Unequal steps part the lines of a regular mesh, which would run through each other's points.
			const goldenRatio = 0.6180339887498949
			_, jitter := math.Modf(goldenRatio * float64(3*v+k))
			weights[k] += inset * (1 + jitter/100)
		}
		goals[v] = placeIn(face, normalised(weights, 0))
	}
	for from, to := range partners {
		goals[from] = corner(to)
	}
	return goals
}
