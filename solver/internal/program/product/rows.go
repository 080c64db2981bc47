package product

// edgeRows numbers the rows of the boundary operator, one for each product edge.
// A product edge and its reverse are the two sides of one row.
type edgeRows struct {
	a, b *Side
	// For the lower arc of each edge of A, and each loop: its first row, and the arc of B in each row.
	first    []int
	partners [][]int32
	end      int
}

func newEdgeRows(a, b *Side, band Band, firstRow int) *edgeRows {
	r := &edgeRows{a: a, b: b, first: make([]int, len(a.From)), partners: make([][]int32, len(a.From)), end: firstRow}
	all, leaving := make([]int32, len(b.From)), make([][]int32, len(b.Mesh.Vertices))
	for arc, from := range b.From {
		all[arc] = int32(arc)
		leaving[from] = append(leaving[from], int32(arc))
	}
	ends := newMarks(len(leaving))
	for arc := range int32(len(a.From)) {
		isLoop := a.Reverse[arc] == arc
		switch {
		case a.Reverse[arc] < arc:
			continue
		case band == nil && isLoop:
			r.partners[arc] = b.Edges
		case band == nil:
			r.partners[arc] = all
		default:
			ends.reset(band[a.To[arc]])
			for _, from := range band[a.From[arc]] {
				for _, partner := range leaving[from] {
					if ends.has(b.To[partner]) && (!isLoop || partner < b.Reverse[partner]) {
						r.partners[arc] = append(r.partners[arc], partner)
					}
				}
			}
		}
		r.first[arc] = r.end
		r.end += len(r.partners[arc])
	}
	return r
}

// spread writes the terms of an arc of A into a table indexed by the arcs of B.
// Entries for pairs that have no row are left as they were.
func (r *edgeRows) spread(arc int32, terms []Term) {
	reverse := r.a.Reverse[arc]
	if arc <= reverse {
		for i, partner := range r.partners[arc] {
			terms[partner] = Plus(r.first[arc] + i)
		}
	}
	if arc >= reverse {
		for i, partner := range r.partners[reverse] {
			terms[r.b.Reverse[partner]] = Plus(r.first[reverse] + i).Opposite()
		}
	}
}
