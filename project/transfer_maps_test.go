package project

import (
	"image"
	"image/color"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/model"
)

// tiledOctahedra are matched. Each has its upper half in tile 1001 and its lower half in tile 1012.
func tiledOctahedra(t *testing.T) State {
	t.Helper()
	setup := twoOctahedra()
	for _, in := range setup.Inputs {
		m := in.Model
		for v, p := range append(m.Vertices, m.Vertices...) {
			m.UVs = append(m.UVs, r2.Vec{X: float64(v/6) + 0.5 + 0.45*p.X*float64(1-v/6*2), Y: float64(v/6) + 0.5 + 0.45*p.Y})
		}
		for f, face := range m.Faces {
			m.FaceUVs = append(m.FaceUVs, [3]int{face[0] + f/4*6, face[1] + f/4*6, face[2] + f/4*6})
		}
	}
	return withRun(t, identityRun(setup)).State()
}

func TestUDIMTilesAreReadAndBaked(t *testing.T) {
	blue := color.NRGBA{B: 255, A: 255}
	s, first := tiledOctahedra(t), paintFile(t, "skin.1001.png", paintColor)
	pattern := strings.Replace(first, "1001", "<UDIM>", 1)
	lacking, err := s.Inputs[A].WithTexture(pattern)
	must(t, err)
	requireText(t, lacking.Warnings[0], "skin.1012.png", "not found")
	must(t, os.Rename(paintFile(t, "other.png", blue), strings.Replace(first, "1001", "1012", 1)))
	for _, name := range []string{pattern, first} {
		s := s
		s.Inputs[A], err = s.Inputs[A].WithTexture(name)
		must(t, err)
		_, obj, warnings := export(t, s, "out.obj")
		requireSame(t, []any{"", []string{"out.mtl", "out.obj", "out_basecolor.1001.png", "out_basecolor.1012.png"}}, []any{warnings, namesIn(t, filepath.Dir(obj))})
		requireText(t, contentOf(t, filepath.Dir(obj), "out.mtl"), "map_Kd out_basecolor.<UDIM>.png\n")
		requireSame(t, 1, strings.Count(contentOf(t, obj), "usemtl"))
		_, glb, _ := export(t, s, "out.glb")
		for _, path := range []string{obj, glb} {
			m := mustRead(t, path).Model
			colorOf := func(face int) color.Color {
				return firstColor(t, &model.Model{Materials: []model.Material{*m.Material(face)}})
			}
			requireSame(t, []color.Color{paintColor, blue}, []color.Color{colorOf(0), colorOf(7)})
		}
	}
}

func TestImagesAreFlippedAndDirectXNormalsCorrected(t *testing.T) {
	pixels := image.NewNRGBA(image.Rect(0, 0, 1, 2))
	copy(pixels.Pix, []uint8{1, 10, 0, 255, 2, 20, 0, 255})
	own := model.Texture{Image: model.NewImageFromPixels("map.png", pixels)}
	assigned := model.Texture{Image: own.Image, Assigned: true}
	source := &model.Model{Materials: []model.Material{{Maps: map[model.MapKind]model.Texture{model.BaseColor: assigned, model.Normal: assigned, model.Emission: own}}}}
	for settings, want := range map[TransferSettings][][]uint8{
		{Flip: true}: {{2, 20}, {2, 235}, {1, 10}}, {DirectX: true}: {{1, 10}, {1, 245}, {1, 10}}, {Flip: true, DirectX: true}: {{2, 20}, {2, 20}, {1, 10}},
	} {
		requireSame(t, want, collect([]model.MapKind{model.BaseColor, model.Normal, model.Emission}, func(kind model.MapKind) []uint8 {
			corrected, err := settings.Corrected(source).Materials[0].Maps[kind].Image.Pixels()
			must(t, err)
			top := model.StraightPixels(corrected)(0, 0)
			return []uint8{uint8(top[0]), uint8(top[1])}
		}))
	}
}

func TestATextureThatCannotBeDecodedIsAWarning(t *testing.T) {
	whole := paintFile(t, "paint.png", paintColor)
	s := paintedOctahedra(t, whole)
	var err error
	s.Inputs[A], err = s.Inputs[A].WithMap(model.Roughness, fileWith(t, "cut.png", contentOf(t, whole)[:60]))
	must(t, err)
	for _, s.Transfer.Mode = range []TransferMode{TransferBake, TransferCopyUVs} {
		_, path, warnings := export(t, s, "out.obj")
		requireText(t, warnings, "cut.png", "cannot be decoded")
		requireSame(t, paintColor, firstColor(t, mustRead(t, path).Model))
	}
}
