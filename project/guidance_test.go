package project

import (
	"math"
	"path/filepath"
	"testing"

	"meshmatch/project/internal/arrayfile"
	"meshmatch/solver"
)

func TestPinsAndMarksComeBackFromTheirFiles(t *testing.T) {
	s := Setup{Inputs: [2]Input{NewInput("box.obj", openBox()), twoOctahedra().Inputs[B]}, Pins: []solver.Pin{{A: 7, B: 5}, {A: 0, B: 1}}}
	path := filepath.Join(t.TempDir(), "list.txt")
	must(t, s.WritePins(path))
	pins, err := s.ReadPins(path)
	must(t, err)
	requireSame(t, s.Pins, pins)

	box := &s.Inputs[A]
	box.Marks, err = box.ReadMarks(t.Context(), fileWith(t, "marks.txt", "# any vertex names the rim\r\nGap 6\r\nfaces 0\r\n"))
	must(t, err)
	requireSame(t, []int{0, 1}, box.Marks.Faces) // both triangles of the quad
	shape, err := box.Shape(t.Context())
	must(t, err)
	for _, hole := range shape.Info().Holes {
		if rim := hole.Vertex >= 4; rim != (hole.Kind == solver.HoleGap) {
			t.Errorf("the hole at vertex %d is %s", hole.Vertex, hole.Kind)
		}
	}
	must(t, s.WriteMarks(A, path))
	again, err := box.ReadMarks(t.Context(), path)
	must(t, err)
	requireSame(t, box.Marks, again)
}

func TestMarksFiles(t *testing.T) {
	box := NewInput("box.obj", openBox())
	for text, want := range map[string]solver.Marks{
		"faces 1-2 4\npart 3": {Faces: []int{2, 3, 4, 5, 8, 9}, Part: 3, OnlyPart: true},
		"part 0":              {OnlyPart: true},
		"4, 0\n4\n":           {Faces: []int{0, 1, 8, 9}},
	} {
		got, err := box.parseMarks(t.Context(), text)
		must(t, err)
		requireSame(t, want, got)
	}
	for text, want := range map[string]string{
		"faces 1\nfaces 2-5": "line 2", "faces -1": "face of box.obj", "hole 4": `"hole"`, "gap": "number must follow",
		"missing 0": "not on the edge of a hole", "missing 8": "vertex of box.obj", "part -1": "from 0",
	} {
		_, err := box.ReadMarks(t.Context(), fileWith(t, "marks.txt", text))
		requireError(t, err, "marks.txt", want)
	}
}

func FuzzMarks(f *testing.F) {
	f.Add("missing 4\ngap 5 6\nfaces 0-2, 4 # comment\npart 1\n3\nleave-out 0-0 \"p?rt *\"")
	f.Fuzz(func(t *testing.T, text string) {
		box := NewInput("box.obj", openBox())
		var err error
		if box.Marks, err = box.parseMarks(t.Context(), text); err == nil {
			must(t, box.validate())
		}
	})
}

func TestAFaceOfTheFileIsItsLargestTriangle(t *testing.T) {
	box := NewInput("box.obj", openBox())
	box.Model.Vertices[6].Z = 3
	face, err := box.Triangle(3)
	must(t, err)
	requireSame(t, 6, face)
	_, err = box.Triangle(5)
	requireError(t, err, "box.obj")
}

func TestFeatures(t *testing.T) {
	in := twoOctahedra().Inputs[A]
	read := func(last float64, shape ...int) ([][]float32, error) {
		return in.ReadFeatures(npyWith(t, arrayfile.Array{Type: arrayfile.Float64, Shape: shape, Values: append(make([]float64, 11), last)}))
	}
	for _, shape := range [][]int{{6, 2}, {1, 6, 2}} {
		rows, err := read(0.5, shape...)
		must(t, err)
		requireSame(t, [][]float32{{0, 0}, {0, 0}, {0, 0}, {0, 0}, {0, 0}, {0, 0.5}}, rows)
	}
	for want, shape := range map[string][]int{"transpose": {2, 6}, "6 vertices": {12}, "two dimensions": {6, 2, 1}} {
		_, err := read(0, shape...)
		requireError(t, err, "array.npy", want)
	}
	_, err := read(0, 6, 2)
	requireError(t, err, "array.npy", "same features for every vertex")
	for _, bad := range []float64{math.NaN(), math.Inf(-1), 1e39} {
		_, err := read(bad, 6, 2)
		requireError(t, err, "array.npy", "row 5, column 1")
	}
}
