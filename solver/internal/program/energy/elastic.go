// Package energy prices product triangles.
package energy

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

const (
	bendingWeight   = 5
	signatureWeight = 10
	// Below this determinant the logarithm goes on along its tangent, which gives a collapse a finite price.
	leastDeterminant = 1e-7
)

// Elastic returns the thin-shell energy of Windheuser et al. (2011): a membrane term plus five
// times a bending term, each divided by its mean over all product triangles.
//
// Signatures, if given, are functions on the vertices. Their squared difference is a third term of that kind.
func Elastic(ctx context.Context, a, b *mesh.Mesh, signaturesA, signaturesB [][]float64) (product.Cost, error) {
	curvatureA, curvatureB := meanCurvature(a), meanCurvature(b)
	bending := cornerTerm(a, b, func(x, y int32) float64 {
		difference := curvatureA[x] - curvatureB[y]
		return difference * difference
	})
	parts := []weighted{{1, membrane(a, b)}, {bendingWeight, bending}}
	if signaturesA != nil {
		parts = append(parts, weighted{signatureWeight, signatureTerm(a, b, signaturesA, signaturesB)})
	}
	return normalised(ctx, a, b, parts)
}

func signatureTerm(a, b *mesh.Mesh, onA, onB [][]float64) term {
	columns := len(b.Vertices)
	distances := make([]float64, len(a.Vertices)*columns)
	for k, signature := range onA {
		for x, valueA := range signature {
			for y, valueB := range onB[k] {
				distances[x*columns+y] += (valueA - valueB) * (valueA - valueB)
			}
		}
	}
	return cornerTerm(a, b, func(x, y int32) float64 { return distances[int(x)*columns+int(y)] })
}

// term is one part of an energy, before it is scaled.
type term func(t product.Triangle) float64

type weighted struct {
	weight float64
	term   term
}

// normalised adds up terms, each scaled so that its mean over all product triangles is its weight.
func normalised(ctx context.Context, a, b *mesh.Mesh, parts []weighted) (product.Cost, error) {
	for i, part := range parts {
		mean, err := product.Mean(ctx, a, b, part.term)
		if err != nil {
			return nil, err
		}
		// A term that is only rounding noise, like bending between two spheres, must not be blown up.
		const noise = 1e-12
		if mean > noise {
			parts[i].weight /= mean
		}
	}
	return func(t product.Triangle) float32 {
		sum := 0.0
		for _, part := range parts {
			sum += part.weight * part.term(t)
		}
		return float32(sum)
	}, nil
}

// cornerTerm sums a price of vertex pairs over the three corners, weighted by the areas of both vertices.
func cornerTerm(a, b *mesh.Mesh, price func(x, y int32) float64) term {
	areasA, areasB := mixedAreas(a), mixedAreas(b)
	return func(t product.Triangle) float64 {
		sum := 0.0
		for k, x := range t.A {
			sum += (areasA[x] + areasB[t.B[k]]) * price(x, t.B[k])
		}
		return sum
	}
}

func membrane(a, b *mesh.Mesh) term {
	return func(t product.Triangle) float64 {
		onA, onB := gramOf(a, t.A), gramOf(b, t.B)
		switch {
		case t.FaceB < 0:
			return 2 * stretch(onA, onB, 0)
		case t.FaceA < 0:
			return 2 * stretch(onB, onA, 0)
		}
		return stretch(onA, onB, onB.determinant()) + stretch(onB, onA, onA.determinant())
	}
}

// gram holds the dot products of two edges of a triangle.
type gram struct{ uu, uv, vv float64 }

func gramOf(m *mesh.Mesh, corners [3]int32) gram {
	u, v := r3.Sub(m.Vertices[corners[1]], m.Vertices[corners[0]]), r3.Sub(m.Vertices[corners[2]], m.Vertices[corners[0]])
	return gram{r3.Dot(u, u), r3.Dot(u, v), r3.Dot(v, v)}
}

// determinant is kept positive, so that a face without area cannot divide by zero.
func (g gram) determinant() float64 {
	const leastShape = 1e-12
	return max(g.uu*g.vv-g.uv*g.uv, leastShape*g.uu*g.vv, math.SmallestNonzeroFloat32)
}

// stretch is the hyperelastic energy of deforming one triangle into another.
func stretch(from, to gram, toDeterminant float64) float64 {
	fromDeterminant := from.determinant()
	trace := (from.vv*to.uu - 2*from.uv*to.uv + from.uu*to.vv) / fromDeterminant
	determinant := toDeterminant / fromDeterminant
	logarithm := logLeastDeterminant + (determinant-leastDeterminant)/leastDeterminant
	if determinant >= leastDeterminant {
		logarithm = math.Log(determinant)
	}
	return math.Sqrt(fromDeterminant) / 2 * (trace/2 + determinant/4 - 0.75*logarithm - 1.25)
}

var logLeastDeterminant = math.Log(leastDeterminant)
