package bake

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/texel"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// The six sides of a ball are islands in a grid of 3 × 3 cells. Each fills this share of its cell.
const islandShare = 0.8

// onBall returns the point of the unit sphere at coordinates from -1 to 1 on a side of the cube.
func onBall(side int, s, t float64) r3.Vec {
	p := [3]float64{}
	p[side%3], p[(side+1)%3], p[(side+2)%3] = 1, s, t
	if side >= 3 {
		p[side%3], p[(side+1)%3] = -1, -s
	}
	return r3.Unit(r3.Vec{X: p[0], Y: p[1], Z: p[2]})
}

// ball returns a unit sphere of 6n² quads, whose sides do not share vertices.
func ball(n int) *model.Model {
	m := &model.Model{Mesh: &mesh.Mesh{}}
	for side := range 6 {
		for i := range (n + 1) * (n + 1) {
			v, s, t := len(m.Vertices), float64(2*(i%(n+1))-n)/float64(n), float64(2*(i/(n+1))-n)/float64(n)
			m.Vertices = append(m.Vertices, onBall(side, s, t))
			m.UVs = append(m.UVs, r2.Vec{X: (float64(side%3) + 0.5 + s*islandShare/2) / 3, Y: (float64(side/3) + 0.5 + t*islandShare/2) / 3})
			if c := 3 * len(m.Faces); s < 1 && t < 1 {
				m.Faces = append(m.Faces, [3]int{v, v + 1, v + n + 2}, [3]int{v, v + n + 2, v + n + 1})
				m.FacePolygons = append(m.FacePolygons, len(m.Polygons), len(m.Polygons))
				m.Polygons = append(m.Polygons, []int{c, c + 1, c + 2, c + 5})
			}
		}
	}
	m.FaceUVs = m.Faces
	return m
}

func bare(m *model.Model) *model.Model {
	m.UVs, m.FaceUVs = nil, nil
	return m
}

// painting is a colour for each point of a ball.
type painting func(p r3.Vec) color.Color

func rainbow(p r3.Vec) color.Color {
	return color.NRGBA{R: uint8(128 + 100*p.X), G: uint8(128 + 100*p.Y), B: uint8(128 + 100*p.Z), A: 255}
}

func plain(c color.Color) painting { return func(r3.Vec) color.Color { return c } }

// texture lays a painting on a ball's islands and a texel around them. All else is magenta, which a streak would show.
func texture(size int, paint painting) model.Texture {
	var picture interface {
		image.Image
		Set(x, y int, c color.Color)
	} = image.NewNRGBA(image.Rect(0, 0, size, size))
	if _, deep := paint(r3.Vec{X: 1}).(color.NRGBA64); deep {
		picture = image.NewNRGBA64(picture.Bounds())
	}
	edge := 1 + 6/(islandShare*float64(size))
	for i := range size * size {
		u, v := 3*(float64(i%size)+0.5)/float64(size), 3-3*(float64(i/size)+0.5)/float64(size)
		s, t := (u-math.Floor(u)-0.5)*2/islandShare, (v-math.Floor(v)-0.5)*2/islandShare
		if picture.Set(i%size, i/size, color.NRGBA{R: 255, B: 255, A: 255}); v < 2 && max(math.Abs(s), math.Abs(t)) < edge {
			picture.Set(i%size, i/size, paint(onBall(int(u)+3*int(v), s, t)))
		}
	}
	return model.Texture{Image: model.NewImageFromPixels("painting.png", picture)}
}

func painted(m *model.Model, kind model.MapKind, paint painting) *model.Model {
	if m.Materials == nil {
		m.Materials, m.FaceMaterials = []model.Material{model.NewMaterial("skin")}, make([]int, len(m.Faces))
	}
	m.Materials[0].Maps[kind] = texture(128, paint)
	return m
}

// tilt is how a target is turned against its source, so that their seams and edges cross.
var tilt = r3.NewRotation(0.7, r3.Vec{X: 1, Y: 2, Z: 3})

// matched pairs two balls so that the point p of the target is the point tilt(p) of the source.
func matched(source, target *model.Model) Pair {
	pair, locator := Pair{Source: source, Target: target}, mesh.NewLocator(source.Mesh)
	for _, p := range target.Vertices {
		pair.Images = append(pair.Images, locator.Nearest(tilt.Rotate(p), nil))
	}
	return pair
}

// withoutTop leaves the vertices above z = 0.5 without a partner.
func withoutTop(pair Pair) Pair {
	for v, p := range pair.Target.Vertices {
		if p.Z > 0.5 {
			pair.Images[v] = mesh.Nowhere()
		}
	}
	return pair
}

func must(t testing.TB) func(*Result, error) *Result {
	return func(r *Result, err error) *Result {
		t.Helper()
		if err == nil {
			err = r.Model.Validate()
		}
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
}

// probes returns a point on each edge and one inside each face.
func probes(m *model.Model) (points []mesh.SurfacePoint) {
	random := rand.New(rand.NewPCG(1, 2))
	for f := range m.Faces {
		s, t := random.Float64(), random.Float64()
		for _, weights := range [][3]float64{{s, 1 - s, 0}, {0, s, 1 - s}, {1 - s, 0, s}, {s * t, s * (1 - t), 1 - s}} {
			points = append(points, mesh.SurfacePoint{Face: f, Weights: weights})
		}
	}
	return points
}

// stored returns a function that gives the filtered numbers of a texture, from 0 to 255, as a renderer reads them.
func stored(t testing.TB, m *model.Model, texture model.Texture) func(mesh.SurfacePoint) [4]float64 {
	pixels, err := texture.Image.Pixels()
	if err != nil {
		t.Fatal(err)
	}
	sampler := texel.NewSampler(texel.NewPixels(pixels), texture, texel.Encoding{})
	return func(p mesh.SurfacePoint) [4]float64 {
		uvs, _ := m.CornerUVs(p.Face)
		v := sampler.At(blendUVs(uvs[0], uvs[1], uvs[2], &p.Weights))
		return [4]float64{255 * float64(v.R), 255 * float64(v.G), 255 * float64(v.B), 255 * float64(v.A)}
	}
}

func distance(got [4]float64, want color.Color) float64 {
	c, _ := color.NRGBAModel.Convert(want).(color.NRGBA)
	return max(math.Abs(got[0]-float64(c.R)), math.Abs(got[1]-float64(c.G)), math.Abs(got[2]-float64(c.B)), math.Abs(got[3]-float64(c.A)))
}

// expectPainting checks a map all over a model. Want gets a point of the source, and may return nil for any colour.
func expectPainting(t *testing.T, m *model.Model, kind model.MapKind, want painting, tolerance float64) {
	t.Helper()
	readers, checked := map[*model.Material]func(mesh.SurfacePoint) [4]float64{}, 0
	for _, p := range probes(m) {
		wanted, material := want(tilt.Rotate(r3.Unit(m.Position(p)))), m.Material(p.Face)
		if wanted == nil {
			continue
		}
		if readers[material] == nil {
			readers[material] = stored(t, m, material.Maps[kind])
		}
		if got := readers[material](p); distance(got, wanted) > tolerance {
			t.Fatalf("the %s at %v is %.0f, want %v", kind, m.Position(p), got, wanted)
		}
		checked++
	}
	if checked == 0 {
		t.Fatal("nothing was checked")
	}
}

// byHeight is one painting well below the top that withoutTop takes off a target, and another within it.
func byHeight(below, above painting) painting {
	up := tilt.Rotate(r3.Vec{Z: 1})
	return func(p r3.Vec) color.Color {
		switch height := r3.Dot(p, up); {
		case height < 0.1 && below != nil:
			return below(p)
		case height > 0.6 && above != nil:
			return above(p)
		}
		return nil
	}
}

func withTwoMaterials(m *model.Model, first, second model.Material) *model.Model {
	m.Materials, m.FaceMaterials = []model.Material{first, second}, slices.Repeat([]int{0}, len(m.Faces))
	for f := len(m.Faces) / 2; f < len(m.Faces); f++ {
		m.FaceMaterials[f] = 1
	}
	return m
}

// stackHalves moves the islands of a ball's last three sides onto those of its first three.
func stackHalves(m *model.Model) *model.Model {
	for i := len(m.UVs) / 2; i < len(m.UVs); i++ {
		m.UVs[i].Y -= 1.0 / 3
	}
	return m
}
