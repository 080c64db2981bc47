package propose

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/kernel"
)

// trunk is a level with a weight for how central each vertex is. Limbs move, but
// the trunk keeps its form, so that the trunks of two poses can be aligned rigidly.
type trunk struct {
	*shape.Level
	// centrality is at most 1, and falls where a vertex is remote or the shape is thin.
	centrality []float64
	// weights is centrality times area, and sums to 1.
	weights []float64
	centre  r3.Vec
	cloud   kernel.Cloud
}

func newTrunk(ctx context.Context, l *shape.Level) (*trunk, error) {
	const remotenessPower, thinnessPower = 3, 2
	table, err := l.DistanceTable(ctx)
	if err != nil {
		return nil, err
	}
	d, err := l.Shape.Descriptors(ctx)
	if err != nil {
		return nil, err
	}
	t := &trunk{Level: l, centrality: remoteness(l, table), weights: make([]float64, len(table))}
	least := floats.Min(t.centrality)
	for v, distance := range t.centrality {
		t.centrality[v] = math.Pow(least/distance, remotenessPower)
	}
	t.setWeights()
	thickness := l.Sample(d.Level, d.Thickness)[0]
	usual := floats.Dot(t.weights, thickness)
	for v, logarithm := range thickness {
		t.centrality[v] *= math.Exp(thinnessPower * min(0, logarithm-usual))
	}
	t.setWeights()
	for v, p := range l.Mesh.Vertices {
		t.centre = r3.Add(t.centre, r3.Scale(t.weights[v], p))
	}
	t.cloud = kernel.NewCloud(len(l.Points), func(v int) kernel.Oriented { return oriented(l.Mesh.Vertices[v], l.Normals[v]) })
	return t, nil
}

func oriented(p, normal r3.Vec) kernel.Oriented {
	n := r3.Scale(normalLength, normal)
	return kernel.Oriented{float32(p.X), float32(p.Y), float32(p.Z), float32(n.X), float32(n.Y), float32(n.Z)}
}

func (t *trunk) setWeights() {
	floats.MulTo(t.weights, t.centrality, t.Areas)
	floats.Scale(1/floats.Sum(t.weights), t.weights)
}

// remoteness returns the mean distance from each vertex to the rest of the surface.
func remoteness(l *shape.Level, table [][]float32) []float64 {
	means := make([]float64, len(table))
	for v, row := range table {
		for u, distance := range row {
			means[v] += l.Areas[u] * float64(distance)
		}
	}
	return means
}

// axes returns the principal axes of the trunk, as a right-handed frame.
func (t *trunk) axes() rigid.Matrix {
	var moments rigid.Matrix
	for v, p := range t.Mesh.Vertices {
		p = r3.Sub(p, t.centre)
		moments.AddOuter(r3.Scale(t.weights[v], p), p)
	}
	_, axes := moments.Eigen()
	return axes
}
