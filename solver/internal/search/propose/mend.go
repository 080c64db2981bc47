package propose

import (
	"context"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// tornDistance is how far apart the images of an edge's ends, or a vertex and its return, lie only across a tear.
const tornDistance = 0.25

// mended returns a map without the pieces that were torn off, such as a paw that landed on its neighbour.
// They get the image of the place where they are attached, from where a fit grows them out again.
func mended(ctx context.Context, pair shape.Pair, m shape.Map) (shape.Map, error) {
	onA, onB, err := shape.Both(ctx, pair.A, pair.B, func(l *shape.Level) ([][]float32, error) { return l.DistanceTable(ctx) })
	if err != nil {
		return shape.Map{}, err
	}
	return shape.Map{
		AToB: filled(pair.A, m.AToB, returning(pair, m, onA, untorn(pair, m.AToB, onB))),
		BToA: filled(pair.B, m.BToA, returning(pair.Reversed(), shape.Map{AToB: m.BToA, BToA: m.AToB}, onB, untorn(pair.Reversed(), m.BToA, onA))),
	}, nil
}

// untorn returns the vertices of the largest region of A whose image is in one piece.
func untorn(pair shape.Pair, images []mesh.SurfacePoint, onB [][]float32) []int {
	var largest []int
	seen := make([]bool, len(images))
	for v := range images {
		if seen[v] {
			continue
		}
		seen[v] = true
		region := []int{v}
		for i := 0; i < len(region); i++ {
			distances := onB[pair.B.Heaviest(images[region[i]])]
			for _, h := range pair.A.Topology.Outgoing(region[i]) {
				if u := pair.A.Topology.To(int(h)); !seen[u] && distances[pair.B.Heaviest(images[u])] < tornDistance {
					seen[u], region = true, append(region, u)
				}
			}
		}
		if len(region) > len(largest) {
			largest = region
		}
	}
	return largest
}

// returning keeps those vertices of A that come back from B near themselves.
func returning(pair shape.Pair, m shape.Map, onA [][]float32, vertices []int) []int {
	return slices.DeleteFunc(vertices, func(v int) bool {
		return onA[v][pair.A.Heaviest(m.BToA[pair.B.Heaviest(m.AToB[v])])] >= tornDistance
	})
}

// filled gives each vertex outside a region the image of the region's vertex that is fewest edges away.
func filled(l *shape.Level, images []mesh.SurfacePoint, region []int) []mesh.SurfacePoint {
	outside := slices.Repeat([]bool{true}, len(images))
	for _, v := range region {
		outside[v] = false
	}
	images = slices.Clone(images)
	l.Fill(images, outside)
	return images
}
