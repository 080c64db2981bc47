package rigid

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// Similarity turns and scales about the point From, and moves that to To.
type Similarity struct {
	From, To r3.Vec
	Rotation Matrix
	Scale    float64
}

// Apply returns where a point goes.
func (s *Similarity) Apply(p r3.Vec) r3.Vec {
	return vec.AddScaled(s.To, s.Scale, s.Rotation.Apply(r3.Sub(p, s.From)))
}

// Inverse returns the similarity that undoes s.
func (s *Similarity) Inverse() Similarity {
	return Similarity{From: s.To, To: s.From, Rotation: s.Rotation.Transposed(), Scale: 1 / s.Scale}
}

// Fit returns the similarity that takes some weighted points closest to their places (Horn, 1987).
// The weights must not all be zero.
func Fit(points, places []r3.Vec, weights []float64) Similarity {
	s, total := Similarity{Scale: 1}, 0.0
	for i, weight := range weights {
		s.From, s.To, total = vec.AddScaled(s.From, weight, points[i]), vec.AddScaled(s.To, weight, places[i]), total+weight
	}
	s.From, s.To = r3.Scale(1/total, s.From), r3.Scale(1/total, s.To)
	var covariance Matrix
	before, after := 0.0, 0.0
	for i, weight := range weights {
		from, to := r3.Sub(points[i], s.From), r3.Sub(places[i], s.To)
		covariance.AddOuter(r3.Scale(weight, to), from)
		before, after = before+weight*r3.Norm2(from), after+weight*r3.Norm2(to)
	}
	// One more step of Newton's iteration makes the rotation exact, so that what has not moved stays put.
	rotation := covariance.Rotation()
	for k, column := range new(rotation.Inverse()).Transposed() {
		s.Rotation[k] = r3.Scale(0.5, r3.Add(rotation[k], column))
	}
	if before > 0 && after > 0 {
		s.Scale = math.Sqrt(after / before)
	}
	return s
}

// Spread is how a surface lies in space, whatever its meshing.
type Spread struct {
	Centre r3.Vec
	// Widths are the standard deviations along Axes, ascending.
	Widths [3]float64
	Axes   Matrix
}

// SpreadOf measures some faces of a mesh, of which there must be at least one.
func SpreadOf(m *mesh.Mesh, faces []int) Spread {
	origin, _, _ := m.Corners(faces[0])
	var mean r3.Vec
	var moments Matrix
	total := 0.0
	for _, f := range faces {
		// The midpoints of the edges integrate a quadratic function exactly.
		weight := m.FaceArea(f) / 3
		for k, v := range m.Faces[f] {
			p := r3.Scale(0.5, r3.Add(r3.Sub(m.Vertices[v], origin), r3.Sub(m.Vertices[m.Faces[f][(k+1)%3]], origin)))
			moments.AddOuter(r3.Scale(weight, p), p)
			mean, total = vec.AddScaled(mean, weight, p), total+weight
		}
	}
	if total == 0 {
		return Spread{Centre: origin, Axes: Identity()}
	}
	moments.AddOuter(r3.Scale(-1/total, mean), mean)
	s := Spread{Centre: vec.AddScaled(origin, 1/total, mean)}
	s.Widths, s.Axes = moments.Eigen()
	for k, moment := range s.Widths {
		s.Widths[k] = math.Sqrt(max(0, moment/total))
	}
	return s
}

// Radius is the root mean square distance from the centre.
func (s *Spread) Radius() float64 {
	return r3.Norm(r3.Vec{X: s.Widths[0], Y: s.Widths[1], Z: s.Widths[2]})
}
