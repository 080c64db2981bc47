package project

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

var paintColor = color.NRGBA{R: 200, G: 100, B: 50, A: 255}

func paintFile(t *testing.T, name string, c color.NRGBA) string {
	t.Helper()
	pixels := image.NewNRGBA(image.Rect(0, 0, 32, 32))
	copy(pixels.Pix, bytes.Repeat([]byte{c.R, c.G, c.B, c.A}, 32*32))
	var file bytes.Buffer
	must(t, png.Encode(&file, pixels))
	return fileWith(t, name, file.String())
}

// paintedOctahedra are matched, and A has the texture at path.
func paintedOctahedra(t *testing.T, path string) State {
	t.Helper()
	setup := twoOctahedra()
	a := setup.Inputs[A].Model
	a.UVs, a.FaceUVs = []r2.Vec{{}, {X: 1}, {Y: 1}}, slices.Repeat([][3]int{{0, 1, 2}}, len(a.Faces))
	if err := (State{Setup: setup}).CheckTransfer(); !errors.Is(err, ErrNothingToTransfer) {
		t.Fatalf("a source without a texture gave %v", err)
	}
	var err error
	setup.Inputs[A], err = setup.Inputs[A].WithTexture(path)
	must(t, err)
	return withRun(t, identityRun(setup)).State()
}

func transferTo(t *testing.T, s State, path string) ([]string, error) {
	t.Helper()
	transferred, err := s.TransferTextures(t.Context(), Control{})
	must(t, err)
	paths, err := s.WriteTransfer(t.Context(), transferred, path)
	return collect(paths, filepath.Base), err
}

// firstColor returns the colour of a model's first vertex, or of the middle of its first image.
func firstColor(t *testing.T, m *model.Model) color.Color {
	t.Helper()
	if m.Colors != nil {
		return m.Colors[0]
	}
	pixels, err := m.Images()[0].Pixels()
	must(t, err)
	return color.NRGBAModel.Convert(pixels.At(16, 16))
}

func TestTransferWritesEachModeInEachFormat(t *testing.T) {
	s := paintedOctahedra(t, paintFile(t, "paint.png", paintColor))
	for _, s.Transfer.Mode = range []TransferMode{TransferBake, TransferCopyUVs, TransferVertexColors, TransferWrap} {
		for _, extension := range TransferExtensions() {
			path := filepath.Join(t.TempDir(), "new", "out."+extension)
			_, err := transferTo(t, s, path)
			must(t, err)
			back, err := ReadInput(t.Context(), path)
			must(t, err)
			requireSame(t, []any{octahedron().Vertices, paintColor, 0}, []any{back.Model.Vertices[:6], firstColor(t, back.Model), len(back.Warnings)})
		}
	}
}

func TestTransferWritesJPEGsAndMasks(t *testing.T) {
	s := paintedOctahedra(t, paintFile(t, "paint.png", paintColor))
	var err error
	s.Inputs[A], err = s.Inputs[A].WithMap(model.Normal, paintFile(t, "normal.png", color.NRGBA{R: 128, G: 128, B: 255, A: 255}))
	must(t, err)
	s.Run().Result.BToA[5], s.Transfer.JPEG = mesh.Nowhere(), true
	for mode, want := range map[TransferMode]string{
		TransferBake:         "out.obj out.mtl out_basecolor.jpg out_normal.png out_mask.png",
		TransferVertexColors: "out.obj out_mask.ply",
	} {
		s.Transfer.Mode = mode
		names, err := transferTo(t, s, filepath.Join(t.TempDir(), "out.obj"))
		must(t, err)
		requireSame(t, want, strings.Join(names, " "))
	}
}

func TestTransferNeverOverwritesATexture(t *testing.T) {
	texture := paintFile(t, "out_basecolor.png", paintColor)
	s, dir, before := paintedOctahedra(t, texture), filepath.Dir(texture), contentOf(t, texture)
	replaced := s
	var err error
	replaced.Inputs[A], err = s.Inputs[A].WithTexture(paintFile(t, "other.png", color.NRGBA{A: 255}))
	must(t, err)
	for _, state := range []State{s, replaced} {
		_, err := transferTo(t, state, filepath.Join(dir, "out.obj"))
		requireError(t, err, "out_basecolor.png", "is an input")
	}
	requireSame(t, []any{before, []string{"out_basecolor.png"}}, []any{contentOf(t, texture), namesIn(t, dir)})
}

func TestTransferFromAProjectWhoseTextureIsGone(t *testing.T) {
	texture, path := paintFile(t, "paint.png", paintColor), filepath.Join(t.TempDir(), "work"+Extension)
	must(t, withRun(t, paintedOctahedra(t, texture).Run()).Save(t.Context(), path))
	must(t, os.Remove(texture))
	p, err := Open(t.Context(), path)
	must(t, err)
	transferred, err := p.State().TransferTextures(t.Context(), Control{})
	must(t, err)
	requireSame(t, paintColor, firstColor(t, transferred.Model))
}

func TestRepaintedModelsReuseTheMatch(t *testing.T) {
	blue := color.NRGBA{B: 255, A: 255}
	s, now := paintedOctahedra(t, paintFile(t, "paint.png", paintColor)), paintedOctahedra(t, paintFile(t, "paint.png", blue))
	s.Inputs[B].Model.Vertices[0].X, now.Inputs[A].Model.Vertices[0].X = 2, 2 // the new source is the old B
	swapped, err := s.WithRepainted(now.Inputs[A], now.Inputs[B])
	must(t, err)
	swapped.Transfer.NewAtlas = true
	transferred, err := swapped.TransferTextures(t.Context(), Control{})
	must(t, err)
	requireSame(t, []any{B, blue}, []any{swapped.Transfer.Source, firstColor(t, transferred.Model)})
	_, err = s.WithRepainted(now.Inputs[A], NewInput("box.obj", openBox()))
	requireError(t, err, "box.obj", "match again")
}
