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

const defaultTriangles = 8500

// Options choose an example. The zero value is the one that the window offers first.
type Options struct {
	// Triangles is about how many the first model has when whole, and at least 1,000. The second has fewer.
	// Loose pieces keep their form, so below 3,000 they add to the number.
	Triangles int
	// OnePiece makes each model one closed surface. Otherwise its hat, boots and eyes are named pieces.
	OnePiece bool
	// Partial cuts different limbs from each model, which is then in one piece.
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
	// Covered marks the vertices of the first model that lie inside another piece, as a foot does in
	// its boot. A match follows what can be seen, so it should not be judged on them.
	Covered []bool
}

// Generate builds an example. The same options always give the same one.
func Generate(options Options) Pair {
	triangles := defaultTriangles
	if options.Triangles != 0 {
		triangles = max(options.Triangles, figure.FewestTriangles)
	}
	form := figure.InPieces
	if options.Partial {
		form = figure.Partial
	} else if options.OnePiece {
		form = figure.OnePiece
	}
	models, truth, covered := figure.Pair(triangles, form)
	return Pair{models, truth, covered}
}

// Example returns the models of the default example.
func Example() [2]*model.Model { return Generate(Options{}).Models }

// PartialExample returns the same figures in one piece, with different limbs cut from each.
func PartialExample() [2]*model.Model { return Generate(Options{Partial: true}).Models }
