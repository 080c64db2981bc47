package solver

import "meshmatch/solver/mesh"

// Result is a match between two meshes, in their own vertex and face numbers.
type Result struct {
	// AToB and BToA hold the image of each vertex. Outside the overlap it does not exist.
	AToB, BToA []mesh.SurfacePoint
	// ConfidenceA and ConfidenceB rate each vertex's image from 0 to 1.
	ConfidenceA, ConfidenceB []float32
	Coarse                   Coarse
	// Common proves the maps one-to-one, and gives them between the vertices. It is nil for a fitted map.
	Common *Common

	// Verdict says how far the maps can be trusted, and Reason why and what to do next, in plain words.
	Verdict Verdict
	Reason  string

	Energy     float64
	LowerBound float64
	BoundScope BoundScope
	// Consistent is the verifier's word that Coarse meets every constraint of the integer program.
	Consistent bool
	Variables  int

	Measures Measures
	// Hypotheses lists the answers that were weighed, best first.
	Hypotheses []Hypothesis
	// Sketches shows the first few of several Hypotheses: for each vertex of Coarse.B the vertex of A that it lands near, or -1.
	// Those of further bodies are left off the end.
	Sketches [][]int
	Warnings []string
	// PinHints are vertices of A where a pin would help most. A confident match has none.
	PinHints []int
	Stages   []StageTime
}

// Optimal reports whether the bound proves the solution optimal within BoundScope.
func (r *Result) Optimal() bool {
	const relativeGap = 1e-5
	return r.Consistent && r.Energy-r.LowerBound <= relativeGap*max(1, r.Energy)
}

// Coarse is a solution of the integer program.
type Coarse struct {
	// A and B are the closed meshes that it was solved on, in the inputs' coordinates.
	A, B      *mesh.Mesh
	Triangles []ProductTriangle
}

// ProductTriangle matches vertex A[k] to vertex B[k] at each corner k. On one side
// vertices may repeat: a face is then matched to an edge or to a vertex.
type ProductTriangle struct {
	A, B   [3]int
	Energy float64
}

// BoundScope names the set of solutions that a lower bound holds for.
type BoundScope string

// The scopes.
const (
	BoundFull BoundScope = "full"
	BoundBand BoundScope = "band"
)

// Measures judge a map without ground truth. A one-to-one map has no folds and no round trip.
type Measures struct {
	// Folded is the share of A's matched area whose image is turned over or collapsed, from 0 to 1.
	Folded float64
	// RoundTrip is the mean distance from a point of A to where it returns from B, over √area(A).
	RoundTrip float64
	// Stretch is the mean factor by which lengths grow or shrink. An isometry has 1.
	Stretch float64
	// OverlapA and OverlapB are the shares of each shape's area that have a partner, from 0 to 1.
	OverlapA, OverlapB float64
}

// Hypothesis is one of the answers that a match weighed.
type Hypothesis struct {
	// Score is the evidence against it. Lower is better.
	Score float64
	// Distance is the mean distance between its map and that of the best one, over √area(B).
	Distance float64
}

// StageTime is the wall time of one stage of a match.
type StageTime struct {
	Name    string
	Seconds float64
}

// Progress is the state of a running match.
type Progress struct {
	// Stage names the current stage in plain words.
	Stage string
	// Fraction is the share of the whole match that is done. It never falls.
	Fraction float64
	// Bound and Energy belong to the integer program being solved. Each is NaN while unknown.
	Bound, Energy float64
	// Preview, when not nil, is a rough early result of which only AToB and BToA are set.
	Preview *Result
}

// Partner is a face of B that the initial triangle could match.
type Partner struct {
	Face int
	// MinMarginal is the energy that choosing it adds, compared with the best partner.
	MinMarginal float64
}
