package bijection

import (
	"math"
	"slices"

	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/mesh"
)

// place is a point of a mesh as weights on one, two or three of its vertices. Unlike a
// mesh.SurfacePoint it names no face, so a point of an edge is the same from both sides.
type place struct {
	count    int32
	vertices [3]int32
	weights  [3]float64
}

func corner(v int) place { return place{1, [3]int32{int32(v)}, [3]float64{1}} }

func placeIn(face [3]int, weights [3]float64) (p place) {
	for k, v := range face {
		p.add(corner(v), weights[k])
	}
	return p
}

func (p place) exists() bool { return p.count > 0 }

// add adds a share of a place that lies in one face with p.
func (p *place) add(q place, share float64) {
	for i := 0; i < int(q.count) && share > 0; i++ {
		k := slices.Index(p.vertices[:p.count], q.vertices[i])
		if k < 0 {
			k, p.vertices[p.count] = int(p.count), q.vertices[i]
			p.count++
		}
		p.weights[k] += share * q.weights[i]
	}
}

func between(p, q place, t float64) (mixed place) {
	mixed.add(p, 1-t)
	mixed.add(q, t)
	return mixed
}

// in returns the weights of p in a face, and whether it lies there.
func (p *place) in(face *[3]int) (weights [3]float64, inside bool) {
	for i, v := range p.vertices[:p.count] {
		switch int(v) {
		case face[0]:
			weights[0] = p.weights[i]
		case face[1]:
			weights[1] = p.weights[i]
		case face[2]:
			weights[2] = p.weights[i]
		default:
			return weights, false
		}
	}
	return weights, p.count > 0
}

func (p *place) liesIn(face *[3]int) bool {
	for _, v := range p.vertices[:p.count] {
		if int(v) != face[0] && int(v) != face[1] && int(v) != face[2] {
			return false
		}
	}
	return p.count > 0
}

// at returns p as a point of a face that it lies in.
func (p place) at(faces [][3]int, face int) mesh.SurfacePoint {
	weights, _ := p.in(&faces[face])
	return mesh.SurfacePoint{Face: face, Weights: weights}
}

// onOneEdge reports whether two places have their weight on no more than two vertices.
func onOneEdge(p, q place) bool {
	count := p.count
	for _, v := range q.vertices[:q.count] {
		if !slices.Contains(p.vertices[:p.count], v) {
			count++
		}
	}
	return count <= 2
}

// snapped returns the nearest place on the triangulator's grid that is inside the same edge or face.
func (p place) snapped() place {
	heaviest, rest := slices.Index(p.weights[:], slices.Max(p.weights[:])), 1.0
	for i, w := range p.weights[:p.count] {
		if i != heaviest {
			p.weights[i] = max(1, math.Round(w*net.Unit)) / net.Unit
			rest -= p.weights[i]
		}
	}
	p.weights[heaviest] = rest
	return p
}
