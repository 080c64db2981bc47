package solver

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// figure has a head, a nose and two pairs of limbs, alike on both sides of x = 0. Raise lifts its left arm.
func figure(raise float64) (m *mesh.Mesh, pose func(r3.Vec) r3.Vec) {
	rest := zoo.Contour(func(p r3.Vec) float64 {
		p.X = math.Abs(p.X)
		return min(zoo.Capsule(p, r3.Vec{Y: -0.3}, r3.Vec{Y: 0.7}, 0.28), zoo.Capsule(p, r3.Vec{Y: 0.7}, r3.Vec{Y: 0.75, Z: 0.5}, 0.15),
			zoo.Capsule(p, r3.Vec{Y: 0.3}, r3.Vec{X: 1, Y: 0.3}, 0.13), zoo.Capsule(p, r3.Vec{Y: -0.3}, r3.Vec{X: 0.5, Y: -1.2}, 0.16))
	}, r3.Box{Min: r3.Vec{X: -1.33, Y: -1.52, Z: -0.43}, Max: r3.Vec{X: 1.3, Y: 1.2, Z: 0.8}}, 0.13)
	pose = func(p r3.Vec) r3.Vec {
		shoulder := r3.Vec{X: 0.5, Y: 0.3}
		if p.Y < 0 {
			return p
		}
		return r3.Add(shoulder, r3.Rotate(r3.Sub(p, shoulder), raise*min(max((p.X-0.3)/0.4, 0), 1), r3.Vec{Z: 1}))
	}
	return zoo.Moved(rest, pose), pose
}

func TestTheTwinOfAPinIsFoundInAPose(t *testing.T) {
	a, pose := figure(1)
	b := zoo.Moved(zoo.Sphere(3), func(p r3.Vec) r3.Vec { return r3.Add(p, r3.Vec{X: 3, Y: 0.3 * p.Z * p.Z, Z: 0.3 * p.Y}) })
	mirror, err := NewMirror(t.Context(), mustPrepare(a), mustPrepare(b))
	if err != nil {
		t.Fatal(err)
	}
	at := func(onA, onB r3.Vec) SurfacePin {
		return SurfacePin{mesh.NewLocator(a).Nearest(pose(onA), nil), mesh.NewLocator(b).Nearest(onB, nil)}
	}
	hand, want := at(r3.Vec{X: 0.9, Y: 0.3, Z: 0.13}, r3.Vec{X: 3.6, Z: 0.8}), at(r3.Vec{X: -0.9, Y: 0.3, Z: 0.13}, r3.Vec{X: 2.4, Z: 0.8})
	twin, ok := mirror.Pin(hand)
	if !ok || r3.Norm(r3.Sub(a.Position(twin.A), a.Position(want.A))) > 0.06 || r3.Norm(r3.Sub(b.Position(twin.B), b.Position(want.B))) > 0.01 {
		t.Errorf("the twin of a pin on a hand is %v, want %v", twin, want)
	}
	nose := at(r3.Vec{Y: 0.75, Z: 0.65}, r3.Vec{X: 3, Z: 0.95})
	pins, _ := mirror.Complete([]SurfacePin{hand, nose}, nil)
	if again, _ := mirror.Complete(pins, nil); len(pins) != 3 || len(again) != 3 || mirror.TwinAmong(pins, hand) != 2 {
		t.Errorf("a hand and a nose make %d pins, and then %d", len(pins), len(again))
	}
}

func TestAModelWithoutSymmetryIsNamed(t *testing.T) {
	chiral := zoo.Contour(func(p r3.Vec) float64 {
		limb := func(tip r3.Vec, radius float64) float64 { return zoo.Capsule(p, r3.Vec{}, tip, radius) }
		return min(r3.Norm(p)-0.5, limb(r3.Vec{X: 2.6}, 0.17), limb(r3.Vec{X: -0.4, Y: 1.1}, 0.2), r3.Norm(r3.Sub(p, r3.Vec{X: -0.5, Y: 1.4}))-0.6,
			limb(r3.Vec{X: -0.6, Y: -0.8, Z: 1.5}, 0.35), limb(r3.Vec{X: -0.3, Y: -0.45, Z: -0.85}, 0.2))
	}, r3.Box{Min: r3.Vec{X: -1.41, Y: -1.43, Z: -1.37}, Max: r3.Vec{X: 3.1, Y: 2.3, Z: 2.1}}, 0.2)
	if _, err := NewMirror(t.Context(), mustPrepare(zoo.Sphere(1)), mustPrepare(chiral)); err == nil || !strings.HasPrefix(err.Error(), "B has no left and right") {
		t.Errorf("got %v", err)
	}
}
