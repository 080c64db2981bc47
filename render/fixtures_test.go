package render

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

var magenta = color.NRGBA{R: 255, B: 255, A: 255}

// lumpyBall has 4·rings² faces and no symmetry. Its seam and poles are not welded.
func lumpyBall(rings int) *mesh.Mesh {
	m := &mesh.Mesh{}
	columns := 2 * rings
	for i := range rings + 1 {
		for j := range columns + 1 {
			polar, around := math.Pi*float64(i)/float64(rings), 2*math.Pi*float64(j%columns)/float64(columns)
			p := r3.Vec{X: math.Sin(polar) * math.Sin(around), Y: math.Cos(polar), Z: math.Sin(polar) * math.Cos(around)}
			m.Vertices = append(m.Vertices, r3.Vec{X: p.X + 0.1*p.Y*p.Y, Y: 1.3*p.Y + 0.1*p.Z*p.Z, Z: 0.8*p.Z + 0.1*p.X*p.X})
			if v := i*(columns+1) + j; i < rings && j < columns {
				m.Faces = append(m.Faces, [3]int{v, v + columns + 1, v + 1}, [3]int{v + 1, v + columns + 1, v + columns + 2})
			}
		}
	}
	return m
}

// unitSquare lies in the plane z = 0 and faces +Z.
func unitSquare() *mesh.Mesh {
	return &mesh.Mesh{Vertices: []r3.Vec{{}, {X: 1}, {X: 1, Y: 1}, {Y: 1}}, Faces: [][3]int{{0, 1, 2}, {0, 2, 3}}}
}

// copyMatch matches a mesh to a moved copy, vertex by vertex.
func copyMatch(a *mesh.Mesh, move func(r3.Vec) r3.Vec) Match {
	b := &mesh.Mesh{Faces: a.Faces}
	for _, p := range a.Vertices {
		b.Vertices = append(b.Vertices, move(p))
	}
	return Match{A: a, B: b, Result: &solver.Result{AToB: b.VertexPoints(), BToA: a.VertexPoints()}}
}

// elsewhere turns, scales and shifts a point, as another tool's coordinates would.
func elsewhere(p r3.Vec) r3.Vec {
	return r3.Add(r3.Scale(250, r3.Rotate(p, 2, r3.Vec{X: 1, Y: 2, Z: 3})), r3.Vec{X: 1e7})
}

func plainScene(m *mesh.Mesh, paint Paint) *Scene {
	return &Scene{Layers: []Layer{{Surface: NewSurface(m), Paint: paint}}, Background: magenta}
}

func drawn(scene *Scene, camera Camera, width, height int) (*Frame, *image.RGBA) {
	frame, picture := &Frame{}, image.NewRGBA(image.Rect(0, 0, width, height))
	frame.Draw(picture, scene, camera)
	return frame, picture
}

func frontCamera(m *mesh.Mesh) Camera {
	c := NewCamera(m)
	c.Stance, c.Yaw, c.Pitch = r3.Rotation{Real: 1}, 0, 0
	return c
}

func pixelsOf(picture *image.RGBA) func(func(image.Point) bool) {
	return func(yield func(image.Point) bool) {
		for i := range picture.Rect.Dx() * picture.Rect.Dy() {
			if !yield(image.Pt(i%picture.Rect.Dx(), i/picture.Rect.Dx())) {
				return
			}
		}
	}
}

func channelGap(a, b color.RGBA) int {
	gap := func(x, y uint8) int { return int(max(x, y) - min(x, y)) }
	return max(gap(a.R, b.R), gap(a.G, b.G), gap(a.B, b.B))
}
