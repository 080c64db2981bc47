package meshfile

import (
	"encoding/binary"
	"math"
)

// numberType is the way a binary file stores a number. The zero value is no type.
type numberType struct {
	size          int
	signed, float bool
}

func (t numberType) decode(data []byte, order binary.ByteOrder) float64 {
	var bits uint64
	switch t.size {
	case 1:
		bits = uint64(data[0])
	case 2:
		bits = uint64(order.Uint16(data))
	case 4:
		bits = uint64(order.Uint32(data))
	default:
		bits = order.Uint64(data)
	}
	switch unused := 64 - 8*t.size; {
	case t.float && t.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	case t.float:
		return math.Float64frombits(bits)
	case t.signed:
		return float64(int64(bits<<unused) >> unused)
	}
	return float64(bits)
}

// largest returns the largest value of an integer type.
func (t numberType) largest() float64 {
	bits := 8 * t.size
	if t.signed {
		bits--
	}
	return math.Ldexp(1, bits) - 1
}
