package kernel

// Triangle is the factorisation L·D·Lᵀ of a matrix whose rows are eliminated in Order. Column k of L, below
// its unit diagonal, lies from Start[k] to Start[k+1]. Its Rows have the matrix's own numbers.
type Triangle struct {
	Order, Start, Rows []int32
	Values, Pivots     []float64
}

// Solve4 replaces four right-hand sides by the solutions.
func (t *Triangle) Solve4(x [][4]float64) {
	if x = x[:len(t.Order)]; useAVX2 && len(t.Rows) > 0 {
		solve4AVX2(&x[0][0], &t.Order[0], &t.Start[0], &t.Rows[0], &t.Values[0], &t.Pivots[0], len(x))
		return
	}
	t.substitute(func(i int32) []float64 { return x[i][:] })
}

// Solve12 replaces twelve right-hand sides by the solutions.
func (t *Triangle) Solve12(x [][12]float64) {
	if x = x[:len(t.Order)]; useAVX2 && len(t.Rows) > 0 {
		solve12AVX2(&x[0][0], &t.Order[0], &t.Start[0], &t.Rows[0], &t.Values[0], &t.Pivots[0], len(x))
		return
	}
	t.substitute(func(i int32) []float64 { return x[i][:] })
}

func (t *Triangle) substitute(row func(i int32) []float64) {
	subtract := func(from, x []float64, scale float64) {
		for lane, value := range x[:len(from)] {
			from[lane] -= float64(scale * value)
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
		for p := t.Start[k]; p < t.Start[k+1]; p++ {
			subtract(sum, row(t.Rows[p]), t.Values[p])
		}
	}
}
