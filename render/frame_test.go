package render

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// castRay finds by brute force what a pixel shows, and whether that changes within a tenth of a pixel.
func castRay(m *mesh.Mesh, l lens, at image.Point) (hit mesh.SurfacePoint, doubtful bool) {
	x, y := float64(at.X)+0.5, float64(at.Y)+0.5
	hit = firstHit(m, l, x, y)
	for _, d := range [][2]float64{{-0.1, -0.1}, {-0.1, 0.1}, {0.1, -0.1}, {0.1, 0.1}} {
		doubtful = doubtful || firstHit(m, l, x+d[0], y+d[1]).Face != hit.Face
	}
	return hit, doubtful
}

func firstHit(m *mesh.Mesh, l lens, x, y float64) mesh.SurfacePoint {
	ray := r3.Sub(r3.Add(r3.Scale((x-l.middleX)/l.focal, l.right), r3.Scale((l.middleY-y)/l.focal, l.up)), l.back)
	hit, nearest := mesh.Nowhere(), math.Inf(1)
	for f := range m.Faces {
		a, b, c := m.Corners(f)
		a, b, c = r3.Sub(a, l.eye), r3.Sub(b, l.eye), r3.Sub(c, l.eye)
		u, v, w := r3.Dot(ray, r3.Cross(b, c)), r3.Dot(ray, r3.Cross(c, a)), r3.Dot(ray, r3.Cross(a, b))
		sum := u + v + w
		if depth := r3.Dot(a, r3.Cross(b, c)) / sum; min(u/sum, v/sum, w/sum) > 0 && depth < nearest {
			hit, nearest = mesh.SurfacePoint{Face: f, Weights: [3]float64{u / sum, v / sum, w / sum}}, depth
		}
	}
	return hit
}

func TestPickAgreesWithRayCasting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	hits := 0
	for range 20 {
		m := &mesh.Mesh{}
		for f := range 8 {
			for range 3 {
				m.Vertices = append(m.Vertices, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
			}
			m.Faces = append(m.Faces, [3]int{3 * f, 3*f + 1, 3*f + 2})
		}
		camera := NewCamera(m)
		camera.Orbit(6*random.Float64(), random.NormFloat64())
		camera.Magnify(1+4*random.Float64(), 0.2, -0.1)
		frame, picture := drawn(plainScene(m, Paint{}), camera, 120, 90)
		for at := range pixelsOf(picture) {
			want, doubtful := castRay(m, frame.lens, at)
			got := frame.Pick(at)
			if doubtful {
				continue
			}
			if got.Face != want.Face || want.Exists() && r3.Norm(r3.Sub(m.Position(got), m.Position(want))) > 0.05 {
				t.Fatalf("pixel %v shows %v, but its ray meets %v", at, got, want)
			}
			if want.Exists() {
				hits++
			}
		}
	}
	if hits < 10000 {
		t.Errorf("only %d pixels showed a face", hits)
	}
}

func TestNoCracksOpenBetweenFaces(t *testing.T) {
	m := lumpyBall(40)
	for _, zoom := range []float64{4, 17.3, maxZoom} {
		camera := NewCamera(m)
		camera.Zoom = zoom
		frame, picture := drawn(plainScene(m, Paint{}), camera, 160, 160)
		for at := range pixelsOf(picture) {
			if p := frame.Pick(at); !p.Exists() || r3.Dot(m.AreaNormal(p.Face), frame.lens.back) < 0 {
				t.Fatalf("at zoom %v pixel %v looks through the surface", zoom, at)
			}
		}
	}
}

func TestPictureDoesNotDependOnThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	m := copyMatch(lumpyBall(40), elsewhere)
	runtime.GOMAXPROCS(1)
	alone := SideBySide(m.A, m.B, m.AToB, m.BToA, 601, 297)
	for threads := 2; threads <= 8; threads++ {
		runtime.GOMAXPROCS(threads)
		if !bytes.Equal(alone.Pix, SideBySide(m.A, m.B, m.AToB, m.BToA, 601, 297).Pix) {
			t.Errorf("one thread and %d draw different pictures", threads)
		}
	}
}

func TestWindingDoesNotChangeTheShading(t *testing.T) {
	m := lumpyBall(16)
	_, want := drawn(plainScene(m, Paint{}), NewCamera(m), 80, 80)
	for name, every := range map[string]int{"inside out": 1, "mixed": 3} {
		flipped := &mesh.Mesh{Vertices: m.Vertices, Faces: slices.Clone(m.Faces)}
		for f := 0; f < len(m.Faces); f += every {
			slices.Reverse(flipped.Faces[f][:])
		}
		_, got := drawn(plainScene(flipped, Paint{}), NewCamera(m), 80, 80)
		for at := range pixelsOf(want) {
			if gap := channelGap(got.RGBAAt(at.X, at.Y), want.RGBAAt(at.X, at.Y)); gap > 2 {
				t.Fatalf("%s: pixel %v is off by %d", name, at, gap)
			}
		}
	}
}

// Black and white corners bring a ramp closest to running over from one channel into the next.
func TestRampsAgreeWithExactShading(t *testing.T) {
	m, random := lumpyBall(30), rand.New(rand.NewPCG(3, 4))
	paint := Paint{}
	for range m.Vertices {
		extreme := func() uint8 { return uint8(255 * random.IntN(2)) }
		paint.Vertices = append(paint.Vertices, color.NRGBA{R: extreme(), G: extreme(), B: extreme(), A: 255})
	}
	exact := paint
	exact.checker = slices.Repeat([]r3.Vec{{X: math.NaN()}}, len(m.Vertices))
	camera := NewCamera(m)
	for range 10 {
		camera.Orbit(random.Float64(), random.NormFloat64())
		_, got := drawn(plainScene(m, paint), camera, 300, 300)
		_, want := drawn(plainScene(m, exact), camera, 300, 300)
		for at := range pixelsOf(got) {
			if g, w := got.RGBAAt(at.X, at.Y), want.RGBAAt(at.X, at.Y); channelGap(g, w) > 16 {
				t.Fatalf("pixel %v is %v, want %v", at, g, w)
			}
		}
	}
}

func texturedSquare(t *testing.T, side int, texel func(x, y int) color.NRGBA) (*mesh.Mesh, Paint) {
	t.Helper()
	pixels := image.NewNRGBA(image.Rect(0, 0, side, side))
	for i := range side * side {
		pixels.SetNRGBA(i%side, i/side, texel(i%side, i/side))
	}
	material := model.NewMaterial("test")
	material.Maps[model.BaseColor] = model.Texture{Image: model.NewImageFromPixels("test.png", pixels)}
	m := unitSquare()
	paint, err := ModelPaint(&model.Model{
		Mesh: m, UVs: []r2.Vec{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}, FaceUVs: m.Faces,
		Materials: []model.Material{material}, FaceMaterials: []int{0, 0},
	})
	if err != nil {
		t.Fatal(err)
	}
	return m, paint
}

func TestTextureIsPerspectiveCorrectAndInterpolated(t *testing.T) {
	const side = 16 // so that unfiltered texels would show as steps
	m, paint := texturedSquare(t, side, func(x, y int) color.NRGBA {
		return color.NRGBA{R: uint8(255 * (float64(x) + 0.5) / side), G: uint8(255 * (1 - (float64(y)+0.5)/side)), B: 255, A: 255}
	})
	camera := frontCamera(m)
	camera.Orbit(0.9, 0.4)
	frame, picture := drawn(plainScene(m, paint), camera, 200, 200)
	checked := 0
	for at := range pixelsOf(picture) {
		if hit, _ := castRay(m, frame.lens, at); hit.Exists() && slices.Min(hit.Weights[:]) > 0.5/side {
			c, want := picture.RGBAAt(at.X, at.Y), m.Position(hit)
			u, v := float64(c.R)/float64(c.B), float64(c.G)/float64(c.B) // blue gives the light
			if checked++; math.Abs(u-want.X) > 0.012 || math.Abs(v-want.Y) > 0.012 {
				t.Fatalf("pixel %v shows the texture at (%.3f, %.3f), want %.3f", at, u, v, want)
			}
		}
	}
	if checked < 1000 {
		t.Errorf("only %d pixels showed the square", checked)
	}
}

func TestDistantTextureDoesNotShimmer(t *testing.T) {
	m, paint := texturedSquare(t, 512, func(x, y int) color.NRGBA { return color.NRGBA{R: uint8(255 * ((x + y) % 2)), B: 255, A: 255} })
	frame, picture := drawn(plainScene(m, paint), frontCamera(m), 53, 53)
	for at := range pixelsOf(picture) {
		if c := picture.RGBAAt(at.X, at.Y); frame.Pick(at).Exists() && math.Abs(float64(c.R)/float64(c.B)-0.5) > 0.02 {
			t.Fatalf("pixel %v is %v, not the mean of the texels", at, c)
		}
	}
}

func TestBrokenTextureIsNamedAndLeftOut(t *testing.T) {
	material := model.NewMaterial("broken")
	material.Maps[model.BaseColor] = model.Texture{Image: model.NewImage("skin.png", "", []byte("no picture"))}
	m := unitSquare()
	paint, err := ModelPaint(&model.Model{
		Mesh: m, UVs: make([]r2.Vec, 4), FaceUVs: m.Faces, Materials: []model.Material{material}, FaceMaterials: []int{0, -1},
	})
	if err == nil || !bytes.Contains([]byte(err.Error()), []byte("skin.png")) {
		t.Errorf("the error is %v", err)
	}
	if _, picture := drawn(plainScene(m, paint), frontCamera(m), 20, 20); picture.RGBAAt(12, 12) == color.RGBA(magenta) {
		t.Error("the model is not drawn")
	}
}

func TestSelectAndLocateTellFrontFromBack(t *testing.T) {
	m := lumpyBall(24)
	frame, _ := drawn(plainScene(m, Paint{}), frontCamera(m), 300, 300)
	middle := func(at image.Point) bool { return at.In(image.Rect(120, 120, 180, 180)) }
	seen, all := frame.Select(middle, false), frame.Select(middle, true)
	if len(seen) == 0 || len(all) < len(seen)*3/2 {
		t.Fatalf("%d faces are seen, of %d", len(seen), len(all))
	}
	for _, face := range all {
		front := m.AreaNormal(face).Z > 0
		if _, visible := frame.Locate(m.Vertices[m.Faces[face][0]]); visible != front || slices.Contains(seen, face) != front {
			t.Errorf("face %d: front %v, located as visible %v, selected %v", face, front, visible, slices.Contains(seen, face))
		}
	}
}

func TestHiddenLinesAndMarkersAreFaint(t *testing.T) {
	m, green := unitSquare(), color.NRGBA{G: 255, A: 255}
	for z, wantSolid := range map[float64]bool{0: true, -0.3: false} {
		scene := plainScene(m, Paint{})
		scene.Lines = []Line{{Points: []r3.Vec{{X: 0.2, Y: 0.2, Z: z}, {X: 0.4, Y: 0.8, Z: z}}, Colour: green, Width: 4}}
		scene.Markers = []Marker{{Position: r3.Vec{X: 0.7, Y: 0.5, Z: z}, Colour: green}}
		frame, picture := drawn(scene, frontCamera(m), 200, 200)
		for _, p := range []r3.Vec{{X: 0.3, Y: 0.5, Z: z}, {X: 0.7, Y: 0.5, Z: z}} {
			at, _ := frame.Locate(p)
			if c := picture.RGBAAt(at.X, at.Y); (c == color.RGBA(green)) != wantSolid || c.G <= c.R {
				t.Errorf("the mark at %v is %v", p, c)
			}
		}
	}
}

func TestDegenerateMeshesAreDrawnAsNothing(t *testing.T) {
	for name, m := range map[string]*mesh.Mesh{
		"empty":   {},
		"a point": {Vertices: make([]r3.Vec, 3), Faces: [][3]int{{0, 1, 2}}},
		"a line":  {Vertices: []r3.Vec{{}, {X: 1}, {X: 2}}, Faces: [][3]int{{0, 1, 1}}},
	} {
		match := copyMatch(m, elsewhere)
		for _, overlay := range match.Overlays() {
			frame, picture := drawn(plainScene(m, overlay.Compute().Paints[0]), NewCamera(m), 9, 1)
			if picture.RGBAAt(4, 0) != color.RGBA(magenta) || frame.Pick(image.Pt(4, 0)).Exists() {
				t.Errorf("%s shows something under %s", name, overlay.Name)
			}
		}
	}
}

// benchmarkView is half of a 1440 by 900 window, filled by a mesh of 100,000 triangles.
func benchmarkView() (*Scene, Camera, *image.RGBA) {
	m := copyMatch(lumpyBall(159), elsewhere)
	camera := NewCamera(m.A)
	camera.Fit(m.A, 720.0/900)
	return plainScene(m.A, m.correspondence().Paints[0]), camera, image.NewRGBA(image.Rect(0, 0, 720, 900))
}

func BenchmarkOrbitTwoMeshes(b *testing.B) {
	scene, camera, picture := benchmarkView()
	var frames [2]Frame
	for b.Loop() {
		camera.Orbit(0.05, 0)
		for i := range frames {
			frames[i].Draw(picture, scene, camera)
		}
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "frames/s")
}

func BenchmarkPick(b *testing.B) {
	scene, camera, picture := benchmarkView()
	var frame Frame
	frame.Draw(picture, scene, camera)
	for i := 0; b.Loop(); i++ {
		if !frame.Pick(image.Pt(260+i%200, 300+i%301)).Exists() {
			b.Fatal("the pick missed")
		}
	}
}
