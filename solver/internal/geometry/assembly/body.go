package assembly

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/mesh"
)

// Body is the parts of a model that hang together, with the closed surface that is matched for them.
type Body struct {
	Surface *prepare.Surface
	// Places puts each vertex of the model on the Surface. One that is painted, left out or of another body has no place.
	Places []mesh.SurfacePoint
	// Holes are the body's boundary loops, in the model's vertex numbers.
	Holes []Hole
	// Area is that of the body's parts.
	Area float64

	*Assembly
	parts []int
	// cover is nil if the Surface is one of the parts.
	cover *cover
}

// Hole is a boundary loop of a model.
type Hole struct {
	prepare.Hole
	// Patch indexes the holes of the body's Surface. It is -1 for a loop that a shell closes over.
	Patch int
}

// HasShell reports whether the Surface was made around the parts, and is not one of them.
func (b *Body) HasShell() bool { return b.cover != nil }

// Patches returns the faces that close the holes of the Surface. Those of a shell's handles are not the model's.
func (b *Body) Patches() *mesh.Mesh {
	return b.Surface.Patches(func(hole int) bool { return hole >= 0 || b.cover == nil })
}

func (a *Assembly) newBody(parts []int) *Body {
	b := &Body{Assembly: a, parts: parts}
	b.Area, _ = a.areaOf(parts)
	for _, i := range parts {
		a.Parts[i].body = len(a.Bodies)
	}
	a.Bodies = append(a.Bodies, b)
	return b
}

func (a *Assembly) addOnlyPart(ctx context.Context, part int, parts []int) error {
	for _, i := range parts {
		if i != part {
			a.Parts[i].Role = Carried
		}
	}
	return a.newBody(parts).takePart(ctx, part)
}

func (b *Body) takeSurface(ctx context.Context) error {
	if main := b.chooseRoles(b.parts); main >= 0 {
		return b.takePart(ctx, main)
	}
	return b.takeShell(ctx)
}

func (b *Body) takePart(ctx context.Context, part int) (err error) {
	if b.Surface, err = b.welded.Repair(ctx, part); err != nil {
		return err
	}
	for i, hole := range b.Surface.Holes {
		b.Holes = append(b.Holes, Hole{hole, i})
	}
	b.Places = slices.Clone(b.Surface.FromInput)
	for v := range b.Places {
		if !b.Holds(v) {
			b.Places[v] = mesh.Nowhere()
		}
	}
	return nil
}

// Holds reports whether a vertex of the model is of this body.
func (b *Body) Holds(vertex int) bool { return b.BodyOf(b.PartAt(vertex)) == b }

// BodyOf returns the body that a part is of, or nil if it is left out. What is of no part is of the largest.
func (a *Assembly) BodyOf(part *Part) *Body {
	switch {
	case part == nil:
		return a.Bodies[0]
	case part.Role == LeftOut:
		return nil
	}
	return a.Bodies[part.body]
}

// PlaceFace returns the point of the Surface that stands for the middle of one of the body's faces, unless that is in a hole.
func (b *Body) PlaceFace(face int) mesh.SurfacePoint { return b.PlacePoint(prepare.MiddleOf(face)) }

// PlacePoint is PlaceFace for any point of a face.
func (b *Body) PlacePoint(p mesh.SurfacePoint) mesh.SurfacePoint {
	switch {
	case b.welded.Painted[p.Face]:
		return mesh.Nowhere()
	case b.cover != nil:
		return b.onShell(b.Model.Position(p), unit(b.outwardOf(p.Face)))
	}
	return b.orNearest(b.Surface.PointFromInput(p), b.PartOf(p.Face), b.Model.Position(p))
}

// PlaceVertex is PlaceFace for a vertex.
func (b *Body) PlaceVertex(vertex int) mesh.SurfacePoint {
	if b.barred[vertex] {
		return mesh.Nowhere()
	}
	return b.orNearest(b.Places[vertex], b.PartAt(vertex), b.Model.Vertices[vertex])
}

// orNearest gives a place to a point of a part that lies deep in a hole of the Surface, as teeth do.
func (b *Body) orNearest(p mesh.SurfacePoint, part *Part, position r3.Vec) mesh.SurfacePoint {
	if p.Exists() || part == nil || part.Role != Carried {
		return p
	}
	return b.Surface.NearestReal(position)
}

// Notes says what was done to the model's private copy.
func (a *Assembly) Notes() []prepare.Note {
	var notes []prepare.Note
	add := func(more ...prepare.Note) {
		for _, note := range more {
			if !slices.ContainsFunc(notes, func(n prepare.Note) bool { return n.Description == note.Description }) {
				notes = append(notes, note)
			}
		}
	}
	note := func(parts []int, one, many string) {
		const mostPlaces = 512
		n := prepare.Note{Description: one}
		if len(parts) > 1 {
			n.Description = fmt.Sprintf(many, len(parts))
		}
		for _, i := range parts[:min(len(parts), mostPlaces)] {
			n.Places = append(n.Places, a.Model.Position(prepare.MiddleOf(a.Parts[i].Faces[0])))
		}
		if len(parts) > 0 {
			add(n)
		}
	}
	add(a.welded.Notes()...)
	for _, b := range a.Bodies {
		if b.cover == nil {
			add(b.Surface.Notes...)
		} else {
			note(b.shelled(), "Made one shell around 1 part", "Made one shell around %d parts")
		}
	}
	if len(a.Bodies) > 1 {
		n := prepare.Note{Description: fmt.Sprintf("Found %d separate bodies", len(a.Bodies))}
		for _, b := range a.Bodies {
			n.Places = append(n.Places, b.Surface.Mesh.Vertices[0])
		}
		add(n)
	}
	carried := a.partsWhere(func(p *Part) bool { return p.Role == Carried })
	if a.marks.OnlyPart {
		note(carried, "1 other part follows the nearest surface of the matched part", "%d other parts follow the nearest surface of the matched part")
	} else {
		note(carried, "1 small or inner part keeps its shape", "%d small or inner parts keep their shape")
	}
	return notes
}
