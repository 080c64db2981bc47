package product

import "meshmatch/solver/mesh"

// Side numbers the arcs of one closed mesh. An arc is a halfedge or a loop that stays at a vertex.
//
// Arc k·F+f leaves corner k of face f, and arc 3·F+v is the loop at v. With that order the
// arcs that follow a run of arcs round their faces form a run too, which dense sweeps rely on.
type Side struct {
	Mesh              *mesh.Mesh
	From, To, Reverse []int32
	// Edges holds one halfedge of each edge, the lower of the two.
	Edges []int32
}

// Walk is a closed walk of three arcs: a face, or an edge or vertex as a degenerate triangle.
type Walk struct {
	Arcs [3]int32
	Face int32 // -1 if degenerate
}

func newSide(m *mesh.Mesh) *Side {
	faces := len(m.Faces)
	arcs := 3*faces + len(m.Vertices)
	s := &Side{Mesh: m, From: make([]int32, arcs), To: make([]int32, arcs), Reverse: make([]int32, arcs)}
	topology := mesh.NewTopology(m)
	for arc := range 3 * faces {
		halfedge := 3*(arc%faces) + arc/faces
		twin := topology.Twin(halfedge)
		s.From[arc], s.To[arc] = int32(topology.From(halfedge)), int32(topology.To(halfedge))
		s.Reverse[arc] = int32(twin%3*faces + twin/3)
		if int32(arc) < s.Reverse[arc] {
			s.Edges = append(s.Edges, int32(arc))
		}
	}
	for v := range int32(len(m.Vertices)) {
		loop := s.loop(v)
		s.From[loop], s.To[loop], s.Reverse[loop] = v, v, loop
	}
	return s
}

// Halfedges returns the number of arcs that are not loops.
func (s *Side) Halfedges() int { return 3 * len(s.Mesh.Faces) }

// Leaving lists the halfedges out of each vertex.
func (s *Side) Leaving() [][]int32 {
	leaving := make([][]int32, len(s.Mesh.Vertices))
	for arc, from := range s.From[:s.Halfedges()] {
		leaving[from] = append(leaving[from], int32(arc))
	}
	return leaving
}

func (s *Side) loop(v int32) int32 { return int32(s.Halfedges()) + v }

func (s *Side) next(arc int32) int32 { return (arc + int32(len(s.Mesh.Faces))) % int32(s.Halfedges()) }

func (s *Side) faceWalk(arc int32) Walk {
	return Walk{Arcs: [3]int32{arc, s.next(arc), s.next(s.next(arc))}, Face: arc % int32(len(s.Mesh.Faces))}
}

// edgeWalk goes along a halfedge at the given step, comes back, and waits.
func (s *Side) edgeWalk(arc int32, step int) Walk {
	walk := Walk{Face: -1}
	walk.Arcs[step], walk.Arcs[(step+1)%3], walk.Arcs[(step+2)%3] = arc, s.Reverse[arc], s.loop(s.From[arc])
	return walk
}

func (s *Side) vertexWalks() []Walk {
	walks := make([]Walk, len(s.Mesh.Vertices))
	for v := range walks {
		loop := s.loop(int32(v))
		walks[v] = Walk{Arcs: [3]int32{loop, loop, loop}, Face: -1}
	}
	return walks
}

// cells lists the closed walks up to rotation: the faces, then an edge walk for each halfedge, then the vertices.
func (s *Side) cells() []Walk {
	var cells []Walk
	for f := range s.Mesh.Faces {
		cells = append(cells, s.faceWalk(int32(f)))
	}
	for arc := range s.Halfedges() {
		cells = append(cells, s.edgeWalk(int32(arc), 0))
	}
	return append(cells, s.vertexWalks()...)
}

// walks lists every closed walk: a face walk from each halfedge, then for each of the
// three steps an edge walk for each halfedge, then the vertices.
func (s *Side) walks() []Walk {
	var walks []Walk
	for arc := range s.Halfedges() {
		walks = append(walks, s.faceWalk(int32(arc)))
	}
	for step := range 3 {
		for arc := range s.Halfedges() {
			walks = append(walks, s.edgeWalk(int32(arc), step))
		}
	}
	return append(walks, s.vertexWalks()...)
}

func (s *Side) corners(w Walk) [3]int32 {
	return [3]int32{s.From[w.Arcs[0]], s.From[w.Arcs[1]], s.From[w.Arcs[2]]}
}

func (s *Side) halves(walks []Walk) []Half {
	halves := make([]Half, len(walks))
	for i, w := range walks {
		halves[i] = Half{Corners: s.corners(w), Face: w.Face}
	}
	return halves
}

func (s *Side) byStart(walks []Walk) [][]int32 {
	lists := make([][]int32, len(s.Mesh.Vertices))
	for i, w := range walks {
		lists[s.From[w.Arcs[0]]] = append(lists[s.From[w.Arcs[0]]], int32(i))
	}
	return lists
}
