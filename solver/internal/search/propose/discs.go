package propose

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/mesh"
)

// ByDiscs proposes that two open shapes, such as teeth or faces, end at the same rim. Their conformal
// maps then differ by little more than a turn (Boyer et al., 2011), so the best turns are tried.
func ByDiscs(ctx context.Context, s *Scene) ([]Candidate, error) {
	const turns = 24
	if !s.Cut(s.A, s.B) || !s.A.Surface.Partial() || !s.B.Surface.Partial() {
		return nil, nil
	}
	pieces, err := s.wholePieces(ctx)
	if err != nil {
		return nil, err
	}
	onA, onB, err := shape.Both(ctx, pieces[0], pieces[1], func(p *fit.Piece) ([]complex128, error) { return flattened(ctx, p) })
	if err != nil || onA == nil || onB == nil {
		return nil, err
	}
	opened := pieces.Scans().WithOpenings([2][]int{{s.A.Surface.LongestMissing()}, {s.B.Surface.LongestMissing()}})
	if pieces, err = opened.Pieces(ctx, shape.CoarseFaces); err != nil {
		return nil, err
	}
	maps, misfits := make([]shape.Map, turns), make([]float64, turns)
	for i := range maps {
		turn := cmplx.Rect(1, 2*math.Pi*float64(i)/turns)
		a, b := onSphere(onA, turn), onSphere(onB, 1)
		maps[i] = shape.Map{AToB: nearest(a, b, pieces[1].Level), BToA: nearest(b, a, pieces[0].Level)}
		misfits[i] = roundnessMisfit(pieces[0], pieces[1], maps[i].AToB) + roundnessMisfit(pieces[1], pieces[0], maps[i].BToA)
	}
	var best []int
	for i, misfit := range misfits {
		if misfit <= min(misfits[(i+1)%turns], misfits[(i+turns-1)%turns]) {
			best = append(best, i)
		}
	}
	slices.SortStableFunc(best, func(i, k int) int { return cmp.Compare(misfits[i], misfits[k]) })
	var candidates []Candidate
	for _, i := range best[:min(len(best), s.budget().poses)] {
		candidates = append(candidates, Candidate{
			Origin: answer.Origin{Doubt: s.sizeDoubt(pieces)},
			Start: func(ctx context.Context) (*fit.Fit, error) {
				f := fit.FromMap(pieces, maps[i])
				return f, f.Run(ctx, fromRigid(), nil)
			},
		})
	}
	return candidates, nil
}

// flattened maps a piece conformally to the plane: the middle of its longest hole goes to infinity, the real surface
// around the origin, and the rim near the unit circle. That map is the field of a dipole (Angenent et al., 1999).
// It is nil if the level is too coarse to show a rim.
func flattened(ctx context.Context, p *fit.Piece) ([]complex128, error) {
	laplacian, err := p.Level.Laplacian(ctx)
	if err != nil {
		return nil, err
	}
	// The sources sum to zero, so a trace of mass only settles the constant.
	const trace = 1e-6
	system, err := laplacian.Factor(ctx, laplacian.Stiffness.PlusDiagonal(trace, laplacian.Mass))
	if err != nil {
		return nil, err
	}
	surface := p.Level.Shape.Surface
	hole := surface.LongestMissing()
	pole := p.Level.Source.OnLevel(surface.HoleCentre(hole)).Face
	field, corners, axes := make([]r3.Vec, len(p.Vertices)), p.Faces[pole], frame(r3.Unit(p.AreaNormal(pole)), 0)
	for k, v := range corners {
		field[v] = new(axes.Transposed()).Apply(r3.Sub(p.Vertices[corners[(k+1)%3]], p.Vertices[corners[(k+2)%3]]))
	}
	system.SolveVectors(field)
	places := make([]complex128, len(field))
	var middle complex128
	for v, value := range field {
		if places[v] = complex(value.X, value.Y); p.Inland[v] > 0 {
			middle += complex(p.Areas[v]/p.RealArea, 0) * places[v]
		}
	}
	var radii []float64
	for v := range places {
		if places[v] -= middle; math.Abs(p.Inland[v]) < p.Edge && p.Level.Source.Hole[p.Level.Points[v].Face] == hole {
			radii = append(radii, cmplx.Abs(places[v]))
		}
	}
	if slices.Sort(radii); len(radii) == 0 || !(radii[len(radii)/2] > 0) {
		return nil, nil
	}
	for v := range places {
		places[v] /= complex(radii[len(radii)/2], 0)
	}
	return places, nil
}

// onSphere turns places of the plane, and projects them stereographically.
func onSphere(places []complex128, turn complex128) []r3.Vec {
	points := make([]r3.Vec, len(places))
	for v, z := range places {
		z *= turn
		points[v] = r3.Scale(1/(1+vec.Square(cmplx.Abs(z))), r3.Vec{X: real(z), Y: imag(z), Z: 1})
	}
	return points
}

// nearest returns for each place the vertex of a level whose place is nearest.
func nearest(places, others []r3.Vec, level *shape.Level) []mesh.SurfacePoint {
	images := make([]mesh.SurfacePoint, len(places))
	for v, p := range places {
		best, least := 0, math.Inf(1)
		for u, q := range others {
			if gap := r3.Norm2(r3.Sub(p, q)); gap < least {
				best, least = u, gap
			}
		}
		images[v] = level.Points[best]
	}
	return images
}

func roundnessMisfit(from, to *fit.Piece, images []mesh.SurfacePoint) (sum float64) {
	for v, image := range images {
		if u := to.Level.Heaviest(image); from.Level.Source.Hole[from.Level.Points[v].Face] < 0 {
			sum += from.Areas[v] * (vec.Square(from.Roundness[fit.Blurred][v]-to.Roundness[fit.Blurred][u]) + guideWeight*from.Disobedience(v, to, u))
		}
	}
	return sum
}
