package bake

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

var (
	black = color.NRGBA{A: 255}
	white = color.NRGBA{R: 255, G: 255, B: 255, A: 255}
	green = color.NRGBA{G: 200, A: 255}
)

func greyOf(y uint8) color.Color { return color.NRGBA{R: y, G: y, B: y, A: 255} }

func rainbowBall() *model.Model { return painted(ball(12), model.BaseColor, rainbow) }

func TestBakingLeavesNoSeamsOrStreaks(t *testing.T) {
	shifted, scrambled := ball(5), bare(ball(5))
	for i := range shifted.UVs {
		shifted.UVs[i] = r2.Add(shifted.UVs[i], r2.Vec{X: 2.5, Y: -1.1})
	}
	scrambled.Polygons, scrambled.FacePolygons = nil, nil
	for f := 0; f < len(scrambled.Faces); f += 3 {
		slices.Reverse(scrambled.Faces[f][:])
	}
	for name, target := range map[string]*model.Model{
		"own UVs": ball(7), "UVs over the edge": shifted, "no UVs": bare(ball(7)), "mixed winding": scrambled, "a cube": ball(1),
	} {
		t.Run(name, func(t *testing.T) {
			r := must(t)(Textures(t.Context(), matched(rainbowBall(), target), Options{}))
			tolerance := 4.0
			if len(target.Faces) == 12 { // its sides are spread over the ball more evenly than from the centre
				tolerance = 20
			}
			expectPainting(t, r.Model, model.BaseColor, rainbow, tolerance)
			size, _, _ := r.Model.Images()[0].Header()
			if r.Model.Mesh != target.Mesh || len(r.Model.Polygons) != len(target.Polygons) || size != image.Pt(128, 128) || r.Warnings != nil || r.Masks != nil {
				t.Errorf("size %v, warnings %q, or a changed mesh", size, r.Warnings)
			}
			if target.UVs != nil && !slices.Equal(r.Model.UVs, target.UVs) {
				t.Error("the UVs changed")
			}
		})
	}
}

func TestAllTheImageIsPadded(t *testing.T) {
	r := must(t)(Textures(t.Context(), matched(painted(ball(4), model.BaseColor, plain(green)), ball(3)), Options{Size: 50}))
	pixels, _ := r.Model.Images()[0].Pixels()
	for i := range 50 * 50 {
		if got := pixels.At(i%50, i/50); got != green {
			t.Fatalf("texel %d is %v", i, got)
		}
	}
}

// checkered gives a model a texture so fine that baking must average its two colours.
func checkered(a, b color.NRGBA) *model.Model {
	picture := image.NewNRGBA(image.Rect(0, 0, 512, 512))
	for i := range 512 * 512 {
		picture.SetNRGBA(i%512, i/512, [2]color.NRGBA{a, b}[(i+i/512)%2])
	}
	m := painted(ball(4), model.BaseColor, rainbow)
	m.Materials[0].Maps[model.BaseColor] = model.Texture{Image: model.NewImageFromPixels("checks.png", picture)}
	return m
}

func TestColorsAreFilteredInLinearLightAndDataIsNot(t *testing.T) {
	source := checkered(black, white)
	source.Materials[0].Maps[model.Roughness] = source.Materials[0].Maps[model.BaseColor]
	r := must(t)(Textures(t.Context(), matched(source, ball(4)), Options{Size: 32}))
	expectPainting(t, r.Model, model.BaseColor, plain(greyOf(188)), 15)
	expectPainting(t, r.Model, model.Roughness, plain(greyOf(128)), 20)
}

func TestAlphaIsKeptAndHiddenColorsDoNotBleed(t *testing.T) {
	source := checkered(green, color.NRGBA{R: 255})
	source.Materials[0].Opaque = false
	r := must(t)(Textures(t.Context(), matched(source, ball(4)), Options{Size: 32}))
	expectPainting(t, r.Model, model.BaseColor, plain(color.NRGBA{G: 200, A: 128}), 20)
	if r.Model.Materials[0].Opaque {
		t.Error("the material became opaque")
	}
}

func TestEveryMapIsBakedWithItsFactor(t *testing.T) {
	source := painted(rainbowBall(), model.Emission, plain(white))
	packed := texture(128, plain(color.NRGBA{R: 55, G: 100, B: 200, A: 255})).Image
	m := &source.Materials[0]
	m.Maps[model.Occlusion], m.Maps[model.Roughness], m.Maps[model.Metalness] = model.Texture{Image: packed},
		model.Texture{Image: packed, Channel: 1}, model.Texture{Image: packed, Channel: 2}
	m.OcclusionStrength, m.Metalness, m.Emission = 0.5, 0.25, [3]float64{0, model.ToLinear(200.0 / 255), 0}
	r := must(t)(Textures(t.Context(), matched(source, ball(3)), Options{}))
	for kind, want := range map[model.MapKind]color.Color{
		model.Occlusion: greyOf(155), model.Roughness: greyOf(100), model.Metalness: greyOf(50), model.Emission: green,
	} {
		expectPainting(t, r.Model, kind, plain(want), 1)
	}
	if got := r.Model.Materials[0]; len(got.Maps) != 5 || got.Metalness != 1 || got.OcclusionStrength != 1 || got.Emission != [3]float64{1, 1, 1} {
		t.Errorf("the material is %+v", got)
	}
}

func TestSixteenBitsStaySixteen(t *testing.T) {
	deep := color.NRGBA64{R: 0x0123, G: 0x8001, B: 0xfedc, A: 0xffff}
	source := painted(painted(ball(4), model.BaseColor, plain(deep)), model.Height, plain(deep))
	maps := must(t)(Textures(t.Context(), matched(source, ball(3)), Options{})).Model.Materials[0].Maps
	for kind, want := range map[model.MapKind]color.Color{model.BaseColor: deep, model.Height: color.Gray16{Y: deep.R}} {
		if pixels, _ := maps[kind].Image.Pixels(); pixels.At(20, 100) != want {
			t.Errorf("the %s is %v, want %v", kind, pixels.At(20, 100), want)
		}
	}
}

// shadingNormal returns the normal that a renderer gets from a normal map.
func shadingNormal(frames []model.Frame, p mesh.SurfacePoint, stored [4]float64) r3.Vec {
	var normal, tangent r3.Vec
	for k, weight := range p.Weights {
		frame := frames[3*p.Face+k]
		normal, tangent = r3.Add(normal, r3.Scale(weight, frame.Normal)), r3.Add(tangent, r3.Scale(weight, frame.Tangent))
	}
	bitangent := r3.Scale(frames[3*p.Face].Sign, r3.Cross(normal, tangent))
	return r3.Unit(r3.Add(r3.Add(r3.Scale(stored[0]-127.5, tangent), r3.Scale(stored[1]-127.5, bitangent)), r3.Scale(stored[2]-127.5, normal)))
}

func TestNormalMapGivesTheSameNormalsOnARotatedCopyWithOtherUVs(t *testing.T) {
	source := painted(ball(10), model.Normal, func(r3.Vec) color.Color { return color.NRGBA{R: 190, G: 90, B: 232, A: 255} })
	mirrored := ball(10)
	for i, uv := range mirrored.UVs {
		mirrored.UVs[i] = r2.Vec{X: uv.Y, Y: uv.X}
	}
	for _, target := range []*model.Model{mirrored, bare(ball(10))} {
		for v, p := range target.Vertices {
			target.Vertices[v] = r3.Scale(40, tilt.Rotate(p))
		}
		baked := must(t)(Textures(t.Context(), Pair{source, target, source.VertexPoints()}, Options{Size: 256})).Model
		before, after := stored(t, source, source.Materials[0].Maps[model.Normal]), stored(t, baked, baked.Materials[0].Maps[model.Normal])
		sourceFrames, bakedFrames := source.Frames(), baked.Frames()
		for f := range source.Faces {
			p := mesh.SurfacePoint{Face: f, Weights: centroid}
			want, got := tilt.Rotate(shadingNormal(sourceFrames, p, before(p))), shadingNormal(bakedFrames, p, after(p))
			if degrees := math.Acos(min(r3.Dot(got, want), 1)) * 180 / math.Pi; degrees > 3 {
				t.Fatalf("the normal of face %d is %.1f° off", f, degrees)
			}
		}
	}
}

func TestSeveralMaterialsOnBothSides(t *testing.T) {
	textured, metal := rainbowBall().Materials[0], model.NewMaterial("metal")
	metal.Color, metal.Metalness = [4]float64{0, model.ToLinear(200.0 / 255), 0, 1}, 1
	source := withTwoMaterials(ball(8), textured, metal)
	bySide := func(first, second painting) painting {
		return func(p r3.Vec) color.Color {
			switch lead := max(p.X, p.Y, p.Z) + min(p.X, p.Y, p.Z); {
			case lead > 0.15:
				return first(p)
			case lead < -0.15:
				return second(p)
			}
			return nil
		}
	}
	for images, target := range map[int]*model.Model{2: ball(6), 4: stackHalves(ball(6))} {
		withTwoMaterials(target, model.NewMaterial("head"), model.NewMaterial("body"))
		r := must(t)(Textures(t.Context(), matched(source, target), Options{}))
		expectPainting(t, r.Model, model.BaseColor, bySide(rainbow, plain(green)), 4)
		expectPainting(t, r.Model, model.Metalness, bySide(plain(black), plain(white)), 1)
		if len(r.Model.Images()) != images || r.AtlasOffered || r.Model.Materials[1].Name != "body" {
			t.Errorf("%d images, want %d; warnings %q", len(r.Model.Images()), images, r.Warnings)
		}
	}
}

func TestFaultyTargetUVs(t *testing.T) {
	edited := func(edit func(i int, uv r2.Vec) r2.Vec) *model.Model {
		m := ball(4)
		for i, uv := range m.UVs {
			m.UVs[i] = edit(i, uv)
		}
		return m
	}
	for _, c := range []struct {
		target  *model.Model
		warning string
		offered bool
	}{
		{stackHalves(ball(4)), "50% of the target's UVs lies on top", true},
		{edited(func(i int, uv r2.Vec) r2.Vec { return [2]r2.Vec{uv, {X: 1 - uv.X, Y: uv.Y}}[i/75] }), "50% of the target's UVs is mirrored", true},
		{edited(func(int, r2.Vec) r2.Vec { return r2.Vec{} }), "so it got a new atlas", false},
		{edited(func(_ int, uv r2.Vec) r2.Vec { return r2.Scale(1e4, uv) }), "repeat their texture", false},
	} {
		pair := matched(rainbowBall(), c.target)
		r := must(t)(Textures(t.Context(), pair, Options{KeepUVs: c.offered}))
		if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], c.warning) || r.AtlasOffered != c.offered {
			t.Errorf("warnings %q, want %q", r.Warnings, c.warning)
		}
		if c.offered {
			r = must(t)(Textures(t.Context(), pair, Options{NewAtlas: true}))
		}
		expectPainting(t, r.Model, model.BaseColor, rainbow, 5)
	}
}

func TestUnmatchedSurfaceIsKeptOrFilledAndMasked(t *testing.T) {
	pair := withoutTop(matched(rainbowBall(), painted(ball(8), model.BaseColor, plain(green))))
	for _, newAtlas := range []bool{false, true} {
		kept := must(t)(Textures(t.Context(), pair, Options{Keep: true, NewAtlas: newAtlas}))
		expectPainting(t, kept.Model, model.BaseColor, byHeight(rainbow, plain(green)), 4)
		kept.Model.Materials[0].Maps[model.Opacity] = model.Texture{Image: kept.Masks[0]}
		expectPainting(t, kept.Model, model.Opacity, byHeight(plain(white), plain(black)), 0.01)
	}
	faint := func(p r3.Vec) color.Color { return rainbow(r3.Scale(0.3, p)) } // so that sRGB is nearly linear
	pair.Source = painted(ball(12), model.BaseColor, faint)
	filled := must(t)(Textures(t.Context(), pair, Options{}))
	up := tilt.Rotate(r3.Vec{Z: 1})
	rim := func(p r3.Vec) color.Color { // the smoothest fill of a cap: the rim's colours, and their mean in the middle
		height := r3.Dot(p, up)
		return faint(r3.Add(r3.Scale(1.4/(1+height), r3.Sub(p, r3.Scale(height, up))), r3.Scale(0.4, up)))
	}
	expectPainting(t, filled.Model, model.BaseColor, byHeight(faint, rim), 8)
}

func TestVertexColorsAreBaked(t *testing.T) {
	source := bare(ball(12))
	for _, p := range source.Vertices {
		c, _ := rainbow(p).(color.NRGBA)
		source.Colors = append(source.Colors, c)
	}
	expectPainting(t, must(t)(Textures(t.Context(), matched(source, ball(6)), Options{Size: 128})).Model, model.BaseColor, rainbow, 4)
}

// The two sides of a thin plate are closer to each other than a coarse target's flat faces are to either.
func TestBakingDoesNotJumpThroughThinParts(t *testing.T) {
	source := painted(ball(12), model.BaseColor, rainbow)
	pair := matched(source, ball(4))
	for v, p := range source.Vertices {
		source.Vertices[v].Z = 0.02*p.Z + 0.3*p.X*p.X
	}
	awayFromRim := func(p r3.Vec) color.Color {
		if math.Abs(p.Z) < 0.5 {
			return nil
		}
		return rainbow(p)
	}
	expectPainting(t, must(t)(Textures(t.Context(), pair, Options{})).Model, model.BaseColor, awayFromRim, 20)
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	pair := matched(rainbowBall(), bare(ball(6)))
	one, _ := must(t)(Textures(t.Context(), pair, Options{Threads: 1})).Model.Images()[0].Bytes()
	many, _ := must(t)(Textures(t.Context(), pair, Options{Threads: 5})).Model.Images()[0].Bytes()
	if !bytes.Equal(one, many) {
		t.Error("the images differ")
	}
}

func TestProgressRisesAndCancelStops(t *testing.T) {
	pair := matched(rainbowBall(), ball(3))
	var fractions []float64
	must(t)(Textures(t.Context(), pair, Options{Progress: func(_ string, f float64) { fractions = append(fractions, f) }}))
	if !slices.IsSorted(fractions) || len(fractions) < 10 || fractions[len(fractions)-1] != 1 {
		t.Errorf("progress was %v", fractions)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := 0.0
	_, err := Textures(ctx, pair, Options{Size: 1024, Threads: 2, Progress: func(_ string, f float64) {
		if last = f; f > 0.3 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || last > 0.4 {
		t.Errorf("got %v at %g", err, last)
	}
}

func BenchmarkBake4096(b *testing.B) {
	source, target := rainbowBall(), ball(40)
	source.Materials[0].Maps[model.BaseColor] = texture(4096, rainbow)
	for i := range target.UVs { // covers 64% of the image, as a good layout does
		target.UVs[i].Y *= 1.5
	}
	pair, maps := matched(source, target), source.Materials[0].Maps
	run := func(b *testing.B) {
		for b.Loop() {
			must(b)(Textures(b.Context(), pair, Options{}))
		}
	}
	b.Run("colour", run)
	for _, kind := range []model.MapKind{model.Roughness, model.Metalness, model.Occlusion, model.Normal} {
		maps[kind] = maps[model.BaseColor]
	}
	b.Run("five maps", run)
}
