package render

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
	"meshmatch/solver/mesh"
)

// A first view is a little off square, which shows depth.
const restingYaw, restingPitch = 0.35, 0.15

// guessStance returns a rotation that stands m upright, and the yaw that then shows its broad side.
// A shape modelled along the coordinate axes keeps one of them as up.
func guessStance(m *mesh.Mesh) (stance r3.Rotation, yaw float64) {
	axes := principalAxes(m)
	if !followsCoordinateAxes(axes) {
		return rotationOnto([]r3.Vec{axes[0], axes[2]}, []r3.Vec{{Y: 1}, {Z: 1}}), restingYaw
	}
	stance = r3.Rotation{Real: 1}
	if zIsUp(m.Bounds()) {
		stance = r3.NewRotation(-math.Pi/2, r3.Vec{X: 1})
	}
	if thin := stance.Rotate(axes[2]); math.Abs(thin.X) > math.Abs(thin.Z) {
		return stance, math.Pi/2 - restingYaw
	}
	return stance, restingYaw
}

func followsCoordinateAxes(axes [3]r3.Vec) bool {
	const cosine = 0.97
	for _, a := range axes {
		if max(math.Abs(a.X), math.Abs(a.Y), math.Abs(a.Z)) > cosine {
			return true
		}
	}
	return false
}

// zIsUp reports whether a shape stands on the plane z = 0, or would lie flat with Y up.
func zIsUp(box r3.Box) bool {
	const onFloor, flat = 0.1, 0.4
	size := box.Size()
	if math.Abs(box.Min.Y) < onFloor*size.Y {
		return false
	}
	return math.Abs(box.Min.Z) < onFloor*size.Z || size.Y < min(size.X, flat*size.Z)
}

// principalAxes returns the directions in which a surface spreads, widest first.
// Each points to the side where the bulk lies, which is the head's side of a figure.
func principalAxes(m *mesh.Mesh) [3]r3.Vec {
	areas := m.VertexAreas()
	centre := weightedMean(m.Vertices, areas)
	var spread [3]r3.Vec
	for v, p := range m.Vertices {
		addOuter(&spread, r3.Scale(areas[v], r3.Sub(p, centre)), r3.Sub(p, centre))
	}
	axes := [3]r3.Vec{{Y: 1}, {X: 1}, {Z: 1}}
	var eigen mat.EigenSym
	x, y, z := spread[0], spread[1], spread[2]
	if !eigen.Factorize(mat.NewSymDense(3, []float64{x.X, x.Y, x.Z, y.X, y.Y, y.Z, z.X, z.Y, z.Z}), true) {
		return axes
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for k := range axes {
		axes[k] = r3.Vec{X: vectors.At(0, 2-k), Y: vectors.At(1, 2-k), Z: vectors.At(2, 2-k)}
		skew := 0.0
		for v, p := range m.Vertices {
			along := r3.Dot(r3.Sub(p, centre), axes[k])
			skew += areas[v] * along * along * along
		}
		if skew > 0 {
			axes[k] = r3.Scale(-1, axes[k])
		}
	}
	return axes
}

// Follow turns c, a camera of b, so that b stands as a does for leader. It changes nothing if nothing is matched.
func (c *Camera) Follow(leader Camera, a, b *mesh.Mesh, aToB []mesh.SurfacePoint) {
	// A shape that is about upright already keeps its up axis, as a change of pose would tilt it.
	const uprightCosine = 0.8
	fit, ok := fitSimilarity(a, b, aToB)
	if !ok {
		return
	}
	stance, up := compose(leader.Stance, fit.rotation), r3.Vec{Y: 1}
	if tilted := stance.Rotate(c.Up()); tilted.Y > uprightCosine && r3.Norm2(r3.Cross(tilted, up)) > 0 {
		stance = compose(r3.NewRotation(math.Acos(min(tilted.Y, 1)), r3.Cross(tilted, up)), stance)
	}
	c.Stance, c.Yaw, c.Pitch = stance, leader.Yaw, leader.Pitch
}

// rotationOnto returns the rotation that best takes each of from to its peer in to (Horn 1987).
func rotationOnto(from, to []r3.Vec) r3.Rotation {
	var pairs affine.Map
	for i := range from {
		pairs.AddPair(from[i], to[i])
	}
	return pairs.Rotation()
}

// addOuter adds the outer product of p and q to the matrix with the given rows.
func addOuter(rows *[3]r3.Vec, p, q r3.Vec) {
	for k, c := range [3]float64{p.X, p.Y, p.Z} {
		rows[k] = r3.Add(rows[k], r3.Scale(c, q))
	}
}

func weightedMean(points []r3.Vec, weights []float64) r3.Vec {
	var sum r3.Vec
	total := 0.0
	for i, p := range points {
		sum, total = r3.Add(sum, r3.Scale(weights[i], p)), total+weights[i]
	}
	if total == 0 {
		return r3.Vec{}
	}
	return r3.Scale(1/total, sum)
}
