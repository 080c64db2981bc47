package render

import (
	"fmt"
	"image/color"
	"slices"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// partnerKinds goes by the number of distinct vertices of a face's partner, less one.
// The colours are from Okabe and Ito's palette for colour-blind readers.
var partnerKinds = [3]legendKey{
	{color.NRGBA{R: 0, G: 114, B: 178, A: 255}, "a vertex"},
	{color.NRGBA{R: 230, G: 159, B: 0, A: 255}, "an edge"},
	{color.NRGBA{R: 228, G: 228, B: 222, A: 255}, "a triangle"},
}

func (m Match) coarseSolution() Quantity {
	legend := &Legend{title: "Triangle matched to", keys: []legendKey{partnerKinds[2], partnerKinds[1], partnerKinds[0]}}
	return m.coarseQuantity(legend, func(_ solver.ProductTriangle, partner [3]int) color.NRGBA {
		partner = sorted(partner)
		return partnerKinds[len(slices.Compact(partner[:]))-1].colour
	})
}

// localEnergy leaves the few dearest faces off its scale, as they would flatten the rest.
func (m Match) localEnergy() Quantity {
	const shownShare = 0.98
	energies := make([]float64, len(m.Coarse.Triangles))
	for i, t := range m.Coarse.Triangles {
		energies[i] = t.Energy
	}
	slices.Sort(energies)
	low, high := min(0, energies[0]), energies[int(shownShare*float64(len(energies)))]
	if high <= low {
		high = low + 1
	}
	tick := func(x float64) string { return fmt.Sprintf("%.2g", x) }
	legend := &Legend{title: "Local energy", ticks: []string{tick(low), tick((low + high) / 2), tick(high)}}
	return m.coarseQuantity(legend, func(t solver.ProductTriangle, _ [3]int) color.NRGBA {
		return scaleColour((t.Energy - low) / (high - low))
	})
}

// coarseQuantity colours each coarse face by the product triangle that covers it.
func (m Match) coarseQuantity(legend *Legend, colour func(t solver.ProductTriangle, partner [3]int) color.NRGBA) Quantity {
	q := Quantity{Meshes: [2]*mesh.Mesh{m.Coarse.A, m.Coarse.B}, Legend: legend}
	for side, coarse := range q.Meshes {
		colours := make(map[[3]int]color.NRGBA, len(coarse.Faces))
		for _, t := range m.Coarse.Triangles {
			corners := [2][3]int{t.A, t.B}
			colours[sorted(corners[side])] = colour(t, corners[1-side])
		}
		for _, face := range coarse.Faces {
			q.Paints[side].Faces = append(q.Paints[side].Faces, colours[sorted(face)])
		}
	}
	return q
}

func sorted(corners [3]int) [3]int {
	slices.Sort(corners[:])
	return corners
}
