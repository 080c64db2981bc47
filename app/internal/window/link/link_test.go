package link

import (
	"image"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/assets"
	"meshmatch/render"
	"meshmatch/solver/mesh"
)

// checkSamePixels draws both views, and looks where the vertices near a place and their partners appear.
func checkSamePixels(t *testing.T, m Map, leader render.Camera, near r3.Vec, reach float64) {
	t.Helper()
	m.Locator, m.Areas = mesh.NewLocator(m.From), m.From.VertexAreas()
	follower := render.NewCamera(m.Onto)
	follower.Stance = leader.Stance
	if follower = m.Follow(leader, follower); !follower.Valid() {
		t.Fatalf("the camera %+v cannot be saved", follower)
	}
	var frames [2]render.Frame
	for side, camera := range [2]render.Camera{leader, follower} {
		scene := render.Scene{Layers: []render.Layer{{Surface: render.NewSurface([2]*mesh.Mesh{m.From, m.Onto}[side])}}}
		frames[side].Draw(image.NewRGBA(image.Rect(0, 0, 200, 200)), &scene, camera)
	}
	checked, worst := 0, 0.0
	for v, p := range m.From.Vertices {
		if at, visible := frames[0].Locate(p); visible && m.Images[v].Exists() && r3.Norm(r3.Sub(p, near)) < reach {
			partner, _ := frames[1].Locate(m.Onto.Position(m.Images[v]))
			checked, worst = checked+1, max(worst, math.Hypot(float64(at.X-partner.X), float64(at.Y-partner.Y)))
		}
	}
	if checked < 5 || worst > 12 {
		t.Errorf("of %d vertices, one appears %.0f pixels from its partner", checked, worst)
	}
}

func TestViewsFollowTheMap(t *testing.T) {
	body := assets.Generate(assets.Options{OnePiece: true, Triangles: 4000}).Models[0].Mesh
	box := body.Bounds()
	neck := box.Max.Y - 0.15*box.Size().Y
	head := body.Position(mesh.NewLocator(body).Nearest(r3.Vec{X: box.Center().X, Y: (neck + box.Max.Y) / 2, Z: box.Max.Z}, nil))
	reach := 0.06 * box.Size().Y

	t.Run("close up on a head that is larger, turned and elsewhere", func(t *testing.T) {
		other := &mesh.Mesh{Faces: body.Faces}
		for _, p := range body.Vertices {
			if p.Y > neck-reach {
				p = r3.Add(r3.Vec{X: 5 * reach}, r3.Scale(1.6, r3.Rotate(p, 0.8, r3.Vec{Y: 1})))
			}
			other.Vertices = append(other.Vertices, p)
		}
		leader := render.NewCamera(body)
		leader.LookAt(head, r3.Vec{Z: 1})
		leader.Zoom = 8
		checkSamePixels(t, Map{From: body, Onto: other, Images: other.VertexPoints()}, leader, head, reach)
	})

	bust := &mesh.Mesh{Vertices: body.Vertices}
	for _, face := range body.Faces {
		if body.Vertices[face[0]].Y > neck {
			bust.Faces = append(bust.Faces, face)
		}
	}
	t.Run("a bust follows its body", func(t *testing.T) {
		checkSamePixels(t, Map{From: body, Onto: bust, Images: bust.VertexPoints(), Partial: true}, render.NewCamera(body), head, reach)
	})
	t.Run("a body follows its bust", func(t *testing.T) {
		checkSamePixels(t, Map{From: bust, Onto: body, Images: body.VertexPoints(), Partial: true}, render.NewCamera(bust), head, reach)
	})
}
