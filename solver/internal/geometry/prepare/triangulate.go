package prepare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// mostCorners is the largest polygon that is triangulated in one piece, which takes cubic time.
const mostCorners = 64

// triangulate appends faces to m that close a loop without repeating an edge of the topology.
func triangulate(m *mesh.Mesh, topology *mesh.Topology, loop []int) {
	faces := len(m.Faces)
	// The only triangulation of a lone triangle's loop would duplicate it.
	if faces > 1 && span(m, topology, loop) {
		return
	}
	m.Faces = m.Faces[:faces]
	fan(m, loop)
}

// fan closes a loop around a new vertex in its middle.
func fan(m *mesh.Mesh, loop []int) {
	var middle r3.Vec
	for i, v := range loop {
		middle = r3.Add(middle, r3.Scale(1/float64(len(loop)), m.Vertices[v]))
		m.Faces = append(m.Faces, [3]int{v, loop[(i+1)%len(loop)], len(m.Vertices)})
	}
	m.Vertices = append(m.Vertices, middle)
}

// span closes a polygon by chords alone, if it can. A long one is first spanned at a sample of its corners.
func span(m *mesh.Mesh, topology *mesh.Topology, polygon []int) bool {
	n := len(polygon)
	if n <= mostCorners {
		return spanLeastArea(m, topology, polygon)
	}
	samples := min(mostCorners, n/4)
	corners := make([]int, samples)
	for i := range corners {
		first, last := i*n/samples, (i+1)*n/samples
		corners[i] = polygon[first]
		arc := slices.Concat(polygon[first:last], []int{polygon[last%n]})
		if joined(topology, arc[0], arc[len(arc)-1]) || !span(m, topology, arc) {
			return false
		}
	}
	return spanLeastArea(m, topology, corners)
}

func joined(topology *mesh.Topology, a, b int) bool {
	return topology.Halfedge(a, b) >= 0 || topology.Halfedge(b, a) >= 0
}

// spanLeastArea is the dynamic program of Barequet and Sharir (1995). Short chords settle its ties.
func spanLeastArea(m *mesh.Mesh, topology *mesh.Topology, polygon []int) bool {
	const chordWeight = 0.05
	n := len(polygon)
	cost, apex := make([]float64, n*n), make([]int, n*n)
	for width := 2; width < n; width++ {
		for i, j := 0, width; j < n; i, j = i+1, j+1 {
			cost[i*n+j] = math.Inf(1)
			if width < n-1 && joined(topology, polygon[i], polygon[j]) {
				continue
			}
			start := m.Vertices[polygon[i]]
			chord := r3.Sub(m.Vertices[polygon[j]], start)
			for k := i + 1; k < j; k++ {
				area := math.Sqrt(r3.Norm2(r3.Cross(chord, r3.Sub(m.Vertices[polygon[k]], start)))) / 2
				if total := cost[i*n+k] + cost[k*n+j] + area + chordWeight*r3.Norm2(chord); total < cost[i*n+j] {
					cost[i*n+j], apex[i*n+j] = total, k
				}
			}
		}
	}
	if math.IsInf(cost[n-1], 1) {
		return false
	}
	for chords := [][2]int{{0, n - 1}}; len(chords) > 0; chords = chords[1:] {
		if i, j := chords[0][0], chords[0][1]; j-i >= 2 {
			k := apex[i*n+j]
			m.Faces = append(m.Faces, [3]int{polygon[i], polygon[k], polygon[j]})
			chords = append(chords, [2]int{i, k}, [2]int{k, j})
		}
	}
	return true
}
