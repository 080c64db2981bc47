package arrayfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	npyMagic = "\x93NUMPY"
	// maxDimensions is NumPy's own limit.
	maxDimensions = 64
	// maxExactInteger is where float64 stops holding every integer.
	maxExactInteger = 1 << 53
)

var (
	typePattern  = regexp.MustCompile(`['"]descr['"]\s*:\s*['"]([<>|=]?)([^'"]{1,16})['"]`)
	orderPattern = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapePattern = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([0-9L,\s]*)\)`)

	knownTypes = []Type{Float32, Float64, "i1", "i2", Int32, Int64, Uint8, "u2", "u4", "u8", "b1"}

	errCutOff = errors.New("the file is cut off; save it again")
	errHeader = errors.New("its header does not describe a plain array of numbers; save one with numpy.save")
)

// Encode writes an array as a .npy file.
func Encode(w io.Writer, a Array) error {
	return writeNPY(w, "<"+string(a.Type), a.Shape, a.bytes())
}

func writeNPY(w io.Writer, descr string, shape []int, data []byte) error {
	const (
		version   = "\x01\x00"
		preamble  = len(npyMagic) + len(version) + 2
		alignment = 64
	)
	var lengths strings.Builder
	for _, length := range shape {
		fmt.Fprintf(&lengths, "%d,", length)
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", descr, lengths.String())
	header += strings.Repeat(" ", alignment-1-(preamble+len(header))%alignment) + "\n"
	start := binary.LittleEndian.AppendUint16([]byte(npyMagic+version), uint16(len(header)))
	if _, err := w.Write(append(start, header...)); err != nil {
		return err
	}
	_, err := w.Write(data)
	return err
}

// Decode reads a .npy file of floats, integers or booleans, in either byte order and memory order.
func Decode(file []byte) (Array, error) {
	header, data, err := splitNPY(file)
	if err != nil {
		return Array{}, err
	}
	descr, order, shape := typePattern.FindSubmatch(header), orderPattern.FindSubmatch(header), shapePattern.FindSubmatch(header)
	if descr == nil || order == nil || shape == nil {
		return Array{}, errHeader
	}
	a := Array{Type: Type(descr[2])}
	if !slices.Contains(knownTypes, a.Type) {
		return Array{}, fmt.Errorf("its type %q is not supported; convert it with .astype('float32')", a.Type)
	}
	var count int
	if a.Shape, count, err = parseShape(string(shape[1]), len(data)/a.Type.size()); err != nil {
		return Array{}, err
	}
	if a.Values, err = a.Type.decodeAll(data, count, string(descr[1]) == ">"); err != nil {
		return Array{}, err
	}
	if string(order[1]) == "True" {
		slices.Reverse(a.Shape)
		a = a.transposed()
	}
	return a, nil
}

func (t Type) decodeAll(data []byte, count int, bigEndian bool) ([]float64, error) {
	values, size := make([]float64, count), t.size()
	for i := range values {
		values[i] = t.decode(data[i*size:(i+1)*size], bigEndian)
		if !t.IsFloat() && math.Abs(values[i]) >= maxExactInteger {
			return nil, errors.New("it holds integers of 2^53 or more; number them from 0")
		}
	}
	return values, nil
}

func splitNPY(file []byte) (header, data []byte, err error) {
	rest, ok := bytes.CutPrefix(file, []byte(npyMagic))
	switch {
	case bytes.HasPrefix(file, []byte("PK")):
		return nil, nil, errors.New("it is an archive of arrays (.npz); save the one array with numpy.save")
	case !ok:
		return nil, nil, errors.New("it is not a .npy file; save the array with numpy.save")
	case len(rest) < 6:
		return nil, nil, errCutOff
	}
	var length uint64
	if major := rest[0]; major == 1 {
		length, rest = uint64(binary.LittleEndian.Uint16(rest[2:])), rest[4:]
	} else {
		length, rest = uint64(binary.LittleEndian.Uint32(rest[2:])), rest[6:]
	}
	if length > uint64(len(rest)) {
		return nil, nil, errCutOff
	}
	return rest[:length], rest[length:], nil
}

// parseShape returns the lengths and their product, which must not pass the values at hand.
func parseShape(text string, available int) (shape []int, count int, err error) {
	words := strings.Fields(strings.NewReplacer(",", " ", "L", "").Replace(text))
	if len(words) > maxDimensions {
		return nil, 0, errHeader
	}
	product := 1.0
	for _, word := range words {
		length, err := strconv.ParseInt(word, 10, 32)
		if err != nil {
			return nil, 0, errCutOff
		}
		shape = append(shape, int(length))
		product = min(product*float64(length), maxExactInteger)
	}
	if product > float64(available) {
		return nil, 0, errCutOff
	}
	return shape, int(product), nil
}
