package project

import (
	"cmp"
	"io"
	"slices"

	"meshmatch/project/internal/arrayfile"
)

func (e *exporter) npz(w io.Writer, _ Side) error { return arrayfile.EncodeNPZ(w, e.variables(0)) }

func (e *exporter) mat(w io.Writer, _ Side) error {
	return arrayfile.EncodeMAT(w, e.variables(1), []arrayfile.Sparse{e.matrix(A), e.matrix(B)})
}

func (e *exporter) sparse(w io.Writer, from Side) error {
	return arrayfile.EncodeSparseNPZ(w, e.matrix(from))
}

// variables lists the maps with vertices counted from first. No partner is one less than that.
func (r *Run) variables(first float64) []arrayfile.Named {
	renumbered := func(indices arrayfile.Array) arrayfile.Array {
		for i := range indices.Values {
			indices.Values[i] += first
		}
		return indices
	}
	var variables []arrayfile.Named
	for _, side := range sides {
		name := side.direction()
		variables = append(variables,
			arrayfile.Named{Name: name, Array: renumbered(indexLayout.array(r.nearest(side)))},
			arrayfile.Named{Name: name + "_vertices", Array: renumbered(cornerLayout.array(r.corners(side)))},
			arrayfile.Named{Name: name + "_weights", Array: weightLayout.array(r.weights(side))},
		)
		if confidence := r.confidence(side); confidence != nil {
			variables = append(variables, arrayfile.Named{Name: name + "_confidence", Array: confidenceLayout.array(confidence)})
		}
	}
	return variables
}

// matrix has a row for each vertex of one side that holds the weights of its image.
// Multiplying by it brings a quantity of the other side to this one.
func (r *Run) matrix(from Side) arrayfile.Sparse {
	m := arrayfile.Sparse{Name: from.direction() + "_matrix", Columns: len(r.mesh(from.Other()).Vertices), Starts: []int{0}}
	weights := r.weights(from)
	for row, corners := range r.corners(from) {
		order := []int{0, 1, 2}
		slices.SortFunc(order, func(i, j int) int { return cmp.Compare(corners[i], corners[j]) })
		for _, k := range order {
			switch last := len(m.Indices) - 1; {
			case weights[row][k] == 0:
			case last >= m.Starts[row] && m.Indices[last] == corners[k]: // a collapsed face repeats a vertex
				m.Values[last] += weights[row][k]
			default:
				m.Indices, m.Values = append(m.Indices, corners[k]), append(m.Values, weights[row][k])
			}
		}
		m.Starts = append(m.Starts, len(m.Indices))
	}
	return m
}
