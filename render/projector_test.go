package render

import (
	"image"
	"image/color"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// The target is one square, and the source a finer one whose colour is not linear in space, so blending the corners' colours would not do.
func TestAProjectionLooksAsTheSourceDoes(t *testing.T) {
	const cells = 6
	source, paint := &mesh.Mesh{}, Paint{}
	for v := range (cells + 1) * (cells + 1) {
		x, y := v%(cells+1), v/(cells+1)
		source.Vertices = append(source.Vertices, r3.Vec{X: float64(x), Y: float64(y)})
		paint.Vertices = append(paint.Vertices, color.NRGBA{R: uint8(250 * (x % 2)), G: uint8(40 * y), B: uint8(7 * x * y), A: 255})
		if x < cells && y < cells {
			source.Faces = append(source.Faces, [3]int{v, v + 1, v + cells + 2}, [3]int{v, v + cells + 2, v + cells + 1})
		}
	}
	target := &mesh.Mesh{Vertices: []r3.Vec{{}, {X: cells}, {X: cells, Y: cells}, {Y: cells}}, Faces: [][3]int{{0, 1, 2}, {0, 2, 3}}}
	var images []mesh.SurfacePoint
	for _, p := range target.Vertices {
		images = append(images, mesh.NewLocator(source).Nearest(p, nil))
	}
	projector, err := NewProjector(t.Context(), source)
	if err != nil {
		t.Fatal(err)
	}
	var pictures [2]*image.RGBA
	for i, layer := range []Layer{{Surface: NewSurface(source), Paint: paint}, {Surface: NewSurface(target), Paint: projector.Paint(Paint{}, paint, images)}} {
		pictures[i] = image.NewRGBA(image.Rect(0, 0, 64, 64))
		camera := Camera{Centre: source.Bounds().Center(), Radius: cells, Stance: r3.Rotation{Real: 1}, Zoom: 2.2}
		new(Frame).Draw(pictures[i], &Scene{Layers: []Layer{layer}}, camera)
	}
	for i, want := range pictures[0].Pix {
		if got := pictures[1].Pix[i]; max(got, want)-min(got, want) > 6 {
			t.Fatalf("pixel %d has %d in channel %d, want %d", i/4, got, i%4, want)
		}
	}
}
