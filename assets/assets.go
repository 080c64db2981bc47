// Package assets holds the icon and generates the built-in example: one figure in two poses and
// two meshings.
package assets

import (
	_ "embed"

	"meshmatch/assets/internal/figure"
	"meshmatch/render/model"
)

// Icon is the program's icon as a PNG file.
//
//go:embed icon.png
var Icon []byte

// The range of Options.Triangles.
const (
	fewestTriangles  = 1000
	defaultTriangles = 8500
)

// Options choose an example. The zero value is the one that the window offers first.
type Options struct {
	// Triangles is about how many the first model has when whole, and at least 1,000. The second has fewer.
	Triangles int
	// Partial cuts different limbs from each model.
	Partial bool
}

// Pair is an example and its true correspondence.
type Pair struct {
	// Models holds a textured mesh of quads, and a bare mesh of triangles in another pose.
	// Both stand along +Y, face +Z and share units.
	Models [2]*model.Model
	// Truth lists each vertex of the first model with the nearest vertex to the same point of the
	// second, or with -1 where that was cut away.
	Truth [][2]int
}

// Generate builds an example. The same options always give the same one.
func Generate(options Options) Pair {
	triangles := defaultTriangles
	if options.Triangles != 0 {
		triangles = max(options.Triangles, fewestTriangles)
	}
	models, truth := figure.Pair(triangles, options.Partial)
	return Pair{models, truth}
}

// Example returns the models of the default example.
func Example() [2]*model.Model { return Generate(Options{}).Models }

// PartialExample returns the same models with different limbs cut from each.
func PartialExample() [2]*model.Model { return Generate(Options{Partial: true}).Models }
