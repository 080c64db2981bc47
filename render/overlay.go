package render

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// Match is what overlays are computed from. Of its Result only the two maps are required.
type Match struct {
	A, B *mesh.Mesh
	*solver.Result
	// Errors is nil, or holds for each vertex of A its distance from the truth over √area(B), or NaN if unknown.
	Errors []float64
}

// Overlay is a named quantity that can be shown on a match.
type Overlay struct {
	Name string
	// Meaning tells a newcomer what to look for.
	Meaning string
	// Compute paints A and B. It takes time about linear in their sizes.
	Compute func() Quantity
}

// Quantity is an overlay's paint for A and for B.
type Quantity struct {
	Paints [2]Paint
	// Meshes, unless nil, are what the paints lie on, in place of A and B.
	Meshes [2]*mesh.Mesh
	Legend *Legend
}

// Overlays lists those that the match has the data for. Correspondence colours come first.
func (m Match) Overlays() []Overlay {
	overlays := []Overlay{
		{"Correspondence", "Matching points have the same colour.", m.correspondence},
		{"Checker", "A's pattern carried to B. Where it is stretched or torn, a texture would be too.", m.checker},
		{"Stretch", "The factor by which the map lengthens or shortens the surface.", m.stretch},
	}
	if m.ConfidenceA != nil && m.ConfidenceB != nil {
		overlays = append(overlays, Overlay{"Confidence", "Dark surface is in doubt: a pin there helps most.", m.confidence})
	}
	if len(m.Coarse.Triangles) > 0 {
		overlays = append(overlays,
			Overlay{"Local energy", "What each face of the coarse solution adds to the energy.", m.localEnergy},
			Overlay{"Coarse solution", "What the integer program matched each face to.", m.coarseSolution})
	}
	if m.Errors != nil {
		overlays = append(overlays, Overlay{"Error", "The geodesic distance from the true partner.", m.geodesicError})
	}
	return overlays
}

func (m Match) correspondence() Quantity {
	onA, onB := CorrespondenceColours(m.A, m.B, m.AToB, m.BToA)
	q := Quantity{Paints: [2]Paint{{Vertices: onA}, {Vertices: onB}}}
	if keys := m.unmatchedKey(); keys != nil {
		q.Legend = &Legend{keys: keys}
	}
	return q
}

// unmatchedKey explains grey, if the match is partial.
func (m Match) unmatchedKey() []legendKey {
	partial := func(from *mesh.Mesh, images []mesh.SurfacePoint) bool {
		return slices.ContainsFunc(from.Faces, func(face [3]int) bool { return !hasPartner(face, images) })
	}
	if partial(m.A, m.AToB) || partial(m.B, m.BToA) {
		return []legendKey{{unmatched, "no partner"}}
	}
	return nil
}

func hasPartner(face [3]int, images []mesh.SurfacePoint) bool {
	return images[face[0]].Exists() && images[face[1]].Exists() && images[face[2]].Exists()
}

func (m Match) checker() Quantity {
	const cellsAcross = 22 // in √area
	// The offset keeps cell walls off planes of symmetry, where whole faces could lie in them.
	offset, centre := r3.Vec{X: 0.37, Y: 0.41, Z: 0.43}, m.A.Bounds().Center()
	scale := cellsAcross / math.Sqrt(m.A.Area())
	q := m.correspondence()
	for side, images := range [2][]mesh.SurfacePoint{m.AToB, m.BToA} {
		places := make([]r3.Vec, len(images))
		for v, image := range images {
			switch {
			case !image.Exists():
				places[v].X = math.NaN()
			case side == 0:
				places[v] = m.A.Vertices[v]
			default:
				places[v] = m.A.Position(image)
			}
			places[v] = r3.Add(offset, r3.Scale(scale, r3.Sub(places[v], centre)))
		}
		q.Paints[side].checker = places
	}
	return q
}

func (m Match) stretch() Quantity {
	const largest = 4
	return scalarQuantity(logStretch(m.A, m.B, m.AToB), logStretch(m.B, m.A, m.BToA), math.Log(largest),
		&Legend{title: "Stretch", ticks: []string{"1×", "2×", "4×"}, keys: m.unmatchedKey()})
}

func (m Match) confidence() Quantity {
	values := func(confidence []float32, images []mesh.SurfacePoint) []float64 {
		values := make([]float64, len(images))
		for v, image := range images {
			if values[v] = math.NaN(); image.Exists() {
				values[v] = float64(confidence[v])
			}
		}
		return values
	}
	return scalarQuantity(values(m.ConfidenceA, m.AToB), values(m.ConfidenceB, m.BToA), 1,
		&Legend{title: "Confidence", ticks: []string{"0", "0.5", "1"}, keys: m.unmatchedKey()})
}

// geodesicError shows a sparse truth as patches around its vertices.
func (m Match) geodesicError() Quantity {
	const largest = 0.1
	onA, onB := make([]float64, len(m.AToB)), make([]float64, len(m.BToA))
	for v, known := range nearestKnown(m.A, func(v int) bool { return !math.IsNaN(m.Errors[v]) }) {
		if onA[v] = math.NaN(); known >= 0 && m.AToB[v].Exists() {
			onA[v] = m.Errors[known]
		}
	}
	for v, image := range m.BToA {
		if onB[v] = math.NaN(); image.Exists() {
			onB[v] = onA[m.A.NearestVertex(image)]
		}
	}
	return scalarQuantity(onA, onB, largest,
		&Legend{title: "Error, in % of √area", ticks: []string{"0", "5", "10"}, keys: m.unmatchedKey()})
}

// scalarQuantity colours values at the vertices on a scale from 0 to largest.
func scalarQuantity(onA, onB []float64, largest float64, legend *Legend) Quantity {
	q := Quantity{Legend: legend}
	for side, values := range [2][]float64{onA, onB} {
		q.Paints[side].Vertices = make([]color.NRGBA, len(values))
		for v, value := range values {
			q.Paints[side].Vertices[v] = scaleColour(value / largest)
		}
	}
	return q
}
