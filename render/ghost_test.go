package render

import (
	"bytes"
	"image"
	"image/color"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// stackedSquares has faces 0 and 1 behind, and faces 2 and 3 in front of them.
func stackedSquares() *mesh.Mesh {
	m := unitSquare()
	for _, p := range unitSquare().Vertices {
		m.Vertices = append(m.Vertices, r3.Add(p, r3.Vec{Z: 0.2}))
	}
	m.Faces = append(m.Faces, [3]int{4, 5, 6}, [3]int{4, 6, 7})
	return m
}

func TestHiddenFacesAreAsIfAbsent(t *testing.T) {
	m := stackedSquares()
	scene := plainScene(m, Paint{})
	scene.Layers[0].Hidden = []bool{false, false, true, true}
	frame, picture := drawn(scene, frontCamera(m), 60, 60)
	bare, want := drawn(plainScene(unitSquare(), Paint{}), frontCamera(m), 60, 60)
	if !bytes.Equal(picture.Pix, want.Pix) {
		t.Error("hidden faces change the picture")
	}
	for at := range pixelsOf(picture) {
		if frame.Pick(at) != bare.Pick(at) {
			t.Fatalf("pixel %v picks %v, want %v", at, frame.Pick(at), bare.Pick(at))
		}
	}
	if got := frame.Select(func(image.Point) bool { return true }, true); !slices.Equal(got, []int{0, 1}) {
		t.Errorf("faces %v are selected", got)
	}
}

func TestAGhostIsFaintAndLetsClicksThrough(t *testing.T) {
	m, middle, blue := stackedSquares(), image.Pt(30, 24), color.NRGBA{B: 255, A: 255}
	for name, c := range map[string]struct {
		faces          []int
		through, shown bool
	}{
		"in front":            {faces: []int{2, 3}, shown: true},
		"behind":              {faces: []int{0, 1}},
		"behind, but through": {faces: []int{0, 1}, through: true, shown: true},
	} {
		scene := plainScene(m, Paint{})
		scene.Layers[0].Hidden = make([]bool, len(m.Faces))
		for _, face := range c.faces {
			scene.Layers[0].Hidden[face] = true
		}
		_, plain := drawn(scene, frontCamera(m), 60, 60)
		scene.Layers[0].Ghosts = []Ghost{{Faces: c.faces, Colour: blue, Through: c.through}}
		frame, picture := drawn(scene, frontCamera(m), 60, 60)
		if gap := channelGap(picture.RGBAAt(middle.X, middle.Y), plain.RGBAAt(middle.X, middle.Y)); gap > 30 || (gap > 0) != c.shown {
			t.Errorf("a ghost %s changes the colour by %d", name, gap)
		}
		if hit := frame.Pick(middle); !hit.Exists() || slices.Contains(c.faces, hit.Face) {
			t.Errorf("with a ghost %s, a click meets face %d", name, hit.Face)
		}
	}
}
