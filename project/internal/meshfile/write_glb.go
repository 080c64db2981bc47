package meshfile

import (
	"encoding/json"
	"errors"
	"image/color"
	"io"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
)

type glbWriter struct {
	*model.Model
	doc    gltfDocument
	buffer []byte
	images []*model.Image
}

// glbVertex is a vertex with the attributes of a corner. glTF has none at corners.
type glbVertex struct {
	vertex int
	uv     r2.Vec
	frame  model.Frame
	color  color.NRGBA
}

// writeGLB keeps the model's vertices in their order, and appends a copy for each further side of a seam.
// The triangles of each material become a primitive, and all of those share the vertices.
func writeGLB(out io.Writer, m *model.Model) error {
	w := glbWriter{Model: withPlainUVs(m)}
	w.doc.Asset.Version, w.doc.Asset.Generator = "2.0", "Meshmatch"
	for _, material := range w.Materials {
		if err := w.addMaterial(material); err != nil {
			return err
		}
	}
	vertices, indices := w.splitVertices()
	origin := w.origin()
	w.doc.Meshes = []gltfMesh{{Primitives: w.addPrimitives(w.addAttributes(vertices, origin), indices)}}
	w.doc.Nodes = []gltfNode{{Mesh: new(0), Translation: [3]float64{origin.X, origin.Y, origin.Z}}}
	w.doc.Scenes = []gltfScene{{Nodes: []int{0}}}
	if err := w.embedImages(); err != nil {
		return err
	}
	return w.writeChunks(out)
}

// origin moves into the node the position of a model so far out that 32-bit floats would blur it.
func (w *glbWriter) origin() r3.Vec {
	const farthest = 100 // times its size
	if box := w.Bounds(); r3.Norm(box.Center()) > farthest*r3.Norm(box.Size()) {
		return box.Center()
	}
	return r3.Vec{}
}

func (w *glbWriter) needsTangents() bool {
	return w.FaceUVs != nil && slices.ContainsFunc(w.Materials, func(m model.Material) bool { return m.Maps[model.Normal].Image != nil })
}

func (w *glbWriter) splitVertices() (vertices []glbVertex, indices []int) {
	frames := make([]model.Frame, 3*len(w.Faces))
	if w.needsTangents() {
		frames = w.Frames()
	} else if w.FaceNormals != nil {
		for c, normal := range w.CornerNormals() {
			frames[c].Normal = normal
		}
	}
	vertices, indices = make([]glbVertex, len(w.Vertices)), make([]int, len(frames))
	for v := range vertices {
		vertices[v] = glbVertex{vertex: v, frame: model.Frame{Normal: r3.Vec{Z: 1}, Tangent: r3.Vec{X: 1}, Sign: 1}}
	}
	used, copies := make([]bool, len(w.Vertices)), map[glbVertex]int{}
	for c := range indices {
		v := atCorner(w.Faces, c)
		vertex := glbVertex{vertex: v, uv: cornerUV(w.Model, c), frame: frames[c]}
		if w.Colors != nil {
			vertex.color = w.Colors[v]
		} else if w.FaceColors != nil {
			vertex.color = w.FaceColors[c/3]
		}
		if !used[v] || vertices[v] == vertex {
			vertices[v], used[v], indices[c] = vertex, true, v
			continue
		}
		if _, known := copies[vertex]; !known {
			copies[vertex], vertices = len(vertices), append(vertices, vertex)
		}
		indices[c] = copies[vertex]
	}
	return vertices, indices
}

func (w *glbWriter) addAttributes(vertices []glbVertex, origin r3.Vec) map[string]int {
	attributes := map[string]int{}
	add := func(name, kind string, values func(v *glbVertex) [4]float64) {
		width := gltfWidths[kind]
		accessor := gltfAccessor{ComponentType: componentFloat32, Count: len(vertices), Type: kind}
		accessor.Min, accessor.Max = slices.Repeat([]float64{math.Inf(1)}, width), slices.Repeat([]float64{math.Inf(-1)}, width)
		data := make([]byte, 0, 4*width*len(vertices))
		for i := range vertices {
			row := values(&vertices[i])
			for c, x := range row[:width] {
				accessor.Min[c], accessor.Max[c] = min(accessor.Min[c], float64(float32(x))), max(accessor.Max[c], float64(float32(x)))
			}
			data = appendFloat32s(data, row[:width]...)
		}
		attributes[name] = w.addAccessor(accessor, data, targetVertices)
	}
	row := func(v r3.Vec, last float64) [4]float64 { return [4]float64{v.X, v.Y, v.Z, last} }
	add("POSITION", "VEC3", func(v *glbVertex) [4]float64 { return row(r3.Sub(w.Vertices[v.vertex], origin), 0) })
	if w.FaceNormals != nil || w.needsTangents() {
		add("NORMAL", "VEC3", func(v *glbVertex) [4]float64 { return row(v.frame.Normal, 0) })
	}
	if w.needsTangents() {
		add("TANGENT", "VEC4", func(v *glbVertex) [4]float64 { return row(v.frame.Tangent, v.frame.Sign) })
	}
	if w.FaceUVs != nil {
		add("TEXCOORD_0", "VEC2", func(v *glbVertex) [4]float64 { return [4]float64{v.uv.X, 1 - v.uv.Y} })
	}
	if w.Colors != nil || w.FaceColors != nil {
		linear := func(channel uint8) float64 { return unit(model.ToLinear(float64(channel) / 255)) }
		add("COLOR_0", "VEC4", func(v *glbVertex) [4]float64 {
			return [4]float64{linear(v.color.R), linear(v.color.G), linear(v.color.B), float64(v.color.A) / 255}
		})
	}
	return attributes
}

func (w *glbWriter) addPrimitives(attributes map[string]int, indices []int) (primitives []gltfPrimitive) {
	lists := map[int][]byte{}
	for c, index := range indices {
		material := atFace(w.FaceMaterials, c/3)
		lists[material] = appendInt32(lists[material], index)
	}
	for _, material := range slices.Sorted(maps.Keys(lists)) {
		accessor := gltfAccessor{ComponentType: componentUint32, Count: len(lists[material]) / 4, Type: "SCALAR"}
		primitive := gltfPrimitive{Attributes: attributes, Indices: new(w.addAccessor(accessor, lists[material], targetIndices))}
		if material == none { // glTF's default material is metal
			material = len(w.doc.Materials)
			w.doc.Materials = append(w.doc.Materials, gltfFactors(model.NewMaterial("default")))
		} else if m := w.Materials[material]; m.Maps[model.BaseColor].Image != nil && !m.VertexTint {
			primitive.Attributes = maps.Clone(attributes)
			delete(primitive.Attributes, "COLOR_0")
		}
		primitive.Material = &material
		primitives = append(primitives, primitive)
	}
	return primitives
}

func (w *glbWriter) addAccessor(accessor gltfAccessor, data []byte, target int) int {
	accessor.BufferView = new(w.addView(data, target))
	w.doc.Accessors = append(w.doc.Accessors, accessor)
	return len(w.doc.Accessors) - 1
}

func (w *glbWriter) addView(data []byte, target int) int {
	w.doc.BufferViews = append(w.doc.BufferViews, gltfBufferView{ByteOffset: len(w.buffer), ByteLength: len(data), Target: target})
	w.buffer = padded(append(w.buffer, data...), 0)
	return len(w.doc.BufferViews) - 1
}

func padded(data []byte, filler byte) []byte {
	for len(data)%4 != 0 {
		data = append(data, filler)
	}
	return data
}

func (w *glbWriter) writeChunks(out io.Writer) error {
	w.doc.Buffers = []gltfBuffer{{ByteLength: len(w.buffer)}}
	description, err := json.Marshal(w.doc)
	if err != nil {
		return err
	}
	description = padded(description, ' ')
	length := glbHeaderBytes + 2*glbChunkHeader + len(description) + len(w.buffer)
	if length > math.MaxUint32 {
		return errors.New("a GLB file cannot hold more than 4 GiB; write OBJ, or choose a smaller texture size")
	}
	head := appendInt32(appendInt32([]byte(glbMagic), 2), length)
	head = append(append(appendInt32(head, len(description)), glbJSONChunk...), description...)
	head = append(appendInt32(head, len(w.buffer)), glbBinaryChunk...)
	if _, err := out.Write(head); err != nil {
		return err
	}
	_, err = out.Write(w.buffer)
	return err
}
