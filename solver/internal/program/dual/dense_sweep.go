package dual

import (
	"context"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/parallel"
)

// Sweep updates every row once.
func (d *Dense) Sweep(ctx context.Context) error {
	for _, tiles := range d.tiles {
		if err := parallel.For(ctx, len(tiles), func(i int) { d.sweepTile(&tiles[i]) }); err != nil {
			return err
		}
	}
	return d.projectOntoB(ctx)
}

func (d *Dense) sweepTile(t *tile) {
	buffers, _ := d.spareBuffers.Get().(*buffers)
	defer d.spareBuffers.Put(buffers)
	for _, arc := range t.edges {
		d.balanceEdge(arc, buffers)
	}
	for _, vertex := range t.vertices {
		d.balanceVertex(vertex, buffers)
	}
	for _, face := range t.faces {
		x := d.cell(int(face))
		factor := 1 / max(kernel.Sum(x), leastCoverage)
		kernel.Scale(x, factor)
		d.scaleA[face] *= factor
	}
}

const leastCoverage = 1e-20

func (d *Dense) cell(c int) []float32 { return d.x[d.space.CellStart[c]:d.space.CellStart[c+1]] }

// edgeCell returns the variables that go out along a halfedge of A, back, and wait.
func (d *Dense) edgeCell(arc int32) []float32 { return d.cell(len(d.scaleA) + int(arc)) }

// arcRuns are the variables that contain one halfedge of A, by what it is paired with.
type arcRuns struct {
	// Entry i of turned[k] pairs it with the arc of B that lies turns[k] steps on from i.
	turned [4][]float32
	turns  [4]int
	// Entry i pairs it with the reverse of arc i, with the loop at the start of arc i, and with the loop at vertex i.
	reversed, waiting, still []float32
}

func (d *Dense) runsOf(arc int32) arcRuns {
	face, corner := d.cell(int(arc)%len(d.scaleA)), int(arc)/len(d.scaleA)
	onEdge := func(step int) []float32 { return face[(1+step%3)*d.arcs:][:d.arcs] }
	return arcRuns{
		turned:   [4][]float32{face[:d.arcs], onEdge(corner), d.edgeCell(arc), d.edgeCell(d.space.A.Reverse[arc])},
		turns:    [4]int{corner, 0, 0, 1},
		reversed: onEdge(corner + 2), waiting: onEdge(corner + 1), still: face[4*d.arcs:],
	}
}

// third returns the part of a run that is paired with the arcs out of one corner of B's faces.
func (d *Dense) third(run []float32, turns, corner int) []float32 {
	return run[(corner+3-turns)%3*d.faces:][:d.faces]
}

// balanceEdge updates the rows of every product edge over one edge of A.
func (d *Dense) balanceEdge(arc int32, b *buffers) {
	out, back := d.runsOf(arc), d.runsOf(d.space.A.Reverse[arc])
	var thirds [3]kernel.Runs
	for corner := range thirds {
		runs := &thirds[corner]
		for k := range out.turned {
			runs.Out[k], runs.Back[k] = d.third(out.turned[k], out.turns[k], corner), d.third(back.turned[k], back.turns[k], corner)
		}
		runs.OutReversed, runs.BackReversed = d.third(out.reversed, 0, corner), d.third(back.reversed, 0, corner)
		runs.Collect(b.quads[corner*d.faces:][:d.faces])
	}
	kernel.BalanceOpposites(b.quads, d.opposites, edgeDamping)
	for corner := range thirds {
		thirds[corner].Multiply(b.quads[corner*d.faces:][:d.faces], b.plus[corner*d.faces:])
	}
	d.balanceLoops(&out, &back, b.plus[d.arcs:], b.minus[d.arcs:])
	if d.solver != nil {
		kernel.Multiply(d.scale[arc], b.plus)
	}
}

// balanceLoops updates the rows in which B waits at a vertex, and leaves their factors in plus and minus.
func (d *Dense) balanceLoops(out, back *arcRuns, plus, minus []float32) {
	forth, home := out.waiting, back.waiting[:len(out.waiting)]
	// Reading the runs in order first lets the processor fetch ahead.
	_, _ = kernel.Sum(forth), kernel.Sum(home)
	for v, arcs := range d.leavingB {
		there, here := out.still[v], back.still[v]
		for _, i := range arcs {
			there, here = there+forth[i], here+home[i]
		}
		plus[v], minus[v] = there, here
	}
	kernel.Balance(plus, minus, edgeDamping)
	kernel.Multiply(out.still, plus)
	kernel.Multiply(back.still, minus)
	kernel.MultiplyGathered(forth, plus, d.space.B.From)
	kernel.MultiplyGathered(home, minus, d.space.B.From)
}

func (d *Dense) addTurned(sums, run []float32, turns int) {
	shift := turns * d.faces
	kernel.Add(sums[shift:d.arcs], run)
	kernel.Add(sums[:shift], run[d.arcs-shift:])
}

func (d *Dense) multiplyTurned(run, factors []float32, turns int) {
	shift := turns * d.faces
	kernel.Multiply(run[:d.arcs-shift], factors[shift:])
	kernel.Multiply(run[d.arcs-shift:], factors)
}

// balanceVertex updates the rows of every product edge that waits at one vertex of A.
func (d *Dense) balanceVertex(vertex int32, b *buffers) {
	const waitingTurn = 2
	plus, minus := b.plus[:d.arcs], b.minus[:d.arcs]
	collapsed := d.cell(4*len(d.scaleA) + int(vertex))
	for corner := range 3 {
		copy(plus[corner*d.faces:], collapsed)
	}
	for _, arc := range d.leaving[vertex] {
		d.addTurned(plus, d.edgeCell(arc), waitingTurn)
	}
	clear(minus)
	kernel.AddGathered(minus, plus, d.space.B.Reverse)

	kernel.Balance(plus, minus, vertexDamping)

	if d.solver != nil {
		kernel.Multiply(d.scale[d.space.A.Halfedges()+int(vertex)][:d.arcs], plus)
	}
	for corner := range 3 {
		kernel.Multiply(collapsed, plus[corner*d.faces:])
	}
	for _, arc := range d.leaving[vertex] {
		d.multiplyTurned(d.edgeCell(arc), plus, waitingTurn)
	}
}

// projectOntoB scales the variables of each face of B so that they add up to one.
func (d *Dense) projectOntoB(ctx context.Context) error {
	// Each cell starts with runs over the faces of B: three of them, or one for a vertex.
	eachRun := func(visit func(task int, run []float32)) error {
		return parallel.Ranges(ctx, len(d.space.CellStart)-1, cellsPerTask, func(first, last int) {
			for c := first; c < last; c++ {
				x := d.cell(c)
				for at := 0; at < min(len(x), d.arcs); at += d.faces {
					visit(first/cellsPerTask, x[at:at+d.faces])
				}
			}
		})
	}
	for _, coverage := range d.coverageB {
		clear(coverage)
	}
	if err := eachRun(func(task int, run []float32) { kernel.Add(d.coverageB[task], run) }); err != nil {
		return err
	}
	factors := d.coverageB[0]
	for _, coverage := range d.coverageB[1:] {
		kernel.Add(factors, coverage)
	}
	for f, coverage := range factors {
		factors[f] = 1 / max(coverage, leastCoverage)
	}
	kernel.Multiply(d.scaleB, factors)
	return eachRun(func(_ int, run []float32) { kernel.Multiply(run, factors) })
}
