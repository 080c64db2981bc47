package meshfile

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/tooltest"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// grid returns a wavy sheet of 2n² triangles.
func grid(n int) *model.Model {
	m := &model.Model{Mesh: &mesh.Mesh{}}
	for v := range (n + 1) * (n + 1) {
		x, y := v%(n+1), v/(n+1)
		m.Vertices = append(m.Vertices, r3.Vec{X: float64(x) / 8, Y: float64(y) / 8, Z: math.Round(1e6*math.Sin(float64(v))) / 1e6})
		if x < n && y < n {
			m.Faces = append(m.Faces, [3]int{v, v + 1, v + n + 2}, [3]int{v, v + n + 2, v + n + 1})
		}
	}
	return m
}

// dressedPyramid has a quad, an unused vertex, seams, groups, two materials and every kind of map.
func dressedPyramid(t testing.TB) *model.Model {
	m := read(t, "a.obj", "v 0.1 0 0\nv 1.5 0 0\nv 1.5 1 0\nv 7 7 7\nv 0 1 0\nv 0.5 0.5 2\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvt 0.25 0.5\n"+
		"g base\nusemtl skin\nf 1/1 5/4 3/3 2/2\ng sides\nusemtl leaf #1\nf 1/2 2/1 6/5\nf 2/2 3/3 6/5\nf 3/3 5/4 6/5\nf 5/4 1/1 6/5\n")
	texture := func(c color.NRGBA, channel int) model.Texture {
		return model.Texture{Image: model.NewImageFromPixels("map.png", plainPixels(c)), Channel: channel}
	}
	var bitmap bytes.Buffer
	if err := bmp.Encode(&bitmap, plainPixels(white)); err != nil {
		t.Fatal(err)
	}
	deep := image.NewGray16(image.Rect(0, 0, 1, 1))
	deep.SetGray16(0, 0, color.Gray16{Y: 0x1234})
	skin, leaf := &m.Materials[0], &m.Materials[1]
	skin.Metalness, skin.Emission, skin.NormalScale = 0.5, [3]float64{1, 1, 1}, 0.5
	skin.Maps = map[model.MapKind]model.Texture{
		model.BaseColor: texture(red, 0), model.Normal: texture(flatBlue, 0), model.Emission: texture(middleGrey, 0),
		model.Roughness: {Image: model.NewImageFromPixels("rough.png", deep)},
		model.Metalness: texture(color.NRGBA{G: 200, A: 255}, 1), model.Occlusion: texture(flatBlue, 2),
	}
	leaf.Color, leaf.Opaque, leaf.AlphaCutoff = [4]float64{model.ToLinear(0.2), 1, 1, 1}, false, 0.5
	leaf.Maps = map[model.MapKind]model.Texture{
		model.BaseColor: {Image: model.NewImage("leaf.bmp", "", bitmap.Bytes())}, model.Opacity: texture(middleGrey, 0),
	}
	return m
}

func write(t *testing.T, m *model.Model, name string) string {
	t.Helper()
	files, err := Encode(m, name)
	if err != nil {
		t.Fatal(err)
	}
	var contents []string
	for _, file := range files {
		contents = append(contents, file.Name, string(file.Data))
	}
	return folder(t, contents...)
}

func roundTrip(t *testing.T, m *model.Model, name string) *model.Model {
	t.Helper()
	back, warnings := readWithWarnings(t, write(t, m, name))
	expect(t, "warnings", warnings, "")
	return back
}

// firstValue returns the stored value, from 0 to 1, of a channel of a map's first pixel.
func firstValue(t *testing.T, texture model.Texture, channel int) float64 {
	t.Helper()
	pixels, err := texture.Image.Pixels()
	if err != nil {
		t.Fatal(err)
	}
	return float64(model.StraightPixels(pixels)(0, 0)[channel]) / math.MaxUint16
}

func TestGeometryAndUVsSurviveWriting(t *testing.T) {
	m := dressedPyramid(t)
	for _, name := range []string{"my model.obj", "a.PLY", "a.glb"} {
		back := roundTrip(t, m, name)
		if name == "a.glb" {
			expect(t, "vertices", back.Vertices[:len(m.Vertices)], m.Vertices)
		} else if !slices.Equal(back.Vertices, m.Vertices) || !slices.Equal(back.Faces, m.Faces) || len(back.Polygons[0]) != 4 {
			t.Errorf("%s has %v and %v", name, back.Vertices, back.Polygons)
		}
		for f := range m.Faces {
			got, _ := back.CornerUVs(f)
			want, _ := m.CornerUVs(f)
			expect(t, name+" UVs", got, want)
			expect(t, name+" winding", back.AreaNormal(f), m.AreaNormal(f))
		}
		expect(t, name+" materials", back.FaceMaterials, m.FaceMaterials)
		leaf := back.Materials[1]
		expect(t, name+" tint", math.Round(255*model.ToSRGB(leaf.Color[0])*firstValue(t, leaf.Maps[model.BaseColor], 0)), 51)
	}
	expect(t, "groups", roundTrip(t, m, "a.obj").Groups, m.Groups)
}

func TestMapsSurviveWriting(t *testing.T) {
	for _, name := range []string{"a.obj", "a.glb"} {
		back := roundTrip(t, dressedPyramid(t), name)
		skin, leaf := back.Materials[0], back.Materials[1]
		value := func(m model.Material, kind model.MapKind) float64 {
			return firstValue(t, m.Maps[kind], m.Maps[kind].Channel)
		}
		expect(t, name+" 16-bit roughness", value(skin, model.Roughness), float64(0x1234)/math.MaxUint16)
		expect(t, name+" metalness", skin.Metalness*value(skin, model.Metalness), 100.0/255)
		expect(t, name+" occlusion", value(skin, model.Occlusion), 1)
		expect(t, name+" emission", skin.Emission[0]*value(skin, model.Emission), 128.0/255)
		expect(t, name+" normal", []float64{firstValue(t, skin.Maps[model.Normal], 2), skin.NormalScale}, []float64{1, 0.5})
		expect(t, name+" opaque", []bool{skin.Opaque, leaf.Opaque}, []bool{true, false})
		if name == "a.obj" {
			expect(t, "opacity", value(leaf, model.Opacity), 128.0/255)
		} else {
			expect(t, "alpha", firstValue(t, leaf.Maps[model.BaseColor], alphaChannel), 128.0/255)
		}
	}
}

func TestTextureTransformsSurviveWriting(t *testing.T) {
	m := dressedPyramid(t)
	turned := model.Texture{Image: m.Images()[0], Transform: &[2][3]float64{{0, -0.5, 0.75}, {0.25, 0, 0.125}}}
	m.Materials[1].Maps = map[model.MapKind]model.Texture{model.BaseColor: turned}
	shown := func(m *model.Model) r2.Vec {
		uvs, _ := m.CornerUVs(2)
		return m.Material(2).Maps[model.BaseColor].Place(uvs[2])
	}
	for _, name := range []string{"a.obj", "a.ply", "a.glb"} {
		expect(t, name, shown(roundTrip(t, m, name)), shown(m))
	}
	m.Materials[1].Maps[model.Emission] = model.Texture{Image: turned.Image}
	expect(t, "maps that differ in their transforms", shown(roundTrip(t, m, "a.glb")), shown(m))
}

func coloredGrid() *model.Model {
	m := grid(1)
	m.Colors = []color.NRGBA{red, white, flatBlue, {R: 1, G: 2, B: 3, A: 255}}
	return m
}

func TestVertexColorsSurviveWriting(t *testing.T) {
	for _, name := range []string{"a.obj", "a.ply", "a.glb"} {
		expect(t, name, roundTrip(t, coloredGrid(), name).Colors[:4], coloredGrid().Colors)
	}
}

func TestPositionsFarFromTheOriginSurviveWriting(t *testing.T) {
	m := grid(2)
	for v := range m.Vertices {
		m.Vertices[v].X += 4e6 + 0.01
	}
	var off bytes.Buffer
	if err := WriteOFF(&off, m.Mesh); err != nil {
		t.Fatal(err)
	}
	expect(t, "OFF", read(t, "a.off", off.String()).Mesh, m.Mesh)
	expect(t, "GLB", roundTrip(t, m, "a.glb").Vertices[:len(m.Vertices)], m.Vertices)
}

func TestNamesStayText(t *testing.T) {
	m := dressedPyramid(t)
	m.Materials[0].Name, m.Materials[1].Name, m.Groups[0] = "../a\nv 1 1 1", "../a\nv 1 1 1", "b\\"
	files, err := Encode(m, "a.obj")
	if err != nil || slices.ContainsFunc(files, func(f File) bool { return f.Name != filepath.Base(f.Name) }) {
		t.Fatalf("a file left the folder, or %v", err)
	}
	back := roundTrip(t, m, "a.obj")
	expect(t, "vertices and materials", []int{len(back.Vertices), len(back.Materials)}, []int{len(m.Vertices), 2})
}

func TestKhronosValidatorAcceptsGLB(t *testing.T) {
	transformed := dressedPyramid(t)
	transformed.Materials[0].Maps[model.BaseColor] = model.Texture{Image: transformed.Images()[0], Transform: &[2][3]float64{{2, 0, 0}, {0, 2, 0}}}
	tooltest.Validate(t, write(t, dressedPyramid(t), "a.glb"), write(t, transformed, "a.glb"), write(t, coloredGrid(), "a.glb"))
}

func TestAssimpLoadsModelsWithTheirTextures(t *testing.T) {
	m := dressedPyramid(t)
	m.Materials, m.FaceMaterials = m.Materials[:1], make([]int, len(m.Faces))
	for name, texture := range map[string]string{"a.obj": "'a_basecolor.png'", "a.ply": "'a_basecolor.png'", "a.glb": "'*0'"} {
		path := write(t, m, name)
		output := tooltest.Assimp(t, "info", path)
		expectText(t, strings.Join(strings.Fields(output), " "), "Faces: 6 ", texture)
		converted := filepath.Join(filepath.Dir(path), "converted.obj")
		tooltest.Assimp(t, "export", path, converted)
		back, _ := readWithWarnings(t, converted)
		expect(t, name+" area", math.Round(1e3*back.Area()), math.Round(1e3*m.Area()))
		expect(t, name+" has UVs", back.FaceUVs != nil, true)
	}
}
