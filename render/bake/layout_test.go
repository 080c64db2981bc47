package bake

import (
	"image/color"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
)

func TestOverlappingUVsStayOnlyIfTheyWantTheSameColours(t *testing.T) {
	for name, c := range map[string]struct {
		paint painting
		stay  bool
	}{"alike": {plain(pureRed), true}, "unlike": {rainbow, false}} {
		target := stackHalves(ball(5))
		result := must(t)(Textures(t.Context(), matched(painted(ball(8), model.BaseColor, c.paint), target), Options{}))
		expectPainting(t, result.Model, model.BaseColor, c.paint, 12)
		if told := strings.Contains(result.Warnings[0], "got a new atlas"); slices.Equal(result.Model.UVs, target.UVs) != c.stay || told == c.stay {
			t.Errorf("%s: %q", name, result.Warnings)
		}
	}
}

func TestQuantisedUVsGetTheWholeImage(t *testing.T) {
	target := painted(ball(5), model.BaseColor, plain(pureRed))
	for i, uv := range target.UVs {
		target.UVs[i] = r2.Scale(1.0/16, uv)
	}
	target.Materials[0].Maps[model.BaseColor] = model.Texture{Image: target.Images()[0], Transform: &[2][3]float64{{16, 0, 0}, {0, 16, 0}}}
	m := must(t)(Textures(t.Context(), matched(rainbowBall(), target), Options{})).Model
	if expectPainting(t, m, model.BaseColor, rainbow, 6); !slices.Equal(m.UVs, target.UVs) {
		t.Error("the UVs changed")
	}
}

func TestOnlyAMaterialThatReceivesAlphaIsBlended(t *testing.T) {
	lashes := tilt.Rotate(r3.Vec{Z: -1})
	source := painted(ball(8), model.BaseColor, func(p r3.Vec) color.Color {
		if r3.Dot(p, lashes) > 0.95 {
			return color.NRGBA{A: 100}
		}
		return pureRed
	})
	source.Materials[0].Opaque = false
	m := must(t)(Textures(t.Context(), matched(source, withTwoMaterials(ball(5), model.NewMaterial("head"), model.NewMaterial("legs"))), Options{})).Model
	if !m.Materials[0].Opaque || m.Materials[1].Opaque {
		t.Errorf("opaque: %v and %v", m.Materials[0].Opaque, m.Materials[1].Opaque)
	}
}
