package shape

import "context"

// Basis holds a shape's lowest Laplacian eigenfunctions at the vertices of a level.
type Basis struct {
	// Values are the eigenvalues, ascending.
	Values []float64
	// Weighted[k] is eigenfunction k times the area of each vertex.
	Weighted [][]float32

	rows []float32
}

// Row returns the value of each eigenfunction at a vertex.
func (b *Basis) Row(v int) []float32 { return b.rows[v*len(b.Values) : (v+1)*len(b.Values)] }

// Basis returns Descriptors.Spectrum at the vertices of l.
func (l *Level) Basis(ctx context.Context) (*Basis, error) {
	return l.basis.Get(ctx, func() (*Basis, error) {
		d, err := l.Shape.Descriptors(ctx)
		if err != nil {
			return nil, err
		}
		b := &Basis{Values: d.Spectrum.Values, rows: make([]float32, len(d.Spectrum.Values)*len(l.Points))}
		for k, function := range l.Sample(d.Level, d.Spectrum.Functions...) {
			weighted := make([]float32, len(function))
			for v, value := range function {
				b.Row(v)[k], weighted[v] = float32(value), float32(value*l.Areas[v])
			}
			b.Weighted = append(b.Weighted, weighted)
		}
		return b, nil
	})
}
