package meshfile

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
)

// The same pyramid on a square base, in each text format.
const (
	pyramidOBJ  = "v 0 0 0\nv 1.5 0 0\nv 1.5 1 0\nv 0 1 0\nv 0.5 0.5 2\nf 1 4 3 2\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n"
	pyramidBody = "0 0 0\n1.5 0 0\n1.5 1 0\n0 1 0\n0.5 0.5 2\n4 0 3 2 1\n3 0 1 4\n3 1 2 4\n3 2 3 4\n3 3 0 4\n"
	pyramidOFF  = "OFF\n5 5 0\n" + pyramidBody
	pyramidPLY  = "ply\nformat ascii 1.0\nelement vertex 5\nproperty float x\nproperty float y\nproperty float z\n" +
		"element face 5\nproperty list uchar int vertex_indices\nend_header\n" + pyramidBody
	triangleSTL = "solid a vertex\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n"
)

var (
	pyramidVertices = []r3.Vec{{}, {X: 1.5}, {X: 1.5, Y: 1}, {Y: 1}, {X: 0.5, Y: 0.5, Z: 2}}
	pyramidFaces    = [][3]int{{0, 3, 2}, {0, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}
)

// folder writes pairs of a name and a content into a new folder, and returns the path of the first.
func folder(t testing.TB, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(dir, files[i])
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, files[0])
}

func readWithWarnings(t testing.TB, path string) (*model.Model, string) {
	t.Helper()
	m, warnings, err := Read(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	if err := m.Validate(); err != nil {
		t.Fatal(err)
	}
	return m, strings.Join(warnings, "\n")
}

// read expects no warning.
func read(t testing.TB, files ...string) *model.Model {
	t.Helper()
	m, warnings := readWithWarnings(t, folder(t, files...))
	if warnings != "" {
		t.Fatal(warnings)
	}
	return m
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-6)); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func expectText(t *testing.T, got string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}

func plainPixels(c color.NRGBA) image.Image {
	pixels := image.NewNRGBA(image.Rect(0, 0, 2, 2))
	for i := range 4 {
		pixels.SetNRGBA(i%2, i/2, c)
	}
	return pixels
}

func plainPNG(t testing.TB, c color.NRGBA) string {
	t.Helper()
	var file bytes.Buffer
	if err := png.Encode(&file, plainPixels(c)); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

var (
	red        = color.NRGBA{R: 255, A: 255}
	white      = color.NRGBA{R: 255, G: 255, B: 255, A: 255}
	flatBlue   = color.NRGBA{R: 128, G: 128, B: 255, A: 255}
	middleGrey = color.NRGBA{R: 128, G: 128, B: 128, A: 255}
)
