package kernel

// Runs are the variables that hold one edge of A, over some consecutive arcs of B. A product edge has on its
// plus side the Out of its own arc and the OutReversed of the opposite one, and on its minus side the BackReversed
// of its own arc and the Back of the opposite one.
type Runs struct {
	Out                       [4][]float32
	OutReversed, BackReversed []float32
	Back                      [4][]float32
}

// Collect sets each quad to the sums of Out, OutReversed, BackReversed and Back at one arc.
func (r *Runs) Collect(quads []Quad) {
	n := vectorised(len(quads))
	if n > 0 {
		collectAVX2(&r.Out[0], &quads[0][0], n)
	}
	for i := n; i < len(quads); i++ {
		quads[i] = Quad{
			(r.Out[0][i] + r.Out[1][i]) + (r.Out[2][i] + r.Out[3][i]), r.OutReversed[i],
			r.BackReversed[i], (r.Back[0][i] + r.Back[1][i]) + (r.Back[2][i] + r.Back[3][i]),
		}
	}
}

// BalanceOpposites replaces collected sums by their factors, as Balance does. Each pair names two opposite arcs.
func BalanceOpposites(quads []Quad, pairs [][2]int32, damping float32) {
	n := vectorised(len(pairs))
	if n > 0 {
		balanceOppositesAVX2(&quads[0][0], &pairs[0][0], damping, tiny, n/2)
	}
	for _, pair := range pairs[n:] {
		p, q := &quads[pair[0]], &quads[pair[1]]
		own, ownInverse := balanced(p[0]+q[1], p[2]+q[3], damping)
		opposite, oppositeInverse := balanced(p[1]+q[0], p[3]+q[2], damping)
		*p, *q = Quad{own, opposite, ownInverse, oppositeInverse}, Quad{opposite, own, oppositeInverse, ownInverse}
	}
}

// Multiply scales the runs by the quads, and copies the factors of Out.
func (r *Runs) Multiply(quads []Quad, factors []float32) {
	n := vectorised(len(quads))
	if n > 0 {
		multiplyRunsAVX2(&r.Out[0], &quads[0][0], &factors[:n][0], n)
	}
	for i := n; i < len(quads); i++ {
		q := &quads[i]
		for k := range r.Out {
			r.Out[k][i] *= q[0]
			r.Back[k][i] *= q[3]
		}
		r.OutReversed[i] *= q[1]
		r.BackReversed[i] *= q[2]
		factors[i] = q[0]
	}
}
