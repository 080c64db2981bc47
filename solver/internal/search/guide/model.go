package guide

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/assembly"
	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/geometry/spectral"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// Model is a model made ready for corrections. It is safe for concurrent use.
type Model struct {
	*assembly.Assembly
	// walker and locator hold the usable faces alone. Numbers gives each its face of the model, and usable leads back, or is -1.
	walker          *decimate.Walker
	locator         *mesh.Locator
	numbers, usable []int
	// onRim marks the welded vertices at which a piece ends.
	onRim   []bool
	normals []r3.Vec
	// springs joins welded vertices along edges, and across the gaps between pieces. Its weights are positive.
	springs *sparse.Matrix
	order   sparse.Ordering
}

// NewModel takes time about linear in the faces.
func NewModel(ctx context.Context, a *assembly.Assembly) (*Model, error) {
	const weakestSpring = 0.05
	m := &Model{Assembly: a, usable: slices.Repeat([]int{-1}, len(a.Model.Faces)), onRim: make([]bool, len(a.Model.Vertices))}
	surface := &mesh.Mesh{Vertices: a.Model.Vertices}
	surface.Faces, m.numbers = a.UsableFaces()
	m.walker, m.locator = decimate.NewWalker(surface), mesh.NewLocator(surface)
	m.normals = surface.VertexNormals()
	for i, f := range m.numbers {
		m.usable[f] = i
	}
	for h := range 3 * len(surface.Faces) {
		if t := m.walker.Topology; t.Twin(h) < 0 {
			m.onRim[t.From(h)], m.onRim[t.To(h)] = true, true
		}
	}
	springs, err := m.bridges(ctx)
	if err != nil {
		return nil, err
	}
	laplacian := spectral.NewLaplacian(surface)
	m.order = laplacian.Order
	bridged := len(springs) > 0
	for v := range surface.Vertices {
		neighbours, values := laplacian.Stiffness.Row(v)
		for k, u := range neighbours {
			if int(u) < v {
				springs = append(springs, sparse.Entry{Row: int32(v), Column: u, Value: max(-values[k], weakestSpring)})
			}
		}
	}
	if m.springs = sparse.New(len(surface.Vertices), springs); bridged {
		m.order = sparse.Dissect(m.springs)
	}
	return m, ctx.Err()
}

// bridges ties each vertex of a matched part to the nearest larger one that it touches, so that a correction does not tear at a collar.
// A carried part, such as an eye, keeps to its own partner.
func (m *Model) bridges(ctx context.Context) (springs []sparse.Entry, err error) {
	const gapShare, strength = 0.01, 0.3
	gap := gapShare * math.Sqrt(m.Model.Area())
	var larger []*mesh.Mesh
	var locators []*mesh.Locator
	var boxes []r3.Box
	done := make([]bool, len(m.Model.Vertices))
	for _, part := range m.Parts {
		piece := &mesh.Mesh{Vertices: m.Model.Vertices}
		for _, f := range part.Faces {
			if part.Role == assembly.Matched && m.usable[f] >= 0 {
				piece.Faces = append(piece.Faces, m.walker.Mesh.Faces[m.usable[f]])
			}
		}
		for f := 0; f < 3*len(piece.Faces) && len(larger) > 0 && ctx.Err() == nil; f++ {
			v := piece.Faces[f/3][f%3]
			for i := 0; i < len(larger) && !done[v]; i++ {
				if !boxes[i].Contains(piece.Vertices[v]) {
					continue
				}
				if p := locators[i].Nearest(piece.Vertices[v], nil); vec.Distance(larger[i].Position(p), piece.Vertices[v]) < gap {
					springs, done[v] = append(springs, sparse.Entry{Row: int32(v), Column: int32(larger[i].NearestVertex(p)), Value: strength}), true
				}
			}
			done[v] = true
		}
		if len(piece.Faces) > 0 && len(m.Parts) > 1 {
			box, margin := piece.Bounds(), r3.Vec{X: gap, Y: gap, Z: gap}
			larger, locators = append(larger, piece), append(locators, mesh.NewLocator(piece))
			boxes = append(boxes, r3.Box{Min: r3.Sub(box.Min, margin), Max: r3.Add(box.Max, margin)})
		}
	}
	return springs, ctx.Err()
}

// corners returns the welded vertices of a point's face.
func (m *Model) corners(p mesh.SurfacePoint) [3]int {
	face := m.Model.Faces[p.Face]
	return [3]int{m.Welded(face[0]), m.Welded(face[1]), m.Welded(face[2])}
}

// walk goes over the surface from a point to the place that is locally nearest to q.
func (m *Model) walk(from mesh.SurfacePoint, q r3.Vec) mesh.SurfacePoint {
	if m.usable[from.Face] < 0 {
		return from
	}
	return m.inModel(m.walker.Closest(m.usable[from.Face], q, r3.Vec{}))
}

// slide moves a point by the part of a step that runs along the surface. The rest would lead from a throat into the mouth.
// Where its piece ends, it goes on over the next.
func (m *Model) slide(from mesh.SurfacePoint, step r3.Vec) mesh.SurfacePoint {
	var normal r3.Vec
	for k, v := range m.corners(from) {
		normal = vec.AddScaled(normal, from.Weights[k], m.normals[v])
	}
	if normal != (r3.Vec{}) {
		step = vec.AddScaled(step, -r3.Dot(step, normal)/r3.Norm2(normal), normal)
	}
	q := r3.Add(m.Model.Position(from), step)
	p := m.walk(from, q)
	if len(m.Parts) == 1 || m.usable[p.Face] < 0 || m.PartOf(p.Face).Role != assembly.Matched {
		return p
	}
	for k, v := range m.corners(p) {
		if p.Weights[k] > 0 && !m.onRim[v] {
			return p
		}
	}
	body := m.BodyOf(m.PartOf(p.Face))
	return m.inModel(m.locator.Nearest(q, func(f int) bool {
		part := m.PartOf(m.numbers[f])
		return m.numbers[f] == p.Face || part.Role == assembly.Matched && m.BodyOf(part) == body && r3.Dot(m.walker.Normals[f], normal) > 0
	}))
}

// inModel renumbers a point of the usable faces.
func (m *Model) inModel(p mesh.SurfacePoint) mesh.SurfacePoint {
	p.Face = m.numbers[p.Face]
	return p
}
