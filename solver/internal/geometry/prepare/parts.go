package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"meshmatch/solver/mesh"
)

// Welded is an input whose seams are closed and whose parts are known. It never changes.
type Welded struct {
	// Parts lists the connected parts, largest first.
	Parts []Part
	// Vertex gives each input vertex the one that stands for it.
	Vertex []int
	// Painted marks the input faces that are missing surface.
	Painted []bool

	state        repairer
	touchesPaint []bool
}

// Weld is the first half of Repair. It does not look at the part that marks choose.
func Weld(ctx context.Context, input *mesh.Mesh, marks Marks) (*Welded, error) {
	if err := validate(input, marks); err != nil {
		return nil, err
	}
	r := &repairer{input: input, marks: marks}
	if err := r.run(ctx, r.takeFaces, r.weld); err != nil {
		return nil, err
	}
	if r.parts = r.findParts(); len(r.parts) == 0 || r.parts[0].Area < smallestArea {
		return nil, errNoArea
	}
	return &Welded{Parts: r.parts, Vertex: r.welded, Painted: r.painted, state: *r, touchesPaint: r.touchesPaint()}, nil
}

// Notes says what welding did. The notes of a Surface repeat these.
func (w *Welded) Notes() []Note { return w.state.log.notes() }

// choosePart keeps the unpainted faces of the chosen part.
func (r *repairer) choosePart(context.Context) error {
	if r.marks.Part < 0 || r.marks.Part >= len(r.parts) {
		return fmt.Errorf("part %d is chosen, but the mesh has %d parts, numbered from 0", r.marks.Part, len(r.parts))
	}
	chosen := make([]bool, len(r.input.Faces))
	for _, f := range r.parts[r.marks.Part].Faces {
		chosen[f] = !r.painted[f]
	}
	if r.keep(func(f int) bool { return chosen[r.sources[f].face] }); len(r.faces) == 0 {
		return errors.New("every face of the matched part is painted as a hole. Erase some of the paint")
	}
	return nil
}

// findParts groups the input faces by shared vertices. A dropped face goes with the part it touches, if any.
func (r *repairer) findParts() []Part {
	joined := newSets(len(r.welded))
	for _, face := range r.faces {
		joined.join(face[0], face[1], false)
		joined.join(face[0], face[2], false)
	}
	var parts []Part
	partOf := make([]int32, len(r.welded)) // by root, counting from 1
	for f, face := range r.faces {
		root := joined.root(face[0])
		if partOf[root] == 0 {
			parts = append(parts, Part{})
			partOf[root] = int32(len(parts))
		}
		parts[partOf[root]-1].Area += r.input.FaceArea(r.sources[f].face)
	}
	for f, face := range r.input.Faces {
		if part := partOf[joined.root(r.welded[face[0]])]; part > 0 {
			parts[part-1].Faces = append(parts[part-1].Faces, f)
		}
	}
	slices.SortStableFunc(parts, func(a, b Part) int { return cmp.Compare(b.Area, a.Area) })
	return parts
}

// touchesPaint marks the welded vertices of painted faces.
func (r *repairer) touchesPaint() []bool {
	touches := make([]bool, len(r.welded))
	for f, face := range r.input.Faces {
		if r.painted[f] {
			touches[r.welded[face[0]]], touches[r.welded[face[1]]], touches[r.welded[face[2]]] = true, true, true
		}
	}
	return touches
}
