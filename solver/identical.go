package solver

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/program/identical"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

// mayBeIdentical reports whether the surfaces could have the same triangulation, as two poses of one model do.
func (m *match) mayBeIdentical() bool {
	a, b := m.a.Surface, m.b.Surface
	return m.copy == nil && m.Hypothesis == 0 && !a.Partial() && !b.Partial() && identical.Possible(a.Mesh, b.Mesh)
}

// preferIdentical replaces the estimate by the best map of triangles to triangles, if that deforms A less and meets the pins.
func (m *match) preferIdentical(ctx context.Context) error {
	if m.estimate.AToB == nil {
		return ctx.Err()
	}
	full, err := shape.FullPair(ctx, m.a, m.b)
	if err != nil {
		return err
	}
	ceiling := 0.0
	for f, face := range full.A.Mesh.Faces {
		if f%shape.VerticesPerTask == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		ceiling += deformation(full, f, [3]mesh.SurfacePoint{m.estimate.AToB[face[0]], m.estimate.AToB[face[1]], m.estimate.AToB[face[2]]})
	}
	points := full.B.Points
	cost := func(t product.Triangle) float32 {
		return float32(deformation(full, int(t.FaceA), [3]mesh.SurfacePoint{points[t.B[0]], points[t.B[1]], points[t.B[2]]}))
	}
	triangles, err := identical.Best(ctx, full.A.Mesh, full.B.Mesh, cost, ceiling)
	if triangles == nil {
		return err
	}
	exact := shape.Map{AToB: make([]mesh.SurfacePoint, len(points)), BToA: make([]mesh.SurfacePoint, len(points))}
	for _, t := range triangles {
		for k, a := range t.A {
			exact.AToB[a], exact.BToA[t.B[k]] = points[t.B[k]], full.A.Points[a]
		}
	}
	for _, pin := range m.pins {
		image := full.A.Carry(pin.A, exact.AToB, full.B)
		if r3.Norm(r3.Sub(full.B.Mesh.Position(image), full.B.Mesh.Position(pin.B))) > pinTolerance {
			return nil
		}
	}
	return m.adopt(ctx, exact, nil)
}

// deformation is the area of a face of A, times how much its edges change in length and in
// curvature when its corners go to the given points of B.
func deformation(pair shape.Pair, face int, images [3]mesh.SurfacePoint) float64 {
	const mostChange, tiny = 1, 1e-12
	a, b, corners := pair.A, pair.B, pair.A.Mesh.Faces[face]
	change := 0.0
	for k, from := range corners {
		to, start, end := corners[(k+1)%3], images[k], images[(k+1)%3]
		if !start.Exists() || !end.Exists() {
			change += 2 * mostChange
			continue
		}
		edgeA, edgeB := r3.Sub(a.Mesh.Vertices[to], a.Mesh.Vertices[from]), r3.Sub(b.Mesh.Position(end), b.Mesh.Position(start))
		turnA, turnB := r3.Sub(a.Normals[to], a.Normals[from]), r3.Sub(b.Mesh.Interpolate(b.Normals, end), b.Mesh.Interpolate(b.Normals, start))
		lengthA, lengthB := math.Sqrt(r3.Norm2(edgeA))+tiny, math.Sqrt(r3.Norm2(edgeB))+tiny
		change += min(math.Abs(math.Log(lengthB/lengthA)), mostChange) + min(math.Abs(r3.Dot(turnA, edgeA)/lengthA-r3.Dot(turnB, edgeB)/lengthB), mostChange)
	}
	return a.Mesh.FaceArea(face) * change
}
