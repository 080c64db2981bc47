package meshfile

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/gltfdoc"
)

type object = gltfdoc.Object

// objectOf turns a part of the schema into plain JSON.
func objectOf(value any) (o object, err error) {
	text, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	return o, json.Unmarshal(text, &o)
}

// tableOf makes a table of the first numbers of each row.
func tableOf(rows, width int, row func(i int) [4]float64) table {
	t := table{values: make([]float64, 0, rows*width), width: width}
	for i := range rows {
		values := row(i)
		t.values = append(t.values, values[:width]...)
	}
	return t
}

func rowOf(v r3.Vec, last float64) [4]float64 { return [4]float64{v.X, v.Y, v.Z, last} }

// storage is how the numbers of an accessor are kept.
type storage struct {
	componentType int
	normalized    bool
}

var (
	asFloats = storage{componentType: componentFloat32}
	asShorts = storage{componentType: componentUint16}
	asInts   = storage{componentType: componentUint32}
)

// encode returns the bytes of a table, each row padded to a multiple of some bytes, and an accessor for them.
func (s storage) encode(t table, alignment int) (data []byte, accessor object) {
	kind := componentTypes[s.componentType]
	low, high := slices.Repeat([]float64{math.Inf(1)}, t.width), slices.Repeat([]float64{math.Inf(-1)}, t.width)
	for i := range t.rows() {
		for c, x := range t.row(i) {
			if !isFinite(float64(float32(x))) {
				x = 0
			}
			var bits uint32
			if kind.float {
				x, bits = float64(float32(x)), math.Float32bits(float32(x))
			} else {
				if s.normalized {
					x *= kind.largest()
				}
				x = math.Round(x)
				bits = uint32(int64(x))
			}
			low[c], high[c] = min(low[c], x), max(high[c], x)
			data = binary.LittleEndian.AppendUint32(data, bits)[:len(data)+kind.size]
		}
		for len(data)%alignment != 0 {
			data = append(data, 0)
		}
	}
	accessor = object{"componentType": s.componentType, "count": t.rows(), "min": low, "max": high}
	for name, width := range gltfWidths {
		if width == t.width {
			accessor["type"] = name
		}
	}
	if s.normalized {
		accessor["normalized"] = true
	}
	return data, accessor
}

// addTable adds an accessor. Target is what its data is for, or zero.
func (w *glbWriter) addTable(t table, s storage, target int) int {
	view, alignment := object{}, 1
	if target != 0 {
		view["target"] = target
	}
	if rowBytes := t.width * componentTypes[s.componentType].size; target == targetVertices && rowBytes%4 != 0 {
		alignment, view["byteStride"] = 4, rowBytes+4-rowBytes%4
	}
	data, accessor := s.encode(t, alignment)
	accessor["bufferView"] = w.doc.AddView(data, view)
	return gltfdoc.Append(w.doc.Root, "accessors", accessor)
}

func (w *glbWriter) addAttribute(t table) int { return w.addTable(t, asFloats, targetVertices) }

func (w *glbWriter) addIndices(indices []int) int {
	return w.addTable(tableOf(len(indices), 1, func(i int) [4]float64 { return [4]float64{float64(indices[i])} }), asInts, targetIndices)
}

// addSparse stores only the rows that are not zero, if that is under half of them.
func (w *glbWriter) addSparse(t table) int {
	where, what := table{width: 1}, table{width: t.width}
	for i := range t.rows() {
		if i == 0 || slices.ContainsFunc(t.row(i), func(x float64) bool { return x != 0 }) { // glTF wants at least one
			where.values, what.values = append(where.values, float64(i)), append(what.values, t.row(i)...)
		}
	}
	if 2*where.rows() > t.rows() {
		return w.addAttribute(t)
	}
	_, accessor := asFloats.encode(t, 1)
	indices, _ := asInts.encode(where, 1)
	values, _ := asFloats.encode(what, 1)
	accessor["sparse"] = object{
		"count":   where.rows(),
		"indices": object{"bufferView": w.doc.AddView(indices, object{}), "componentType": componentUint32},
		"values":  object{"bufferView": w.doc.AddView(values, object{})},
	}
	return gltfdoc.Append(w.doc.Root, "accessors", accessor)
}
