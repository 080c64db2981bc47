package cli

import (
	"fmt"
	"io"
	"slices"

	"meshmatch/project"
)

// score is the evaluation of one pair, or the mean over the pairs of a batch.
type score struct {
	Name   string    `json:"name"`
	Error  float64   `json:"error"`
	Median *float64  `json:"median,omitempty"` // of the pairs' errors
	AUC    float64   `json:"auc"`
	IoU    float64   `json:"iou"`
	Points int       `json:"points"`
	Curve  []float64 `json:"curve,omitempty"`
	Pairs  []*score  `json:"pairs,omitempty"`
}

func newScore(name string, e *project.Evaluation) *score {
	return &score{Name: name, Error: e.Error, AUC: e.AUC, IoU: e.IoU, Points: e.Points, Curve: e.Curve}
}

// meanScore weighs all pairs alike, and takes over their curves.
func meanScore(name string, pairs []*score) *score {
	mean := &score{Name: name, Pairs: pairs, Curve: make([]float64, len(pairs[0].Curve))}
	count := float64(len(pairs))
	var errors []float64
	for _, pair := range pairs {
		mean.Error += pair.Error / count
		mean.AUC += pair.AUC / count
		mean.IoU += pair.IoU / count
		mean.Points += pair.Points
		for i, share := range pair.Curve {
			mean.Curve[i] += share / count
		}
		errors, pair.Curve = append(errors, pair.Error), nil
	}
	slices.Sort(errors)
	mean.Median = new((errors[(len(errors)-1)/2] + errors[len(errors)/2]) / 2)
	return mean
}

func (s *score) curve() project.Curve {
	return project.Curve{Name: s.Name, Evaluation: &project.Evaluation{Error: s.Error, Curve: s.Curve}}
}

// scoreReport is what eval prints as JSON: the one result at the top level, or several in a list.
type scoreReport struct {
	*score
	Results   []*score `json:"results,omitempty"`
	CurveStep float64  `json:"curve_step"`
}

func newScoreReport(scores []*score) scoreReport {
	if len(scores) == 1 {
		return scoreReport{score: scores[0], CurveStep: project.CurveStep}
	}
	return scoreReport{Results: scores, CurveStep: project.CurveStep}
}

func printScores(out io.Writer, scores []*score) error {
	w := newTable(out)
	row := func(name string, s *score) {
		fmt.Fprintf(w, "%s\t%6.2f\t%.4f\t%5.1f\t%6d\n", name, s.Error, s.AUC, s.IoU, s.Points)
	}
	fmt.Fprintln(w, "result\t error\t   auc\t  iou\tpoints")
	for _, s := range scores {
		name := printable(s.Name)
		for _, pair := range s.Pairs {
			row("  "+printable(pair.Name), pair)
		}
		if s.Median != nil {
			name += fmt.Sprintf(": mean of %d (median %.2f)", len(s.Pairs), *s.Median)
		}
		row(name, s)
	}
	return w.Flush()
}
