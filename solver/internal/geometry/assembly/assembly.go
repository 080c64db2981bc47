// Package assembly sees a model as a person does, however many pieces it was built from.
//
// Pieces that touch form a body. Each body gives the matcher one closed surface: its main piece if that
// is nearly all there is to see, and otherwise a shell around all. Small and inner parts are carried along.
package assembly

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/mesh"
)

// Marks say which parts of a model count as surface.
type Marks struct {
	prepare.Marks
	// OnlyPart matches Part alone. The other parts follow its nearest surface.
	OnlyPart bool
	// LeftOut indexes Assembly.Parts.
	LeftOut []int
}

// Assembly is a model sorted into bodies and parts. It never changes and is safe for concurrent use.
type Assembly struct {
	Model *mesh.Mesh
	// Parts and Bodies are listed largest first. There is at least one body.
	Parts  []Part
	Bodies []*Body

	marks  Marks
	welded *prepare.Welded
	// partOfFace and partOfVertex index Parts, or are -1.
	partOfFace, partOfVertex []int32
	// barred marks the vertices that can have no partner: those only in faces that are painted or left out.
	barred []bool
	// sight is nil where a single part is matched.
	*sight
}

// Part is a connected piece of a model.
type Part struct {
	prepare.Part
	Role Role

	// body indexes Assembly.Bodies, unless the part is left out.
	body   int
	spread rigid.Spread
	// seen is the area that shows from outside, and facing the sum of its outward area normals.
	seen   float64
	facing r3.Vec
	// loose says that the part lies far from its body.
	loose bool
}

// Role says how a part takes part in a match.
type Role int

// The roles.
const (
	Matched Role = iota
	Carried
	LeftOut
)

var errAllPainted = errors.New("all that is seen of the model is painted as a hole. Erase some of the paint")

// New prepares a model, which must not change afterwards.
func New(ctx context.Context, model *mesh.Mesh, marks Marks) (*Assembly, error) {
	welded, err := prepare.Weld(ctx, model, marks.Marks)
	if err != nil {
		return nil, err
	}
	a := &Assembly{Model: model, marks: marks, welded: welded}
	if err := a.listParts(); err != nil {
		return nil, err
	}
	a.bar()
	kept := a.partsWhere(func(p *Part) bool { return p.Role != LeftOut })
	switch {
	case len(kept) == 0:
		return nil, errors.New("every part is left out of the match. Take at least one back in")
	case marks.OnlyPart:
		return a, a.addOnlyPart(ctx, marks.Part, kept)
	case len(kept) == 1:
		return a, a.addOnlyPart(ctx, kept[0], kept)
	}
	if err := a.look(ctx); err != nil {
		return nil, err
	}
	for _, parts := range a.findBodies(kept) {
		if slices.ContainsFunc(a.facesOf(parts), a.usable) {
			a.newBody(parts)
			continue
		}
		for _, i := range parts {
			a.Parts[i].Role = LeftOut
		}
	}
	if len(a.Bodies) == 0 {
		return nil, errAllPainted
	}
	for _, b := range a.Bodies {
		if err := b.takeSurface(ctx); err != nil {
			return nil, err
		}
	}
	return a, ctx.Err()
}

func (a *Assembly) listParts() error {
	a.partOfFace, a.partOfVertex = slices.Repeat([]int32{-1}, len(a.Model.Faces)), slices.Repeat([]int32{-1}, len(a.Model.Vertices))
	for i, part := range a.welded.Parts {
		a.Parts = append(a.Parts, Part{Part: part, spread: rigid.SpreadOf(a.Model, part.Faces)})
		for _, f := range part.Faces {
			a.partOfFace[f] = int32(i)
			for _, v := range a.Model.Faces[f] {
				a.partOfVertex[v] = int32(i)
			}
		}
	}
	for _, i := range a.marks.LeftOut {
		if i < 0 || i >= len(a.Parts) {
			return fmt.Errorf("part %d is left out, but the mesh has %d parts, numbered from 0", i, len(a.Parts))
		}
		if a.marks.OnlyPart && i == a.marks.Part {
			return fmt.Errorf("part %d is the only one to be matched, but it is left out. Take it back in, or choose another", i)
		}
		a.Parts[i].Role = LeftOut
	}
	return nil
}

func (a *Assembly) partsWhere(wanted func(*Part) bool) (parts []int) {
	for i := range a.Parts {
		if wanted(&a.Parts[i]) {
			parts = append(parts, i)
		}
	}
	return parts
}

func (a *Assembly) facesOf(parts []int) (faces []int) {
	for _, i := range parts {
		faces = append(faces, a.Parts[i].Faces...)
	}
	return faces
}

// areaOf returns the area of some parts, and how much of it is seen.
func (a *Assembly) areaOf(parts []int) (area, seen float64) {
	for _, i := range parts {
		area, seen = area+a.Parts[i].Area, seen+a.Parts[i].seen
	}
	return area, seen
}

// OnlyPart reports whether the marks chose one part to be matched alone.
func (a *Assembly) OnlyPart() bool { return a.marks.OnlyPart }

// OnePoint reports whether two vertices are the same after welding.
func (a *Assembly) OnePoint(u, v int) bool { return a.welded.Vertex[u] == a.welded.Vertex[v] }

// PartAt returns the part of a vertex, or nil for one that no face uses.
func (a *Assembly) PartAt(vertex int) *Part { return a.part(a.partOfVertex[vertex]) }

// PartOf returns the part of a face, or nil for a stray one without area.
func (a *Assembly) PartOf(face int) *Part { return a.part(a.partOfFace[face]) }

func (a *Assembly) part(i int32) *Part {
	if i < 0 {
		return nil
	}
	return &a.Parts[i]
}

func (a *Assembly) bar() {
	a.barred = make([]bool, len(a.Model.Vertices))
	for v, part := range a.partOfVertex {
		a.barred[v] = part >= 0
	}
	for f, face := range a.Model.Faces {
		if a.usable(f) {
			a.barred[face[0]], a.barred[face[1]], a.barred[face[2]] = false, false, false
		}
	}
}

func (a *Assembly) usable(face int) bool {
	part := a.PartOf(face)
	return part != nil && part.Role != LeftOut && !a.welded.Painted[face]
}

// unit is r3.Unit, but leaves zero as it is.
func unit(v r3.Vec) r3.Vec {
	if r3.Norm2(v) == 0 {
		return v
	}
	return r3.Unit(v)
}

// TurnedOver returns the same body of the same model, with every open sheet wound the other way.
func (b *Body) TurnedOver(ctx context.Context) (*Body, error) {
	marks := b.marks
	marks.TurnOver = true
	turned, err := New(ctx, b.Model, marks)
	if err != nil {
		return nil, err
	}
	return turned.Bodies[slices.Index(b.Bodies, b)], nil
}
