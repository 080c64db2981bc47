// Package render draws meshes into images, without a GPU.
//
// A Scene holds surfaces and the Paint on them, a Camera looks at it, and a Frame draws it
// and answers what lies under a pixel. SideBySide does all that for a matched pair.
package render

import (
	"image/color"

	"gonum.org/v1/gonum/spatial/r3"
)

// Scene is what one picture shows.
type Scene struct {
	// Layers are depth-tested against each other. Picking sees the first one only.
	Layers []Layer
	// Lines and Markers lie over the layers, and are faint where a layer hides them.
	Lines   []Line
	Markers []Marker
	// Legend may be nil.
	Legend     *Legend
	Background color.NRGBA
	// Density is the number of pixels to a point. Lines, markers and text grow with it.
	Density float64
}

// Line is a path in space, whose width is in points.
type Line struct {
	Points []r3.Vec
	Colour color.NRGBA
	Width  float64
}

// LabelLift is how far, in points, a label stands above its marker, so as not to hide the place.
const LabelLift = 19

// Marker is a dot in space, or a pin whose head bears a label.
type Marker struct {
	Position r3.Vec
	Colour   color.NRGBA
	Label    string
}

// Layer is a painted surface.
type Layer struct {
	Surface   *Surface
	Paint     Paint
	Wireframe bool
	// Hidden is nil, or says of each face whether it is neither drawn nor picked.
	Hidden []bool
	Ghosts []Ghost
}

// Ghost shows faces of a layer, hidden ones too, as coloured glass: plain at the outline, and nearly clear within.
// Picking passes through it.
type Ghost struct {
	Faces []int
	// Colour has the opacity of the outline.
	Colour color.NRGBA
	// Through shows it even where a layer lies in front.
	Through bool
}

func (l *Layer) hides(face int) bool { return l.Hidden != nil && l.Hidden[face] }

// Paint colours a surface. Every field is optional, and bare surface looks like clay.
type Paint struct {
	// Vertices has a colour for each vertex.
	Vertices []color.NRGBA
	// Faces has a colour for each face, which its alpha lays over the rest.
	Faces []color.NRGBA

	// checker has, for each vertex, a place in a solid checker pattern of unit cells, or NaN for none.
	checker []r3.Vec
	skin    *skin
	// projection, unless nil, covers all but Faces.
	projection *projection
}
