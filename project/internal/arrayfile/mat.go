package arrayfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
)

// Data types and array classes of the Level 5 MAT-file format.
const (
	miInt8   = 1
	miInt32  = 5
	miUint32 = 6
	miDouble = 9
	miMatrix = 14

	mxSparseClass = 5
	mxDoubleClass = 6
)

// EncodeMAT writes variables for MATLAB's and Octave's load. Every array becomes a matrix of
// doubles, and one of a single dimension a column.
func EncodeMAT(w io.Writer, arrays []Named, matrices []Sparse) error {
	const subsystemOffset, versionAndOrder = "\x00\x00\x00\x00\x00\x00\x00\x00", "\x00\x01IM"
	file := fmt.Appendf(nil, "%-116s%s%s", "MATLAB 5.0 MAT-file, written by Meshmatch", subsystemOffset, versionAndOrder)
	for _, a := range arrays {
		matrix := Array{Float64, []int{a.Rows(), a.Columns()}, a.Values}
		file = append(file, matVariable(a.Name, mxDoubleClass, 0, matrix.Shape, matElement(miDouble, matrix.transposed().bytes()))...)
	}
	for _, s := range matrices {
		columns := s.transposed()
		file = append(file, matVariable(s.Name, mxSparseClass, max(1, len(s.Values)), []int{s.rows(), s.Columns},
			matIntegers(miInt32, columns.Indices...),
			matIntegers(miInt32, columns.Starts...),
			matElement(miDouble, Vector(Float64, columns.Values).bytes()))...)
	}
	_, err := w.Write(file)
	return err
}

func matVariable(name string, class, capacity int, shape []int, data ...[]byte) []byte {
	head := [][]byte{matIntegers(miUint32, class, capacity), matIntegers(miInt32, shape...), matElement(miInt8, []byte(name))}
	return matElement(miMatrix, slices.Concat(append(head, data...)...))
}

func matIntegers(dataType uint32, values ...int) []byte {
	return matElement(dataType, Vector(Int32, values).bytes())
}

func matElement(dataType uint32, data []byte) []byte {
	const alignment = 8
	tag := binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, dataType), uint32(len(data)))
	return slices.Concat(tag, data, make([]byte, -len(data)&(alignment-1)))
}

// transposed returns the same entries by column, which is how MATLAB keeps them.
func (s Sparse) transposed() Sparse {
	t := Sparse{
		Columns: s.rows(), Starts: make([]int, s.Columns+1),
		Indices: make([]int, len(s.Indices)), Values: make([]float64, len(s.Values)),
	}
	for _, column := range s.Indices {
		t.Starts[column+1]++
	}
	for column := range s.Columns {
		t.Starts[column+1] += t.Starts[column]
	}
	next := slices.Clone(t.Starts)
	for row := range s.rows() {
		for k := s.Starts[row]; k < s.Starts[row+1]; k++ {
			place := &next[s.Indices[k]]
			t.Indices[*place], t.Values[*place] = row, s.Values[k]
			*place++
		}
	}
	return t
}
