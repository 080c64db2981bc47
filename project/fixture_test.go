package project

import (
	"bytes"
	"encoding/json"
	"image"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/arrayfile"
	"meshmatch/render"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// octahedron has its vertices at +X, −X, +Y, −Y, +Z and −Z, so every edge is √2 long.
func octahedron() *mesh.Mesh {
	return &mesh.Mesh{
		Vertices: []r3.Vec{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {Z: 1}, {Z: -1}},
		Faces:    [][3]int{{0, 2, 4}, {2, 1, 4}, {1, 3, 4}, {3, 0, 4}, {2, 0, 5}, {1, 2, 5}, {3, 1, 5}, {0, 3, 5}},
	}
}

// openBox is a cube of five quads with no lid. Vertices 4 to 7 make its rim.
func openBox() *model.Model {
	m := &model.Model{Mesh: &mesh.Mesh{}}
	for v := range 8 {
		m.Vertices = append(m.Vertices, r3.Vec{X: float64(v & 1), Y: float64(v >> 1 & 1), Z: float64(v >> 2)})
	}
	for q, quad := range [][4]int{{0, 2, 3, 1}, {0, 1, 5, 4}, {1, 3, 7, 5}, {3, 2, 6, 7}, {2, 0, 4, 6}} {
		m.Faces = append(m.Faces, [3]int{quad[0], quad[1], quad[2]}, [3]int{quad[0], quad[2], quad[3]})
		m.FacePolygons = append(m.FacePolygons, q, q)
		m.Polygons = append(m.Polygons, []int{6 * q, 6*q + 1, 6*q + 2, 6*q + 5})
	}
	return m
}

// paintedBox is an openBox that uses every field of a model.
func paintedBox() *model.Model {
	m := openBox()
	faces := len(m.Faces)
	m.UVs, m.FaceUVs = []r2.Vec{{}, {X: 1}, {X: 0.1, Y: 1.0 / 3}}, slices.Repeat([][3]int{{0, 1, 2}, {-1, -1, -1}}, faces/2)
	m.Normals, m.FaceNormals = []r3.Vec{{Z: -1}, {X: 1}}, slices.Repeat([][3]int{{0, 0, 1}}, faces)
	m.Colors = slices.Repeat([]color.NRGBA{{1, 2, 3, 4}, {255, 128, 0, 255}}, len(m.Vertices)/2)
	m.FaceColors = slices.Repeat([]color.NRGBA{{9, 8, 7, 6}}, faces)
	m.Groups, m.FaceGroups = []string{"floor", "wände"}, slices.Repeat([]int{1, 0}, faces/2)
	m.Files = []string{"/models/box.obj", "/models/box.mtl"}

	pixels := image.NewNRGBA(image.Rect(0, 0, 2, 1))
	copy(pixels.Pix, []uint8{255, 0, 0, 255, 0, 0, 255, 128})
	paint := model.NewImageFromPixels("paint.png", pixels)
	paint.Path = "/models/paint.png"
	m.Materials, m.FaceMaterials = []model.Material{{
		Name: "paint", Color: [4]float64{1, 0.5, 0.25, 0.75}, Roughness: 0.6, Metalness: 0.1, Emission: [3]float64{0.1, 0.2, 0.3},
		NormalScale: 2, OcclusionStrength: 0.5, Opaque: true, AlphaCutoff: 0.4, DoubleSided: true, VertexTint: true,
		Maps: map[model.MapKind]model.Texture{
			model.BaseColor: {Image: paint, Wrap: [2]model.Wrap{model.Clamp, model.Mirror}, Transform: &[2][3]float64{{2, 0, 0.5}, {0, 2, 0}}},
			model.Roughness: {Image: paint, Channel: 1},
		},
	}}, slices.Repeat([]int{0, -1}, faces/2)
	return m
}

func twoOctahedra() Setup {
	return Setup{Inputs: [2]Input{
		NewInput("a.off", &model.Model{Mesh: octahedron()}), NewInput("b.off", &model.Model{Mesh: octahedron()}),
	}}
}

// identityRun matches two octahedra vertex to vertex, without the solver.
func identityRun(s Setup) *Run {
	m := octahedron()
	return &Run{Setup: s, Result: &solver.Result{
		AToB: m.VertexPoints(), BToA: m.VertexPoints(), Consistent: true, Energy: 2, LowerBound: 1, BoundScope: solver.BoundFull,
		Coarse: solver.Coarse{A: m, B: m, Triangles: collect(m.Faces, func(face [3]int) solver.ProductTriangle {
			return solver.ProductTriangle{A: face, B: face, Energy: 0.25}
		})},
	}}
}

func withRun(t *testing.T, run *Run) *Project {
	t.Helper()
	p := New(run.Setup)
	must(t, p.AddRun(run))
	return p
}

// fullProject uses every field that the format has.
func fullProject() *Project {
	p := version2Project()
	s := p.current()
	inside := mesh.SurfacePoint{Face: 7, Weights: [3]float64{1.0 / 3, 0.5, 1.0 / 6}}
	s.SurfacePins = []solver.SurfacePin{{A: inside, B: mesh.SurfacePoint{Weights: inside.Weights}}}
	s.Curves = []solver.CurvePair{{A: s.Run().Result.BToA[:3], B: s.Run().Result.AToB[:2]}}
	s.Run().Result.Sketches = [][]int{{0, 1, 2, 3, 4, 5}, {7, -1}}
	s.Run().Setup = s.Setup
	p.current().Settings.OneToOne, p.current().Run().Result.Common = solver.OneToOneOn, provedRun().Result.Common
	return p
}

// version2Project is what testdata holds of version 2.
func version2Project() *Project {
	p := version1Project()
	s := p.current()
	s.Inputs[A].Marks.OnlyPart, s.Inputs[A].Hidden, s.Inputs[B].Marks.LeftOut = false, []int{0}, []int{0, 2}
	m := s.Inputs[A].Model
	m.Tangents, m.Scene = []model.Tangent{{Direction: r3.Vec{Y: 1}, Sign: -1}, {}}, []byte("glTF")
	m.Sections, m.FaceSections = []model.Section{{Smoothing: -1}, {Object: "box", Group: "wände", Smoothing: 2}}, m.FaceGroups
	paint := &m.Materials[0]
	paint.Unlit, paint.Tile = true, 1002
	paint.Maps[model.Emission] = model.Texture{Image: m.Images()[0], Nearest: true, Assigned: true}
	s.Run().Result.Verdict, s.Run().Result.Reason = solver.VerdictCheck, "Two answers are close."
	t := &s.Transfer
	t.KeepUVs, t.ImagesOnly, t.Flip, t.DirectX, t.Skin, t.Morphs, t.NoTextures = true, true, true, true, true, true, true
	s.Run().Setup = s.Setup
	return p
}

// version1Project uses every field of version 1, which always matched one part of each model.
func version1Project() *Project {
	box := NewInput("box.obj", paintedBox())
	box.Warnings = []string{"box.mtl names a missing texture"}
	bare := Setup{Inputs: [2]Input{box, NewInput("八面体.off", &model.Model{Mesh: octahedron()})}}
	bare.Inputs[A].Marks.OnlyPart, bare.Inputs[B].Marks.OnlyPart = true, true
	guided := bare
	guided.Inputs[A].Marks = solver.Marks{Loops: map[int]solver.HoleKind{4: solver.HoleGap}, Faces: []int{0, 1}, OnlyPart: true}
	guided.Inputs[B].Marks = solver.Marks{Loops: map[int]solver.HoleKind{2: solver.HoleMissing}, Faces: []int{5}, Part: 1, OnlyPart: true}
	guided.Inputs[A].Features = slices.Repeat([][]float32{{0.5, -1}}, 8)
	guided.Inputs[B].Features = slices.Repeat([][]float32{{0.1, 3}}, 6)
	guided.Pins, guided.Seed, guided.HolePairs = []solver.Pin{{A: 7, B: 4}, {A: 0, B: 5}}, &solver.Seed{FaceA: 9, FaceB: 3}, [][2]int{{4, 2}}
	guided.Settings = Settings{
		Quality: solver.QualityFine, Faces: 8, Method: solver.MethodPaper, Dense: true, Energy: solver.EnergyElastic,
		Scale: solver.ScaleSame, Patches: solver.PatchesSurface, Aligned: true, Hypothesis: 1, NoRefine: true, TimeLimit: time.Minute,
	}

	inside := mesh.SurfacePoint{Face: 7, Weights: [3]float64{1.0 / 3, 0.5, 1.0 / 6}}
	forth := append(octahedron().VertexPoints(), inside, mesh.Nowhere())
	back := box.Model.VertexPoints()[:6]
	matched := identityRun(guided)
	matched.Number, matched.Seconds, matched.Repairs = 1, 1.5, [2][]string{{"Closed 1 hole"}, {"Welded 2 vertices"}}
	r := matched.Result
	r.AToB, r.BToA, r.Variables = forth, back, 1472
	r.ConfidenceA, r.ConfidenceB = slices.Repeat([]float32{0.3}, 8), slices.Repeat([]float32{1}, 6)
	r.Measures = solver.Measures{Folded: 0.01, RoundTrip: 0.02, Stretch: 1.1, OverlapA: 0.9, OverlapB: 1}
	r.Hypotheses, r.PinHints = []solver.Hypothesis{{Score: 1}, {Score: 1.1, Distance: 0.4}}, []int{3}
	r.Warnings, r.Stages = []string{"Two answers are close"}, []solver.StageTime{{Name: "Solving", Seconds: 1.25}}
	imported := &Run{Number: 3, Imported: "other.txt", Setup: bare, Result: &solver.Result{
		AToB: forth, BToA: back, Energy: math.NaN(), LowerBound: math.NaN(),
	}}

	transfer := TransferSettings{Mode: TransferCopyUVs, Source: B, Size: 512, NewAtlas: true, Unmatched: UnmatchedFill, JPEG: true}
	p := start(&State{Setup: guided, Transfer: transfer, Runs: []*Run{imported, matched}, Shown: 1})
	camera := render.Camera{Centre: r3.Vec{X: 0.5}, Radius: 2, Stance: r3.Rotation{Imag: 1}, Yaw: 0.1, Pitch: 0.2, Pan: r3.Vec{Y: 0.3}, Zoom: 4}
	p.view = View{Cameras: [2]render.Camera{camera, {}}, Linked: true, Overlay: "Stretch", Display: json.RawMessage(`{"wireframe":true}`)}
	return p
}

// sameContent compares what a project file must keep.
var sameContent = cmp.Options{
	cmpopts.EquateEmpty(), cmpopts.EquateNaNs(), cmpopts.IgnoreUnexported(Input{}),
	cmp.Transformer("image", func(i *model.Image) []any {
		pixels, err := i.Pixels()
		return []any{i.Name, i.Path, pixels, err}
	}),
	cmp.FilterValues(func(a, b json.RawMessage) bool { return len(a)+len(b) > 0 }, cmp.Transformer("json", func(text json.RawMessage) string {
		return strings.Join(strings.Fields(string(text)), "")
	})),
}

func requireSame(t *testing.T, want, got any) {
	t.Helper()
	if diff := cmp.Diff(want, got, sameContent); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func requireError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got the error %v, want one with %q", err, part)
		}
	}
}

func fileWith(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o666))
	return path
}

func npyWith(t *testing.T, a arrayfile.Array) string {
	t.Helper()
	var file bytes.Buffer
	must(t, arrayfile.Encode(&file, a))
	return fileWith(t, "array.npy", file.String())
}

func contentOf(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(data)
}

func namesIn(t *testing.T, dir string) []string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	return collect(entries, os.DirEntry.Name)
}
