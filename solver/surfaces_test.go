package solver_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// landscape returns a square of hills from -half to half, with n cells a side.
func landscape(n int, half float64) *mesh.Mesh {
	sheet := zoo.OpenSheet(n)
	box := sheet.Bounds()
	return zoo.Moved(sheet, func(p r3.Vec) r3.Vec {
		x, y := half*(2*(p.X-box.Min.X)/box.Size().X-1), half*(2*(p.Y-box.Min.Y)/box.Size().Y-1)
		hill := func(cx, cy, width float64) float64 {
			return math.Exp(-((x-cx)*(x-cx) + (y-cy)*(y-cy)) / (width * width))
		}
		return r3.Vec{X: x, Y: y, Z: 0.3*hill(0.4, 0.3, 0.25) - 0.2*hill(-0.4, 0.4, 0.3) + 0.25*hill(-0.1, -0.5, 0.35)}
	})
}

// meanMiss is the mean distance from each vertex of a mesh to its image on another at the same place. One without an image counts 1.
func meanMiss(from, onto *mesh.Mesh, images []mesh.SurfacePoint) (mean float64) {
	for v, image := range images {
		miss := 1.0
		if image.Exists() {
			miss = r3.Norm(r3.Sub(onto.Position(image), from.Vertices[v]))
		}
		mean += miss / float64(len(images))
	}
	return mean
}

func TestACropIsNotStretchedToTheRim(t *testing.T) {
	// The share is counted by vertices, and so is off by up to half a cell all round.
	const rimCells = 0.11
	crop, whole := landscape(24, 0.81), landscape(30, 1)
	result := matchParts(t, crop, zoo.Turned(whole), solver.Options{Scale: solver.ScaleSame})
	if miss, want := meanMiss(crop, whole, result.AToB), crop.Area()/whole.Area(); miss > 0.03 || math.Abs(result.Measures.OverlapB-want) > rimCells {
		t.Errorf("mean miss %.3f, and %.2f of the whole is covered, want %.2f", miss, result.Measures.OverlapB, want)
	}
}

func TestASheetIsAlsoTriedTurnedOver(t *testing.T) {
	a, b := landscape(24, 1), landscape(27, 1)
	for turned, other := range map[bool]*mesh.Mesh{false: b, true: zoo.InsideOut(b)} {
		result := matchParts(t, a, zoo.Turned(other), solver.Options{})
		if miss := meanMiss(a, other, result.AToB); miss > 0.03 || warnedOf(result, "turned over") != turned {
			t.Errorf("turned %v: mean miss %.3f, warnings %q", turned, miss, result.Warnings)
		}
	}
}

func TestOpeningsThatBothShapesHaveCostNoVertices(t *testing.T) {
	open := func(wider float64) func(r3.Vec) bool {
		return func(p r3.Vec) bool { return p.X < 0.85-wider && r3.Norm(r3.Sub(p, r3.Vec{Y: 0.3})) > 0.22-wider }
	}
	a, b := newCutCreature(20, 0, open(0)), newCutCreature(18, 0.3, open(0.04))
	result := matchParts(t, a.posed, b.turned(1).posed, solver.Options{})
	lost := func(p mesh.SurfacePoint) bool { return !p.Exists() }
	if miss := meanMiss(a.rest, b.rest, result.AToB); miss > 0.05 || slices.ContainsFunc(result.AToB, lost) || slices.ContainsFunc(result.BToA, lost) {
		t.Errorf("mean miss %.3f, measures %+v", miss, result.Measures)
	}
}

// figure returns a trunk with a head, a leg, a short arm, and whatever else a distance adds. The parts meet in sharp creases.
func figure(step float64, more func(r3.Vec) float64) *mesh.Mesh {
	return zoo.Contour(func(p r3.Vec) float64 {
		return min(more(p), zoo.Capsule(p, r3.Vec{Y: -0.4}, r3.Vec{Y: 0.4}, 0.3), zoo.Capsule(p, r3.Vec{Y: 0.7}, r3.Vec{Y: 0.85, Z: 0.2}, 0.2),
			zoo.Capsule(p, r3.Vec{Y: -0.5}, r3.Vec{X: -0.2, Y: -1.3, Z: 0.2}, 0.15), zoo.Capsule(p, r3.Vec{Y: 0.4}, r3.Vec{X: -0.7, Y: 0.4}, 0.12))
	}, r3.Box{Min: r3.Vec{X: -1.01, Y: -1.61, Z: -1.41}, Max: r3.Vec{X: 1.6, Y: 1.2, Z: 0.6}}, step)
}

func TestAGluedArmIsParted(t *testing.T) {
	shoulder, hanging, raised := r3.Vec{X: 0.4, Y: 0.45}, r3.Vec{X: 0.4, Y: -0.5}, r3.Vec{X: 1.3, Y: 0.15}
	withArm := func(step float64, hand r3.Vec) *mesh.Mesh {
		return figure(step, func(p r3.Vec) float64 {
			return min(zoo.Capsule(p, shoulder, hand, 0.14), zoo.Capsule(p, r3.Vec{Y: 0.45}, shoulder, 0.14))
		})
	}
	glued, free := withArm(0.05, hanging), withArm(0.06, raised)
	result, err := solver.Match(t.Context(), glued, zoo.Turned(free), solver.Options{Faces: 200})
	if err != nil {
		t.Fatal(err)
	}
	hand := glued.NearestVertex(mesh.NewLocator(glued).Nearest(r3.Add(hanging, r3.Vec{X: 0.1, Y: -0.1}), nil))
	if image := result.AToB[hand]; !image.Exists() || r3.Norm(r3.Sub(free.Position(image), raised)) > 0.25 || !warnedOf(result, "glued") || !result.Consistent {
		t.Errorf("the hand went to %v, with warnings %q", image, result.Warnings)
	}
}

func TestATailThatOnlyOneShapeHasGetsNoPartner(t *testing.T) {
	tip := r3.Vec{Y: -0.1, Z: -1.2}
	tailed := figure(0.05, func(p r3.Vec) float64 { return zoo.Capsule(p, r3.Vec{Y: -0.1}, tip, 0.07) })
	plain := figure(0.06, func(r3.Vec) float64 { return 1 })
	result := matchParts(t, tailed, zoo.Turned(plain), solver.Options{})
	for v, p := range tailed.Vertices {
		if image := result.AToB[v]; p.Z < -0.6 && image.Exists() || p.Z > -0.25 && (!image.Exists() || r3.Norm(r3.Sub(plain.Position(image), p)) > 0.25) {
			t.Fatalf("the vertex at %v has the image %v", p, image)
		}
	}
	if result.Measures.OverlapB != 1 || !warnedOf(result, "sticks out") {
		t.Errorf("measures %+v, warnings %q", result.Measures, result.Warnings)
	}
	end, back := mesh.NewLocator(tailed).Nearest(tip, nil), mesh.NewLocator(plain).Nearest(tip, nil)
	pinned := matchParts(t, tailed, plain, solver.Options{Pins: []solver.Pin{{A: tailed.NearestVertex(end), B: plain.NearestVertex(back)}}})
	if pinned.Measures.OverlapA != 1 {
		t.Errorf("with a pin on the tail, only %g of it has a partner", pinned.Measures.OverlapA)
	}
}
