package meshfile

import (
	"image/color"
	"math"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"meshmatch/project/internal/tooltest"
	"meshmatch/render/model"
)

const texturedOBJ = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nusemtl skin\nf 1/1 2/2 3/3\n"

func TestOBJCornerForms(t *testing.T) {
	m, warnings := readWithWarnings(t, folder(t, "a.obj", "f 1 2 3\nv 0 0 0 1\nv 1 0 0\nv 0 1 \\\n 0\nv 9 9 9\nvt 0.5\nvt 1 1 0\nvn 0 0 1\n"+
		"g left arm\nf 1/2 2/1 3/2\nl 1 2\no head\nf 1//1 2//1 3//1\ng left arm\nf -4/-1/-1 \\\n-3/-2/1 -2/1/\n"))
	expect(t, "warnings", warnings, "a.obj: points and lines are left out")
	expect(t, "vertices", m.Vertices, []r3.Vec{{}, {X: 1}, {Y: 1}, {X: 9, Y: 9, Z: 9}})
	expect(t, "faces", m.Faces, [][3]int{{0, 1, 2}, {0, 1, 2}, {0, 1, 2}, {0, 1, 2}})
	expect(t, "UVs", m.UVs, []r2.Vec{{X: 0.5}, {X: 1, Y: 1}})
	expect(t, "UV indices", m.FaceUVs, [][3]int{{-1, -1, -1}, {1, 0, 1}, {-1, -1, -1}, {1, 0, 0}})
	expect(t, "normal indices", m.FaceNormals, [][3]int{{-1, -1, -1}, {-1, -1, -1}, {0, 0, 0}, {0, 0, -1}})
	expect(t, "groups", m.Groups, []string{"left arm", "head"})
	expect(t, "face groups", m.FaceGroups, []int{-1, 0, 1, 0})
}

func TestOBJVertexColors(t *testing.T) {
	for _, text := range []string{
		"v 0 0 0 1 0 0\nv 1 0 0 0.502 0.502 0.502\nv 0 1 0\nf 1 2 3\n",
		"v 0 0 0 255 0 0\nv 1 0 0 128 128 128\nv 0 1 0 255 255 255\nf 1 2 3\n",
		"v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffff0000ff808080\n#MRGB ffffffff\nf 1 2 3\n",
	} {
		expect(t, text, read(t, "a.obj", text).Colors, []color.NRGBA{red, middleGrey, white})
	}
}

func TestMaterialsAndMaps(t *testing.T) {
	m := read(t, "a.obj", "mtllib my library.mtl\n"+texturedOBJ[len("mtllib a.mtl\n"):]+"usemtl gr\xfcn blatt\nf 1 2 3\n",
		"my library.mtl", "newmtl skin\nKd 0 0 0\nTr 1\nmap_Kd -s 2 3 1 -o 0.5 -clamp on .\\Maps\\my skin 2.PNG\nmap_Ka maps/my skin 2.png\n"+
			"map_Bump -bm 0.5 C:\\work\\normal.png\ndisp 1 grey.png\nmap_Pr -imfchan g \"1 grey.png\"\n"+
			"newmtl gr\xfcn blatt\nKd 0,25 0,5 0\nd 0.5\nNs 250\nbump gr\xfcn.png\n",
		"maps/my skin 2.png", plainPNG(t, red), "textures/normal.png", plainPNG(t, flatBlue),
		"1 grey.png", plainPNG(t, middleGrey), "grün.png", plainPNG(t, middleGrey))
	names := func(material model.Material) map[model.MapKind]string {
		found := map[model.MapKind]string{}
		for kind, texture := range material.Maps {
			found[kind] = texture.Image.Name
		}
		return found
	}
	skin, leaf := m.Materials[0], m.Materials[1]
	expect(t, "maps", names(skin), map[model.MapKind]string{
		model.BaseColor: "my skin 2.png", model.Normal: "normal.png", model.Height: "1 grey.png", model.Roughness: "1 grey.png",
	})
	expect(t, "colour", skin.Color, [4]float64{1, 1, 1, 1})
	expect(t, "normal scale", skin.NormalScale, 0.5)
	expect(t, "channel", skin.Maps[model.Roughness].Channel, 1)
	expect(t, "transform and clamp", skin.Maps[model.BaseColor].Place(r2.Vec{X: 0.1, Y: 0.5}), r2.Vec{X: 0.7, Y: 1})
	expect(t, "name", leaf.Name, "grün blatt")
	expect(t, "maps", names(leaf), map[model.MapKind]string{model.Height: "grün.png"})
	expect(t, "factors", append(leaf.Color[:], leaf.Roughness), []float64{0.25, 0.5, 0, 0.5, 0.5})
	expect(t, "opaque", []bool{skin.Opaque, leaf.Opaque}, []bool{true, false})
	expect(t, "inputs", len(m.Inputs()), 6)
}

func TestMissingReferencesAreWarnings(t *testing.T) {
	_, warnings := readWithWarnings(t, folder(t, "b.obj", texturedOBJ))
	expectText(t, warnings, "b.obj", "a.mtl", "not found")
	m, warnings := readWithWarnings(t, folder(t, "b.obj", texturedOBJ, "b.mtl", "newmtl skin\nmap_Kd gone.png\nmap_Ke broken.png\n", "broken.png", "text"))
	expectText(t, warnings, "b.mtl was used", "gone.png", "broken.png", "save it as PNG")
	expect(t, "images", len(m.Images()), 0)
	expect(t, "inputs, with the broken image", len(m.Inputs()), 3)
}

func TestReferencesReachOnlyLocalFilesOfTheirKind(t *testing.T) {
	var requests atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { requests.Add(1) }))
	defer server.Close()
	path := folder(t, "a.obj", "mtllib notes.txt\n"+texturedOBJ, "notes.txt", "newmtl skin\nKd 1 0 0\n", "private", plainPNG(t, red), "folder.png/x", "",
		"a.mtl", "newmtl skin\nmap_Kd "+server.URL+"/a.png\nmap_Ke private\nmap_Ks folder.png\nmap_Pr link.png\n")
	tooltest.Symlink(t, "private", filepath.Join(filepath.Dir(path), "link.png"))
	m, warnings := readWithWarnings(t, path)
	expectText(t, warnings, "never fetched", `"private" is left out`, "this is a folder", "link to another kind of file")
	expect(t, "images", len(m.Images()), 0)
	expect(t, "colour", m.Materials[0].Color[1], 1)
	for _, uri := range []string{server.URL + "/a.bin", "notes.txt"} {
		_, _, err := Read(t.Context(), folder(t, "a.gltf", withBufferURI(uri), "notes.txt", quadBuffer))
		if err == nil {
			t.Errorf("the buffer %s was read", uri)
		}
	}
	expect(t, "requests", requests.Load(), 0)
}

// A star-shaped outline in any plane is covered exactly: the triangles wind as it does and have its area.
func TestTriangulationCoversConcavePolygons(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		radii := rapid.SliceOfN(rapid.IntRange(1, 9), 4, 30).Draw(t, "radii")
		turn := r3.NewRotation(rapid.Float64Range(0, 6).Draw(t, "angle"), r3.Vec{X: 1, Y: 2, Z: 0.5})
		var outline []r3.Vec
		want, step := 0.0, 2*math.Pi/float64(len(radii))
		for i, radius := range radii {
			sin, cos := math.Sincos(step * float64(i))
			outline = append(outline, turn.Rotate(r3.Vec{X: float64(radius) * cos, Y: float64(radius) * sin, Z: 100}))
			want += float64(radius*radii[(i+1)%len(radii)]) * math.Sin(step) / 2
		}
		triangles, got := new(earCutter).triangulate(outline), 0.0
		for _, c := range triangles {
			got += r3.Triangle{outline[c[0]], outline[c[1]], outline[c[2]]}.Area()
		}
		if len(triangles) != len(radii)-2 || math.Abs(got-want) > 1e-4 {
			t.Fatalf("%d triangles of area %g, want %g", len(triangles), got, want)
		}
	})
}

func TestTriangulationOfAPolygonWithAHole(t *testing.T) {
	m := read(t, "a.obj", "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 0 3 0\nv 1 1 0\nv 2 1 0\nv 2 2 0\nv 1 2 0\nf 1 2 3 4 1 5 8 7 6 5\n")
	expect(t, "area", m.Area(), 8)
}

func TestNoMapOfAnMTLFileIsDroppedInSilence(t *testing.T) {
	for statement, warning := range map[string]string{"refl a.png": "", "refl -type sphere a.png": `"refl"`, "map_Ps a.png": `"map_ps"`} {
		m, warnings := readWithWarnings(t, folder(t, "a.obj", "mtllib a.mtl\n"+pyramidOBJ, "a.mtl", "newmtl m\n"+statement, "a.png", plainPNG(t, red)))
		_, isMetal := m.Materials[0].Maps[model.Metalness]
		expect(t, statement, []bool{isMetal, warnings == ""}, []bool{warning == "", warning == ""})
		expectText(t, warnings, warning)
	}
}
