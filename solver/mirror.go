package solver

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// Mirror gives guidance its twin on the other side of two symmetric models. It is safe for concurrent use.
type Mirror struct{ a, b *symmetry }

// NewMirror finds the symmetry of both models, in whatever pose they stand. It fails if one has none.
// A posed model takes as long as a match, once.
func NewMirror(ctx context.Context, a, b *Shape) (*Mirror, error) {
	ofA, ofB, err := shape.Both(ctx, a, b, func(s *Shape) (*symmetry, error) { return s.findSymmetry(ctx) })
	if err != nil {
		return nil, err
	}
	if side := slices.Index([]*symmetry{ofA, ofB}, nil); side >= 0 {
		return nil, fmt.Errorf("%c has no left and right that match each other: guide each side by itself", "AB"[side])
	}
	return &Mirror{ofA, ofB}, nil
}

// Pin returns a pin's twin. There is none for a pin on the middle line, or on what only one side has.
func (m *Mirror) Pin(pin SurfacePin) (twin SurfacePin, ok bool) {
	twin = SurfacePin{m.a.twin(pin.A), m.b.twin(pin.B)}
	return twin, twin.A.Exists() && twin.B.Exists() && !m.a.near(pin.A, twin.A) && !m.b.near(pin.B, twin.B)
}

// TwinAmong returns the index of the pin that lies where another's twin would, or -1.
func (m *Mirror) TwinAmong(pins []SurfacePin, pin SurfacePin) int {
	twin, ok := m.Pin(pin)
	return slices.IndexFunc(pins, func(other SurfacePin) bool { return ok && m.a.near(other.A, twin.A) && m.b.near(other.B, twin.B) })
}

// Curve returns a curve's twin. There is none for a curve that is its own, as one along a whole lip is.
func (m *Mirror) Curve(curve CurvePair) (twin CurvePair, ok bool) {
	twin = CurvePair{m.a.twinPath(curve.A), m.b.twinPath(curve.B)}
	return twin, twin.A != nil && twin.B != nil && !m.a.sameRoute(curve.A, twin.A) && !m.b.sameRoute(curve.B, twin.B)
}

// Complete returns the pins and the curves, each list followed by the twins that it lacks.
func (m *Mirror) Complete(pins []SurfacePin, curves []CurvePair) ([]SurfacePin, []CurvePair) {
	allPins, allCurves := slices.Clone(pins), slices.Clone(curves)
	for _, pin := range pins {
		if twin, ok := m.Pin(pin); ok && !slices.ContainsFunc(allPins, func(other SurfacePin) bool { return m.a.near(other.A, twin.A) || m.b.near(other.B, twin.B) }) {
			allPins = append(allPins, twin)
		}
	}
	for _, curve := range curves {
		if twin, ok := m.Curve(curve); ok && !slices.ContainsFunc(curves, func(other CurvePair) bool {
			return m.a.sameRoute(other.A, twin.A) && m.b.sameRoute(other.B, twin.B) // the lids of a shut eye differ only on the other model
		}) {
			allCurves = append(allCurves, twin)
		}
	}
	return allPins, allCurves
}

// near reports whether a person would take two points for one. Nostrils lie farther apart.
func (y *symmetry) near(p, q mesh.SurfacePoint) bool {
	const reach = 0.008
	return r3.Norm(r3.Sub(y.model.Position(p), y.model.Position(q))) < reach*y.size
}

// twinPath is nil unless every point has a twin.
func (y *symmetry) twinPath(path []mesh.SurfacePoint) (twins []mesh.SurfacePoint) {
	for _, p := range path {
		if twins = append(twins, y.twin(p)); !twins[len(twins)-1].Exists() {
			return nil
		}
	}
	return twins
}

// sameRoute reports whether two paths fill about the same box.
func (y *symmetry) sameRoute(path, other []mesh.SurfacePoint) bool {
	const tolerance = 0.2
	bounds := func(path []mesh.SurfacePoint) r3.Box {
		corners := &mesh.Mesh{}
		for i, p := range path {
			corners.Vertices, corners.Faces = append(corners.Vertices, y.model.Position(p)), append(corners.Faces, [3]int{i, i, i})
		}
		return corners.Bounds()
	}
	own, others := bounds(path), bounds(other)
	return max(r3.Norm(r3.Sub(own.Min, others.Min)), r3.Norm(r3.Sub(own.Max, others.Max))) <= tolerance*r3.Norm(own.Size())
}
