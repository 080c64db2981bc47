package unwrap

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// faceTolerance is how far over the limits of other charts a face may be, as a seam across it shows more than stretch.
const faceTolerance = 1.8

// face returns the widest chart around the nose that lies flat, or nil.
func (g *graph) face(ctx context.Context) *region {
	const largestShare, mostAttempts = 0.4, 6
	nose, radius := g.nose()
	if nose < 0 {
		return nil
	}
	locator := mesh.NewLocator(g.mesh)
	for _, share := range []float64{1.1, 0.9, 0.7} {
		nodes, area := g.around(nose, share*radius, locator), 0.0
		for _, n := range nodes {
			area += g.nodes[n].area
		}
		for attempt := 0; attempt < mostAttempts && area < largestShare && ctx.Err() == nil; attempt++ {
			r := g.flatten(ctx, nodes, true)
			if r.usable {
				return r
			}
			if r.crossed == nil {
				break
			}
			nodes = g.without(nodes, r.crossed, 2*(attempt+1))
		}
	}
	return nil
}

// nose returns the foremost node near the top and the middle, or -1, and how far it lies below the top.
// On a head that is about as far as the face reaches around it.
func (g *graph) nose() (nose int32, radius float64) {
	const headDepths, middleShare = 0.7, 0.15
	box := g.mesh.Bounds()
	nose = -1
	for n, node := range g.nodes {
		high, central := box.Max.Y-node.centre.Y < headDepths*box.Size().Z, math.Abs(node.centre.X-box.Center().X) < middleShare*box.Size().X
		if high && central && node.area > 0 && (nose < 0 || node.centre.Z > g.nodes[nose].centre.Z) {
			nose, radius = int32(n), box.Max.Y-node.centre.Y
		}
	}
	return nose, radius
}

// around returns the nodes that can be reached from one within a radius, and are seen from the front, as the inside of a mouth is not.
// It includes the specks that those enclose.
func (g *graph) around(start int32, radius float64, locator *mesh.Locator) []int32 {
	const turnedAway, speckShare = -0.2, 0.02
	taken := make([]bool, len(g.nodes))
	nodes, area := g.flood(start, taken, func(n *node) bool {
		return r3.Norm(r3.Sub(n.centre, g.nodes[start].centre)) < radius && n.facing > turnedAway && n.isSeen(locator, radius)
	})
	for _, n := range slices.Clone(nodes) {
		for _, l := range g.nodes[n].links {
			if taken[l.to] {
				continue
			}
			if rest, size := g.flood(l.to, taken, func(*node) bool { return true }); size < speckShare*area {
				nodes = append(nodes, rest...)
			}
		}
	}
	return nodes
}

// without takes some faces and rings of their neighbours from nodes, and returns what stays connected to the first.
// That opens the slits of lips and eyelids, whose sides would overlap when laid flat.
func (g *graph) without(nodes []int32, faces []int, rings int) []int32 {
	outside := slices.Repeat([]bool{true}, len(g.nodes))
	for _, n := range nodes {
		outside[n] = false
	}
	var ring []int32
	for _, f := range faces {
		outside[g.nodeOf[f]], ring = true, append(ring, g.nodeOf[f])
	}
	for range rings {
		var next []int32
		for _, n := range ring {
			for _, l := range g.nodes[n].links {
				if !outside[l.to] {
					outside[l.to], next = true, append(next, l.to)
				}
			}
		}
		ring = next
	}
	nodes, _ = g.flood(nodes[0], outside, func(*node) bool { return true })
	return nodes
}

// isSeen reports whether a node can be seen from the front, or from somewhat to the side of it.
func (n *node) isSeen(locator *mesh.Locator, reach float64) bool {
	return slices.ContainsFunc([]r3.Vec{{Z: 1}, {X: 0.6, Z: 0.8}, {X: -0.6, Z: 0.8}, {Y: -0.6, Z: 0.8}}, func(view r3.Vec) bool {
		hit, _ := locator.Cast(n.centre, view, reach, func(f int) bool { return f < int(n.first) || f >= int(n.end) })
		return !hit.Exists()
	})
}

// flood takes the nodes that are connected to one through those that are accepted and not yet taken.
func (g *graph) flood(start int32, taken []bool, accept func(*node) bool) (nodes []int32, area float64) {
	nodes, taken[start] = []int32{start}, true
	for i := 0; i < len(nodes); i++ {
		area += g.nodes[nodes[i]].area
		for _, l := range g.nodes[nodes[i]].links {
			if !taken[l.to] && accept(&g.nodes[l.to]) {
				taken[l.to], nodes = true, append(nodes, l.to)
			}
		}
	}
	return nodes, area
}

// prominence says how much a seam on a node would show, from a little at the back to a lot in front.
func (n *node) prominence() float64 { return math.Exp(2 * n.facing) }
