package solver

import (
	"io"
	"time"

	"meshmatch/solver/mesh"
)

// Options steer a match. The zero value is the default for every field.
type Options struct {
	Quality Quality
	// Faces is the size of the finest integer program. Zero takes it from Quality.
	// A mesh with no more faces is solved as it is.
	Faces  int
	Method Method
	// Dense solves one level over the whole product space.
	Dense   bool
	Energy  Energy
	Scale   Scale
	Patches Patches

	Pins []Pin
	// SurfacePins are numbered after Pins in messages.
	SurfacePins []SurfacePin
	Curves      []CurvePair
	// Seed is the initial triangle. Nil leaves it to the paper's rule.
	Seed      *Seed
	HolePairs []HolePair
	// Aligned says that the meshes stand upright and face the same way.
	Aligned bool
	// FeaturesA and FeaturesB replace the built-in descriptors: a row for each vertex, all of one length.
	FeaturesA, FeaturesB [][]float32
	// Hypothesis is the index in Result.Hypotheses of the answer to finish. Zero is the best.
	Hypothesis int
	// NoRefine carries the integer solution to full resolution without optimising further.
	NoRefine bool
	OneToOne OneToOne

	// TimeLimit, once passed, ends the match with the best consistent result so far. Zero is no limit.
	TimeLimit time.Duration
	// Threads caps the threads in use. Zero means one for each core. It never changes the result.
	Threads int
	// LP, if set, receives the finest integer program in CPLEX LP format.
	LP io.Writer
	// Progress, if set, is called as the match goes on: never concurrently, but from any goroutine.
	Progress func(Progress)
}

// Quality trades time for resolution. Empty means QualityNormal.
type Quality string

// The qualities.
const (
	QualityDraft  Quality = "draft"
	QualityNormal Quality = "normal"
	QualityFine   Quality = "fine"
)

// Method is the algorithm for the integer program. Empty means MethodFast.
type Method string

// The methods.
const (
	// MethodFast is the smoothed dual, coarse to fine.
	MethodFast Method = "fast"
	// MethodPaper is the algorithm of Roetzer et al. as published.
	MethodPaper Method = "paper"
	// MethodLPRounding is the paper's baseline. It may end incomplete.
	MethodLPRounding Method = "lp-rounding"
)

// Energy is what the integer program minimises. Empty means EnergyAuto.
type Energy string

// The energies.
const (
	// EnergyAuto compares shape descriptors and edge lengths.
	EnergyAuto Energy = "auto"
	// EnergyElastic is the membrane and bending energy of Windheuser et al.
	EnergyElastic Energy = "elastic"
)

// Scale says how the sizes of the two meshes relate. Empty means ScaleAuto.
type Scale string

// The scales.
const (
	ScaleAuto Scale = "auto"
	// ScaleSame says that the meshes share units.
	ScaleSame Scale = "same"
	// ScaleArea scales the meshes to equal area.
	ScaleArea Scale = "area"
)

// Patches says how the patches that close missing surface are priced. Empty means PatchesUnmatched.
type Patches string

// The prices of patches.
const (
	// PatchesUnmatched charges a constant price for surface that lands on a patch.
	PatchesUnmatched Patches = "unmatched"
	// PatchesSurface prices patches as ordinary surface, as the paper does.
	PatchesSurface Patches = "surface"
)

// Pin is a vertex of A and the vertex of B that it must map to.
type Pin struct{ A, B int }

// SurfacePin is a point of A and the point of B that it must map to, each anywhere on a face.
// The images of the face's corners, blended by the point's weights, then lie straight over or under its partner.
type SurfacePin struct{ A, B mesh.SurfacePoint }

// CurvePair is a path on A and the path on B that it must map to: first point to first point, and evenly by length from there.
// Each has two points or more, near enough for the straight line between them to follow the surface. A closed path ends where it began.
type CurvePair struct{ A, B []mesh.SurfacePoint }

// Seed is the initial triangle of the rounding.
type Seed struct {
	FaceA int
	FaceB int // negative leaves the partner to the solver
}

// HolePair says that a hole of A and a hole of B lie at the same place. It holds indices into Info.Holes.
type HolePair struct{ A, B int }

// Marks say which parts of a mesh count as surface. They never change the mesh.
type Marks struct {
	// Loops overrides the default kind of boundary loops, by Hole.Vertex.
	Loops map[int]HoleKind
	// Faces are treated as missing surface.
	Faces []int
	// Part, if it is not zero or OnlyPart is set, is the index in Info.Parts of the one part to match.
	// The others then follow its nearest surface. Otherwise the whole model is matched.
	Part     int
	OnlyPart bool
	// LeftOut holds the indices in Info.Parts of the parts that take no part in the match.
	LeftOut []int
}

// HoleKind says what lies beyond a boundary loop.
type HoleKind string

// The kinds of hole.
const (
	// HoleMissing is missing surface: anything may lie beyond the loop.
	HoleMissing HoleKind = "missing"
	// HoleGap is a small gap that is filled and treated as surface.
	HoleGap HoleKind = "gap"
)
