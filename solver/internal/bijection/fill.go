package bijection

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/solver/internal/bijection/disc"
	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// filling is the drawing of a gap, by the guest's vertices and lower halfedges.
type filling struct {
	spots map[int]place
	lines map[int][]place
}

// slack is the distance from its goal, over √area, that costs a vertex as much as a doubling of lengths.
const slack = 0.015

// The sweeps that end the embedding of the host, and that of the guest.
const flatSweeps, fitSweeps = 8, 16

// fill lays both sides of a gap into one convex polygon, and reads the guest's straight edges off the host.
func (g *gap) fill(ctx context.Context) (*filling, error) {
	if err := g.cutOpen(ctx); err != nil {
		return nil, err
	}
	rimPaths := g.onHost.rimPaths()
	sides := g.onHost.sides()
	g.onHost.splitWhere(func(a, b int) bool { return disc.OnOneSide(sides[a], sides[b]) })
	guest, host := g.onGuest.disc(), g.onHost.disc()
	g.layRims(guest, host, rimPaths)
	if err := host.Embed(ctx, flatSweeps); err != nil {
		return nil, err
	}
	guest.Over, guest.Goals = disc.NewChart(host, g.onHost.Twins), g.goalsOn(host)
	if err := guest.Embed(ctx, fitSweeps); err != nil {
		return nil, err
	}
	return g.trace(guest, rimPaths)
}

// sides gives each vertex of an opened sheet the labels of the rim before and after it.
func (s *sheet) sides() [][2]int {
	sides := slices.Repeat([][2]int{disc.Inside}, len(s.places))
	for h, twin := range s.Twins {
		if twin == net.None {
			sides[s.From(h)][1], sides[s.To(h)][0] = s.Labels[h], s.Labels[h]
		}
	}
	return sides
}

func (s *sheet) disc() *disc.Disc {
	return &disc.Disc{Faces: s.Faces, Space: s.space, Plane: make([]r2.Vec, len(s.space)), Sides: s.sides()}
}

// layRims puts the corners of the guest's rim on a circle of the host's area, and the host's rim straight between them.
func (g *gap) layRims(guest, host *disc.Disc, rimPaths map[int][]int) {
	var rim []int
	ends := []float64{0}
	for h := slices.Index(g.onGuest.Twins, net.None); len(rim) == 0 || h != rim[0]; h = g.onGuest.Successor(h) {
		path := rimPaths[g.edge(h)]
		length := g.onGuest.length(h)
		for i := 1; i < len(path); i++ {
			length += vec.Distance(host.Space[path[i-1]], host.Space[path[i]])
		}
		rim, ends = append(rim, h), append(ends, ends[len(rim)]+length)
	}
	const evenShare = 0.1
	radius := math.Sqrt(g.onHost.mesh().Area() / math.Pi)
	for i, h := range rim {
		sin, cos := math.Sincos(2 * math.Pi * ((1-evenShare)*ends[i]/ends[len(rim)] + evenShare*float64(i)/float64(len(rim))))
		guest.Plane[g.onGuest.From(h)] = r2.Vec{X: radius * cos, Y: radius * sin}
	}
	for _, h := range rim {
		path, from, to := rimPaths[g.edge(h)], guest.Plane[g.onGuest.From(h)], guest.Plane[g.onGuest.To(h)]
		for i, t := range g.onHost.fractions(path) {
			host.Plane[path[i]] = r2.Add(r2.Scale(1-t, from), r2.Scale(t, to))
		}
	}
}

// goalsOn returns the goals that lie in the gap.
func (g *gap) goalsOn(host *disc.Disc) []disc.Goal {
	goals, finder := make([]disc.Goal, len(g.onGuest.names)), g.onHost.finder()
	for v, name := range g.onGuest.names {
		home := g.host.homes(g.goals[name])[0]
		if home == net.None {
			continue
		}
		if p := finder.find(g.goals[name].at(g.host.Faces, home)); p.exists() {
			goals[v] = disc.Goal{Space: g.onHost.position(p), Pull: 1 / (slack * slack)}
			for i, corner := range p.vertices[:p.count] {
				goals[v].Plane = r2.Add(goals[v].Plane, r2.Scale(p.weights[i], host.Plane[corner]))
			}
		}
	}
	return goals
}

// trace finds the host's places along the guest's edges, both laid in the plane.
func (g *gap) trace(guest *disc.Disc, rimPaths map[int][]int) (*filling, error) {
	const margin = 1e-5
	f, host := &filling{spots: map[int]place{}, lines: map[int][]place{}}, g.onHost
	spots, near := make([]place, len(guest.Plane)), mesh.SurfacePoint{}
	for h, twin := range g.onGuest.Twins {
		switch v := g.onGuest.From(h); {
		case twin == net.None:
			spots[v] = corner(rimPaths[g.edge(h)][0])
		case guest.Sides[v] == disc.Inside && !spots[v].exists():
			near = guest.Over.Locate(guest.Plane[v], near.Face)
			spots[v] = placeIn(host.Faces[near.Face], near.Weights)
		}
	}
	for h, twin := range g.onGuest.Twins {
		edge, from, to := g.edge(h), g.onGuest.From(h), g.onGuest.To(h)
		if edge > g.guest.Twins[edge] || g.lines[edge] != nil {
			continue
		}
		var through []place
		if twin == net.None {
			for _, v := range rimPaths[edge][1 : len(rimPaths[edge])-1] {
				through = append(through, corner(v))
			}
		} else {
			var found bool
			side := func(v int) float64 { return disc.Area(guest.Plane[from], guest.Plane[to], guest.Over.Plane[v]) }
			if through, found = host.section(spots[from], spots[to], side, margin, math.Inf(1)); !found {
				return nil, disc.ErrCrowded
			}
		}
		for i, p := range through {
			through[i] = host.onBase(p)
		}
		f.lines[edge] = through
	}
	for v, name := range g.onGuest.names {
		if g.erased[name] {
			f.spots[name] = host.onBase(spots[v])
		}
	}
	return f, nil
}

// apply draws a gap's filling, in the order of its faces.
func (d *drawing) apply(f *filling, faces []int) {
	for _, face := range faces {
		for _, v := range d.guest.Faces[face] {
			if d.erased[v] {
				d.spots[v], d.erased[v] = d.addPoint(f.spots[v]), false
			}
		}
		for h := 3 * face; h < 3*face+3; h++ {
			if through, filled := f.lines[h]; filled {
				d.draw(h, through)
			}
		}
	}
}
