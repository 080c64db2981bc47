package propose

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/shape"
)

// stance is a frame for each of two shapes, in which both stand upright and face the same way.
type stance struct {
	frames [2]rigid.Matrix
	misfit float64
}

func (st *stance) rotation() rigid.Matrix {
	var rotation rigid.Matrix
	for k := range rotation {
		rotation.AddOuter(st.frames[1][k], st.frames[0][k])
	}
	return rotation
}

func givenStance() stance { return stance{frames: [2]rigid.Matrix{rigid.Identity(), rigid.Identity()}} }

// ByGivenStance proposes that the shapes stand alike as they are.
var ByGivenStance = outlined(byGivenStance)

func byGivenStance(ctx context.Context, _ *Scene, o *outlines) ([]program, error) {
	if !o.upright {
		return nil, nil
	}
	c, err := o.standing(ctx, givenStance())
	return []program{c}, err
}

// ByMirrors proposes the best ways to lay the shapes' planes of symmetry on each other.
var ByMirrors = outlined(byMirrors)

func byMirrors(ctx context.Context, s *Scene, o *outlines) ([]program, error) {
	const angles = 36
	if s.Aligned {
		return nil, nil
	}
	stances := make([]stance, 2*angles)
	for i := range stances {
		side, angle := float64(1-2*(i/angles)), 2*math.Pi*float64(i)/angles
		stances[i].frames = [2]rigid.Matrix{o.trunks.a.frame(o.mirrors[0].normal, 0), o.trunks.b.frame(r3.Scale(side, o.mirrors[1].normal), angle)}
		stances[i].misfit = o.dense.misfitIn(stances[i])
	}
	slices.SortStableFunc(stances, func(a, b stance) int { return cmp.Compare(a.misfit, b.misfit) })
	var tried []pose
	if o.upright {
		tried = []pose{{rotation: rigid.Identity()}}
	}
	var programs []program
	for _, st := range stances {
		p := pose{rotation: st.rotation()}
		if len(tried) >= s.budget().stances || slices.ContainsFunc(tried, p.resembles) {
			continue
		}
		c, err := o.standing(ctx, st)
		if err != nil {
			return nil, err
		}
		c.doubt = widerDoubt + st.misfit/stances[0].misfit - 1
		tried, programs = append(tried, p), append(programs, c)
	}
	return programs, nil
}

// standing returns a program that favours points at the same place in a stance.
func (o *outlines) standing(ctx context.Context, st stance) (program, error) {
	const placePrice = 5
	p := o.dense.clone()
	return program{prices: p}, p.add(ctx, stanceCue(st, placePrice))
}

// frame returns a frame whose first axis is a normal, and whose second lies at an angle from the shape's length in that plane.
func (t *trunk) frame(normal r3.Vec, angle float64) rigid.Matrix {
	var moments rigid.Matrix
	for v, p := range t.Mesh.Vertices {
		p = r3.Sub(p, r3.Scale(r3.Dot(p, normal), normal))
		moments.AddOuter(r3.Scale(t.Areas[v], p), p)
	}
	_, axes := moments.Eigen()
	along := r3.NewRotation(angle, normal).Rotate(axes[2])
	return rigid.Matrix{normal, along, r3.Cross(normal, along)}
}

// misfitIn is the mean distance from each vertex to the nearest of the other level, in place, normal and price.
func (p *prices) misfitIn(st stance) float64 {
	const length = 0.05 // that a unit of price counts as
	onA, onB := placesIn(p.pair.A, st.frames[0]), placesIn(p.pair.B, st.frames[1])
	toA, sum := slices.Repeat([]float64{math.Inf(1)}, len(p.pair.B.Points)), 0.0
	for a, area := range p.pair.A.Areas {
		toB := math.Inf(1)
		for b, price := range p.row(a) {
			gap := length * length * float64(price*price)
			for k := range onA {
				gap += (onA[k][a] - onB[k][b]) * (onA[k][a] - onB[k][b])
			}
			toA[b], toB = min(toA[b], gap), min(toB, gap)
		}
		sum += area * math.Sqrt(toB)
	}
	for b, area := range p.pair.B.Areas {
		sum += area * math.Sqrt(toA[b])
	}
	return sum / 2
}

func stanceCue(st stance, mean float64) cue {
	return cue{mean, func(_ context.Context, l *shape.Level, side int) ([][]float64, error) {
		return placesIn(l, st.frames[side]), nil
	}}
}

// placesIn returns the coordinates in a frame of the positions and the normals of a level.
// Positions are half evened out, so that a stout figure and a slender one fill about the same space.
func placesIn(l *shape.Level, frame rigid.Matrix) [][]float64 {
	const normalLength, spread, flattest = 0.15, 0.2, 1e-3
	functions := l.NewFunctions(6)
	var variances [3]float64
	for k, axis := range frame {
		for v, p := range l.Mesh.Vertices {
			functions[k][v], functions[3+k][v] = r3.Dot(p, axis), normalLength*r3.Dot(l.Normals[v], axis)
			variances[k] += l.Areas[v] * functions[k][v] * functions[k][v]
		}
	}
	mean := (variances[0] + variances[1] + variances[2]) / 3
	for k, variance := range variances {
		floats.Scale(spread/math.Sqrt(math.Sqrt((variance+flattest*mean)*mean)), functions[k])
	}
	return functions
}
