package solver

import (
	"fmt"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/program/band"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

// partial reports whether some surface may be left without a partner.
func (m *match) partial() bool {
	return m.Patches != PatchesSurface && (m.a.Surface.Partial() || m.b.Surface.Partial())
}

func (o *Options) checkHolePairs(a, b *Shape) error {
	for i, pair := range o.HolePairs {
		for side, hole := range [2]int{pair.A, pair.B} {
			if holes := len([2]*Shape{a, b}[side].Info().Holes); hole < 0 || hole >= holes {
				return fmt.Errorf("hole pair %d names hole %d of %c, which has %d holes, numbered from 0: pair the holes again", i+1, hole, "AB"[side], holes)
			}
		}
	}
	return nil
}

// pricePatches makes surface that lands on a patch pay as unmatched, unless the options ask for the paper's way.
func (m *match) pricePatches(cost product.Cost, pair shape.Pair) product.Cost {
	if !m.partial() {
		return cost
	}
	return band.Unmatched(cost, pair)
}

func (m *match) bandAround(pair shape.Pair, guide shape.Map) product.Band {
	if m.partial() {
		return band.AroundCompleted(pair, guide)
	}
	if m.clear {
		return band.Around(pair, guide, narrowRadius)
	}
	return band.Around(pair, guide, bandRadius)
}

// withinOverlap takes away the images that a map read off the integer program gives to surface without a partner.
func (m *match) withinOverlap(carried shape.Map, err error) (shape.Map, error) {
	if err != nil || m.scans == nil {
		return carried, err
	}
	for side, images := range [2][]mesh.SurfacePoint{m.estimate.AToB, m.estimate.BToA} {
		for v, image := range images {
			if !image.Exists() {
				[2][]mesh.SurfacePoint{carried.AToB, carried.BToA}[side][v] = image
			}
		}
	}
	return carried, nil
}
