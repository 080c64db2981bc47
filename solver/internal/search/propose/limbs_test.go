package propose

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func coarseLevel(t *testing.T, m *mesh.Mesh) *shape.Level {
	return shapetest.Must(shapetest.New(t, m).Resampled(t.Context(), shape.CoarseFaces))
}

func TestLimbsArePairedInAnyPose(t *testing.T) {
	var both [2]*skeleton
	var numbers [2][]int
	for side, bend := range [2]float64{0, 0.5} {
		level, tips := coarseLevel(t, zoo.Creature(14+side, bend)), zoo.CreatureTips(bend)
		both[side] = shapetest.Must(findSkeleton(t.Context(), level))
		for _, l := range both[side].limbs {
			for number, tip := range tips {
				if r3.Norm(r3.Sub(level.Source.Mesh.Vertices[l.tip], tip)) < 0.35 {
					numbers[side] = append(numbers[side], number)
				}
			}
		}
		if len(both[side].limbs) != len(tips) || len(numbers[side]) != len(tips) {
			t.Fatalf("%d limbs, at the tips %v", len(both[side].limbs), numbers[side])
		}
	}
	for i, k := range likeliestPairings(both, false, 1)[0].partners {
		if k < 0 || numbers[1][k] != numbers[0][i] {
			t.Errorf("limb %d is paired with %d of %v", numbers[0][i], k, numbers[1])
		}
	}
}

func TestTheMirrorOfASymmetricShapeIsFound(t *testing.T) {
	m := zoo.Moved(zoo.Sphere(3), func(p r3.Vec) r3.Vec {
		bump := func(towards r3.Vec) float64 { return math.Exp(10 * (r3.Cos(p, towards) - 1)) }
		return r3.Scale(1+bump(r3.Vec{Y: 1, Z: 1})+2*bump(r3.Vec{X: 1, Y: -1})+2*bump(r3.Vec{X: -1, Y: -1}), p)
	})
	find := func(m *mesh.Mesh) mirror {
		return shapetest.Must(newTrunk(t.Context(), coarseLevel(t, m))).findMirror()
	}
	ends := zoo.Turned(&mesh.Mesh{Vertices: []r3.Vec{{}, {X: 1}}}).Vertices
	upright, turned := find(m), find(zoo.Turned(m))
	if cosine := r3.Cos(turned.normal, r3.Sub(ends[1], ends[0])); math.Abs(cosine) < 0.99 {
		t.Errorf("the normal is off by a cosine of %g", cosine)
	}
	if !shareAnAxis([2]mirror{upright, upright}) || shareAnAxis([2]mirror{upright, turned}) {
		t.Errorf("the planes %v and %v are misjudged", upright.normal, turned.normal)
	}
}
