package answer

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/mesh"
)

// Fused starts a fit from the answer with each part replaced that one of some others fits better,
// or returns nil if there is none. One answer often has the trunk right, and another a limb.
func (a Answer) Fused(others []Answer, upright bool) *fit.Fit {
	a.fitted = shape.Map{AToB: slices.Clone(a.fitted.AToB), BToA: slices.Clone(a.fitted.BToA)}
	a.tallies = [2][]fit.Tally{slices.Clone(a.tallies[0]), slices.Clone(a.tallies[1])}
	changed := false
	for _, seam := range [...]float64{0.035, 0.07, 0.14} {
		for i := range others {
			if others[i].pieces != a.pieces {
				continue
			}
			for _, part := range a.differences(&others[i], seam) {
				if a.replace(part, &others[i], upright) {
					changed = true
				}
			}
		}
	}
	if !changed {
		return nil
	}
	return fit.FromMap(a.pieces, a.fitted)
}

// vertex is one of the piece of A, which is side 0, or of B.
type vertex struct{ side, index int }

func (a *Answer) image(v vertex) *mesh.SurfacePoint {
	return &[2][]mesh.SurfacePoint{a.fitted.AToB, a.fitted.BToA}[v.side][v.index]
}

// differences returns the parts where two answers are more than a distance apart. A part holds
// its images under both, so that two limbs which have changed places are one.
func (a *Answer) differences(other *Answer, apart float64) (parts [][]vertex) {
	var open [2][]bool
	for side, p := range a.pieces {
		open[side] = make([]bool, len(p.Vertices))
		for v, onto := 0, a.pieces[1-side]; v < len(p.Vertices); v++ {
			x, y := *a.image(vertex{side, v}), *other.image(vertex{side, v})
			open[side][v] = x.Exists() != y.Exists() || x.Exists() && r3.Norm2(r3.Sub(onto.Position(x), onto.Position(y))) > apart*apart
		}
	}
	add := func(part []vertex, v vertex) []vertex {
		if open[v.side][v.index] {
			open[v.side][v.index], part = false, append(part, v)
		}
		return part
	}
	for side := range open {
		for index := range open[side] {
			part := add(nil, vertex{side, index})
			for i := 0; i < len(part); i++ {
				v := part[i]
				topology := a.pieces[v.side].Level.Topology
				for _, h := range topology.Outgoing(v.index) {
					part = add(part, vertex{v.side, topology.To(int(h))})
				}
				for _, image := range [2]*mesh.SurfacePoint{a.image(v), other.image(v)} {
					if image.Exists() {
						part = add(part, vertex{1 - v.side, a.pieces[1-v.side].Level.Heaviest(*image)})
					}
				}
			}
			if part != nil {
				parts = append(parts, part)
			}
		}
	}
	return parts
}

// replace takes a part from another answer, if that lowers the score by more than its seam may cost.
func (a *Answer) replace(part []vertex, other *Answer, upright bool) bool {
	const leastGain, largest = 1.008, 0.6
	// Most of an answer is no part of it: that would only copy the other one.
	if float64(len(part)) > largest*float64(len(a.tallies[0])+len(a.tallies[1])) {
		return false
	}
	trial := *a
	for _, v := range part {
		trial.total.Add(-1, &a.tallies[v.side][v.index])
		trial.total.Add(1, &other.tallies[v.side][v.index])
	}
	trial.Evidence = trial.total.Evidence()
	gain := a.score() / trial.score()
	if upright {
		gain *= turnPrice(a.Evidence.Tilt, trial.Evidence.Tilt)
	}
	if !(gain > leastGain) {
		return false
	}
	for _, v := range part {
		*a.image(v), a.tallies[v.side][v.index] = *other.image(v), other.tallies[v.side][v.index]
	}
	*a = trial
	return true
}
