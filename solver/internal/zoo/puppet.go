package zoo

import (
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Ball returns a sphere of 20·4^subdivisions faces at a place.
func Ball(centre r3.Vec, radius float64, subdivisions int) *mesh.Mesh {
	return Moved(Sphere(subdivisions), func(p r3.Vec) r3.Vec { return r3.Add(centre, r3.Scale(radius, p)) })
}

// Rod returns a closed cylinder with round ends about the segment from a to b, with edges of about its radius over detail.
func Rod(a, b r3.Vec, radius, detail float64) *mesh.Mesh {
	margin := r3.Vec{X: 2 * radius, Y: 2 * radius, Z: 2 * radius}
	box := r3.NewBox(a.X, a.Y, a.Z, b.X, b.Y, b.Z)
	return Contour(func(p r3.Vec) float64 { return Capsule(p, a, b, radius) }, r3.Box{Min: r3.Sub(box.Min, margin), Max: r3.Add(box.Max, margin)}, radius/detail)
}

// The pieces of a Puppet.
const (
	Trunk = iota
	Head
	LeftArm
	RightArm
	LeftLeg
	RightLeg
	LeftFoot
	RightFoot
	LeftEye
	RightEye
	Tooth
)

// Build holds the proportions of a Puppet, each about 1.
type Build struct{ Head, Limbs float64 }

// Puppet returns the overlapping, closed pieces of a figure that stands along +Y and faces +Z, with its left at +X.
// Its eyes are sunk into its head, and its tooth is hidden there.
func Puppet(build Build) []*mesh.Mesh {
	const detail = 1.5
	radius := 0.22 * build.Head
	head := r3.Vec{Y: 0.75 + 0.8*radius}
	pieces := make([]*mesh.Mesh, Tooth+1)
	pieces[Trunk], pieces[Head] = Rod(r3.Vec{Y: 0.1}, r3.Vec{Y: 0.55}, 0.22, 2*detail), Ball(head, radius, 3)
	pieces[Tooth] = Rod(r3.Add(head, r3.Vec{X: -0.03, Y: -0.08, Z: 0.06}), r3.Add(head, r3.Vec{X: 0.03, Y: -0.08, Z: 0.06}), 0.015, detail)
	for side, x := range [2]float64{1, -1} {
		ankle := r3.Vec{X: 0.22 * x, Y: -0.8 * build.Limbs}
		pieces[LeftArm+side] = Rod(r3.Vec{X: 0.18 * x, Y: 0.55}, r3.Vec{X: (0.18 + 0.65*build.Limbs) * x, Y: 0.5}, 0.065, detail)
		pieces[LeftLeg+side] = Rod(r3.Vec{X: 0.12 * x}, ankle, 0.09, detail)
		pieces[LeftFoot+side] = Rod(ankle, r3.Add(ankle, r3.Vec{Z: 0.22}), 0.1, detail)
		pieces[LeftEye+side] = Ball(r3.Add(head, r3.Scale(0.9*radius, r3.Unit(r3.Vec{X: 0.4 * x, Y: 0.2, Z: 1}))), 0.2*radius, 2)
	}
	return pieces
}

// Owners returns which of some meshes each vertex of their Join came from.
func Owners(parts ...*mesh.Mesh) (owners []int) {
	for i, part := range parts {
		for range part.Vertices {
			owners = append(owners, i)
		}
	}
	return owners
}
