package shape

// Features are a user's own descriptors: a row for each vertex of a surface, all of one length.
// The zero value is none.
type Features struct{ A, B [][]float32 }

// Given reports whether there are any.
func (f Features) Given() bool { return len(f.A) > 0 }

// Interpolate returns rows that belong to the vertices of the surface as functions on those of l.
func (l *Level) Interpolate(rows [][]float32) [][]float64 {
	functions := l.NewFunctions(len(rows[0]))
	for v, p := range l.Source.ToSurface {
		for corner, u := range l.Shape.Surface.Mesh.Faces[p.Face] {
			for k, value := range rows[u] {
				functions[k][v] += p.Weights[corner] * float64(value)
			}
		}
	}
	return functions
}

// NewFunctions returns count functions on the vertices of l, all zero.
func (l *Level) NewFunctions(count int) [][]float64 {
	functions := make([][]float64, count)
	for k := range functions {
		functions[k] = make([]float64, len(l.Points))
	}
	return functions
}
