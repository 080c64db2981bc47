package project

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// square is two triangles, and the back of the first.
func square() Setup {
	m := &model.Model{Mesh: &mesh.Mesh{Vertices: []r3.Vec{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}, Faces: [][3]int{{0, 1, 2}, {0, 2, 3}, {0, 2, 1}}}}
	return Setup{Inputs: [2]Input{NewInput("a", m), NewInput("b", m)}}
}

func TestPinsAndCurvesComeBackFromTheirFileAndTheProject(t *testing.T) {
	s, folder := square(), t.TempDir()
	at := func(face int, u, v float64) mesh.SurfacePoint {
		return mesh.SurfacePoint{Face: face, Weights: [3]float64{u, v, 1 - u - v}}
	}
	s.Pins, s.SurfacePins = []solver.Pin{{A: 1, B: 3}}, []solver.SurfacePin{{A: at(2, 1.0/3, 1e-9), B: at(1, 0.1, 0.2)}}
	s.Curves = []solver.CurvePair{{A: []mesh.SurfacePoint{at(0, 1, 0), at(1, 0.5, 0.3)}, B: []mesh.SurfacePoint{at(0, 0.2, 0.2), at(0, 0.3, 0.6), at(1, 0, 0)}}}
	pins, saved := filepath.Join(folder, "pins.txt"), filepath.Join(folder, "work"+Extension)
	if err := firstError(s.WritePins(pins), New(s).Save(t.Context(), saved)); err != nil {
		t.Fatal(err)
	}
	read, errRead := square().WithPinsFile(pins)
	opened, errOpen := Open(t.Context(), saved)
	if err := firstError(errRead, errOpen); err != nil {
		t.Fatal(err)
	}
	for _, got := range []Setup{read, opened.State().Setup} {
		if !reflect.DeepEqual([]any{got.Pins, got.SurfacePins, got.Curves}, []any{s.Pins, s.SurfacePins, s.Curves}) {
			t.Errorf("got %v, %v and %v", got.Pins, got.SurfacePins, got.Curves)
		}
	}
}

var badPinsFiles = map[string]string{
	"pin 0 1 2 1 0 0":                   "line 1: a pin has 12 numbers, not 6",
	"pin 0 1 3 1 0 0 0 1 2 1 0 0":       "are no triangle of a",
	"pin 0 1 2 1 0 0 0 1 4 1 0 0":       "vertex of b",
	"pin 0 1 2 1 1 0 0 1 2 1 0 0":       "must add up to 1",
	"pin 0 1 2 NaN 0 0 0 1 2 1 0 0":     "must add up to 1",
	"a 0 1 2 1 0 0":                     "belongs to no curve",
	"curve\na 0 1 2 1 0 0":              "curve 1 needs two points",
	"curve\nb 0 1 2 0,5 0,5 0":          "line 2: a point has three vertices",
	"curve\na 0 1 2 1 0 0\nc 0 1 2 1 0": `line 3: "c" is not pin`,
}

func TestBadFilesOfPinsAreNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pins.txt")
	for text, want := range badPinsFiles {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := square().WithPinsFile(path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func FuzzPinsFile(f *testing.F) {
	f.Add("1 2\npin 1 2 0 .5 .5 0 3 2 0 0 0 1\ncurve\na 0 1 2 1 0 0\na 0 1 2 0 1 0\nb 0 1 2 1 0 0\nb 0 2 3 0 0 1")
	for text := range badPinsFiles {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, again := square(), square()
		if rows, _ := textfile.Rows(text); s.parseGuidance(rows) != nil {
			return
		}
		rows, _ := textfile.Rows(string(s.spellGuidance()))
		if err := firstError(s.validate(), again.parseGuidance(rows)); err != nil || !bytes.Equal(s.spellGuidance(), again.spellGuidance()) {
			t.Errorf("what was read is not valid, or changes when it is written: %v", err)
		}
	})
}
