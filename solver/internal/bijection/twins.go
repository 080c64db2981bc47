package bijection

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// twinPins keeps together the images of vertices of A that lie at one place and a few edges apart, as on the
// flat fins that remeshers leave. They look like one vertex, and other tools weld them, so their images must look like one too.
func twinPins(pair shape.Pair, fitted []mesh.SurfacePoint, pins []shape.Pin) (added []shape.Pin) {
	const apart, mostPairs = 3e-5, 100 // of √area
	a, b := pair.A, pair.B
	first := make(map[r3.Vec]int, len(fitted))
	for v, p := range a.Source.Mesh.Vertices {
		u, seen := first[p]
		if first[p] = v; !seen || !fitted[u].Exists() || !fitted[v].Exists() || len(added) >= 2*mostPairs {
			continue
		}
		pinned := func(pin shape.Pin) bool { return a.Heaviest(pin.A) == u || a.Heaviest(pin.A) == v }
		if !withinSteps(a.Topology, u, v, 3) || slices.ContainsFunc(pins, pinned) || slices.ContainsFunc(added, pinned) {
			continue
		}
		// Each twin belongs on the side where its neighbours go.
		way := r3.Sub(ringCentre(pair, fitted, v), ringCentre(pair, fitted, u))
		middle := b.Closest(fitted[u].Face, r3.Scale(0.5, r3.Add(b.Mesh.Position(fitted[u]), b.Mesh.Position(fitted[v]))), r3.Vec{})
		const margin = 0.05
		middle.Weights = normalised([3]float64{max(middle.Weights[0], margin), max(middle.Weights[1], margin), max(middle.Weights[2], margin)}, 0)
		if r3.Norm2(way) == 0 {
			continue
		}
		beside, _ := b.Mesh.Closest(middle.Face, r3.Add(b.Mesh.Position(middle), r3.Scale(apart, r3.Unit(way))))
		added = append(added, shape.Pin{A: a.Points[u], B: middle}, shape.Pin{A: a.Points[v], B: beside})
	}
	return added
}

func withinSteps(t *mesh.Topology, from, to, steps int) bool {
	return from == to || steps > 0 && slices.ContainsFunc(t.Outgoing(from), func(h int32) bool { return withinSteps(t, t.To(int(h)), to, steps-1) })
}

// ringCentre returns the mean image of the neighbours of a vertex of A.
func ringCentre(pair shape.Pair, fitted []mesh.SurfacePoint, v int) r3.Vec {
	sum, count := pair.B.Mesh.Position(fitted[v]), 1.0
	for _, h := range pair.A.Topology.Outgoing(v) {
		if image := fitted[pair.A.Topology.To(int(h))]; image.Exists() {
			sum, count = r3.Add(sum, pair.B.Mesh.Position(image)), count+1
		}
	}
	return r3.Scale(1/count, sum)
}
