package project

import (
	"image/color"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/arrayfile"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// layout says how a list of one kind of item is stored as an array, a row for each item.
type layout[T any] struct {
	element arrayfile.Type
	columns int
	put     func(item T, row []float64)
	get     func(row []float64) T
}

func (l layout[T]) array(items []T) arrayfile.Array {
	a := arrayfile.Table(l.element, items, l.columns, l.put)
	if l.columns == 1 {
		a.Shape = a.Shape[:1]
	}
	return a
}

func scalars[T int | float32 | float64](element arrayfile.Type) layout[T] {
	return layout[T]{
		element, 1,
		func(x T, row []float64) { row[0] = float64(x) },
		func(row []float64) T { return T(row[0]) },
	}
}

func triples[T int | float64](element arrayfile.Type) layout[[3]T] {
	return layout[[3]T]{
		element, 3,
		func(t [3]T, row []float64) { row[0], row[1], row[2] = float64(t[0]), float64(t[1]), float64(t[2]) },
		func(row []float64) [3]T { return [3]T{T(row[0]), T(row[1]), T(row[2])} },
	}
}

func featureLayout(columns int) layout[[]float32] {
	return layout[[]float32]{
		arrayfile.Float32, columns,
		func(feature []float32, row []float64) {
			for i, x := range feature {
				row[i] = float64(x)
			}
		},
		func(row []float64) []float32 {
			feature := make([]float32, len(row))
			for i, x := range row {
				feature[i] = float32(x)
			}
			return feature
		},
	}
}

var (
	indexLayout      = scalars[int](arrayfile.Int32)
	confidenceLayout = scalars[float32](arrayfile.Float32)
	energyLayout     = scalars[float64](arrayfile.Float64)
	cornerLayout     = triples[int](arrayfile.Int32)
	weightLayout     = triples[float64](arrayfile.Float64)

	pointLayout = layout[r3.Vec]{
		arrayfile.Float64, 3,
		func(p r3.Vec, row []float64) { row[0], row[1], row[2] = p.X, p.Y, p.Z },
		func(row []float64) r3.Vec { return r3.Vec{X: row[0], Y: row[1], Z: row[2]} },
	}
	tangentLayout = layout[model.Tangent]{
		arrayfile.Float64, 4,
		func(t model.Tangent, row []float64) {
			pointLayout.put(t.Direction, row)
			row[3] = t.Sign
		},
		func(row []float64) model.Tangent { return model.Tangent{Direction: pointLayout.get(row), Sign: row[3]} },
	}
	uvLayout = layout[r2.Vec]{
		arrayfile.Float64, 2,
		func(p r2.Vec, row []float64) { row[0], row[1] = p.X, p.Y },
		func(row []float64) r2.Vec { return r2.Vec{X: row[0], Y: row[1]} },
	}
	colorLayout = layout[color.NRGBA]{
		arrayfile.Uint8, 4,
		func(c color.NRGBA, row []float64) {
			row[0], row[1], row[2], row[3] = float64(c.R), float64(c.G), float64(c.B), float64(c.A)
		},
		func(row []float64) color.NRGBA {
			return color.NRGBA{R: uint8(row[0]), G: uint8(row[1]), B: uint8(row[2]), A: uint8(row[3])}
		},
	}
	pinLayout = layout[solver.Pin]{
		arrayfile.Int32, 2,
		func(pin solver.Pin, row []float64) { row[0], row[1] = float64(pin.A), float64(pin.B) },
		func(row []float64) solver.Pin { return solver.Pin{A: int(row[0]), B: int(row[1])} },
	}
	placeLayout = layout[mesh.SurfacePoint]{
		arrayfile.Float64, 4,
		func(p mesh.SurfacePoint, row []float64) {
			row[0] = float64(p.Face)
			weightLayout.put(p.Weights, row[1:])
		},
		func(row []float64) mesh.SurfacePoint {
			return mesh.SurfacePoint{Face: int(row[0]), Weights: weightLayout.get(row[1:])}
		},
	}
	surfacePinLayout = layout[solver.SurfacePin]{
		arrayfile.Float64, 8,
		func(pin solver.SurfacePin, row []float64) {
			placeLayout.put(pin.A, row[:4])
			placeLayout.put(pin.B, row[4:])
		},
		func(row []float64) solver.SurfacePin {
			return solver.SurfacePin{A: placeLayout.get(row[:4]), B: placeLayout.get(row[4:])}
		},
	}
	productLayout = layout[solver.ProductTriangle]{
		arrayfile.Int32, 6,
		func(t solver.ProductTriangle, row []float64) {
			cornerLayout.put(t.A, row[:3])
			cornerLayout.put(t.B, row[3:])
		},
		func(row []float64) solver.ProductTriangle {
			return solver.ProductTriangle{A: cornerLayout.get(row[:3]), B: cornerLayout.get(row[3:])}
		},
	}
)

// collect makes a list of one property of each item.
func collect[T, P any](items []T, property func(T) P) []P {
	list := make([]P, len(items))
	for i, item := range items {
		list[i] = property(item)
	}
	return list
}
