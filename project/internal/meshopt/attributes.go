package meshopt

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

const groupSize = 16

// decodeAttributes reads blocks of elements. A block holds the changes of each byte of the element in turn.
func decodeAttributes(out []byte, stride int, in *stream) {
	const blockBytes, mostElements = 8192, 256
	last := slices.Clone(in.takeTail(stride))
	for block := range slices.Chunk(out, stride*min(blockBytes/stride&^(groupSize-1), mostElements)) {
		count := len(block) / stride
		groups := (count + groupSize - 1) / groupSize
		for b := 0; b < stride && !in.overrun; b++ {
			widths := in.take((groups + 3) / 4)
			for g := range groups {
				changes := readGroup(in, widths[g/4]>>(g%4*2)&3)
				for i, change := range changes[:min(groupSize, count-g*groupSize)] {
					last[b] += unzigzag(change)
					block[(g*groupSize+i)*stride+b] = last[b]
				}
			}
		}
	}
}

// readGroup reads values of 0, 2, 4 or 8 bits. A short one with all bits set stands for a whole byte that follows.
func readGroup(in *stream, width byte) (values [groupSize]byte) {
	if width == 0 {
		return values
	}
	bits := 1 << width
	packed, full := in.take(groupSize*bits/8), byte(1<<bits-1)
	for i := range values {
		if values[i] = packed[i*bits/8] >> (8 - bits - i*bits%8) & full; values[i] == full && bits < 8 {
			values[i] = in.take(1)[0]
		}
	}
	return values
}

func applyFilter(filter string, data []byte, stride int) error {
	var undo func(element []byte)
	switch {
	case filter == "" || filter == "NONE":
		return nil
	case filter == "OCTAHEDRAL" && stride <= 8:
		undo = unfoldOctahedron
	case filter == "QUATERNION" && stride == 8:
		undo = completeQuaternion
	case filter == "EXPONENTIAL":
		undo, stride = raiseMantissa, 4
	default:
		return errors.New("its meshopt data has an unknown filter; export it again with EXT_meshopt_compression, or with none")
	}
	for element := range slices.Chunk(data, stride) {
		undo(element)
	}
	return nil
}

// component reads one of the four signed numbers of an element.
func component(element []byte, i int) float64 {
	if len(element) == 4 {
		return float64(int8(element[i]))
	}
	return float64(int16(binary.LittleEndian.Uint16(element[2*i:])))
}

// setComponent stores a value from -1 to 1.
func setComponent(element []byte, i int, x float64) {
	if len(element) == 4 {
		element[i] = byte(int8(math.Round(x * math.MaxInt8)))
	} else {
		binary.LittleEndian.PutUint16(element[2*i:], uint16(int16(math.Round(x*math.MaxInt16))))
	}
}

func unfoldOctahedron(element []byte) {
	x, y := component(element, 0), component(element, 1)
	z := component(element, 2) - math.Abs(x) - math.Abs(y)
	x, y = x-math.Copysign(min(z, 0), x), y-math.Copysign(min(z, 0), y)
	length := max(math.Sqrt(x*x+y*y+z*z), 1)
	for i, value := range [3]float64{x, y, z} {
		setComponent(element, i, value/length)
	}
}

// completeQuaternion adds the largest component, whose place is in the low bits of the last number.
func completeQuaternion(element []byte) {
	last := int(component(element, 3))
	scale := 1 / (math.Sqrt2 * float64(last|3))
	x, y, z := scale*component(element, 0), scale*component(element, 1), scale*component(element, 2)
	for i, value := range [4]float64{math.Sqrt(max(1-x*x-y*y-z*z, 0)), x, y, z} {
		setComponent(element, (last+i)&3, value)
	}
}

func raiseMantissa(element []byte) {
	packed := int32(binary.LittleEndian.Uint32(element))
	binary.LittleEndian.PutUint32(element, math.Float32bits(float32(math.Ldexp(float64(packed<<8>>8), int(packed>>24)))))
}
