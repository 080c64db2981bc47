package guide

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// Along pairs the points of two paths that lie at equal shares of their lengths, about one for each face that they cross.
// Each path has at least one point, and all lie on usable faces.
func Along(a, b *Model, onA, onB []mesh.SurfacePoint) []shape.Pin {
	const fewest, most = 4, 400
	pathA, pathB := newPath(a, onA), newPath(b, onB)
	pins := make([]shape.Pin, 1+int(min(max(pathA.faces, pathB.faces, fewest), most)))
	for i := range pins {
		share := float64(i) / float64(len(pins)-1)
		pins[i] = shape.Pin{A: pathA.at(share), B: pathB.at(share)}
	}
	return pins
}

// path runs straight from point to point, laid on the surface.
type path struct {
	model  *Model
	points []mesh.SurfacePoint
	// lengths holds the way to each point, and faces about how many the whole crosses.
	lengths []float64
	faces   float64
}

func newPath(m *Model, points []mesh.SurfacePoint) *path {
	p := &path{model: m, points: points, lengths: make([]float64, len(points))}
	for i := 1; i < len(points); i++ {
		step := vec.Distance(m.Model.Position(points[i-1]), m.Model.Position(points[i]))
		p.lengths[i] = p.lengths[i-1] + step
		if area := m.Model.FaceArea(points[i-1].Face) + m.Model.FaceArea(points[i].Face); area > 0 {
			p.faces += step / math.Sqrt(area/2)
		}
	}
	return p
}

func (p *path) length() float64 {
	if len(p.lengths) == 0 {
		return 0
	}
	return p.lengths[len(p.lengths)-1]
}

func (p *path) at(share float64) mesh.SurfacePoint {
	length := share * p.length()
	i, onPoint := slices.BinarySearch(p.lengths, length)
	if onPoint {
		return p.points[i]
	}
	from, to := p.model.Model.Position(p.points[i-1]), p.model.Model.Position(p.points[i])
	t := (length - p.lengths[i-1]) / (p.lengths[i] - p.lengths[i-1])
	return p.model.walk(p.points[i-1+int(math.Round(t))], vec.AddScaled(from, t, r3.Sub(to, from)))
}
