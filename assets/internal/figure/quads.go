package figure

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
)

// quadMesh is a piece at rest, before it becomes a model.
type quadMesh struct {
	vertices []r3.Vec
	quads    [][4]int
}

// relax evens out a closed mesh and settles it on the surface of a solid.
func (m *quadMesh) relax(s solid) {
	const smoothingRounds, settlingRounds = 4, 2
	for round := range smoothingRounds + settlingRounds {
		if round < smoothingRounds {
			m.smooth()
		}
		for v, p := range m.vertices {
			m.vertices[v] = s.settle(p)
		}
	}
}

// smooth moves each vertex half way to the mean of its neighbours.
func (m *quadMesh) smooth() {
	sums, counts := make([]r3.Vec, len(m.vertices)), make([]float64, len(m.vertices))
	for _, quad := range m.quads {
		for k, v := range quad {
			sums[v] = r3.Add(sums[v], m.vertices[quad[(k+1)%4]])
			counts[v]++
		}
	}
	for v, p := range m.vertices {
		m.vertices[v] = between(p, r3.Scale(1/counts[v], sums[v]), 0.5)
	}
}

// addTo makes the mesh a group of a model. It cuts each quad along its shorter diagonal, into triangles 2q and 2q+1.
func (m *quadMesh) addTo(whole *model.Model, name string) {
	offset, group := len(whole.Vertices), len(whole.Groups)
	whole.Vertices, whole.Groups = append(whole.Vertices, m.vertices...), append(whole.Groups, name)
	for _, quad := range m.quads {
		diagonal := func(k int) float64 { return r3.Norm2(r3.Sub(m.vertices[quad[k]], m.vertices[quad[k+2]])) }
		if diagonal(1) < diagonal(0) {
			quad = [4]int{quad[1], quad[2], quad[3], quad[0]}
		}
		for k := range quad {
			quad[k] += offset
		}
		q, first := len(whole.Polygons), 3*len(whole.Faces)
		whole.Faces = append(whole.Faces, [3]int{quad[0], quad[1], quad[2]}, [3]int{quad[0], quad[2], quad[3]})
		whole.FacePolygons, whole.FaceGroups = append(whole.FacePolygons, q, q), append(whole.FaceGroups, group, group)
		whole.Polygons = append(whole.Polygons, []int{first, first + 1, first + 2, first + 5})
	}
}

// cut takes off a limb half way along one of its bones.
type cut struct{ from, to r3.Vec }

type cuts []cut

// limbCuts takes the right arm and the left shin from one model, and the left forearm and the right leg from the other.
var limbCuts = [2]cuts{
	{{mirrored(shoulder), mirrored(elbow)}, {knee, ankle}},
	{{elbow, wrist}, {mirrored(between(hip, knee, 0.4)), mirrored(knee)}},
}

func (c cut) removes(p r3.Vec) bool {
	const limbRadius = 0.07
	share := along(p, c.from, c.to)
	beyond := (share - 0.5) * length(r3.Sub(c.to, c.from))
	withinCone := length(r3.Sub(p, between(c.from, c.to, share))) < limbRadius+beyond // spares the other limbs
	return beyond > 0 && withinCone && p.X*c.to.X > 0
}

func (c cuts) removes(p r3.Vec) bool {
	return slices.ContainsFunc(c, func(one cut) bool { return one.removes(p) })
}

func (c cuts) apply(m *quadMesh) *quadMesh {
	for _, one := range c {
		m = one.apply(m)
	}
	return m
}

// apply drops the quads that lie wholly beyond the cut, and pulls the rim that is left back to it.
func (c cut) apply(m *quadMesh) *quadMesh {
	const rimKept = 0.15 // of its overhang, so that the rim's quads keep some area
	kept := &quadMesh{}
	renumbered := map[int]int{}
	for _, quad := range m.quads {
		if !slices.ContainsFunc(quad[:], func(v int) bool { return !c.removes(m.vertices[v]) }) {
			continue
		}
		for k, v := range quad {
			if _, ok := renumbered[v]; !ok {
				p := m.vertices[v]
				if c.removes(p) {
					p = r3.Sub(p, r3.Scale((1-rimKept)*(along(p, c.from, c.to)-0.5), r3.Sub(c.to, c.from)))
				}
				renumbered[v], kept.vertices = len(kept.vertices), append(kept.vertices, p)
			}
			quad[k] = renumbered[v]
		}
		kept.quads = append(kept.quads, quad)
	}
	return kept
}
