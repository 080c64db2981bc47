package project

import (
	"context"
	"errors"
	"math"
	"slices"

	"meshmatch/project/internal/geodesic"
)

// CurveStep is the distance between the thresholds of a correct-matches curve, in % of √area(B).
const CurveStep = 0.25

const (
	// worstError caps an error, in % of √area(B), and is what a missed point counts.
	worstError  = 100.0
	curvePoints = int(worstError/CurveStep) + 1
)

// Evaluation compares a map from A to B with the truth. An error is the distance along the edges of
// B from a point's image to its true partner, in % of √area(B), and at most 100.
type Evaluation struct {
	// Error is the mean error. Where all of A lies in B an unmatched point counts 100; elsewhere it is left out.
	Error float64
	// AUC is the area under Curve, from 0 to 1.
	AUC float64
	// IoU is the intersection over union of the reported and the true overlap, in %.
	IoU float64
	// Points is how many vertices of A the truth lists.
	Points int
	// Vertices are those of them that have a true partner. Errors has the error of each, or NaN if it is unmatched.
	Vertices []int
	Errors   []float64
	// Curve[i] is the share of Vertices whose error is at most i·CurveStep.
	Curve []float64
}

// Evaluate measures the run's map from A to B, each image taken to its nearest vertex.
func (r *Run) Evaluate(ctx context.Context, truth Truth) (*Evaluation, error) {
	if err := r.Setup.checkTruth(truth); err != nil {
		return nil, err
	}
	e := &Evaluation{Points: len(truth)}
	found := r.nearest(A)
	var ends [][2]int
	invented := 0 // points that B lacks but the map matches
	for _, pair := range truth {
		image := found[pair[A]]
		if pair[B] >= 0 {
			e.Vertices = append(e.Vertices, pair[A])
		}
		if image >= 0 && pair[B] >= 0 {
			ends = append(ends, [2]int{image, pair[B]})
		} else if image >= 0 {
			invented++
		}
	}
	e.IoU = 100 * float64(len(ends)) / float64(len(e.Vertices)+invented)

	unit := math.Sqrt(r.mesh(B).Area())
	distances, err := geodesic.Distances(ctx, r.mesh(B), ends, unit)
	if err != nil {
		return nil, err
	}
	for _, v := range e.Vertices {
		measured := math.NaN()
		if found[v] >= 0 {
			measured, distances = worstError*(distances[0]/unit), distances[1:]
		}
		e.Errors = append(e.Errors, measured)
	}
	e.summarise()
	return e, nil
}

func (s Setup) checkTruth(truth Truth) error {
	if !slices.ContainsFunc(truth, func(pair [2]int) bool { return pair[B] >= 0 }) {
		return errors.New("the truth gives no point of A a partner on B")
	}
	for _, pair := range truth {
		if err := firstError(s.Inputs[A].checkVertex(pair[A]), s.Inputs[B].checkVertex(max(pair[B], 0))); err != nil {
			return err
		}
	}
	return nil
}

func (e *Evaluation) summarise() {
	e.Curve = make([]float64, curvePoints)
	all := float64(len(e.Errors))
	sum, matched := 0.0, 0.0
	for _, measured := range e.Errors {
		if !math.IsNaN(measured) {
			sum, matched = sum+measured, matched+1
			e.Curve[int(math.Ceil(measured/CurveStep))]++
		}
	}
	within := 0.0
	for i, entering := range e.Curve {
		within += entering
		e.Curve[i] = within / all
	}
	e.Error = (sum + worstError*(all-matched)) / all
	e.AUC = 1 - e.Error/worstError
	if partial := len(e.Vertices) < e.Points; partial && matched > 0 {
		e.Error = sum / matched
	}
}
