package propose

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/kernel"
)

// mirror is a plane in which a shape is nearly symmetric.
type mirror struct {
	point, normal r3.Vec
	// misfit is the mean distance between the shape and its image.
	misfit float64
}

func (m *mirror) turn(v r3.Vec) r3.Vec { return r3.Sub(v, r3.Scale(2*r3.Dot(v, m.normal), m.normal)) }

// shareAnAxis reports whether two planes lie across the same coordinate axis, as those of figures do that
// stand as they were modelled. Shapes that lie anyhow do so about once in 300 times.
func shareAnAxis(planes [2]mirror) bool {
	const within15Degrees = 0.966
	for _, axis := range rigid.Identity() {
		if min(math.Abs(r3.Dot(planes[0].normal, axis)), math.Abs(r3.Dot(planes[1].normal, axis))) > within15Degrees {
			return true
		}
	}
	return false
}

// findMirror tries planes of all directions through the middle of a trunk, and improves the best few.
func (t *trunk) findMirror() mirror {
	const directions, finalists, steps, rough, exact = 100, 6, 6, 8, 2
	const goldenAngle = 2 * math.Pi / (math.Phi * math.Phi)
	planes := make([]mirror, directions)
	for i := range planes {
		z := (float64(i) + 0.5) / directions
		sin, cos := math.Sincos(goldenAngle * float64(i))
		planes[i] = mirror{point: t.centre, normal: r3.Vec{X: cos * math.Sqrt(1-z*z), Y: sin * math.Sqrt(1-z*z), Z: z}}
		planes[i] = t.improve(planes[i], rough)
	}
	byMisfit := func(a, b mirror) int { return cmp.Compare(a.misfit, b.misfit) }
	slices.SortStableFunc(planes, byMisfit)
	for i := range finalists {
		for range steps {
			planes[i] = t.improve(planes[i], exact)
		}
	}
	return slices.MinFunc(planes[:finalists], byMisfit)
}

// improve is a step of iterated closest points on every stride-th vertex. The misfit is that before the step.
func (t *trunk) improve(m mirror, stride int) mirror {
	const near = 0.03
	positions, even := t.Mesh.Vertices, make([]float32, kernel.Padded(len(t.Points)))
	var middle r3.Vec
	var moments rigid.Matrix
	misfit, area, total := 0.0, 0.0, 0.0
	for v := 0; v < len(positions); v += stride {
		place, normal := r3.Add(m.point, m.turn(r3.Sub(positions[v], m.point))), m.turn(t.Normals[v])
		twin, gap := t.cloud.Nearest(new(oriented(place, normal)), even)
		least := float64(gap)
		share := t.Areas[v] * math.Sqrt(t.centrality[v])
		weight, across := share/math.Sqrt(least+near*near), r3.Sub(positions[v], positions[twin])
		between := r3.Sub(r3.Scale(0.5, r3.Add(positions[v], positions[twin])), m.point)
		// The normal should lie along the lines between twins, and across the plane of their middles.
		moments.AddOuter(r3.Scale(weight/4, across), across)
		moments.AddOuter(r3.Scale(-weight, between), between)
		middle, total = r3.Add(middle, r3.Scale(weight, between)), total+weight
		misfit, area = misfit+share*math.Sqrt(least), area+share
	}
	_, axes := moments.Eigen()
	return mirror{point: r3.Add(m.point, r3.Scale(1/total, middle)), normal: axes[2], misfit: misfit / area}
}
