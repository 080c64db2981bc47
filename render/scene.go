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
	Layers     []Layer
	Background color.NRGBA
}

// Layer is a painted surface.
type Layer struct {
	Surface   *Surface
	Paint     Paint
	Wireframe bool
}

// Paint colours a surface. Every field is optional, and bare surface looks like clay.
type Paint struct {
	// Vertices has a colour for each vertex.
	Vertices []color.NRGBA
	// Checker has, for each vertex, a place in a solid checker pattern of unit cells, or NaN for none.
	Checker []r3.Vec
	// Faces has a colour for each face, which its alpha lays over the rest.
	Faces []color.NRGBA
}
