//go:build !headless

package window

import (
	"cmp"
	"image/color"
	"slices"

	"fyne.io/fyne/v2/theme"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/kit"
	"meshmatch/project"
	"meshmatch/render"
	"meshmatch/solver/mesh"
)

// The colours of what is drawn over the models. They differ in lightness as well as in hue.
var (
	white  = color.NRGBA{R: 255, G: 255, B: 255, A: 255}
	black  = color.NRGBA{R: 24, G: 24, B: 28, A: 255}
	slate  = color.NRGBA{R: 58, G: 62, B: 70, A: 255}
	grey   = color.NRGBA{R: 135, G: 137, B: 142, A: 255}
	red    = color.NRGBA{R: 226, G: 32, B: 32, A: 255}
	rose   = color.NRGBA{R: 245, G: 110, B: 120, A: 255}
	pink   = color.NRGBA{R: 255, G: 205, B: 205, A: 255}
	orange = color.NRGBA{R: 255, G: 150, B: 20, A: 255}
	yellow = color.NRGBA{R: 255, G: 224, B: 70, A: 255}
	cyan   = color.NRGBA{R: 90, G: 225, B: 240, A: 255}
	blue   = color.NRGBA{R: 20, G: 110, B: 220, A: 255}
)

// sketch is a scene that the panels are adding their marks to.
type sketch struct {
	render.Scene
	*pane
	// mesh is the model where it is drawn.
	mesh   *mesh.Mesh
	tinted bool
}

// morphed is A part of the way to B.
type morphed struct {
	end     *r3.Vec // the first vertex of the morph's end, which stands for all of it
	share   float64
	surface *render.Surface
	// exact, if the map is one-to-one, is drawn in place of surface, as fine.
	exact *render.ExactMorph
	fine  *render.Surface
}

func (p *pane) scene() render.Scene {
	s := sketch{pane: p}
	s.Background = color.NRGBAModel.Convert(theme.Color(kit.ColorNameStage)).(color.NRGBA)
	if p.geometry == nil {
		return s.Scene
	}
	surface := p.surface()
	if p.look.surface != nil {
		surface = p.stage.poser.posed(p.side, p.look.surface)
	}
	s.mesh, s.Legend = p.placed(), p.look.legend
	s.Layers = []render.Layer{{Surface: surface, Paint: p.look.paint, Wireframe: p.stage.display.Wireframe || p.look.coarse}}
	marks := p.stage.marks
	if p.stage.display.Guides {
		marks = slices.Concat(marks, p.stage.guides)
	}
	for _, draw := range marks {
		draw(&s)
	}
	if exact := p.exactMorph(); exact != nil {
		s.Layers[0] = exact.Carry(s.Layers[0], p.morphed.fine)
	}
	return s.Scene
}

// exactMorph returns nil unless the common triangulation is what is drawn.
func (p *pane) exactMorph() *render.ExactMorph {
	if p.surface() != p.morphed.surface {
		return nil
	}
	return p.morphed.exact
}

// unposed returns what is drawn, before any morph or pose.
func (p *pane) unposed() *render.Surface { return cmp.Or(p.look.surface, p.geometry.surface) }

// surface returns the model as the morph or a pose leaves it.
func (p *pane) surface() *render.Surface {
	goal, morphing := p.stage.morphEnd()
	if !morphing || p.side != project.A {
		return p.stage.poser.posed(p.side, p.geometry.surface)
	}
	if end, share := goal.vertices, p.stage.morph; p.morphed.end != &end[0] || p.morphed.share != share {
		vertices := make([]r3.Vec, len(end))
		for v, start := range p.framed.Vertices {
			vertices[v] = r3.Add(start, r3.Scale(share, r3.Sub(end[v], start)))
		}
		p.morphed = morphed{end: &end[0], share: share, surface: p.geometry.surface.Moved(vertices), exact: goal.exact}
		if goal.exact != nil {
			p.morphed.fine = goal.exact.Surface(share)
		}
	}
	return p.morphed.surface
}

// placed returns the model's vertices where they are drawn.
func (p *pane) placed() *mesh.Mesh { return p.surface().Mesh() }

// tint lays a colour over faces of the model, if those are what is drawn.
func (s *sketch) tint(faces []int, colour color.NRGBA, alpha uint8) {
	if len(faces) == 0 || s.look.surface != nil {
		return
	}
	paint := &s.Layers[0].Paint
	if !s.tinted {
		own := paint.Faces
		paint.Faces, s.tinted = make([]color.NRGBA, len(s.mesh.Faces)), true
		copy(paint.Faces, own)
	}
	colour.A = alpha
	for _, face := range faces {
		paint.Faces[face] = colour
	}
}

func (s *sketch) mark(place r3.Vec, colour color.NRGBA, label string) {
	s.Markers = append(s.Markers, render.Marker{Position: place, Colour: colour, Label: label})
}

func (s *sketch) line(points []r3.Vec, colour color.NRGBA, width float64) {
	if len(points) > 0 {
		s.Lines = append(s.Lines, render.Line{Points: points, Colour: colour, Width: width})
	}
}

// ring returns the positions of vertices, with the first again at the end.
func ring(m *mesh.Mesh, vertices []int) []r3.Vec {
	points := make([]r3.Vec, 0, len(vertices)+1)
	for _, v := range slices.Concat(vertices, vertices[:min(1, len(vertices))]) {
		points = append(points, m.Vertices[v])
	}
	return points
}

func centreOf(m *mesh.Mesh, face int) r3.Vec {
	a, b, c := m.Corners(face)
	return r3.Scale(1.0/3, r3.Add(a, r3.Add(b, c)))
}
