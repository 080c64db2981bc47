// Package net edits the connectivity of an oriented triangulation that may have rims, and marked lines.
package net

import (
	"iter"
	"slices"

	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/mesh"
)

// None is the twin of a halfedge on a rim, and the label of one that is on no line.
const None = -1

// Net is a triangulation. Halfedge 3f+k of face f runs from its corner k to the next corner.
type Net struct {
	Faces [][3]int
	// Parents holds a number of the caller's for each face. The pieces of a split face keep it.
	Parents []int
	// Twins and Labels are by halfedge. The halves of a split halfedge keep its label.
	Twins, Labels []int

	// out holds a halfedge that starts at each vertex, or None.
	out []int
}

// New takes over faces, which must have at most one halfedge from any vertex to another.
func New(vertices int, faces [][3]int, parents []int) Net {
	n := Net{Faces: faces, Twins: make([]int, 3*len(faces))}
	first := make([]int32, vertices+2)
	for _, face := range faces {
		first[face[0]+2]++
		first[face[1]+2]++
		first[face[2]+2]++
	}
	for v := range vertices {
		first[v+2] += first[v+1]
	}
	spokes := make([][2]int32, len(n.Twins))
	for h := range n.Twins {
		at := &first[n.From(h)+1]
		spokes[*at] = [2]int32{int32(h), int32(n.To(h))}
		*at++
	}
	for h := range n.Twins {
		n.Twins[h] = None
		from, to := n.From(h), n.To(h)
		for _, spoke := range spokes[first[to]:first[to+1]] {
			if int(spoke[1]) == from {
				n.Twins[h] = int(spoke[0])
				break
			}
		}
	}
	return Joined(vertices, faces, parents, n.Twins)
}

// Joined is New for faces whose twins are known.
func Joined(vertices int, faces [][3]int, parents, twins []int) Net {
	n := Net{Faces: faces, Parents: parents, Twins: twins, Labels: make([]int, len(twins), cap(twins))}
	for h := range n.Labels {
		n.Labels[h] = None
	}
	n.index(vertices)
	return n
}

func (n *Net) index(vertices int) {
	n.out = slices.Grow(n.out[:0], vertices)
	for range vertices {
		n.out = append(n.out, None)
	}
	for f := range n.Faces {
		for k, v := range &n.Faces[f] {
			n.out[v] = 3*f + k
		}
	}
}

// Reset makes n the one face of vertices 0, 1 and 2, and keeps its memory.
func (n *Net) Reset(vertices int) {
	n.Faces, n.Parents = append(n.Faces[:0], [3]int{0, 1, 2}), append(n.Parents[:0], 0)
	n.Twins, n.Labels = append(n.Twins[:0], None, None, None), append(n.Labels[:0], None, None, None)
	n.index(vertices)
}

// From returns the vertex where h starts.
func (n *Net) From(h int) int { return n.Faces[uint(h)/3][uint(h)%3] }

// To returns the vertex where h ends.
func (n *Net) To(h int) int { return n.From(halfedge.Next(h)) }

// Apex returns the vertex of h's face that is not on h.
func (n *Net) Apex(h int) int { return n.From(halfedge.Previous(h)) }

// Around yields the halfedges that start at v.
func (n *Net) Around(v int) iter.Seq[int] {
	return func(yield func(int) bool) {
		first := n.out[v]
		for h := first; h != None; {
			if !yield(h) {
				return
			}
			if h = n.Twins[halfedge.Previous(h)]; h == first {
				return
			}
		}
		for h := first; h != None && n.Twins[h] != None; {
			if h = halfedge.Next(n.Twins[h]); !yield(h) {
				return
			}
		}
	}
}

// Between returns the halfedge from one vertex to another, or None.
func (n *Net) Between(from, to int) int {
	for h := range n.Around(from) {
		if n.To(h) == to {
			return h
		}
	}
	return None
}

// Successor returns the labelled halfedge that follows the labelled h round the region on their left.
func (n *Net) Successor(h int) int {
	for h = halfedge.Next(h); n.Labels[h] == None; {
		h = halfedge.Next(n.Twins[h])
	}
	return h
}

// Regions numbers the sets of faces that no labelled edge separates, and lists the faces of each.
func (n *Net) Regions() (of []int, faces [][]int) {
	of = make([]int, len(n.Faces))
	for f := range of {
		of[f] = None
	}
	order := make([]int, 0, len(of))
	for seed := range of {
		if of[seed] != None {
			continue
		}
		first := len(order)
		of[seed], order = len(faces), append(order, seed)
		for i := first; i < len(order); i++ {
			for h := 3 * order[i]; h < 3*order[i]+3; h++ {
				if twin := n.Twins[h]; n.Labels[h] == None && twin != None && of[twin/3] == None {
					of[twin/3], order = len(faces), append(order, twin/3)
				}
			}
		}
		faces = append(faces, order[first:len(order):len(order)])
	}
	return of, faces
}

// Open returns a region cut loose along its labelled edges, which become its rims, and the vertex
// of n behind each of its own. Its face i is faces[i].
func (n *Net) Open(faces []int) (open Net, origins []int) {
	own := placesIn(faces)
	open = Net{
		Faces: make([][3]int, 0, len(faces)), Parents: make([]int, 0, len(faces)), Twins: make([]int, 0, 3*len(faces)), Labels: make([]int, 0, 3*len(faces)),
		out: make([]int, 0, len(faces)+2),
	}
	origins = make([]int, 0, len(faces)+2)
	for _, f := range faces {
		open.Faces, open.Parents = append(open.Faces, [3]int{None, None, None}), append(open.Parents, n.Parents[f])
		for h := 3 * f; h < 3*f+3; h++ {
			twin := None
			if n.Labels[h] == None {
				twin = 3*own(n.Twins[h]/3) + n.Twins[h]%3
			}
			open.Twins, open.Labels = append(open.Twins, twin), append(open.Labels, n.Labels[h])
		}
	}
	for h := range open.Twins {
		if open.From(h) != None {
			continue
		}
		v := len(origins)
		open.out, origins = append(open.out, h), append(origins, n.Faces[faces[h/3]][h%3])
		for spoke := range open.Around(v) {
			open.Faces[spoke/3][spoke%3] = v
		}
	}
	return open, origins
}

// placesIn returns the inverse of a list. Most regions are too small to pay for a map.
func placesIn(list []int) func(item int) int {
	const short = 64
	if len(list) <= short {
		return func(item int) int { return slices.Index(list, item) }
	}
	places := make(map[int]int, len(list))
	for i, item := range list {
		places[item] = i
	}
	return func(item int) int { return places[item] }
}

// Uses reports whether a vertex is in any face.
func (n *Net) Uses(v int) bool { return n.out[v] != None }

// Corner returns a vertex as a point of one of its faces.
func (n *Net) Corner(v int) mesh.SurfacePoint {
	p := mesh.SurfacePoint{Face: n.out[v] / 3}
	p.Weights[n.out[v]%3] = 1
	return p
}
