// Package arrayfile reads NumPy's .npy files, and writes .npy, .npz and MATLAB's .mat files.
//
// It reads .npy itself, and not with a library, so that a header is checked against the size of
// the file before anything is allocated.
package arrayfile

import (
	"encoding/binary"
	"math"
)

// Type is an element type in NumPy's notation, without the byte order.
type Type string

// The types that this program chooses. Decode also returns the other sizes of these kinds.
const (
	Float32 Type = "f4"
	Float64 Type = "f8"
	Int32   Type = "i4"
	Int64   Type = "i8"
	Uint8   Type = "u1"
)

// IsFloat reports whether the type holds fractions.
func (t Type) IsFloat() bool { return t[0] == 'f' }

// IsSigned reports whether the type holds negative numbers.
func (t Type) IsSigned() bool { return t[0] == 'f' || t[0] == 'i' }

func (t Type) size() int { return int(t[1] - '0') }

// Array is a block of numbers in row-major order, with the type that they have in a file.
type Array struct {
	Type   Type
	Shape  []int
	Values []float64
}

// Vector makes an array of one dimension.
func Vector[T int | float32 | float64](t Type, list []T) Array {
	values := make([]float64, len(list))
	for i, value := range list {
		values[i] = float64(value)
	}
	return Array{t, []int{len(list)}, values}
}

// Table makes an array of two dimensions, with a row for each item.
func Table[T any](t Type, items []T, columns int, fill func(item T, row []float64)) Array {
	a := Array{t, []int{len(items), columns}, make([]float64, len(items)*columns)}
	for i, item := range items {
		fill(item, a.Values[i*columns:(i+1)*columns])
	}
	return a
}

// Rows returns the length of the first dimension. A scalar has one row.
func (a Array) Rows() int {
	if len(a.Shape) == 0 {
		return 1
	}
	return a.Shape[0]
}

// Columns returns the number of values in a row.
func (a Array) Columns() int { return len(a.Values) / max(1, a.Rows()) }

// Row returns the values of one row, without copying them.
func (a Array) Row(i int) []float64 {
	columns := a.Columns()
	return a.Values[i*columns : (i+1)*columns]
}

// Items makes an item of each row. It is the inverse of Table, and nil for no rows.
func Items[T any](a Array, item func(row []float64) T) []T {
	if len(a.Values) == 0 {
		return nil
	}
	items := make([]T, a.Rows())
	for i := range items {
		items[i] = item(a.Row(i))
	}
	return items
}

// append encodes one value, least significant byte first.
func (t Type) append(data []byte, value float64) []byte {
	var bits uint64
	switch t {
	case Float32:
		bits = uint64(math.Float32bits(float32(value)))
	case Float64:
		bits = math.Float64bits(value)
	default:
		bits = uint64(int64(value))
	}
	return binary.LittleEndian.AppendUint64(data, bits)[:len(data)+t.size()]
}

// decode reads one value from exactly its bytes.
func (t Type) decode(data []byte, bigEndian bool) float64 {
	var bits uint64
	for i, b := range data {
		if bigEndian {
			i = len(data) - 1 - i
		}
		bits |= uint64(b) << (8 * i)
	}
	switch {
	case t == Float32:
		return float64(math.Float32frombits(uint32(bits)))
	case t == Float64:
		return math.Float64frombits(bits)
	case t.IsSigned():
		unused := 64 - 8*len(data)
		return float64(int64(bits<<unused) >> unused)
	}
	return float64(bits)
}

// bytes encodes all values.
func (a Array) bytes() []byte {
	const widest = 8
	data := make([]byte, 0, len(a.Values)*a.Type.size()+widest)
	for _, value := range a.Values {
		data = a.Type.append(data, value)
	}
	return data
}

// transposed reverses the order of the dimensions, which turns row-major into column-major order and back.
func (a Array) transposed() Array {
	result := Array{a.Type, make([]int, len(a.Shape)), make([]float64, len(a.Values))}
	for axis, length := range a.Shape {
		result.Shape[len(a.Shape)-1-axis] = length
	}
	for from, value := range a.Values {
		to := 0
		for _, length := range result.Shape {
			to, from = to*length+from%length, from/length
		}
		result.Values[to] = value
	}
	return result
}
