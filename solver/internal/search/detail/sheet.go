package detail

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/geometry/spectral"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// sheet is the skin of one side, laid in the space of the other. Its active vertices move so that each
// neighbourhood stays as similar as possible to what it was, and the others hold it at their images.
type sheet struct {
	side, onto *side
	// positions and normals have an entry for each vertex of the level. Index gives its place in the other lists, or -1.
	positions, normals []r3.Vec
	index              []int32
	moving             []int
	// settled holds the positions before the momentum was added.
	settled []r3.Vec
	// springs has the weights of the edges, between the level's vertices.
	springs *sparse.Matrix
	order   sparse.Ordering
	// forms says how the edges at a vertex should turn and grow, sizes how they have grown, and wide how their whole region has.
	forms       []rigid.Matrix
	sizes, wide []float64

	// pullWeights and firmness are what the pulls and the holds add to the system at each vertex.
	pullWeights, firmness []float64
	system                *sparse.Cholesky
}

// The weights of a pin, and of each point of a rim or a curve, against springs of about 1.
const pinWeight, lineWeight = 300, 1

func newSheet(ctx context.Context, s, onto *side) (*sheet, error) {
	const weakestSpring, stiffestCore = 0.02, 100
	laplacian := spectral.NewLaplacian(s.skin.Mesh)
	h := &sheet{
		side: s, onto: onto, springs: laplacian.Stiffness,
		positions: make([]r3.Vec, len(s.images)), normals: make([]r3.Vec, len(s.images)), index: slices.Repeat([]int32{-1}, len(s.images)),
	}
	// Without stiff springs around it, a pin on an eye would pull that to a point.
	core := s.nearPins(pinCore)
	for v := range core {
		neighbours, values := h.springs.Row(v)
		for n, u := range neighbours {
			nearness := (core[v] + core[u]) / (2 * pinCore)
			values[n] = max(-values[n], weakestSpring) * (1 + stiffestCore*nearness*nearness)
		}
	}
	for v, image := range s.images {
		if image.Exists() {
			h.positions[v], h.normals[v] = onto.Mesh.Position(image), onto.Mesh.Interpolate(onto.normals, image)
		} else {
			h.positions[v] = r3.Vec{X: math.NaN()} // so that no point is nearest to it
		}
		if s.active[v] {
			h.index[v], h.moving, h.settled = int32(len(h.moving)), append(h.moving, v), append(h.settled, h.positions[v])
		}
	}
	for _, v := range laplacian.Order {
		if h.index[v] >= 0 {
			h.order = append(h.order, h.index[v])
		}
	}
	h.forms, h.sizes = make([]rigid.Matrix, len(h.moving)), make([]float64, len(h.moving))
	return h, ctx.Err()
}

// holds visits the points of the sheet that are held at a place: the pins, the curves, and the vertices of both sides' rims.
func (h *sheet) holds(visit func(point mesh.SurfacePoint, place r3.Vec, weight float64)) {
	for i, point := range h.side.held {
		weight := float64(lineWeight)
		if i < len(h.side.pins) {
			weight = pinWeight
		}
		visit(point, h.onto.Mesh.Position(h.onto.held[i]), weight)
	}
	for k, r := range h.side.rims {
		partner := h.onto.rims[k]
		for i, place := range r.places {
			visit(r.point(float64(i)), h.onto.Mesh.Position(partner.point(place)), lineWeight)
		}
		for i, place := range partner.places {
			visit(r.point(place), h.onto.Mesh.Vertices[partner.vertex(i)], lineWeight)
		}
	}
}

// setReaches says how far a pull on each moving vertex spreads, and factorises the system that step solves.
func (h *sheet) setReaches(ctx context.Context, reaches []float64) (err error) {
	var entries []sparse.Entry
	h.pullWeights = make([]float64, len(h.moving))
	diagonal := make([]float64, len(h.moving))
	h.holds(func(point mesh.SurfacePoint, _ r3.Vec, weight float64) {
		for k, v := range h.side.Mesh.Faces[point.Face] {
			if i := h.index[v]; i >= 0 {
				diagonal[i] += weight * point.Weights[k]
			}
		}
	})
	h.firmness = slices.Clone(diagonal)
	for i, v := range h.moving {
		h.pullWeights[i] = (h.side.Areas[v] + tiny) / (reaches[i] * reaches[i])
		diagonal[i] += h.pullWeights[i]
		neighbours, weights := h.springs.Row(v)
		for n, u := range neighbours {
			if h.side.images[u].Exists() {
				diagonal[i] += weights[n]
			}
			if k := h.index[u]; k >= 0 && int(k) < i {
				entries = append(entries, sparse.Entry{Row: int32(i), Column: k, Value: -weights[n]})
			}
		}
		entries = append(entries, sparse.Entry{Row: int32(i), Column: int32(i), Value: diagonal[i]})
	}
	h.system, err = sparse.Factor(ctx, sparse.New(len(h.moving), entries), h.order)
	return err
}

// step moves the vertices along their pulls as far as the springs and holds allow, and on by a share of the way that they have just come.
func (h *sheet) step(pulls []r3.Vec, momentum float64) {
	rest, forces := h.side.Mesh.Vertices, make([]r3.Vec, len(h.moving))
	weights := make([]float64, len(h.moving))
	h.holds(func(point mesh.SurfacePoint, place r3.Vec, weight float64) {
		gap := r3.Sub(place, h.side.Mesh.Interpolate(h.positions, point))
		for k, v := range h.side.Mesh.Faces[point.Face] {
			if i := h.index[v]; i >= 0 && !math.IsNaN(gap.X) {
				forces[i], weights[i] = vec.AddScaled(forces[i], weight*point.Weights[k], gap), weights[i]+weight*point.Weights[k]
			}
		}
	})
	for i, v := range h.moving {
		// Holds slide along a rim, and may gather at a vertex that the system is not firm enough for.
		forces[i] = vec.AddScaled(r3.Scale(min(1, h.firmness[i]/(weights[i]+tiny)), forces[i]), h.pullWeights[i], pulls[i])
		neighbours, springs := h.springs.Row(v)
		for n, u := range neighbours {
			if !h.side.images[u].Exists() {
				continue
			}
			edge := r3.Sub(rest[u], rest[v])
			wanted := h.forms[i].Apply(edge)
			if k := h.index[u]; k >= 0 {
				wanted = r3.Scale(0.5, r3.Add(wanted, h.forms[k].Apply(edge)))
			}
			forces[i] = vec.AddScaled(forces[i], springs[n], r3.Sub(r3.Sub(h.positions[u], h.positions[v]), wanted))
		}
	}
	h.system.SolveVectors(forces)
	for i, v := range h.moving {
		next := r3.Add(h.positions[v], forces[i])
		h.positions[v], h.settled[i] = vec.AddScaled(next, momentum, r3.Sub(next, h.settled[i])), next
	}
	h.fitForms()
}

// fitForms finds how the surroundings of each vertex have turned and grown. A change of size is only partly free, or a nose could shrink to nothing.
func (h *sheet) fitForms() {
	const rings, freeGrowth, leastSize = 2, 0.15, 0.05
	type moments struct {
		covariance rigid.Matrix
		spread     float64
	}
	rest, sums := h.side.Mesh.Vertices, make([]moments, len(h.moving))
	for i, v := range h.moving {
		neighbours, springs := h.springs.Row(v)
		for n, u := range neighbours {
			if edge := r3.Sub(rest[u], rest[v]); h.side.images[u].Exists() {
				sums[i].covariance.AddOuter(r3.Scale(springs[n], r3.Sub(h.positions[u], h.positions[v])), edge)
				sums[i].spread += springs[n] * r3.Norm2(edge)
			}
		}
	}
	wider := make([]moments, len(sums))
	for range rings {
		for i, v := range h.moving {
			sum := sums[i]
			neighbours, _ := h.springs.Row(v)
			for _, u := range neighbours {
				if k := h.index[u]; k >= 0 {
					c := &sums[k].covariance
					sum = moments{rigid.Matrix{r3.Add(sum.covariance[0], c[0]), r3.Add(sum.covariance[1], c[1]), r3.Add(sum.covariance[2], c[2])}, sum.spread + sums[k].spread}
				}
			}
			wider[i] = sum
		}
		sums, wider = wider, sums
	}
	for i := range h.moving {
		h.forms[i] = sums[i].covariance.Rotation()
		h.sizes[i] = max(sums[i].covariance.Dot(&h.forms[i])/(sums[i].spread+tiny*tiny), leastSize)
	}
	if h.wide == nil {
		h.wide = h.wideSizes()
	}
	for i, v := range h.moving {
		h.normals[v] = h.forms[i].Apply(h.side.normals[v])
		size := h.wide[i] + freeGrowth*(h.sizes[i]-h.wide[i])
		h.forms[i] = rigid.Matrix{r3.Scale(size, h.forms[i][0]), r3.Scale(size, h.forms[i][1]), r3.Scale(size, h.forms[i][2])}
	}
}

// wideSizes returns, for each moving vertex, how the connected region that it lies in has grown as a whole: a hand, or a face.
func (h *sheet) wideSizes() []float64 {
	wide := make([]float64, len(h.moving))
	for first := range wide {
		if wide[first] != 0 {
			continue
		}
		region, before, after := []int32{int32(first)}, tiny, tiny
		wide[first] = 1
		for n := 0; n < len(region); n++ {
			i, v := region[n], h.moving[region[n]]
			before, after = before+h.side.Areas[v], after+h.side.Areas[v]*h.sizes[i]*h.sizes[i]
			neighbours, _ := h.springs.Row(v)
			for _, u := range neighbours {
				if k := h.index[u]; k >= 0 && wide[k] == 0 {
					wide[k], region = 1, append(region, k)
				}
			}
		}
		for _, i := range region {
			wide[i] = math.Sqrt(after / before)
		}
	}
	return wide
}
