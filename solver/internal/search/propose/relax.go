package propose

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/program/ilp"
	"meshmatch/solver/mesh"
)

// mostDenseFaces bounds the dense program. A shape with very many handles cannot be decimated that far.
const mostDenseFaces = 500

// solve returns the map of the relaxed integer program under these prices.
func (p *prices) solve(ctx context.Context) (shape.Map, error) {
	if len(p.pair.A.Mesh.Faces)*len(p.pair.B.Mesh.Faces) > mostDenseFaces*mostDenseFaces {
		return p.cheapest(), nil
	}
	pairs, err := ilp.SoftMap(ctx, p.pair.A.Mesh, p.pair.B.Mesh, p.energy())
	if err != nil {
		return shape.Map{}, err
	}
	forward, backward := make([][]partner, len(p.pair.A.Points)), make([][]partner, len(p.pair.B.Points))
	for _, pair := range pairs {
		forward[pair.A] = append(forward[pair.A], partner{int(pair.B), float64(pair.Weight)})
		backward[pair.B] = append(backward[pair.B], partner{int(pair.A), float64(pair.Weight)})
	}
	return shape.Map{AToB: sharpen(forward, p.pair.B), BToA: sharpen(backward, p.pair.A)}, nil
}

// cheapest maps each vertex to its cheapest partner.
func (p *prices) cheapest() shape.Map {
	onA, onB := p.pair.A.Points, p.pair.B.Points
	m := shape.Map{AToB: make([]mesh.SurfacePoint, len(onA)), BToA: make([]mesh.SurfacePoint, len(onB))}
	least := slices.Repeat([]float32{math.MaxFloat32}, len(onB))
	for a := range onA {
		row := p.row(a)
		m.AToB[a] = onB[slices.Index(row, slices.Min(row))]
		for b, price := range row {
			if price < least[b] {
				m.BToA[b], least[b] = onA[a], price
			}
		}
	}
	return m
}

type partner struct {
	vertex int
	weight float64
}

// sharpen gives each vertex the middle of its heaviest cluster of partners.
func sharpen(partners [][]partner, target *shape.Level) []mesh.SurfacePoint {
	images := make([]mesh.SurfacePoint, len(partners))
	for v, list := range partners {
		images[v] = target.Points[0]
		heaviest := 0.0
		for _, centre := range list {
			var middle r3.Vec
			total := 0.0
			for _, p := range list {
				if p.vertex == centre.vertex || target.Topology.Halfedge(centre.vertex, p.vertex) >= 0 {
					middle, total = r3.Add(middle, r3.Scale(p.weight, target.Mesh.Vertices[p.vertex])), total+p.weight
				}
			}
			if total+centre.weight > heaviest {
				heaviest = total + centre.weight
				images[v] = target.Closest(target.Points[centre.vertex].Face, r3.Scale(1/total, middle), target.Normals[centre.vertex])
			}
		}
	}
	return images
}
