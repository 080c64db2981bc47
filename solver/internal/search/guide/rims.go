package guide

import (
	"math"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// AroundRims pairs points all round two boundary loops, given by their vertices, in the direction and from the start that
// agree best with a map from a to b. It returns none if the map leaves them two diameters apart, or gives the first no partner.
func AroundRims(a, b *Model, images []mesh.SurfacePoint, loopA, loopB []int) []shape.Pin {
	const starts, farthest = 64, 0.6 // of a loop's length
	onA, onB := newPath(a, a.closedPath(loopA)), newPath(b, b.closedPath(loopB))
	if onA.length() == 0 || onB.length() == 0 {
		return nil
	}
	partner := func(share, start, direction float64) mesh.SurfacePoint {
		return onB.at(math.Mod(1+start+direction*share, 1))
	}
	var start, direction float64
	least := farthest * onB.length()
	for k := range 2 * starts {
		from, way := float64(k/2)/starts, float64(1-k%2*2)
		sum, count := 0.0, 0.0
		for i, p := range onA.points {
			if image := images[a.Model.NearestVertex(p)]; image.Exists() {
				sum, count = sum+vec.Distance(b.Model.Position(image), b.Model.Position(partner(onA.lengths[i]/onA.length(), from, way))), count+1
			}
		}
		if sum < least*count {
			start, direction, least = from, way, sum/count
		}
	}
	if direction == 0 {
		return nil
	}
	var pins []shape.Pin
	for i, p := range onA.points[1:] {
		pins = append(pins, shape.Pin{A: p, B: partner(onA.lengths[i+1]/onA.length(), start, direction)})
	}
	for i, p := range onB.points[1:] {
		pins = append(pins, shape.Pin{A: onA.at(math.Mod(1+direction*(onB.lengths[i+1]/onB.length()-start), 1)), B: p})
	}
	return pins
}

// closedPath returns the vertices of a loop as points of usable faces, with the first again at the end.
func (m *Model) closedPath(loop []int) (points []mesh.SurfacePoint) {
	for _, v := range slices.Concat(loop, loop[:1]) {
		if around := m.walker.Topology.Outgoing(m.Welded(v)); len(around) > 0 {
			p := mesh.SurfacePoint{Face: m.numbers[around[0]/3]}
			p.Weights[around[0]%3] = 1
			points = append(points, p)
		}
	}
	return points
}
