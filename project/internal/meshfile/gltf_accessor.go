package meshfile

import (
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"

	"meshmatch/project/internal/textfile"
)

var componentTypes = map[int]numberType{
	componentInt8: {size: 1, signed: true}, componentUint8: {size: 1},
	componentInt16: {size: 2, signed: true}, componentUint16: {size: 2},
	componentUint32: {size: 4}, componentFloat32: {size: 4, float: true},
}

// table is the content of an accessor: rows of equal width.
type table struct {
	values []float64
	width  int
}

func (t table) rows() int           { return len(t.values) / max(t.width, 1) }
func (t table) row(i int) []float64 { return t.values[i*t.width : (i+1)*t.width] }

// accessor reads an accessor whose rows have at least leastWidth numbers.
func (r *gltfReader) accessor(index, leastWidth int) (table, error) {
	a, err := element("accessor", r.doc.Accessors, index)
	if err != nil {
		return table{}, err
	}
	if gltfWidths[a.Type] < leastWidth {
		return table{}, fmt.Errorf("accessor %d has the wrong type, %s", index, textfile.Quote(a.Type))
	}
	t, err := r.readTable(*a)
	if err == nil && a.Sparse != nil {
		err = r.applySparse(t, *a)
	}
	if err != nil {
		return table{}, fmt.Errorf("accessor %d: %w", index, err)
	}
	return t, r.ctx.Err()
}

func (r *gltfReader) readTable(a gltfAccessor) (table, error) {
	kind, width := componentTypes[a.ComponentType], gltfWidths[a.Type]
	if kind.size == 0 {
		return table{}, fmt.Errorf("%d is not a component type", a.ComponentType)
	}
	if err := checkCount("entries", a.Count, 3*maxTriangles, 0, 0); err != nil || a.Count == 0 {
		return table{width: width}, err
	}
	if a.BufferView == nil {
		const leastAllowance = 1 << 20
		if a.Count*width > r.fileBytes+leastAllowance {
			return table{}, fmt.Errorf("it claims %d entries but has no data; %w", a.Count, errCutOff)
		}
		return table{values: make([]float64, a.Count*width), width: width}, nil
	}
	data, stride, err := r.bufferView(*a.BufferView)
	if err != nil {
		return table{}, err
	}
	rowBytes := width * kind.size
	stride = max(stride, rowBytes)
	if a.ByteOffset < 0 || a.ByteOffset > len(data)-rowBytes || a.Count-1 > (len(data)-rowBytes-a.ByteOffset)/stride {
		return table{}, fmt.Errorf("it claims %d entries at offset %d of %d bytes; %w", a.Count, a.ByteOffset, len(data), errCutOff)
	}
	t := table{values: make([]float64, a.Count*width), width: width}
	for i := range a.Count {
		for c, row := 0, data[a.ByteOffset+i*stride:]; c < width; c++ {
			value := kind.decode(row[c*kind.size:], binary.LittleEndian)
			if a.Normalized && !kind.float {
				value = max(value/kind.largest(), -1)
			}
			t.values[i*width+c] = value
		}
	}
	return t, nil
}

func (r *gltfReader) applySparse(t table, a gltfAccessor) error {
	where, what := a.Sparse.Indices, a.Sparse.Values
	where.Count, where.Type = a.Sparse.Count, "SCALAR"
	what.Count, what.Type, what.ComponentType, what.Normalized = a.Sparse.Count, a.Type, a.ComponentType, a.Normalized
	indices, err := r.readTable(where)
	if err != nil {
		return err
	}
	values, err := r.readTable(what)
	if err != nil {
		return err
	}
	for i, index := range indices.values {
		if !isIndex(index, t.rows()) {
			return fmt.Errorf("sparse entry %d replaces entry %g of %d; %w", i, index, t.rows(), errCutOff)
		}
		copy(t.row(int(index)), values.row(i))
	}
	return nil
}

func isIndex(x float64, count int) bool { return x >= 0 && x < float64(count) && x == math.Trunc(x) }

func (r *gltfReader) bufferView(index int) (data []byte, stride int, err error) {
	view, err := element("buffer view", r.doc.BufferViews, index)
	if err != nil {
		return nil, 0, err
	}
	isRequired := func(name string) bool { return slices.Contains(r.doc.ExtensionsRequired, name) } // or else the plain data is there too
	if packed := cmp.Or(view.Extensions.Meshopt, view.Extensions.KhronosMeshopt); packed != nil && slices.ContainsFunc(meshoptExtensions, isRequired) {
		data, err = r.unpack(index, packed)
	} else {
		data, err = r.slice(view.Buffer, view.ByteOffset, view.ByteLength)
	}
	return data, view.ByteStride, err
}

func (r *gltfReader) slice(buffer, offset, length int) ([]byte, error) {
	data, err := r.buffer(buffer)
	if err != nil {
		return nil, err
	}
	if offset < 0 || length < 0 || length > len(data)-offset {
		return nil, fmt.Errorf("buffer %d ends at offset %d, before the %d bytes at offset %d; %w", buffer, len(data), length, offset, errCutOff)
	}
	return data[offset:][:length], nil
}

func (r *gltfReader) buffer(index int) ([]byte, error) {
	buffer, err := element("buffer", r.doc.Buffers, index)
	if err != nil {
		return nil, err
	}
	data, loaded := r.buffers[index]
	switch {
	case loaded:
		return data, nil
	case buffer.URI == "":
		return r.chunk, nil
	case isDataURI(buffer.URI):
		data, err = decodeDataURI(buffer.URI)
	default:
		var path string
		if path, data, err = r.readReference(r.fileName(buffer.URI, bufferExtensions), bufferExtensions); err == nil {
			r.warnIfForeign(path)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("buffer %s cannot be read: %w", textfile.Quote(buffer.URI), err)
	}
	r.buffers[index], r.fileBytes = data, r.fileBytes+len(data)
	return data, nil
}

// fileName undoes percent-encoding, unless the writer did not apply any.
func (r *gltfReader) fileName(uri string, extensions []string) string {
	name, err := url.PathUnescape(uri)
	if err != nil || r.sealed {
		return uri
	}
	if _, err := locate(r.folder(), name, extensions); err != nil {
		return uri
	}
	return name
}

func isDataURI(uri string) bool { return strings.HasPrefix(uri, "data:") }

func decodeDataURI(uri string) ([]byte, error) {
	_, encoded, found := strings.Cut(uri, ";base64,")
	if !found {
		return nil, errors.New("its data is not in base64")
	}
	return base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "="))
}
