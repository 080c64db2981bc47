package bijection

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/geometry/vec"
)

// errNarrow says that a gap must be wider before it can be filled.
var errNarrow = errors.New("a handle is too narrow to cut")

// gap is an erased region, cut loose from both meshes. The labels of the two rims agree.
type gap struct {
	*drawing
	onGuest, onHost *sheet
	// faces holds the guest's number of each face of onGuest.
	faces []int
}

// edge returns the guest's number of a halfedge of onGuest.
func (g *gap) edge(h int) int { return 3*g.faces[h/3] + h%3 }

// rims numbers the rims of an opened sheet from 1, and gives each vertex that of its own, or 0.
func (s *sheet) rims() (of []int, count int) {
	of = make([]int, len(s.places))
	for h, twin := range s.Twins {
		if twin == net.None && of[s.From(h)] == 0 {
			for count++; of[s.From(h)] == 0; h = s.Successor(h) {
				of[s.From(h)] = count
			}
		}
	}
	return of, count
}

// rimPaths returns the vertices along each halfedge of the guest that lies on a rim.
func (s *sheet) rimPaths() map[int][]int {
	paths := map[int][]int{}
	for h, twin := range s.Twins {
		if twin != net.None {
			continue
		}
		if next := s.Successor(h); s.Labels[next] != s.Labels[h] {
			label, path := s.Labels[next], []int{s.From(next)}
			for ; s.Labels[next] == label; next = s.Successor(next) {
				path = append(path, s.To(next))
			}
			paths[label] = path
		}
	}
	return paths
}

// cutOpen cuts both sides along matching paths until they are discs with all pins on their rims:
// first round each handle, and then from the first rim to the nearest other rim or pin.
func (g *gap) cutOpen(ctx context.Context) error {
	for ctx.Err() == nil {
		guest, host := g.onGuest, g.onHost
		stops, rims := guest.rims()
		innerEdges := 0
		for _, twin := range guest.Twins {
			innerEdges += min(twin+1, 1)
		}
		handles := 2 - rims - (len(guest.places) - len(guest.Twins) + innerEdges/2 + len(guest.Faces))
		hostStops, _ := host.rims()
		partners := map[int]int{}
		for v, name := range guest.names {
			if stops[v] == 0 && g.pinned[name] {
				partners[v] = slices.Index(host.names, int(g.goals[name].vertices[0]))
				stops[v], hostStops[partners[v]] = rims+1, rims+1
			}
		}
		if handles == 0 && slices.Max(stops) == 1 {
			return nil
		}
		// With these edges split, the inner vertices of the host hang together and reach all others.
		host.splitWhere(func(a, b int) bool { return hostStops[a] > 0 && hostStops[b] > 0 })
		hostStops = append(hostStops, make([]int, len(host.places)-len(hostStops))...)
		var path, image []int
		if handles > 0 {
			path, image = g.roundHandle(stops, hostStops)
		} else {
			path, image = g.bridge(stops, hostStops, partners)
		}
		if image == nil {
			return errNarrow
		}
		g.sew(path, image)
	}
	return ctx.Err()
}

// bridge returns the shortest path from the first rim to another stop, and a path of the host between the same places.
func (g *gap) bridge(stops, hostStops []int, partners map[int]int) (path, image []int) {
	var sources []int
	for v, stop := range stops {
		if stop == 1 {
			sources = append(sources, v)
		}
	}
	t := g.onGuest.grow(sources, stops, func(int) float64 { return 1 })
	path = t.pathTo(t.order[slices.IndexFunc(t.order, func(v int) bool { return stops[v] > 1 })])
	rimPaths := g.onHost.rimPaths()
	for h, twin := range g.onGuest.Twins {
		if twin == net.None {
			partners[g.onGuest.From(h)] = rimPaths[g.edge(h)][0]
		}
	}
	return path, g.onHost.grow([]int{partners[path[0]]}, hostStops, g.toll(path)).pathTo(partners[path[len(path)-1]])
}

// toll returns the price of a unit of length at each vertex of the host, which is least along the goals of a path.
func (g *gap) toll(path []int) func(v int) float64 {
	const width = 0.02
	var guides []r3.Vec
	for _, v := range path {
		if goal := g.goals[g.onGuest.names[v]]; goal.exists() {
			guides = append(guides, g.host.position(goal))
		}
	}
	tolls := make([]float64, len(g.onHost.space))
	for v, p := range g.onHost.space {
		const farthest = 100 * width * width
		nearest := farthest
		for _, guide := range guides {
			nearest = min(nearest, r3.Norm2(r3.Sub(p, guide)))
		}
		tolls[v] = 1 + nearest/(width*width)
	}
	return func(v int) float64 { return tolls[v] }
}

// roundHandle returns a loop round a handle on each side. The host's runs along the goals of the guest's if it can.
func (g *gap) roundHandle(stops, hostStops []int) (loop, image []int) {
	if loop = g.onGuest.handleLoop(stops, func(int) float64 { return 1 }); loop == nil {
		return nil, nil
	}
	if image = g.onHost.handleLoop(hostStops, g.toll(loop)); image == nil {
		return nil, nil
	}
	var best []int
	least, along := math.Inf(1), g.onGuest.fractions(loop)
	for range 2 {
		for start := range len(image) - 1 {
			turned := slices.Concat(image[start:], image[1:start+1])
			fractions, misfit := g.onHost.fractions(turned), 0.0
			for i, v := range loop {
				if goal := g.goals[g.onGuest.names[v]]; goal.exists() {
					k, _ := slices.BinarySearch(fractions, along[i])
					misfit += vec.Distance(g.onHost.space[turned[k]], g.host.position(goal))
				}
			}
			if misfit < least {
				best, least = turned, misfit
			}
		}
		slices.Reverse(image)
	}
	return loop, best
}

// handleLoop returns a cheap loop of inner vertices that does not cut the sheet in two, or nil. An edge
// outside a spanning forest closes such a loop if it also closes one among the faces (Eppstein 2003).
func (s *sheet) handleLoop(stops []int, toll func(v int) float64) []int {
	var roots []int
	for v, stop := range stops {
		if stop == 0 {
			roots = append(roots, v)
		}
	}
	slices.SortStableFunc(roots, func(a, b int) int { return cmp.Compare(toll(a), toll(b)) })
	t := newTree(len(stops))
	for _, root := range roots {
		if math.IsInf(t.costs[root], 1) {
			t.extend(s, []int{root}, stops, toll)
		}
	}
	cost := func(h int) float64 {
		if stops[s.From(h)] > 0 || stops[s.To(h)] > 0 {
			return math.Inf(1)
		}
		return t.costs[s.From(h)] + t.costs[s.To(h)] + s.length(h)
	}
	var edges []int
	for h, twin := range s.Twins {
		if a, b := s.From(h), s.To(h); h < twin && (math.IsInf(cost(h), 1) || t.parents[a] != b && t.parents[b] != a) {
			edges = append(edges, h)
		}
	}
	slices.SortStableFunc(edges, func(a, b int) int { return cmp.Compare(cost(b), cost(a)) })
	leaders, closing := slices.Repeat([]int{net.None}, len(s.Faces)), net.None
	for _, h := range edges {
		if a, b := leader(leaders, h/3), leader(leaders, s.Twins[h]/3); a != b {
			leaders[a] = b
		} else if !math.IsInf(cost(h), 1) {
			closing = h
		}
	}
	if closing == net.None {
		return nil
	}
	there, back := t.pathTo(s.From(closing)), t.pathTo(s.To(closing))
	for len(there) > 1 && len(back) > 1 && there[1] == back[1] {
		there, back = there[1:], back[1:]
	}
	slices.Reverse(back)
	return append(there, back...)
}

// leader returns the root of a union-find forest.
func leader(leaders []int, i int) int {
	for leaders[i] != net.None {
		if above := leaders[leaders[i]]; above != net.None {
			leaders[i] = above
		}
		i = leaders[i]
	}
	return i
}

// sew spaces the vertices of a path of the guest along one of the host, and cuts both sides there.
func (g *gap) sew(path, image []int) {
	guest, host := g.onGuest, g.onHost
	wanted, fractions := guest.fractions(path), host.fractions(image)
	at, atFraction, next := image[0], 0.0, 1
	for i := 1; i < len(path); i++ {
		h := guest.Between(path[i-1], path[i])
		forth, back := g.edge(h), g.edge(guest.Twins[h])
		guest.Labels[h], guest.Labels[guest.Twins[h]] = forth, back
		advance := func(to int, fraction float64) {
			step := host.Between(at, to)
			host.Labels[step], host.Labels[host.Twins[step]], at, atFraction = forth, back, to, fraction
		}
		last := i == len(path)-1
		for ; next < len(image) && (last || fractions[next] < wanted[i]); next++ {
			advance(image[next], fractions[next])
		}
		if !last {
			const margin = 0.05
			span := fractions[next] - atFraction
			t := min(max((wanted[i]-atFraction)/span, margin), 1-margin)
			advance(host.insert(between(corner(at), corner(image[next]), t)), atFraction+t*span)
		}
	}
	guest.reopen()
	host.reopen()
}
