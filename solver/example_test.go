package solver_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

func ExampleMatch() {
	a := &mesh.Mesh{
		Vertices: []r3.Vec{{}, {X: 1}, {Y: 2}, {Z: 3}},
		Faces:    [][3]int{{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}},
	}
	// The same shape, moved, with its vertices in the opposite order.
	b := &mesh.Mesh{
		Vertices: []r3.Vec{{X: 5, Z: 3}, {X: 5, Y: 2}, {X: 6}, {X: 5}},
		Faces:    [][3]int{{3, 1, 2}, {3, 2, 0}, {3, 0, 1}, {2, 1, 0}},
	}
	result, err := solver.Match(context.Background(), a, b, solver.Options{Energy: solver.EnergyElastic, Dense: true, NoRefine: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("consistent:", result.Consistent, "optimal:", result.Optimal())
	for v, image := range result.AToB {
		fmt.Println(v, "->", b.NearestVertex(image))
	}
	// Output:
	// consistent: true optimal: true
	// 0 -> 3
	// 1 -> 2
	// 2 -> 1
	// 3 -> 0
}
