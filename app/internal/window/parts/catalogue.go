//go:build !headless

// Package parts lists the named pieces of each model, and lets a person hide them or leave them out of the match.
package parts

import (
	"context"
	"slices"

	"meshmatch/project"
	"meshmatch/solver"
)

// Catalogue names the parts of one model, and finds them. It holds under any marks, and never changes.
type Catalogue struct {
	parts []solver.Part
	names []string
	// ofFace and ofVertex hold a part's index, or -1.
	ofFace, ofVertex []int
}

// NewCatalogue prepares the model, so it can be slow.
func NewCatalogue(ctx context.Context, input project.Input) (*Catalogue, error) {
	shape, err := input.Shape(ctx)
	if err != nil { // marks that leave nothing to match must not take away the means to change them
		input.Marks = solver.Marks{OnlyPart: true}
		if shape, err = input.Shape(ctx); err != nil {
			return nil, err
		}
	}
	m, parts := input.Model, shape.Info().Parts
	c := &Catalogue{
		parts: parts, names: input.PartNames(parts),
		ofFace: slices.Repeat([]int{-1}, len(m.Faces)), ofVertex: slices.Repeat([]int{-1}, len(m.Vertices)),
	}
	for i, part := range parts {
		for _, face := range part.Faces {
			c.ofFace[face] = i
			for _, v := range m.Faces[face] {
				c.ofVertex[v] = i
			}
		}
	}
	return c, nil
}

// NameAt returns the name of the part that a face belongs to, or "". The catalogue may be nil, and the face -1.
func (c *Catalogue) NameAt(face int) string {
	if part := c.partAt(face); part >= 0 {
		return c.names[part]
	}
	return ""
}

func (c *Catalogue) partAt(face int) int {
	if c == nil || face < 0 {
		return -1
	}
	return c.ofFace[face]
}

// where returns the parts for which a condition holds. A nil catalogue has none.
func (c *Catalogue) where(condition func(part int) bool) (parts []int) {
	for part := range c.size() {
		if condition(part) {
			parts = append(parts, part)
		}
	}
	return parts
}

func (c *Catalogue) size() int {
	if c == nil {
		return 0
	}
	return len(c.parts)
}

// share returns how much of the model's area some parts have.
func (c *Catalogue) share(parts []int) float64 {
	some, all := 0.0, 0.0
	for i, part := range c.parts {
		if all += part.Area; has(parts, i) {
			some += part.Area
		}
	}
	return some / all
}

// objectOf returns a part with all its namesakes, such as a sword's blade and grip. A name that
// covers most of the model tells no object from another, so there the part stands alone.
func (c *Catalogue) objectOf(part int) []int {
	if namesakes := c.where(func(other int) bool { return c.names[other] == c.names[part] }); c.share(namesakes) <= 0.5 {
		return namesakes
	}
	return []int{part}
}

// Lists of parts are sorted, and name no part twice.

func has(parts []int, part int) bool {
	_, found := slices.BinarySearch(parts, part)
	return found
}

func hasAll(parts, wanted []int) bool { return len(without(wanted, parts)) == 0 }

func with(parts, added []int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(parts, added))))
}

func without(parts, removed []int) []int {
	return slices.DeleteFunc(slices.Clone(parts), func(part int) bool { return has(removed, part) })
}

// flipped removes some parts if all of them are there, and otherwise adds them.
func flipped(parts, some []int) []int {
	if hasAll(parts, some) {
		return without(parts, some)
	}
	return with(parts, some)
}
