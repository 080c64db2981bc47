package zoo

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// CheckClosed returns an error unless m is one closed, consistently wound manifold without unused vertices.
func CheckClosed(m *mesh.Mesh) error {
	// after[{a, b}] is the third vertex of the face with the edge from a to b.
	after := map[[2]int]int{}
	neighbours := make([][]int, len(m.Vertices))
	for f, face := range m.Faces {
		for k, a := range face {
			b := face[(k+1)%3]
			if _, repeated := after[[2]int{a, b}]; repeated || a == b {
				return fmt.Errorf("edge %d-%d of face %d is repeated or degenerate", a, b, f)
			}
			after[[2]int{a, b}] = face[(k+2)%3]
			neighbours[a] = append(neighbours[a], b)
		}
	}
	for v, ring := range neighbours {
		if len(ring) < 3 {
			return fmt.Errorf("vertex %d has %d faces", v, len(ring))
		}
		at := ring[0]
		for step := range ring {
			next, closed := after[[2]int{v, at}]
			if at = next; !closed || (at == ring[0]) != (step == len(ring)-1) {
				return fmt.Errorf("the faces around vertex %d are not one closed fan", v)
			}
		}
	}
	if reached := countReachable(neighbours); reached != len(m.Vertices) {
		return fmt.Errorf("only %d of %d vertices are connected", reached, len(m.Vertices))
	}
	return nil
}

func countReachable(neighbours [][]int) int {
	seen := make([]bool, len(neighbours))
	seen[0] = true
	queue := []int{0}
	for i := 0; i < len(queue); i++ {
		for _, w := range neighbours[queue[i]] {
			if !seen[w] {
				seen[w] = true
				queue = append(queue, w)
			}
		}
	}
	return len(queue)
}

// Genus returns the genus of a mesh that passes CheckClosed.
func Genus(m *mesh.Mesh) int { return (2 - len(m.Vertices) + len(m.Faces)/2) / 2 }

// Volume returns the volume inside a closed mesh. It is negative if the mesh is inside out.
func Volume(m *mesh.Mesh) float64 {
	sum := 0.0
	for f, face := range m.Faces {
		sum += r3.Dot(m.AreaNormal(f), r3.Sub(m.Vertices[face[0]], m.Vertices[0])) / 3
	}
	return sum
}
