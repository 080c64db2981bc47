package refine

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/mesh"
)

// Excess is what sticks out of only one shape, such as a tail, antlers or a hat. The fit crushes it onto
// a flat spot of the other. A short tail is a partner for a long one, so being crushed is not enough.
const (
	// crushedShare is the most area that the image of a vertex of it keeps, and excessShare that of the whole.
	crushedShare, excessShare = 0.3, 0.15
	leastExcess               = 0.004
	// flatterBy is the least factor by which its image is less curved than itself.
	flatterBy = 3.5
)

// WithoutExcess returns a map between the surfaces in which excess has no image, and the share of each surface that it is.
// A part with a pin on it is never excess.
func WithoutExcess(ctx context.Context, scans *fit.Scans, m shape.Map) (shape.Map, [2]float64, error) {
	var shares [2]float64
	a, b := scans.Shapes()
	full, err := shape.FullPair(ctx, a, b)
	if err != nil {
		return m, shares, err
	}
	pieces, err := scans.Pieces(ctx, max(a.MediumFaces(), b.MediumFaces()))
	if err != nil {
		return m, shares, err
	}
	moved, err := shape.Move(ctx, m, full, pieces.Levels())
	if err != nil {
		return m, shares, err
	}
	images, levels := [2][]mesh.SurfacePoint{slices.Clone(m.AToB), slices.Clone(m.BToA)}, [2]*shape.Level{full.A, full.B}
	onPieces := [2][]mesh.SurfacePoint{moved.AToB, moved.BToA}
	for side, own := range pieces {
		other := pieces[1-side]
		marks := excessOf(own, other, onPieces[side])
		// What is left over beyond a cut of this shape may be the very partner that was missed.
		if !slices.Contains(marks, 1) || leftOver(other, onPieces[1-side]) > leastExcess {
			continue
		}
		marks = levels[side].Sample(own.Level, marks)[0]
		for v, mark := range marks {
			if mark > 0.5 {
				images[side][v], shares[side] = mesh.Nowhere(), shares[side]+levels[side].Areas[v]
			}
		}
		// The spot that it was crushed onto goes to its foot.
		onExcess := make([]bool, len(images[1-side]))
		for u, image := range images[1-side] {
			onExcess[u] = image.Exists() && levels[side].Value(marks, image) > 0.5
		}
		levels[1-side].Fill(images[1-side], onExcess)
	}
	return shape.Map{AToB: images[0], BToA: images[1]}, shares, nil
}

// leftOver is the real area of a piece that has no image.
func leftOver(p *fit.Piece, images []mesh.SurfacePoint) (area float64) {
	for v, image := range images {
		if !image.Exists() && p.Inland[v] > 0 {
			area += p.Areas[v]
		}
	}
	return area
}

// excessOf returns 1 for each vertex of a piece that is excess, and otherwise 0.
func excessOf(own, other *fit.Piece, images []mesh.SurfacePoint) []float64 {
	kept, marks := make([]float64, len(images)), make([]float64, len(images))
	for _, face := range own.Faces {
		area := math.Inf(1)
		if p, q, r := images[face[0]], images[face[1]], images[face[2]]; p.Exists() && q.Exists() && r.Exists() {
			area = r3.Norm(r3.Triangle{other.Position(p), other.Position(q), other.Position(r)}.Normal()) / 2
		}
		for _, v := range face {
			kept[v] += area / 3
		}
	}
	for _, region := range own.Level.Connected(func(v int) bool { return kept[v] < crushedShare*own.Areas[v] }) {
		var area, image, curvature, imageCurvature float64
		for _, v := range region {
			area, image = area+own.Areas[v], image+kept[v]
			curvature += own.Areas[v] * own.Curvatures[fit.Soft][v]
			imageCurvature += own.Areas[v] * other.Level.Value(other.Curvatures[fit.Soft], images[v])
		}
		pinned := slices.ContainsFunc(own.Pins, func(pin mesh.SurfacePoint) bool { return slices.Contains(region, own.Level.Heaviest(pin)) })
		if area > leastExcess && image < excessShare*area && curvature > flatterBy*max(0, imageCurvature) && !pinned {
			for _, v := range region {
				marks[v] = 1
			}
		}
	}
	return marks
}
