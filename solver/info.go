package solver

import "gonum.org/v1/gonum/spatial/r3"

// Info describes a mesh and what matching repairs in its private copy.
type Info struct {
	// Parts lists the connected parts after welding, largest first. Only their roles depend on the marks.
	Parts []Part
	// Genus and Holes belong to what is matched: all bodies, or the one part that the marks choose.
	Genus   int
	Holes   []Hole
	Repairs []Repair
}

// Part is a connected piece of a mesh.
type Part struct {
	Faces []int
	Area  float64
	Role  PartRole
}

// PartRole says how a part takes part in a match.
type PartRole string

// The roles.
const (
	// PartMatched is surface that the match is solved on.
	PartMatched PartRole = "matched"
	// PartCarried is a small or inner part, such as an eye, which keeps its shape.
	PartCarried PartRole = "carried"
	// PartLeftOut is a part of Marks.LeftOut, which has no partner.
	PartLeftOut PartRole = "left-out"
)

// Hole is a boundary loop.
type Hole struct {
	// Vertex is a vertex of this loop that names it in Marks.Loops.
	Vertex int
	// Loop lists the vertices in order.
	Loop   []int
	Length float64
	Kind   HoleKind
	// Painted says that the loop borders faces of Marks.Faces.
	Painted bool
}

// Repair is one kind of change made to the private copy of a mesh.
type Repair struct {
	// Description says what was done, in plain words.
	Description string
	// Places holds some of the positions where it was done.
	Places []r3.Vec
}
