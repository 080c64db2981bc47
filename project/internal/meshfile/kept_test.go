package meshfile

import (
	"encoding/binary"
	"fmt"
	"image/color"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/tooltest"
	"meshmatch/render/model"
)

func TestOBJKeepsItsObjectsGroupsAndSmoothing(t *testing.T) {
	const faces = "o Roof\ns 1\nf 1 2 5\nf 2 3 5\ng tiles\ns 2\nf 3 4 5\nf 4 1 5\no Floor\ng tiles\ns off\nf 1 4 3 2\n"
	vertices, _, _ := strings.Cut(pyramidOBJ, "f")
	m := read(t, "a.obj", vertices+faces)
	files, warnings, err := Asset{Model: m}.Encode(t.Context(), "b.obj")
	if err != nil || warnings != nil || !strings.HasSuffix(string(files[0].Data), "2\n"+faces) {
		t.Fatalf("%v, %v\n%s", err, warnings, files[0].Data)
	}
	normals := roundTrip(t, m, "b.glb").CornerNormals()
	expect(t, "within a smoothing group", normals[1], r3.Unit(r3.Add(m.AreaNormal(0), m.AreaNormal(1))))
	expect(t, "flat", normals[12], r3.Vec{Z: -1})
}

func TestAModelWithoutNormalsIsWrittenSmoothButForItsSharpEdges(t *testing.T) {
	m := read(t, "a.off", "OFF\n5 3 0\n0 0 0\n0 1 0\n1 0 0.2\n-1 0 0.2\n0 0 -1\n3 0 2 1\n3 0 1 3\n3 0 4 2\n")
	for _, name := range []string{"b.obj", "b.glb"} {
		files, _, err := Asset{Model: m}.Encode(t.Context(), name)
		if err != nil {
			t.Fatal(err)
		}
		back := read(t, name, string(files[0].Data))
		expect(t, name, []r3.Vec{back.Normals[back.FaceNormals[0][0]], back.Normals[back.FaceNormals[2][0]]}, []r3.Vec{{Z: 1}, {Y: -1}})
	}
}

func TestGLTFMorphTargetsHaveTheirDefaultWeights(t *testing.T) {
	m := read(t, "a.gltf", quadGLTF(`"nodes":[{"mesh":0,"weights":[0.5]}]`, strip+`,"targets":[{"POSITION":3}]`))
	expect(t, "vertex", m.Vertices[3], r3.Vec{X: 3.5, Y: 3.5, Z: 2.5})
}

func TestGLTFTangentsCount(t *testing.T) {
	m := grid(1).WithNormals()
	m.UVs, m.FaceUVs, m.FaceMaterials = append(m.UVs, dressedPyramid(t).UVs...), m.Faces, []int{0, 0}
	m.Materials, m.Tangents = dressedPyramid(t).Materials[:1], slices.Repeat([]model.Tangent{{Direction: r3.Vec{X: 1, Y: 1}, Sign: -1}}, len(m.Normals))
	expect(t, "sign", m.Frames()[0].Sign, -1)
	expect(t, "frames", roundTrip(t, m, "a.glb").Frames(), m.Frames())
}

func TestGLTFGlossinessUnlitAndSharpTexels(t *testing.T) {
	m := read(t, "a.gltf", quadGLTF(oneNode+`,"materials":[{"extensions":{"KHR_materials_unlit":{},
"KHR_materials_pbrSpecularGlossiness":{"diffuseTexture":{"index":0},"specularGlossinessTexture":{"index":0},"glossinessFactor":0.5}}}],
"textures":[{"source":0,"sampler":0}],"samplers":[{"magFilter":9728}],"images":[{"uri":"a.png"}]`, strip+`,"material":0`), "a.png", plainPNG(t, color.NRGBA{A: 102}))
	for _, material := range []model.Material{m.Materials[0], roundTrip(t, m, "a.glb").Materials[0]} {
		roughness := material.Maps[model.Roughness]
		expect(t, "material", []any{material.Roughness * firstValue(t, roughness, roughness.Channel), material.Metalness, material.Unlit, material.Maps[model.BaseColor].Nearest},
			[]any{0.8, 0.0, true, true})
	}
}

func TestTheKeptSceneHoldsUsedImagesAndNoOthers(t *testing.T) {
	used, private := plainPNG(t, red), plainPNG(t, flatBlue)
	m := read(t, "a.gltf", quadGLTF(oneNode+`,"materials":[{"extensions":{"KHR_materials_sheen":{"sheenColorTexture":{"index":1}}}},{"emissiveTexture":{"index":0}}],
"textures":[{"source":0},{"source":1}],"images":[{"uri":"private.png"},{"uri":"used.png"}]`, strip+`,"material":0`), "used.png", used, "private.png", private)
	scene := string(m.Scene)
	expect(t, "holds", []bool{strings.Contains(scene, used), strings.Contains(scene, private), strings.Contains(scene, `"uri"`)}, []bool{true, false, false})
	expect(t, "mesh", read(t, "a.glb", scene).Mesh, m.Mesh)
}

func TestMeshoptGLTFIsReadAndKeptUnpacked(t *testing.T) {
	const script = `import(require('url').pathToFileURL(require.resolve('meshoptimizer'))).then(async ({ MeshoptEncoder: encoder }) => {
		await encoder.ready
		process.stdout.write(encoder.encodeGltfBuffer(Buffer.from(process.argv[1], 'hex'), 3, 12, 'ATTRIBUTES')) })`
	packed := tooltest.Node(t, "meshoptimizer", script, fmt.Sprintf("%x", pack(binary.LittleEndian, []float32{0, 0, 0, 1, 0, 0, 0, 2, 0})))
	m := read(t, "a.gltf", fmt.Sprintf(`{"asset":{"version":"2.0"},"extensionsRequired":["EXT_meshopt_compression"],"meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],
"accessors":[{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3"}],"buffers":[{"uri":"a.bin"},{"byteLength":36}],
"bufferViews":[{"buffer":1,"byteLength":36,"extensions":{"EXT_meshopt_compression":{"buffer":0,"byteLength":%d,"byteStride":12,"count":3,"mode":"ATTRIBUTES"}}}]}`, len(packed)), "a.bin", packed)
	expect(t, "vertices", [][]r3.Vec{m.Vertices, read(t, "a.glb", string(m.Scene)).Vertices}, slices.Repeat([][]r3.Vec{{{}, {X: 1}, {Y: 2}}}, 2))
	expect(t, "still compressed", strings.Contains(string(m.Scene), "meshopt"), false)
}
