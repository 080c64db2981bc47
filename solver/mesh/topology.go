package mesh

// Topology answers adjacency queries on a mesh.
//
// Halfedge 3f+k of face f runs from its corner k to the next corner.
type Topology struct {
	faces    [][3]int
	twins    []int32
	outStart []int32
	out      []int32
}

// NewTopology indexes the faces of m, which must not change afterwards.
// It takes time linear in the faces while valences are bounded.
func NewTopology(m *Mesh) *Topology {
	t := &Topology{
		faces:    m.Faces,
		twins:    make([]int32, 3*len(m.Faces)),
		outStart: make([]int32, len(m.Vertices)+1),
		out:      make([]int32, 3*len(m.Faces)),
	}
	for h := range t.out {
		t.outStart[t.From(h)+1]++
	}
	for v := range m.Vertices {
		t.outStart[v+1] += t.outStart[v]
	}
	filled := make([]int32, len(m.Vertices))
	for h := range t.out {
		v := t.From(h)
		t.out[t.outStart[v]+filled[v]] = int32(h)
		filled[v]++
	}
	for h := range t.twins {
		t.twins[h] = int32(t.Halfedge(t.To(h), t.From(h)))
	}
	return t
}

// From returns the vertex where a halfedge starts.
func (t *Topology) From(h int) int { return t.faces[h/3][h%3] }

// To returns the vertex where a halfedge ends.
func (t *Topology) To(h int) int { return t.faces[h/3][(h+1)%3] }

// Twin returns the halfedge that runs the other way, or -1 on a boundary.
// On a non-manifold edge it returns the first such halfedge.
func (t *Topology) Twin(h int) int { return int(t.twins[h]) }

// Outgoing returns the halfedges that start at v, in ascending order. The caller must not change them.
func (t *Topology) Outgoing(v int) []int32 { return t.out[t.outStart[v]:t.outStart[v+1]] }

// Halfedge returns the first halfedge from one vertex to another, or -1.
func (t *Topology) Halfedge(from, to int) int {
	for _, h := range t.Outgoing(from) {
		if t.To(int(h)) == to {
			return int(h)
		}
	}
	return -1
}
