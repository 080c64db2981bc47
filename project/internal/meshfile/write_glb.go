package meshfile

import (
	"fmt"
	"image/color"
	"maps"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/gltfdoc"
	"meshmatch/project/internal/rig"
	"meshmatch/render/model"
)

// glbWriter adds a model, and a rig that was carried to it, to a glTF file.
type glbWriter struct {
	*model.Model
	rig *rig.Rig
	doc *gltfdoc.Document
	// joints gives each of the rig's joints its place in the skin.
	joints []int
	// images lists those that textures show. They follow the file's own.
	images []*model.Image
	// textures holds each texture that was added, and packed each image that was made of two maps.
	textures map[model.Texture]int
	packed   map[[2]model.Texture]model.Texture
	warnings []string
}

func newGLBWriter(m *model.Model, carried *rig.Rig) *glbWriter {
	return &glbWriter{Model: m, rig: new(valueOr(carried, rig.Rig{})), textures: map[model.Texture]int{}, packed: map[[2]model.Texture]model.Texture{}}
}

func (w *glbWriter) warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(w.warnings, warning) {
		w.warnings = append(w.warnings, warning)
	}
}

func (w *glbWriter) finish() ([]byte, error) {
	if err := w.embedImages(); err != nil {
		return nil, err
	}
	w.doc.Prune()
	return w.doc.GLB()
}

// glbVertex is a vertex with the attributes of a corner. glTF has none at corners.
type glbVertex struct {
	vertex int
	uv     r2.Vec
	frame  model.Frame
	color  color.NRGBA
}

func (v *glbVertex) gltfUV() [4]float64 { return [4]float64{v.uv.X, 1 - v.uv.Y} }

func (v *glbVertex) gltfColor() [4]float64 {
	linear := func(channel uint8) float64 { return unit(model.ToLinear(float64(channel) / 255)) }
	return [4]float64{linear(v.color.R), linear(v.color.G), linear(v.color.B), float64(v.color.A) / 255}
}

// writePlain makes a file of one mesh. It keeps the model's vertices in their order, and appends a copy for each further
// side of a seam. The triangles of each material become a primitive, and all of those share the vertices.
func writePlain(m *model.Model, carried *rig.Rig, name string) (*glbWriter, error) {
	w := newGLBWriter(withPlainUVs(m), carried)
	w.doc = gltfdoc.New("Meshmatch")
	for _, material := range w.Materials {
		g, err := w.material(material, 0)
		if err != nil {
			return nil, err
		}
		gltfdoc.Append(w.doc.Root, "materials", g)
	}
	if len(m.Groups) == 1 {
		name = m.Groups[0]
	}
	vertices, indices := w.splitVertices(w.needsTangents())
	mesh, node, origin := object{"name": name}, object{"name": name, "mesh": 0}, w.origin()
	if origin != (r3.Vec{}) {
		node["translation"] = []float64{origin.X, origin.Y, origin.Z}
	}
	attributes := w.addAttributes(vertices, origin)
	if w.doc.Root["scenes"], w.doc.Root["scene"] = []any{object{}}, 0; w.skins() {
		w.addSkeleton()
		w.addWeights(attributes, vertices)
	}
	shared, morphs := object{"attributes": attributes}, w.morphsMoving(vertices)
	if morphs != nil {
		shared["targets"] = w.addTargets(morphs, vertices, func(_ int, move r3.Vec) r3.Vec { return move })
		w.nameTargets(mesh, nil, morphs)
	}
	gltfdoc.Append(w.doc.Root, "meshes", mesh)
	w.addClips([]morphedNode{{node: w.addRootNode(node), carried: morphs}})
	return w, w.addPrimitives(mesh, shared, indices)
}

// origin moves into the node the position of a model so far out that 32-bit floats would blur it.
// A skinned mesh ignores its node.
func (w *glbWriter) origin() r3.Vec {
	const farthest = 100 // times its size
	if box := w.Bounds(); r3.Norm(box.Center()) > farthest*r3.Norm(box.Size()) && !w.skins() {
		return box.Center()
	}
	return r3.Vec{}
}

func (w *glbWriter) needsTangents() bool {
	return w.FaceUVs != nil && slices.ContainsFunc(w.Materials, func(m model.Material) bool { return m.Maps[model.Normal].Image != nil })
}

func (w *glbWriter) splitVertices(withTangents bool) (vertices []glbVertex, indices []int) {
	frames := make([]model.Frame, 3*len(w.Faces))
	if withTangents {
		frames = w.Frames()
	} else {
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

func (w *glbWriter) addAttributes(vertices []glbVertex, origin r3.Vec) object {
	attributes := object{}
	add := func(name string, width int, row func(v *glbVertex) [4]float64) {
		attributes[name] = w.addAttribute(tableOf(len(vertices), width, func(i int) [4]float64 { return row(&vertices[i]) }))
	}
	add("POSITION", 3, func(v *glbVertex) [4]float64 { return rowOf(r3.Sub(w.Vertices[v.vertex], origin), 0) })
	add("NORMAL", 3, func(v *glbVertex) [4]float64 { return rowOf(v.frame.Normal, 0) })
	if w.needsTangents() {
		add("TANGENT", 4, func(v *glbVertex) [4]float64 { return rowOf(v.frame.Tangent, v.frame.Sign) })
	}
	if w.FaceUVs != nil {
		add("TEXCOORD_0", 2, (*glbVertex).gltfUV)
	}
	if w.Colors != nil || w.FaceColors != nil {
		add("COLOR_0", 4, (*glbVertex).gltfColor)
	}
	return attributes
}

// addPrimitives gives a mesh a copy of the shared primitive for each material.
func (w *glbWriter) addPrimitives(mesh, shared object, indices []int) error {
	lists := map[int][]int{}
	for c, index := range indices {
		material := atFace(w.FaceMaterials, c/3)
		lists[material] = append(lists[material], index)
	}
	for _, material := range slices.Sorted(maps.Keys(lists)) {
		primitive := gltfdoc.Clone(shared)
		primitive["indices"], primitive["material"] = w.addIndices(lists[material]), material
		if material == none { // glTF's default material is metal
			plain, err := w.material(model.NewMaterial("default"), 0)
			if err != nil {
				return err
			}
			primitive["material"] = gltfdoc.Append(w.doc.Root, "materials", plain)
		} else if m := w.Materials[material]; m.Maps[model.BaseColor].Image != nil && !m.VertexTint {
			delete(gltfdoc.Child(primitive, "attributes"), "COLOR_0")
		}
		gltfdoc.Append(mesh, "primitives", primitive)
	}
	return nil
}
