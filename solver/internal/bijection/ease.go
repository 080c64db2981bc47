package bijection

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/bijection/disc"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// easer slides images over the host to open the faces that are crushed or turned over. That promises
// nothing, but it is cheap, and it leaves few places where the drawing has to be mended.
type easer struct {
	guest  *sheet
	host   *shape.Level
	images []mesh.SurfacePoint
	// goals holds where the images began, and space and normals where they are.
	goals, space, normals []r3.Vec
	// scale is the area on the host for a unit on the guest.
	scale float64
}

// ease changes the images of the vertices that are not fixed.
func ease(ctx context.Context, guest *sheet, host *shape.Level, images []mesh.SurfacePoint, fixed []bool) {
	e := easer{guest: guest, host: host, images: images, goals: make([]r3.Vec, len(images)), space: make([]r3.Vec, len(images)), normals: make([]r3.Vec, len(images))}
	for v, image := range images {
		if image.Exists() {
			e.place(v, image)
		}
	}
	copy(e.goals, e.space)
	var suspects []int
	before, after := 0.0, 0.0
	for f, face := range guest.Faces {
		if e.hasImage(f) {
			_, area := disc.Shape(guest.mesh().Corners(f))
			_, image := disc.Shape(e.space[face[0]], e.space[face[1]], e.space[face[2]])
			before, after, suspects = before+area, after+image, append(suspects, f)
		}
	}
	e.scale = after / before
	const mostSweeps = 20
	for sweep := 0; sweep < mostSweeps && len(suspects) > 0 && ctx.Err() == nil; sweep++ {
		suspects = e.sweep(suspects, fixed)
	}
}

// sweep relaxes the vertices round those faces that are crushed, and returns the faces that moved.
func (e *easer) sweep(suspects []int, fixed []bool) (moved []int) {
	var corners []int
	for _, f := range suspects {
		if e.isCrushed(f) {
			corners = append(corners, e.guest.Faces[f][:]...)
		}
	}
	for _, v := range e.guest.spread(corners, 1, make([]bool, len(fixed)), everywhere) {
		if fixed[v] || !e.images[v].Exists() {
			continue
		}
		e.relax(v)
		for h := range e.guest.Around(v) {
			if e.hasImage(h / 3) {
				moved = append(moved, h/3)
			}
		}
	}
	slices.Sort(moved)
	return slices.Compact(moved)
}

func (e *easer) place(v int, image mesh.SurfacePoint) {
	e.images[v], e.space[v] = image, e.host.Mesh.Position(image)
	if normal := e.host.Mesh.Interpolate(e.host.Normals, image); normal != (r3.Vec{}) {
		e.normals[v] = r3.Scale(1/math.Sqrt(r3.Norm2(normal)), normal)
	}
}

func (e *easer) hasImage(face int) bool {
	f := e.guest.Faces[face]
	return e.images[f[0]].Exists() && e.images[f[1]].Exists() && e.images[f[2]].Exists()
}

// slope returns the gradient of the area of a face's image, as seen from outside, in the place of its corner v.
func (e *easer) slope(v, a, b int) r3.Vec {
	outward := r3.Add(e.normals[v], r3.Add(e.normals[a], e.normals[b]))
	return r3.Scale(0.5/math.Sqrt(r3.Norm2(outward)+1e-12), r3.Cross(outward, r3.Sub(e.space[b], e.space[a])))
}

func (e *easer) isCrushed(face int) bool {
	const leastGrowth = 0.25
	f := e.guest.Faces[face]
	_, area := disc.Shape(e.guest.mesh().Corners(face))
	return r3.Dot(e.slope(f[0], f[1], f[2]), r3.Sub(e.space[f[0]], e.space[f[1]])) < leastGrowth*e.scale*area
}

// relax takes one Newton step on the energy of package disc, whose barrier here goes on as a parabola below some growth.
func (e *easer) relax(v int) {
	const softest = 0.25
	x, m := e.space[v], newModel(e.normals[v])
	for h := range e.guest.Around(v) {
		if !e.hasImage(h / 3) {
			continue
		}
		a, b := e.guest.To(h), e.guest.Apex(h)
		springs, area := disc.Shape(e.guest.space[v], e.guest.space[a], e.guest.space[b])
		slope, rest := e.slope(v, a, b), e.scale*area
		growth := r3.Dot(slope, r3.Sub(x, e.space[a])) / rest
		d := max(growth, softest)
		bend := 2 / (d * d * d)
		// The pressure is such that it balances the springs of a face at rest.
		m.press(slope, -1-1/(d*d)+bend*(growth-d), bend/rest)
		m.spring(springs[0], r3.Sub(e.space[a], x))
		m.spring(springs[1], r3.Sub(e.space[b], x))
		m.spring(rest/(3*slack*slack), r3.Sub(e.goals[v], x))
	}
	e.place(v, e.host.Closest(e.images[v].Face, r3.Add(x, m.step()), e.normals[v]))
}
