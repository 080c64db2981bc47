package dual

import (
	"context"
	"math"
	"sync"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/product"
)

const (
	// A variable that is degenerate on A has two rows in the same update, or three on a vertex.
	// These dampings (see kernel.Balance) keep the joint step from overshooting.
	edgeDamping   = 0.2
	vertexDamping = 1.0 / 3

	// Relaxed values start at 2 to this power or more, which keeps them clear of denormals.
	leastExponent = -60
	cellsPerTask  = 128
)

// Dense sweeps over the whole product space while the temperature is too high for most variables to drop out.
//
// It needs no index lists. All rows that share an edge or a vertex of A are updated together, and
// within a cell of A the variables of those rows are runs in the order of B's arcs. Only reversing
// an arc of B, or finding its vertex, is not a run.
type Dense struct {
	// solver is nil if no potentials are wanted.
	solver *Solver
	space  *product.Space
	// faces is the number of B's faces, and arcs that of its halfedges.
	faces, arcs int

	x []float32
	// The product of the factors so far: of the rows of each arc of A, by arc of B, and of the demands.
	scale  [][]float32
	scaleA []float32
	scaleB []float32
	tiles  [][]tile
	// leaving and leavingB hold the halfedges out of each vertex, and opposites the two of each edge of B.
	leaving, leavingB [][]int32
	opposites         [][2]int32
	coverageB         [][]float32
	spareBuffers      sync.Pool
}

// buffers hold one value for each arc of B.
type buffers struct {
	plus, minus []float32
	quads       []kernel.Quad
}

// NewDense prepares dense sweeps for a solver of a dense space.
func NewDense(solver *Solver, space *product.Space) *Dense {
	d := newDense(space, make([]float32, len(space.Cost)))
	d.solver, d.scale = solver, make([][]float32, len(space.A.From))
	for arc, reverse := range space.A.Reverse {
		if int32(arc) <= reverse {
			d.scale[arc] = make([]float32, len(space.B.From))
		}
	}
	return d
}

func newDense(space *product.Space, x []float32) *Dense {
	a, b := space.A, space.B
	d := &Dense{
		space: space, faces: len(b.Mesh.Faces), arcs: b.Halfedges(),
		x:      x,
		scaleA: make([]float32, len(a.Mesh.Faces)), scaleB: make([]float32, len(b.Mesh.Faces)),
		leaving: a.Leaving(), leavingB: b.Leaving(), coverageB: make([][]float32, len(space.CellStart)/cellsPerTask+1),
	}
	for _, arc := range b.Edges {
		d.opposites = append(d.opposites, [2]int32{arc, b.Reverse[arc]})
	}
	for i := range d.coverageB {
		d.coverageB[i] = make([]float32, d.faces)
	}
	d.tiles = colourTiles(a, d.leaving)
	d.spareBuffers.New = func() any {
		return &buffers{make([]float32, len(b.From)), make([]float32, len(b.From)), make([]kernel.Quad, d.arcs)}
	}
	return d
}

// Cooling is the factor by which the temperature falls from one dense step to the next. It lets
// the relaxed values follow by a power of 3/2, which needs no pricing.
const Cooling = 1.5

// leastCooled keeps that power clear of denormals.
const leastCooled = 0x1p-40

// Start sets the relaxed values for a temperature.
func (d *Dense) Start(ctx context.Context, temperature float64) error {
	d.solver.Temperature = temperature
	p, toExponent := d.solver.Program, -math.Log2E/temperature
	return parallel.Ranges(ctx, len(d.x), variablesPerTask, func(first, last int) {
		p.EachRun(first, last, func(first int, run []product.Terms) {
			x, potential := d.x[first:][:len(run)], d.solver.Potential
			for i, cost := range p.Cost[first:][:len(run)] {
				x[i] = float32(toExponent * reducedCost(cost, &run[i], potential))
			}
		})
		kernel.Exp2(d.x[first:last], leastExponent, largestExponent)
	})
}

// Cool lowers the temperature by Cooling.
func (d *Dense) Cool(ctx context.Context) error {
	d.solver.Temperature /= Cooling
	return parallel.Ranges(ctx, len(d.x), variablesPerTask, func(first, last int) { kernel.RaiseToThreeHalves(d.x[first:last], leastCooled) })
}

// Relax sweeps, and returns the share of the variables that a sparse sweep would keep at this temperature.
func (d *Dense) Relax(ctx context.Context, sweeps int) (float64, error) {
	for _, scale := range append(d.scale[:len(d.scale):len(d.scale)], d.scaleA, d.scaleB) {
		for i := range scale {
			scale[i] = 1
		}
	}
	for range sweeps {
		if err := d.Sweep(ctx); err != nil {
			return 0, err
		}
	}
	d.solver.Work += (sweeps + 4) * len(d.x) / 8
	return d.activeShare(), d.absorb(ctx, d.solver.Temperature)
}

// activeShare estimates from a sample. Its stride is prime, so that it does not lock onto the layout.
func (d *Dense) activeShare() float64 {
	const stride = 101
	active, least := 0, float32(math.Exp(-cutoff))
	for v := 0; v < len(d.x); v += stride {
		if d.x[v] > least {
			active++
		}
	}
	return float64(active*stride) / float64(len(d.x))
}

func (d *Dense) absorb(ctx context.Context, temperature float64) error {
	raise := func(term product.Term, scale float32) {
		d.solver.raise(term, temperature*math.Log(float64(min(max(scale, 1e-30), 1e30))))
	}
	for f, scale := range d.scaleA {
		raise(d.space.FaceTermA(int32(f)), scale)
	}
	for f, scale := range d.scaleB {
		raise(d.space.FaceTermB(int32(f)), scale)
	}
	return parallel.Ranges(ctx, len(d.scale), cellsPerTask, func(first, last int) {
		terms := make([]product.Term, len(d.space.B.From))
		for arc := first; arc < last; arc++ {
			d.space.EdgeTerms(int32(arc), terms)
			if arc >= d.space.A.Halfedges() {
				for _, edge := range d.space.B.Edges {
					raise(terms[edge], d.scale[arc][edge])
				}
				continue
			}
			for partner, scale := range d.scale[arc] {
				raise(terms[partner], scale)
			}
		}
	})
}
