// Package figure sculpts, meshes, paints and poses the figure of the built-in example.
//
// Everything is a function of a point of the figure at rest, which is about one unit tall, stands
// on y = 0 and faces +Z. Two meshings of it therefore have a known correspondence.
package figure

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

const (
	// trianglesAtUnitStep is the number of triangles times the square of the grid step.
	trianglesAtUnitStep = 2.3
	// secondStep is the second model's grid step, relative to the first's.
	secondStep = 1.12
)

// Pair returns the figure standing, textured and in quads, and the figure running, bare and in
// triangles. With them comes the partner on the second of each vertex of the first, or -1.
func Pair(triangles int, partial bool) (models [2]*model.Model, truth [][2]int) {
	step := math.Sqrt(trianglesAtUnitStep / float64(triangles))
	var cuts [2]cuts
	if partial {
		cuts = limbCuts
	}
	var painting sync.WaitGroup
	painting.Go(func() {
		models[0] = cuts[0].apply(contour(step, upright)).model()
		paint(models[0])
	})
	models[1] = &model.Model{Mesh: cuts[1].apply(contour(secondStep*step, askew)).model().Mesh}
	painting.Wait()

	locator := mesh.NewLocator(models[1].Mesh)
	for v, p := range models[0].Vertices {
		partner := -1
		if !cuts[1].removes(p) {
			partner = models[1].NearestVertex(locator.Nearest(p, nil))
		}
		truth = append(truth, [2]int{v, partner})
	}
	standing.apply(models[0].Vertices)
	running.apply(models[1].Vertices)
	return models, truth
}

// The turns of the two grids.
var (
	upright = r3.Rotation{Real: 1}
	askew   = r3.NewRotation(0.5, vec(1, 2, 3))
)

func vec(x, y, z float64) r3.Vec { return r3.Vec{X: x, Y: y, Z: z} }

func length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

func between(a, b r3.Vec, t float64) r3.Vec { return r3.Add(a, r3.Scale(t, r3.Sub(b, a))) }

// leftward mirrors a point of the figure's right half to its left, which is +X.
func leftward(p r3.Vec) r3.Vec { return vec(math.Abs(p.X), p.Y, p.Z) }

func mirrored(p r3.Vec) r3.Vec { return vec(-p.X, p.Y, p.Z) }
