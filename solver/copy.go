package solver

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/assembly"
	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// pinTolerance is how far off a pin set by eye may be where the map is right, over √area.
const pinTolerance = 0.02

// findCopy returns the exact map if B is A itself, unless the options ask for a search or the guidance disagrees.
func (o *Options) findCopy(ctx context.Context, a, b *Shape, guidance []modelPin) (*assembly.Copy, error) {
	if o.oneLevel() || o.Energy == EnergyElastic || o.NoRefine || o.Hypothesis > 0 || len(o.HolePairs) > 0 {
		return nil, nil
	}
	copied, err := assembly.FindCopy(ctx, a.assembly, b.assembly)
	if copied == nil {
		return nil, err
	}
	tolerance := pinTolerance * math.Sqrt(b.input.Area())
	agrees := func(p mesh.SurfacePoint, place r3.Vec, partner *body) bool {
		image := copied.Image(p)
		return image.Exists() && b.bodyOf(image.Face) == partner && r3.Norm(r3.Sub(b.input.Position(image), place)) <= tolerance
	}
	for _, pin := range guidance {
		if !agrees(pin.ends[0].point, pin.ends[1].position(b.input), b.bodyAt(pin.ends[1].vertex)) {
			return nil, nil
		}
	}
	if s := o.Seed; s != nil && s.FaceB >= 0 && !agrees(prepare.MiddleOf(s.FaceA), b.input.Position(prepare.MiddleOf(s.FaceB)), b.bodyOf(s.FaceB)) {
		return nil, nil
	}
	return copied, nil
}

// adoptCopy makes the exact map between the models the estimate.
func (m *match) adoptCopy(ctx context.Context) error {
	forward, backward, err := shape.Both(ctx, 0, 1, func(side int) ([]mesh.SurfacePoint, error) {
		return m.copyFrom(side).Between(ctx, m.sides[side], m.sides[1-side])
	})
	m.result.Hypotheses = []Hypothesis{{}}
	return m.adopt(ctx, shape.Map{AToB: forward, BToA: backward}, err)
}

func (m *match) copyFrom(side int) *assembly.Copy {
	if side == 0 {
		return m.copy
	}
	return m.copy.Reversed()
}

// reportCopy puts the exact map in place of the one that came through the surfaces.
func (m *match) reportCopy() {
	r := &m.result
	for side, images := range [2][]mesh.SurfacePoint{r.AToB, r.BToA} {
		copied, own := m.copyFrom(side), m.sides[side]
		for v, p := range own.Model.VertexPoints() {
			if image := copied.Image(p); image.Exists() && own.Holds(v) {
				images[v], [2][]float32{r.ConfidenceA, r.ConfidenceB}[side][v] = image, 1
			}
		}
	}
	r.Measures = Measures{Stretch: m.copy.Stretch()}
}
