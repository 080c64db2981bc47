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

// FewestTriangles is the least that keeps the limbs of the body whole.
const FewestTriangles = 1000

const (
	// trianglesAtUnitStep is the number of triangles times the square of the grid step.
	trianglesAtUnitStep = 2.3
	// secondStep is the second model's grid step, relative to the first's.
	secondStep = 1.12
	// bodyShare is the body's share of the triangles of a figure in pieces.
	bodyShare = 0.7
	// detailReach is the size below which a piece gets a finer grid.
	detailReach = 0.07
)

// Form is one of the ways in which the figure is made.
type Form int

// The forms.
const (
	InPieces Form = iota
	OnePiece
	// Partial is one piece, with different limbs cut from each model.
	Partial
)

// Pair returns the figure standing, textured and in quads, and the figure running, bare and in
// triangles. With them comes the partner on the second of each vertex of the first, or -1, and
// whether another piece covers that vertex.
func Pair(triangles int, form Form) (models [2]*model.Model, truth [][2]int, covered []bool) {
	pieces, onBody, cuts := onePiece, float64(triangles), [2]cuts{}
	switch form {
	case InPieces:
		pieces, onBody = inPieces, max(bodyShare*onBody, FewestTriangles)
	case Partial:
		cuts = limbCuts
	}
	step := math.Sqrt(trianglesAtUnitStep / onBody)
	var painting sync.WaitGroup
	painting.Go(func() {
		models[0] = build(pieces, step, upright, cuts[0])
		paint(models[0], pieces)
	})
	models[1] = build(pieces, secondStep*step, askew, cuts[1])
	models[1].Polygons, models[1].FacePolygons = nil, nil
	painting.Wait()

	truth, covered = partners(models, cuts[1]), coveredVertices(models[0], pieces)
	standing.apply(models[0].Vertices)
	running.apply(models[1].Vertices)
	return models, truth, covered
}

func build(pieces []piece, step float64, turn r3.Rotation, cuts cuts) *model.Model {
	m := &model.Model{Mesh: &mesh.Mesh{}}
	for _, p := range pieces {
		// A small piece is meshed more finely, as an artist would.
		cuts.apply(contour(p, min(step, p.coarsest, step*p.reach/detailReach), turn)).addTo(m, p.name)
	}
	return m
}

// partners pairs each vertex of the first model with the nearest on the same piece of the second.
func partners(models [2]*model.Model, cuts cuts) [][2]int {
	first, second := models[0], models[1]
	pieces := make([]*mesh.Mesh, len(second.Groups))
	for f, group := range second.FaceGroups {
		if pieces[group] == nil {
			pieces[group] = &mesh.Mesh{Vertices: second.Vertices}
		}
		pieces[group].Faces = append(pieces[group].Faces, second.Faces[f])
	}
	var locators []*mesh.Locator
	for _, piece := range pieces {
		locators = append(locators, mesh.NewLocator(piece))
	}
	truth := make([][2]int, len(first.Vertices))
	for v, point := range first.VertexPoints() {
		truth[v] = [2]int{v, -1}
		if p, group := first.Vertices[v], first.FaceGroups[point.Face]; !cuts.removes(p) {
			truth[v][1] = pieces[group].NearestVertex(locators[group].Nearest(p, nil))
		}
	}
	return truth
}

func coveredVertices(m *model.Model, pieces []piece) []bool {
	covered := make([]bool, len(m.Vertices))
	for v, point := range m.VertexPoints() {
		for i, other := range pieces {
			covered[v] = covered[v] || i != m.FaceGroups[point.Face] && other.solid(m.Vertices[v]) < 0
		}
	}
	return covered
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
