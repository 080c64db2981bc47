//go:build !headless

package window

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"
	"strconv"

	"fyne.io/fyne/v2/theme"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/kit"
	"meshmatch/project"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// curvesPanel lists the curves, and holds the one that is being drawn.
type curvesPanel struct {
	*session
	stage  *stage
	live   *live
	mirror *mirror
	// paths holds what has been drawn of a new curve on each side.
	paths [2][]mesh.SurfacePoint
}

func (c *curvesPanel) reset() { c.paths = [2][]mesh.SurfacePoint{} }

func pathOf(curve solver.CurvePair, side project.Side) []mesh.SurfacePoint {
	return [2][]mesh.SurfacePoint{curve.A, curve.B}[side]
}

func positions(m *mesh.Mesh, path []mesh.SurfacePoint) []r3.Vec {
	places := make([]r3.Vec, len(path))
	for i, p := range path {
		places[i] = m.Position(p)
	}
	return places
}

func isClosed(path []mesh.SurfacePoint) bool { return len(path) > 2 && path[0] == path[len(path)-1] }

// finish makes a curve of the two paths, once there are both.
func (c *curvesPanel) finish() {
	if c.paths[project.A] == nil || c.paths[project.B] == nil {
		c.refresh()
		return
	}
	curve := solver.CurvePair{A: c.paths[project.A], B: c.paths[project.B]}
	if isClosed(curve.A) != isClosed(curve.B) { // the hand stopped short on one side
		open := map[bool]*[]mesh.SurfacePoint{false: &curve.A, true: &curve.B}[isClosed(curve.A)]
		*open = append(*open, (*open)[0])
	}
	if landed := c.landing(project.A, curve.A); len(landed) == len(curve.A) {
		curve.B = alignedWith(c.key.meshes[project.B], curve.B, landed)
	}
	c.reset()
	c.live.change("Add Curve", func(s *project.State) { s.Curves = append(s.Curves, c.mirror.withTwin(curve)...) })
}

// landing returns where the map takes those points of a path that have a partner.
func (c *curvesPanel) landing(side project.Side, path []mesh.SurfacePoint) (landed []mesh.SurfacePoint) {
	for _, p := range path {
		if partner := c.stage.panes[side].partner(p); partner.Exists() {
			landed = append(landed, partner)
		}
	}
	return landed
}

// alignedWith returns a path in the direction, and a closed one also from the start, that is most like another.
func alignedWith(m *mesh.Mesh, path, model []mesh.SurfacePoint) []mesh.SurfacePoint {
	reversed := slices.Clone(path)
	slices.Reverse(reversed)
	candidates := [][]mesh.SurfacePoint{path, reversed}
	for start := 1; isClosed(path) && start < len(path)-1; start++ {
		candidates = append(candidates, slices.Concat(path[start:], path[1:start+1]), slices.Concat(reversed[start:], reversed[1:start+1]))
	}
	wanted := evenly(positions(m, model))
	misfit := func(candidate []mesh.SurfacePoint) (sum float64) {
		for i, place := range evenly(positions(m, candidate)) {
			sum += r3.Norm2(r3.Sub(place, wanted[i]))
		}
		return sum
	}
	return slices.MinFunc(candidates, func(p, q []mesh.SurfacePoint) int { return cmp.Compare(misfit(p), misfit(q)) })
}

// evenly returns a fixed number of places at equal steps along a line of two places or more.
func evenly(line []r3.Vec) (places [33]r3.Vec) {
	lengths := make([]float64, len(line))
	for i := 1; i < len(line); i++ {
		lengths[i] = lengths[i-1] + r3.Norm(r3.Sub(line[i], line[i-1]))
	}
	for k := range places {
		length := lengths[len(line)-1] * float64(k) / float64(len(places)-1)
		i, onCorner := slices.BinarySearch(lengths, length)
		if places[k] = line[i]; !onCorner {
			places[k] = r3.Add(line[i], r3.Scale((lengths[i]-length)/(lengths[i]-lengths[i-1]), r3.Sub(line[i-1], line[i])))
		}
	}
	return places
}

func (c *curvesPanel) remove(index int) {
	c.live.change("Delete Curve", func(s *project.State) { s.Curves = slices.Delete(s.Curves, index, index+1) })
}

func curveLabel(index int) string { return "C" + strconv.Itoa(index+1) }

// draw puts a curve's badge a third of the way along, which shows its direction and keeps clear of a corner that two lips share.
func (c *curvesPanel) draw(s *sketch) {
	outline := func(path []mesh.SurfacePoint, colour color.NRGBA, index int) {
		if line := positions(s.mesh, path); len(line) > 0 {
			s.line(line, black, 3)
			s.line(line, colour, 1.5)
			s.mark(line[len(line)/3], colour, curveLabel(index))
		}
	}
	for i, curve := range c.state.Curves {
		outline(pathOf(curve, s.side), cyan, i)
	}
	if other := s.side.Other(); c.paths[s.side] == nil {
		s.line(positions(s.mesh, c.landing(other, c.paths[other])), white, 1)
	}
	outline(c.paths[s.side], yellow, len(c.state.Curves))
}

func (c *curvesPanel) rows() []kit.Row {
	rows := make([]kit.Row, len(c.state.Curves))
	for i, curve := range c.state.Curves {
		rows[i] = kit.Row{
			Text: fmt.Sprintf("Curve %d", i+1), Swatch: cyan,
			Action: &kit.Command{Icon: theme.DeleteIcon(), Run: func() { c.remove(i) }},
			Tap:    func() { c.stage.focusPair(solver.SurfacePin{A: curve.A[len(curve.A)/2], B: curve.B[len(curve.B)/2]}) },
		}
		if isClosed(curve.A) {
			rows[i].Detail = "closed"
		}
	}
	return rows
}
