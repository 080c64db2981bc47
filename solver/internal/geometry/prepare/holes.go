package prepare

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// patch is a boundary loop and the faces that close it.
type patch struct {
	// loop runs the way that the patch's faces wind.
	loop         []int
	length, area float64
	// The patch's faces are those from first up to last.
	first, last int
}

// closeLoops appends faces to m that close each of its boundary loops, longest first.
func closeLoops(ctx context.Context, m *mesh.Mesh) []patch {
	topology := mesh.NewTopology(m)
	patches := findLoops(m, topology)
	for i := 0; i < len(patches) && ctx.Err() == nil; i++ {
		p := &patches[i]
		p.first = len(m.Faces)
		triangulate(m, topology, p.loop)
		p.last = len(m.Faces)
		for f := p.first; f < p.last; f++ {
			p.area += m.FaceArea(f)
		}
	}
	return patches
}

func findLoops(m *mesh.Mesh, topology *mesh.Topology) []patch {
	next := slices.Repeat([]int{-1}, len(m.Vertices))
	for h := range 3 * len(m.Faces) {
		if topology.Twin(h) < 0 {
			next[topology.To(h)] = topology.From(h)
		}
	}
	var patches []patch
	for start := range next {
		var p patch
		for v := start; next[v] >= 0; v, next[v] = next[v], -1 {
			p.loop = append(p.loop, v)
			p.length += vec.Distance(m.Vertices[v], m.Vertices[next[v]])
		}
		if p.loop != nil {
			patches = append(patches, p)
		}
	}
	slices.SortStableFunc(patches, func(a, b patch) int { return cmp.Compare(b.length, a.length) })
	return patches
}

// small reports whether a loop is by default a gap in a surface of the given area:
// a short loop, a crack, or a face or two of a coarse mesh.
func (p *patch) small(area float64) bool {
	const shortLoop, crackArea, quad, faceArea = 0.12, 1e-3, 4, 1e-2
	return p.length < shortLoop*math.Sqrt(area) || p.area < crackArea*area || len(p.loop) <= quad && p.area < faceArea*area
}

// closeHoles closes the stitched mesh with smooth patches and turns it outward.
func (r *repairer) closeHoles(ctx context.Context) error {
	s := r.surface
	area, realVertices := s.Mesh.Area(), len(s.Mesh.Vertices)
	patches := closeLoops(ctx, s.Mesh)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	r.faces = s.Mesh.Faces[:len(r.sources)]
	r.describeHoles(patches, area)
	// A sheet whose patch is nearly as large as itself has no inside to speak of.
	const mostPatch = 0.6
	solid := s.Mesh.Area()-area < mostPatch*area
	if s.Sheet = !solid; solid && volume(s.Mesh) < 0 || !solid && r.marks.TurnOver {
		r.turnInsideOut()
	}
	s.Hole = slices.Repeat([]int{-1}, len(s.Mesh.Faces))
	if len(patches) > 0 {
		s.Mesh, s.Hole = shapePatches(ctx, s.Mesh, realVertices, patches, solid)
	}
	for f, hole := range s.Hole {
		if hole >= 0 && !s.Holes[hole].Missing {
			s.Hole[f] = -1
		}
	}
	return nil
}

func volume(m *mesh.Mesh) float64 {
	sum := 0.0
	for f, face := range m.Faces {
		sum += r3.Dot(m.AreaNormal(f), r3.Sub(m.Vertices[face[0]], m.Vertices[0])) / 3
	}
	return sum
}

func (r *repairer) turnInsideOut() {
	m := r.surface.Mesh
	for f, face := range m.Faces {
		if f < len(r.sources) {
			r.reverse(f)
		} else {
			m.Faces[f] = [3]int{face[0], face[2], face[1]}
		}
	}
	r.log.add(insideOut, centre(m, 0))
}

func markedVertices(marks Marks) []int { return slices.Sorted(maps.Keys(marks.Missing)) }

// describeHoles lists the loops in the input's numbers and decides their kinds.
func (r *repairer) describeHoles(patches []patch, area float64) {
	touchesPaint := r.touchesPaint()
	holes := make([]Hole, len(patches))
	holeAt := map[int]int{} // by welded vertex; the longest loop has it where loops touch
	for i, p := range patches {
		hole := &holes[i]
		*hole = Hole{Vertex: -1, Length: p.length, Missing: !p.small(area)}
		for _, v := range p.loop {
			v = r.origin[v]
			hole.Loop, hole.Painted = append(hole.Loop, v), hole.Painted || touchesPaint[v]
			if _, taken := holeAt[v]; !taken {
				holeAt[v] = i
				if hole.Vertex < 0 || v < hole.Vertex {
					hole.Vertex = v
				}
			}
		}
		if hole.Vertex < 0 {
			hole.Vertex = hole.Loop[0]
		}
	}
	for _, v := range markedVertices(r.marks) {
		if i, onLoop := holeAt[r.welded[v]]; onLoop {
			holes[i].Missing = r.marks.Missing[v]
		} else if !touchesPaint[r.welded[v]] {
			r.log.add(strayMark, r.input.Vertices[v])
		}
	}
	for i := range holes {
		kind := filledGap
		if holes[i].Missing = holes[i].Missing || holes[i].Painted; holes[i].Missing {
			kind = closedHole
		}
		r.log.add(kind, r.input.Vertices[holes[i].Vertex])
	}
	r.surface.Holes = holes
}
