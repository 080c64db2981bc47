package arrayfile

import (
	"io"

	"meshmatch/project/internal/archive"
)

// Named is an array and the name of its variable.
type Named struct {
	Name string
	Array
}

// Sparse is a matrix in compressed sparse rows, with the columns of each row in ascending order.
type Sparse struct {
	Name    string
	Columns int
	// Starts has, for each row and one past the last, the place of its first entry in Indices and Values.
	Starts  []int
	Indices []int
	Values  []float64
}

func (s Sparse) rows() int { return len(s.Starts) - 1 }

// Entry returns the array as a .npy file within an archive.
func (n Named) Entry() archive.Entry {
	return archive.Entry{Name: n.Name + ".npy", Write: func(w io.Writer) error { return Encode(w, n.Array) }}
}

// EncodeNPZ writes arrays for numpy.load.
func EncodeNPZ(w io.Writer, arrays []Named) error {
	var entries []archive.Entry
	for _, array := range arrays {
		entries = append(entries, array.Entry())
	}
	return archive.Write(w, entries)
}

// EncodeSparseNPZ writes a matrix for scipy.sparse.load_npz.
func EncodeSparseNPZ(w io.Writer, s Sparse) error {
	return archive.Write(w, []archive.Entry{
		{Name: "format.npy", Write: func(w io.Writer) error { return writeNPY(w, "|S3", nil, []byte("csr")) }},
		Named{"shape", Vector(Int64, []int{s.rows(), s.Columns})}.Entry(),
		Named{"indptr", Vector(Int32, s.Starts)}.Entry(),
		Named{"indices", Vector(Int32, s.Indices)}.Entry(),
		Named{"data", Vector(Float64, s.Values)}.Entry(),
	})
}
