package meshfile

import (
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/gltfdoc"
	"meshmatch/render/model"
)

// quadBuffer interleaves four positions with 16-bit UVs. Then come indices, a sparse value, joints, weights and a matrix.
var quadBuffer = pack(binary.LittleEndian,
	[]float32{0, 0, 0}, []uint16{0, 65535}, []float32{1, 0, 0}, []uint16{65535, 65535},
	[]float32{0, 1, 0}, []uint16{0, 0}, []float32{1, 1, 0}, []uint16{65535, 0},
	[]uint8{0, 1, 3, 2}, []float32{5, 5, 5}, make([]uint8, 16), []uint8{255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0},
	[]float32{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -1, 1})

func dataURI(content string) string {
	return "data:application/octet-stream;base64," + base64.StdEncoding.EncodeToString([]byte(content))
}

func quadGLTF(members, primitive string) string {
	return `{"asset":{"version":"2.0"},` + members + `,"meshes":[{"primitives":[{` + primitive + `}]}],
"accessors":[
{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3"},
{"bufferView":0,"byteOffset":12,"componentType":5123,"normalized":true,"count":4,"type":"VEC2"},
{"bufferView":1,"componentType":5121,"count":4,"type":"SCALAR"},
{"bufferView":0,"componentType":5126,"count":4,"type":"VEC3","sparse":{"count":1,
 "indices":{"bufferView":1,"byteOffset":2,"componentType":5121},"values":{"bufferView":1,"byteOffset":4}}},
{"bufferView":1,"byteOffset":16,"componentType":5121,"count":4,"type":"VEC4"},
{"bufferView":1,"byteOffset":32,"componentType":5121,"normalized":true,"count":4,"type":"VEC4"},
{"bufferView":1,"byteOffset":48,"componentType":5126,"count":1,"type":"MAT4"},{"componentType":5126,"count":4,"type":"SCALAR"}],
"bufferViews":[{"buffer":0,"byteLength":64,"byteStride":16},{"buffer":0,"byteOffset":64,"byteLength":112}],
"buffers":[{"byteLength":176,"uri":"` + dataURI(quadBuffer) + `"}]}`
}

const (
	oneNode = `"nodes":[{"mesh":0}]`
	strip   = `"attributes":{"POSITION":0,"TEXCOORD_0":1},"mode":5`
)

func withBufferURI(uri string) string {
	return strings.Replace(quadGLTF(oneNode, strip), dataURI(quadBuffer), uri, 1)
}

func TestGLTFPrimitives(t *testing.T) {
	m := read(t, "a.gltf", withBufferURI("my%20quad.bin"), "my quad.bin", quadBuffer)
	expect(t, "strip", m.Faces, [][3]int{{0, 1, 2}, {1, 3, 2}})
	expect(t, "UVs", m.UVs, []r2.Vec{{}, {X: 1}, {Y: 1}, {X: 1, Y: 1}})
	m = read(t, "a.gltf", quadGLTF(oneNode, `"attributes":{"POSITION":3},"indices":2,"mode":6`))
	expect(t, "fan", m.Faces, [][3]int{{0, 1, 3}, {0, 3, 2}})
	expect(t, "sparse", m.Vertices, []r3.Vec{{}, {X: 1}, {Y: 1}, {X: 5, Y: 5, Z: 5}})
	m = read(t, "a.gltf", quadGLTF(oneNode, strip+"},{"+strip))
	expect(t, "primitives that share vertices", []int{len(m.Vertices), len(m.Faces)}, []int{4, 4})
}

func TestGLTFNodeTransforms(t *testing.T) {
	m := read(t, "a.gltf", quadGLTF(`"scene":1,"scenes":[{"nodes":[3]},{"nodes":[0]}],"nodes":[
{"children":[1,2],"matrix":[1,0,0,0, 0,1,0,0, 0,0,1,0, 0,0,10,1]},
{"mesh":0,"translation":[1,0,0],"rotation":[0,0,0.70710678,0.70710678],"scale":[2,1,1]},
{"mesh":0,"scale":[-1,1,1]},{"mesh":0}]`, strip))
	expect(t, "vertices", len(m.Vertices), 8)
	expect(t, "scaled, turned and moved", m.Vertices[1], r3.Vec{X: 1, Y: 2, Z: 10})
	expect(t, "a mirrored face still looks up", m.AreaNormal(2), r3.Vec{Z: 0.5})
}

func TestGLTFSkinIsInItsRestPose(t *testing.T) {
	m := read(t, "a.gltf", quadGLTF(`"nodes":[{"mesh":0,"skin":0,"translation":[9,9,9]},{"translation":[0,0,3]}],
"skins":[{"joints":[1],"inverseBindMatrices":6}]`, `"attributes":{"POSITION":0,"JOINTS_0":4,"WEIGHTS_0":5},"mode":5`))
	expect(t, "vertex", m.Vertices[1], r3.Vec{X: 1, Z: 2})
}

func texturedGLTF(t testing.TB) string {
	return quadGLTF(oneNode+`,"materials":[{"alphaMode":"MASK","pbrMetallicRoughness":{"roughnessFactor":0.5,
"baseColorTexture":{"index":0,"extensions":{"KHR_texture_transform":{"offset":[0.25,0],"scale":[0.5,0.5]}}},
"metallicRoughnessTexture":{"index":1}},"occlusionTexture":{"index":1,"texCoord":1}}],
"textures":[{"source":0,"sampler":0},{"source":1}],"samplers":[{"wrapS":33648}],
"images":[{"uri":"`+dataURI(plainPNG(t, red))+`"},{"uri":"a%20b.png"}]`, strip+`,"material":0`)
}

func TestGLTFMaterials(t *testing.T) {
	m, warnings := readWithWarnings(t, folder(t, "a.gltf", texturedGLTF(t), "a b.png", plainPNG(t, white)))
	expectText(t, warnings, "occlusion map", "second set of UVs")
	material := m.Material(1)
	expect(t, "factors", []float64{material.Roughness, material.Metalness, material.AlphaCutoff}, []float64{0.5, 1, 0.5})
	expect(t, "the top right corner, transformed", material.Maps[model.BaseColor].Place(r2.Vec{X: 1, Y: 1}), r2.Vec{X: 0.75, Y: 1})
	expect(t, "wrap", material.Maps[model.BaseColor].Wrap, [2]model.Wrap{model.Mirror, model.Repeat})
	expect(t, "channel", material.Maps[model.Metalness].Channel, 2)
	expect(t, "images", []string{m.Images()[0].Name, m.Images()[1].Name}, []string{"image0.png", "a b.png"})
}

func TestGLTFFaults(t *testing.T) {
	whole := quadGLTF(oneNode, strip)
	for content, want := range map[string]string{
		quadGLTF(`"extensionsRequired":["KHR_draco_mesh_compression"]`, strip):                "compressed with Draco",
		quadGLTF(`"extensionsRequired":["EXT_mesh_gpu_instancing"]`, strip):                   "EXT_mesh_gpu_instancing",
		quadGLTF(`"nodes":[{"children":[1]},{"children":[1],"mesh":0}]`, strip):               "node 1 has two parents or is its own ancestor",
		quadGLTF(`"nodes":[{"mesh":1}]`, strip):                                               "mesh 1 does not exist",
		quadGLTF(oneNode, `"attributes":{"POSITION":1}`):                                      "wrong type",
		strings.Replace(quadGLTF(oneNode, strip+`,"indices":2`), `"count":4`, `"count":3`, 1): "accessor 2, entry 2: a face uses vertex 3 of 3",
		withBufferURI(dataURI(quadBuffer[:60])):                                               "ends at offset 60",
		withBufferURI("gone.bin"):                                                             "not found",
		whole[:strings.Index(whole, `"bufferViews"`)+3]:                                       "line 11",
		`{"asset":{"version":"1.0"},"nodes":{}}`:                                              "glTF 2.0",
		"glTF" + pack(binary.LittleEndian, []uint32{2, 999}):                                  "offset 12",
	} {
		_, _, err := Read(t.Context(), folder(t, "a.gltf", content))
		expectText(t, fmt.Sprint(err), "a.gltf", want)
	}
}

func TestAVRMAvatarIsReadAsGLB(t *testing.T) {
	text := quadGLTF(oneNode+`,"extensionsRequired":["VRMC_vrm"],"extensions":{"VRMC_vrm":{"specVersion":"1.0"}}`, strip)
	size := uint32(len(text))
	m := read(t, "a.VRM", gltfdoc.Magic+pack(binary.LittleEndian, []uint32{2, gltfdoc.HeaderBytes + gltfdoc.ChunkHeaderBytes + size, size})+gltfdoc.JSONChunk+text)
	expect(t, "faces", len(m.Faces), 2)
	_, _, err := Read(t.Context(), folder(t, "a.vrm", "#VRML V2.0 utf8"))
	expectText(t, fmt.Sprint(err), "a.vrm", "extension fits the format")
}

func TestGLTFIntegersMayBeWrittenAsFractions(t *testing.T) {
	whole := quadGLTF(`"nodes":[{"mesh":0.0,"name":"v 1.0","translation":[0.5,2.0,0]}]`, strip)
	m := read(t, "a.gltf", strings.NewReplacer(`"count":4`, `"count":4.0`, "5126", "5.126e3").Replace(whole))
	expect(t, "model", []any{m.Vertices[3], m.Groups}, []any{r3.Vec{X: 1.5, Y: 3}, []string{"v 1.0"}})
	_, _, err := Read(t.Context(), folder(t, "a.gltf", strings.Replace(whole, `"count":4`, `"count":4.5`, 1)))
	expectText(t, fmt.Sprint(err), "line 3", "count", "4.5")
}
