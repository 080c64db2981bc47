// Callers write these small structs without field names. A new field would break them, though apidiff allows it.
package unkeyed

import (
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

var _ = []any{
	solver.Pin{0, 0},
	solver.Seed{0, 0},
	solver.ProductTriangle{[3]int{}, [3]int{}, 0},
	mesh.Mesh{nil, nil},
	mesh.SurfacePoint{0, [3]float64{}},
}
