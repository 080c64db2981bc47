package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/guide"
	"meshmatch/solver/mesh"
)

// modelPin is a pin of either kind, or a point along a curve, between the models.
type modelPin struct {
	ends [2]pinEnd
	// number counts from 1, as the window does: among the pins, or among the curves.
	number  int
	onCurve bool
}

// pinEnd is a point of a model and the vertex nearest to it. A vertex that no face uses has no point.
type pinEnd struct {
	point    mesh.SurfacePoint
	vertex   int
	onVertex bool
}

func (p modelPin) name() string {
	if p.onCurve {
		return fmt.Sprintf("curve %d", p.number)
	}
	return fmt.Sprintf("pin %d", p.number)
}

// modelPins checks and lists the pins, and after them points along each curve.
func (o *Options) modelPins(ctx context.Context, a, b *Shape) ([]modelPin, error) {
	var pins []modelPin
	var err error
	add := func(pin modelPin, endOn func(s *Shape, side int) (pinEnd, flaw)) {
		for side, s := range [2]*Shape{a, b} {
			var problem flaw
			if pin.ends[side], problem = endOn(s, side); problem != "" && err == nil {
				err = problem.of(pin.name(), side)
			}
		}
		pins = append(pins, pin)
	}
	addPoints := func(pin modelPin, onA, onB mesh.SurfacePoint) {
		add(pin, func(s *Shape, side int) (pinEnd, flaw) { return s.endAt([2]mesh.SurfacePoint{onA, onB}[side]) })
	}
	for _, pin := range o.Pins {
		add(modelPin{number: len(pins) + 1}, func(s *Shape, side int) (pinEnd, flaw) { return s.endAtVertex([2]int{pin.A, pin.B}[side]) })
	}
	for _, pin := range o.SurfacePins {
		addPoints(modelPin{number: len(pins) + 1}, pin.A, pin.B)
	}
	for i := 0; i < len(o.Curves) && err == nil; i++ {
		var along []shape.Pin
		along, err = o.Curves[i].along(ctx, a, b, i+1)
		for _, pin := range along {
			addPoints(modelPin{number: i + 1, onCurve: true}, pin.A, pin.B)
		}
	}
	return pins, err
}

func (c CurvePair) along(ctx context.Context, a, b *Shape, number int) ([]shape.Pin, error) {
	for side, path := range [2][]mesh.SurfacePoint{c.A, c.B} {
		if len(path) < 2 {
			return nil, fmt.Errorf("curve %d has fewer than two points on %c: draw it again", number, "AB"[side])
		}
		for _, p := range path {
			if _, problem := [2]*Shape{a, b}[side].endAt(p); problem != "" {
				return nil, problem.of(fmt.Sprint("curve ", number), side)
			}
		}
	}
	onA, onB, err := guideModels(ctx, a, b)
	if err != nil {
		return nil, err
	}
	return guide.Along(onA, onB, c.A, c.B), nil
}

// flaw says what is wrong with an end of a pin, with %c for its side. It is empty if nothing is.
type flaw string

func (f flaw) of(name string, side int) error { return fmt.Errorf("%s "+string(f), name, "AB"[side]) }

func (s *Shape) endAtVertex(vertex int) (pinEnd, flaw) {
	if vertex < 0 || vertex >= len(s.input.Vertices) {
		return pinEnd{}, flaw(fmt.Sprintf("names vertex %d of %%c, which has vertices 0 to %d: correct or delete the pin", vertex, len(s.input.Vertices)-1))
	}
	end := pinEnd{point: s.vertexPoints()[vertex], vertex: vertex, onVertex: true}
	return end, s.checkEnd(end)
}

func (s *Shape) endAt(p mesh.SurfacePoint) (pinEnd, flaw) {
	const slack = 0.01
	w := p.Weights
	if p.Face < 0 || p.Face >= len(s.input.Faces) {
		return pinEnd{}, flaw(fmt.Sprintf("names face %d of %%c, which has faces 0 to %d: correct or delete it", p.Face, len(s.input.Faces)-1))
	}
	if !(min(w[0], w[1], w[2]) >= -slack && math.Abs(w[0]+w[1]+w[2]-1) <= slack) {
		return pinEnd{}, flaw(fmt.Sprintf("has the weights %v on %%c: none may be negative, and they must add up to 1", w))
	}
	sum := max(w[0], 0) + max(w[1], 0) + max(w[2], 0)
	for k := range w {
		p.Weights[k] = max(w[k], 0) / sum
	}
	if k := slices.Index(p.Weights[:], 1); k >= 0 {
		return s.endAtVertex(s.input.Faces[p.Face][k])
	}
	end := pinEnd{point: p, vertex: s.input.NearestVertex(p)}
	return end, s.checkEnd(end)
}

func (s *Shape) checkEnd(end pinEnd) flaw {
	switch b := s.bodyAt(end.vertex); {
	case b == nil:
		return "lies on a part of %c that is left out of the match: move it, or take the part back in"
	case !end.placeOn(b).Exists():
		return "lies in a part of %c that is marked as a hole, or that marks cut off: move it, or erase the mark"
	}
	return ""
}

func (e pinEnd) placeOn(b *body) mesh.SurfacePoint {
	if e.onVertex {
		return b.PlaceVertex(e.vertex)
	}
	return b.PlacePoint(e.point)
}

func (e pinEnd) position(m *mesh.Mesh) r3.Vec {
	if e.onVertex {
		return m.Vertices[e.vertex]
	}
	return m.Position(e.point)
}

func (e pinEnd) samePlace(other pinEnd, b *body) bool {
	if e.onVertex && other.onVertex {
		return b.OnePoint(e.vertex, other.vertex)
	}
	return e.position(b.Model) == other.position(b.Model)
}
