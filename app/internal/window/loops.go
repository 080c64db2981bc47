//go:build !headless

package window

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

const (
	// labelledHoles bounds the names that are drawn on a model.
	labelledHoles = 12
	// boldGaps is the most gaps that a model may have for them to be drawn boldly.
	boldGaps = 6
)

func (h *holesPanel) draw(s *sketch) {
	editing := h.tab.isOpen()
	if painted := h.painted(s.side); editing || h.stage.maps.result() == nil {
		s.tint(painted, red, 150)
	} else {
		s.tint(painted, grey, 255)
	}
	if h.stage.display.Landings && h.stage.shown().Compute != nil {
		h.drawLandings(s)
	}
	if s.anatomy != nil && s.anatomy.patches != nil && h.stage.display.Patches && s.mesh == s.framed && !s.look.coarse {
		greys := slices.Repeat([]color.NRGBA{grey}, len(s.anatomy.patches.Mesh().Faces))
		s.Layers = append(s.Layers, render.Layer{Surface: s.anatomy.patches, Paint: render.Paint{Faces: greys}, Wireframe: h.stage.display.Wireframe})
	}
	h.drawLoops(s, editing)
}

// loopStyle is how a loop is drawn.
type loopStyle int

const (
	loopUnseen loopStyle = iota
	loopThin
	loopBold
	loopBadged
)

// loopStyles keeps many gaps, or the seams of a model in pieces, from cluttering the view.
func (h *holesPanel) loopStyles(view *pane, editing bool) []loopStyle {
	isGap := func(hole solver.Hole) bool { return h.kind(view.side, hole) == solver.HoleGap }
	holes, labelled := h.of(view.side), 0
	gaps := len(slices.DeleteFunc(slices.Clone(holes), func(hole solver.Hole) bool { return !isGap(hole) }))
	styles := make([]loopStyle, len(holes))
	for i, hole := range holes {
		switch quiet := isGap(hole) && (gaps > boldGaps || !editing && len(view.anatomy.Parts) > 1); {
		case editing && hole.Vertex == h.selected[view.side]:
			styles[i] = loopBadged
		case quiet && !editing || !view.unseen.VertexInSight(hole.Vertex):
		case quiet:
			styles[i] = loopThin
		case editing && labelled < labelledHoles:
			styles[i], labelled = loopBadged, labelled+1
		default:
			styles[i] = loopBold
		}
	}
	return styles
}

func (h *holesPanel) drawLoops(s *sketch, editing bool) {
	for i, style := range h.loopStyles(s.pane, editing) {
		if style == loopUnseen {
			continue
		}
		hole := h.of(s.side)[i]
		points := ring(s.mesh, hole.Loop)
		if editing && hole.Vertex == h.selected[s.side] {
			s.line(points, yellow, 7)
		}
		switch {
		case style == loopThin:
			s.line(points, rose, 1)
		case h.kind(s.side, hole) == solver.HoleGap:
			s.line(points, red, 4)
			s.line(points, pink, 2)
		default:
			s.line(points, red, 2.5)
		}
		if style == loopBadged {
			s.mark(points[0], red, holeName(s.side, i))
		}
	}
}

// drawLandings draws the edges of the other shape's missing surface where they land on this one.
func (h *holesPanel) drawLandings(s *sketch) {
	result, other := h.stage.maps.result(), s.side.Other()
	images := [2][]mesh.SurfacePoint{result.AToB, result.BToA}[other]
	// A longer step would cut through the air between two places that the map tears apart.
	longestStep := s.camera.Radius / 4
	var path []r3.Vec
	flush := func() {
		if len(path) > 1 {
			s.line(path, black, 4)
			s.line(path, yellow, 2)
		}
		path = nil
	}
	for _, hole := range h.of(other) {
		if h.kind(other, hole) != solver.HoleMissing {
			continue
		}
		for _, v := range slices.Concat(hole.Loop, hole.Loop[:1]) {
			if !images[v].Exists() {
				continue
			}
			place := s.mesh.Position(images[v])
			if len(path) > 0 && r3.Norm(r3.Sub(place, path[len(path)-1])) > longestStep {
				flush()
			}
			path = append(path, place)
		}
		flush()
	}
}

// holeView returns a hole's centre, the direction from which one looks into it, and its radius.
func holeView(m *mesh.Mesh, hole solver.Hole) (centre, outward r3.Vec, radius float64) {
	points := ring(m, hole.Loop)
	for _, p := range points[1:] {
		centre = r3.Add(centre, r3.Scale(1/float64(len(hole.Loop)), p))
	}
	for i, p := range points[1:] {
		outward = r3.Add(outward, r3.Cross(r3.Sub(points[i], centre), r3.Sub(p, centre)))
		radius = max(radius, r3.Norm(r3.Sub(p, centre)))
	}
	// The surface lies behind the hole, and what is nearest to it says so best.
	behind := 0.0
	for _, p := range m.Vertices {
		d := r3.Sub(p, centre)
		behind -= r3.Dot(d, outward) / (1 + math.Pow(r3.Norm2(d)/(4*radius*radius), 3))
	}
	return centre, r3.Scale(math.Copysign(1, behind), outward), radius
}
