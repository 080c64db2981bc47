package geodesic

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// The mesh under test is a soup of the triangles that the oracle sees connected.
func TestDistancesAgreeWithFloydWarshall(t *testing.T) {
	const vertices, faces, limit = 40, 25, 2.0
	random := rand.New(rand.NewPCG(1, 2))
	var positions []r3.Vec
	for range vertices {
		positions = append(positions, r3.Vec{X: random.Float64(), Y: random.Float64(), Z: random.Float64()})
	}
	soup, oracle := &mesh.Mesh{}, simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	var original []int64
	for f := range faces {
		corners := random.Perm(vertices)[:3]
		soup.Faces = append(soup.Faces, [3]int{3 * f, 3*f + 1, 3*f + 2})
		for k, v := range corners {
			u := corners[(k+1)%3]
			soup.Vertices, original = append(soup.Vertices, positions[v]), append(original, int64(v))
			oracle.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(u), T: simple.Node(v), W: r3.Norm(r3.Sub(positions[u], positions[v]))})
		}
	}
	var pairs [][2]int
	for i := range len(original) * len(original) {
		pairs = append(pairs, [2]int{i / len(original), i % len(original)})
	}
	got, err := Distances(t.Context(), soup, pairs, limit)
	if err != nil {
		t.Fatal(err)
	}
	shortest, _ := path.FloydWarshall(oracle)
	for i, pair := range pairs {
		if want := min(shortest.Weight(original[pair[0]], original[pair[1]]), limit); math.Abs(got[i]-want) > 1e-12 {
			t.Fatalf("%v: got %v, want %v", pair, got[i], want)
		}
	}
}
