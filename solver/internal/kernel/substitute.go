package kernel

// Triangle is the factorisation L·D·Lᵀ of a matrix whose rows are eliminated in Order. Column k of L, below
// its unit diagonal, lies from Start[k] to Start[k+1]. Its Rows have the matrix's own numbers.
type Triangle[F float32 | float64] struct {
	Order, Start, Rows []int32
	Values, Pivots     []F
}

// Solve4 replaces four right-hand sides by the solutions.
func Solve4(t *Triangle[float64], x [][4]float64) {
	if x = x[:len(t.Order)]; useAVX2 && len(t.Rows) > 0 {
		solve4AVX2(&x[0][0], &t.Order[0], &t.Start[0], &t.Rows[0], &t.Values[0], &t.Pivots[0], len(x))
		return
	}
	t.substitute(func(i int32) []float64 { return x[i][:] })
}

// SolveQuads is Solve4 in single precision.
func SolveQuads(t *Triangle[float32], x []Quad) {
	if x = x[:len(t.Order)]; useAVX2 && len(t.Rows) > 0 {
		solveQuadsAVX2(&x[0][0], &t.Order[0], &t.Start[0], &t.Rows[0], &t.Values[0], &t.Pivots[0], len(x))
		return
	}
	t.substitute(func(i int32) []float32 { return x[i][:] })
}

// SolveFrames is SolveQuads for each column of some frames.
func SolveFrames(t *Triangle[float32], x []Frame) {
	if x = x[:len(t.Order)]; useAVX2 && len(t.Rows) > 0 {
		solveFramesAVX2(&x[0][0][0], &t.Order[0], &t.Start[0], &t.Rows[0], &t.Values[0], &t.Pivots[0], len(x))
		return
	}
	for column := range len(Frame{}) {
		t.substitute(func(i int32) []float32 { return x[i][column][:] })
	}
}

// substitute goes up each column on the way back, so that it waits for the newest solution last.
func (t *Triangle[F]) substitute(row func(i int32) []F) {
	subtract := func(from, x []F, scale F) {
		for lane, value := range x[:len(from)] {
			from[lane] -= F(scale * value) //nolint:unconvert // it forbids fusing
		}
	}
	for k, j := range t.Order {
		for p, known := t.Start[k], row(j); p < t.Start[k+1]; p++ {
			subtract(row(t.Rows[p]), known, t.Values[p])
		}
	}
	for k := len(t.Order) - 1; k >= 0; k-- {
		sum := row(t.Order[k])
		for lane := range sum {
			sum[lane] /= t.Pivots[k]
		}
		for p := t.Start[k+1] - 1; p >= t.Start[k]; p-- {
			subtract(sum, row(t.Rows[p]), t.Values[p])
		}
	}
}
