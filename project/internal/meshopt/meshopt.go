// Package meshopt decodes the buffer views of glTF's EXT_meshopt_compression.
package meshopt

import (
	"errors"
	"fmt"
)

// View describes compressed data, as the extension does.
type View struct {
	Count  int    `json:"count"`
	Stride int    `json:"byteStride"`
	Mode   string `json:"mode"`
	Filter string `json:"filter"`
}

var errDamaged = errors.New("its meshopt data is cut off or damaged; copy or export it again")

// Size returns how many bytes the data unpacks to, if that can be.
func (v View) Size(data []byte) (int, error) {
	const widest, mostGrowth = 256, 64 // two bits stand for 16 bytes at most
	if v.Count < 0 || v.Stride < 1 || v.Stride > widest || v.Count > mostGrowth*len(data)/v.Stride || len(data) == 0 {
		return 0, errDamaged
	}
	return v.Count * v.Stride, nil
}

// Decode unpacks data.
func (v View) Decode(data []byte) ([]byte, error) {
	size, err := v.Size(data)
	if err != nil {
		return nil, err
	}
	const attributesHeader, trianglesHeader, indicesHeader = 0xa0, 0xe1, 0xd1
	out, in, isIndex := make([]byte, size), &stream{data: data[1:]}, v.Stride == 2 || v.Stride == 4
	switch {
	case v.Mode == "ATTRIBUTES" && data[0] == attributesHeader && v.Stride%4 == 0:
		decodeAttributes(out, v.Stride, in)
		err = applyFilter(v.Filter, out, v.Stride)
	case v.Mode == "TRIANGLES" && data[0] == trianglesHeader && isIndex && v.Count%3 == 0:
		decodeTriangles(indexWriter{out[:0], v.Stride}, v.Count/3, in)
	case v.Mode == "INDICES" && data[0] == indicesHeader && isIndex:
		decodeIndices(indexWriter{out[:0], v.Stride}, v.Count, in)
	default:
		return nil, fmt.Errorf("its meshopt data is of an unknown kind (%#x); export it again with EXT_meshopt_compression, or with none", data[0])
	}
	if in.overrun {
		return nil, errDamaged
	}
	return out, err
}

// stream gives zeros past its end, and notes that.
type stream struct {
	data    []byte
	overrun bool
}

func (s *stream) take(count int) (taken []byte) {
	if count > len(s.data) {
		s.overrun = true
		return make([]byte, count)
	}
	taken, s.data = s.data[:count], s.data[count:]
	return taken
}

// takeTail takes the last bytes.
func (s *stream) takeTail(count int) []byte {
	body := s.take(max(len(s.data)-count, 0))
	tail := s.take(count)
	s.data = body
	return tail
}

func (s *stream) varint() (value uint32) {
	for shift := 0; shift < 35; shift += 7 {
		b := s.take(1)[0]
		if value |= uint32(b&0x7f) << shift; b < 0x80 {
			break
		}
	}
	return value
}

func unzigzag[T uint8 | uint32](x T) T { return x>>1 ^ -(x & 1) }
