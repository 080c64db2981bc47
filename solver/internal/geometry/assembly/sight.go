package assembly

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// sight is what shows of a model from outside. Parts that are left out hide nothing.
type sight struct {
	locator *mesh.Locator
	present func(face int) bool
	// size is the root of the area that is not left out.
	size float64
	// exposure is the share of each face that is seen. It is negative where only its back is.
	exposure []float32
	// outward is the unit normal on the seen side of each welded vertex, and zero at a hidden one.
	outward []r3.Vec
}

const itemsPerTask = 512

// each runs a loop on all threads.
func each(ctx context.Context, n int, do func(i int)) error {
	return parallel.Ranges(ctx, n, itemsPerTask, func(first, last int) {
		for i := first; i < last; i++ {
			do(i)
		}
	})
}

func (a *Assembly) look(ctx context.Context) error {
	m := a.Model
	area, _ := a.areaOf(a.partsWhere(func(p *Part) bool { return p.Role != LeftOut }))
	a.sight = &sight{
		locator: mesh.NewLocator(m), size: math.Sqrt(area), exposure: make([]float32, len(m.Faces)), outward: make([]r3.Vec, len(m.Vertices)),
		present: func(f int) bool { part := a.PartOf(f); return part != nil && part.Role != LeftOut },
	}
	if err := each(ctx, len(m.Faces), func(f int) { a.exposure[f] = a.exposureOf(f) }); err != nil {
		return err
	}
	for f, face := range m.Faces {
		if a.exposure[f] == 0 {
			continue
		}
		part, normal := a.PartOf(f), r3.Scale(float64(a.exposure[f]), m.AreaNormal(f))
		part.seen, part.facing = part.seen+r3.Norm(normal), r3.Add(part.facing, normal)
		for _, v := range face {
			a.outward[a.welded.Vertex[v]] = r3.Add(a.outward[a.welded.Vertex[v]], normal)
		}
	}
	for v, normal := range a.outward {
		a.outward[v] = unit(normal)
	}
	return nil
}

// exposureOf looks at the middle of a small face, and at three more places of a large one.
func (a *Assembly) exposureOf(face int) float32 {
	const smallEdge = 0.015
	if !a.present(face) || a.Model.FaceArea(face) == 0 {
		return 0
	}
	p, q, r := a.Model.Corners(face)
	samples := [][3]float64{prepare.MiddleOf(face).Weights, {0.8, 0.1, 0.1}, {0.1, 0.8, 0.1}, {0.1, 0.1, 0.8}}
	if max(vec.Distance(p, q), vec.Distance(q, r), vec.Distance(r, p)) < smallEdge*a.size {
		samples = samples[:1]
	}
	for _, side := range [2]float64{1, -1} {
		seen := 0
		for _, weights := range samples {
			if a.shows(mesh.SurfacePoint{Face: face, Weights: weights}, side) {
				seen++
			}
		}
		if seen > 0 {
			return float32(side) * float32(seen) / float32(len(samples))
		}
	}
	return 0
}

// shows reports whether a ray gets out from the front of a point, or for a side of -1 from its back.
// It tries the normal, and five directions around it.
func (a *Assembly) shows(point mesh.SurfacePoint, side float64) bool {
	const slanted, slope, clearance = 5, 1.2, 1e-6
	p, q, _ := a.Model.Corners(point.Face)
	normal, x := r3.Scale(side, unit(a.Model.AreaNormal(point.Face))), unit(r3.Sub(q, p))
	origin, y := vec.AddScaled(a.Model.Position(point), clearance*a.size, normal), r3.Cross(normal, x)
	for k := -1; k < slanted; k++ {
		direction := normal
		if k >= 0 {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / slanted)
			direction = vec.AddScaled(vec.AddScaled(normal, slope*cos, x), slope*sin, y)
		}
		if hit, _ := a.locator.Cast(origin, direction, math.Inf(1), a.present); !hit.Exists() {
			return true
		}
	}
	return false
}

// twoSided returns the share of a part's area that is seen from both sides, from a sample of its faces.
func (a *Assembly) twoSided(part *Part) float64 {
	const samples = 200
	both, total := 0.0, math.SmallestNonzeroFloat64
	for i := 0; i < len(part.Faces); i += 1 + len(part.Faces)/samples {
		f := part.Faces[i]
		if total += a.Model.FaceArea(f); a.exposure[f] > 0 && a.shows(prepare.MiddleOf(f), -1) {
			both += a.Model.FaceArea(f)
		}
	}
	return both / total
}

// outwardOf returns the area normal on the side of a face that is seen, and zero for a hidden one.
func (a *Assembly) outwardOf(face int) r3.Vec {
	return r3.Scale(float64(a.exposure[face]), a.Model.AreaNormal(face))
}
