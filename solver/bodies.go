package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/assembly"
	"meshmatch/solver/internal/geometry/spectral"
)

// bodyPairs lists bodies of A with their partners in B.
type bodyPairs [][2]*body

// add reports false, and adds nothing, if one of the two has another partner.
func (p *bodyPairs) add(a, b *body) bool {
	if i := slices.IndexFunc(*p, func(pair [2]*body) bool { return pair[0] == a || pair[1] == b }); i >= 0 {
		return (*p)[i] == [2]*body{a, b}
	}
	*p = append(*p, [2]*body{a, b})
	return true
}

// pairBodies gives as many bodies as it can a partner: by the guidance, and then the most alike first.
// The pairs are listed from the largest body of A down.
func (o *Options) pairBodies(ctx context.Context, a, b *Shape, guidance []modelPin, copied *assembly.Copy) (bodyPairs, error) {
	var pairs bodyPairs
	for i := 0; copied != nil && i < len(a.bodies); i++ {
		pairs.add(a.bodies[i], b.bodyFor(copied.Body(a.bodies[i].Body)))
	}
	const conflict = "%s joins two separate bodies, of which one has another partner already. Each body matches one other: move or delete it"
	for _, pin := range guidance {
		if !pairs.add(a.bodyAt(pin.ends[0].vertex), b.bodyAt(pin.ends[1].vertex)) {
			return nil, fmt.Errorf(conflict, pin.name())
		}
	}
	if o.Seed != nil && o.Seed.FaceB >= 0 && !pairs.add(a.bodyOf(o.Seed.FaceA), b.bodyOf(o.Seed.FaceB)) {
		return nil, fmt.Errorf(conflict, "the initial triangle")
	}
	if len(pairs) < min(len(a.bodies), len(b.bodies)) {
		candidates, err := likeliestPairs(ctx, a, b)
		if err != nil {
			return nil, err
		}
		for _, pair := range candidates {
			pairs.add(pair[0], pair[1])
		}
	}
	slices.SortFunc(pairs, func(p, q [2]*body) int {
		return cmp.Compare(slices.Index(a.bodies, p[0]), slices.Index(a.bodies, q[0]))
	})
	return pairs, nil
}

// likeliestPairs lists every pair of bodies by how alike they are in spectrum, in share of the area and in place.
func likeliestPairs(ctx context.Context, a, b *Shape) (bodyPairs, error) {
	const shareWeight, placeWeight = 0.1, 0.03
	if len(a.bodies) == 1 && len(b.bodies) == 1 {
		return bodyPairs{{a.bodies[0], b.bodies[0]}}, nil
	}
	traitsA, err := a.traits(ctx)
	if err != nil {
		return nil, err
	}
	traitsB, err := b.traits(ctx)
	if err != nil {
		return nil, err
	}
	var pairs bodyPairs
	difference := map[[2]*body]float64{}
	for i, s := range traitsA {
		for k, t := range traitsB {
			pair := [2]*body{a.bodies[i], b.bodies[k]}
			pairs = append(pairs, pair)
			difference[pair] = s.spectrum.Difference(t.spectrum) + shareWeight*math.Abs(math.Log(s.share/t.share)) + placeWeight*r3.Norm(r3.Sub(s.place, t.place))
		}
	}
	slices.SortStableFunc(pairs, func(p, q [2]*body) int { return cmp.Compare(difference[p], difference[q]) })
	return pairs, nil
}

// traits tell a body from the others of its model.
type traits struct {
	spectrum *spectral.Spectrum
	share    float64
	// place is from the middle of the model, over the root of its area.
	place r3.Vec
}

func (s *Shape) traits(ctx context.Context) ([]traits, error) {
	all, area, middle := make([]traits, len(s.bodies)), s.input.Area(), s.input.Bounds().Center()
	for i, b := range s.bodies {
		surface, err := b.shapeOf(ctx, b.Surface, b.Surface.Genus())
		if err != nil {
			return nil, err
		}
		d, err := surface.Descriptors(ctx)
		if err != nil {
			return nil, err
		}
		all[i] = traits{d.Spectrum, b.Area / area, r3.Scale(1/math.Sqrt(area), r3.Sub(b.Surface.Mesh.Bounds().Center(), middle))}
	}
	return all, nil
}
