package project

import (
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// Run is one finished match, or a map that another tool made. It never changes.
type Run struct {
	// Number counts a project's runs from 1.
	Number int
	// Setup is what the match started from.
	Setup  Setup
	Result *solver.Result
	// Repairs says in plain words what was repaired in each model's private copy.
	Repairs [2][]string
	// Seconds is the wall time of the match.
	Seconds float64
	// Imported is the file name of another tool's map, and empty for a match.
	// An imported Result holds nothing but the two maps and the overlap.
	Imported string
}

// Inconsistent reports whether the run is a match that breaks a constraint, whose maps must not be
// used as if it did not. Another tool's map makes no such claim.
func (r *Run) Inconsistent() bool { return !r.Result.Consistent && r.Imported == "" }

// Map returns the image on the other side of each vertex of one side.
func (r *Run) Map(from Side) []mesh.SurfacePoint {
	return [...][]mesh.SurfacePoint{r.Result.AToB, r.Result.BToA}[from]
}

func (r *Run) confidence(from Side) []float32 {
	return [...][]float32{r.Result.ConfidenceA, r.Result.ConfidenceB}[from]
}

func (r *Run) mesh(side Side) *mesh.Mesh { return r.Setup.Inputs[side].mesh() }

func (r *Run) hasCoarse() bool { return r.Result.Coarse.A != nil && r.Result.Coarse.B != nil }

// nearest returns the vertex closest to the image of each vertex of one side, or -1.
func (r *Run) nearest(from Side) []int {
	return collect(r.Map(from), r.mesh(from.Other()).NearestVertex)
}

// corners returns the vertices around the image of each vertex of one side, or three times -1.
func (r *Run) corners(from Side) [][3]int {
	faces := r.mesh(from.Other()).Faces
	return collect(r.Map(from), func(p mesh.SurfacePoint) [3]int {
		if !p.Exists() {
			return [3]int{-1, -1, -1}
		}
		return faces[p.Face]
	})
}

// weights returns the weights that go with corners, or three times 0.
func (r *Run) weights(from Side) [][3]float64 {
	return collect(r.Map(from), func(p mesh.SurfacePoint) [3]float64 {
		if !p.Exists() {
			return [3]float64{}
		}
		return p.Weights
	})
}
