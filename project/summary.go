package project

import "meshmatch/solver"

// summary is all of a run but its arrays, as both report.json and the project file hold it.
type summary struct {
	// A run that was saved without a verdict, and another tool's map, have none.
	Verdict    solver.Verdict     `json:"verdict,omitempty"`
	Reason     string             `json:"reason,omitempty"`
	Energy     figure             `json:"energy"`
	LowerBound figure             `json:"lower_bound"`
	BoundScope solver.BoundScope  `json:"bound_scope"`
	Consistent bool               `json:"consistent"`
	Variables  int                `json:"variables"`
	Folded     figure             `json:"folded"`
	RoundTrip  figure             `json:"round_trip"`
	Stretch    figure             `json:"stretch"`
	OverlapA   figure             `json:"overlap_a"`
	OverlapB   figure             `json:"overlap_b"`
	Hypotheses []hypothesisRecord `json:"hypotheses"`
	PinHints   []int              `json:"pin_hints"`
	Seconds    figure             `json:"seconds"`
	Stages     []stageRecord      `json:"stages"`
	Repairs    bySide[[]string]   `json:"repairs"`
	Warnings   []string           `json:"warnings"`
}

type hypothesisRecord struct {
	Score    figure `json:"score"`
	Distance figure `json:"distance"`
}

type stageRecord struct {
	Name    string `json:"name"`
	Seconds figure `json:"seconds"`
}

type bySide[T any] struct {
	A T `json:"a"`
	B T `json:"b"`
}

func summarise(run *Run) summary {
	r, m := run.Result, run.Result.Measures
	s := summary{
		Verdict: r.Verdict, Reason: r.Reason,
		Energy: figure(r.Energy), LowerBound: figure(r.LowerBound), BoundScope: r.BoundScope,
		Consistent: r.Consistent, Variables: r.Variables,
		Folded: figure(m.Folded), RoundTrip: figure(m.RoundTrip), Stretch: figure(m.Stretch),
		OverlapA: figure(m.OverlapA), OverlapB: figure(m.OverlapB),
		Hypotheses: []hypothesisRecord{}, PinHints: listed(r.PinHints),
		Seconds: figure(run.Seconds), Stages: []stageRecord{},
		Repairs: bySide[[]string]{listed(run.Repairs[A]), listed(run.Repairs[B])}, Warnings: listed(r.Warnings),
	}
	for _, h := range r.Hypotheses {
		s.Hypotheses = append(s.Hypotheses, hypothesisRecord{figure(h.Score), figure(h.Distance)})
	}
	for _, stage := range r.Stages {
		s.Stages = append(s.Stages, stageRecord{stage.Name, figure(stage.Seconds)})
	}
	return s
}

// run is the inverse of summarise.
func (s summary) run() *Run {
	r := &solver.Result{
		Verdict: s.Verdict, Reason: s.Reason,
		Energy: float64(s.Energy), LowerBound: float64(s.LowerBound), BoundScope: s.BoundScope,
		Consistent: s.Consistent, Variables: s.Variables, PinHints: s.PinHints, Warnings: s.Warnings,
		Measures: solver.Measures{
			Folded: float64(s.Folded), RoundTrip: float64(s.RoundTrip), Stretch: float64(s.Stretch),
			OverlapA: float64(s.OverlapA), OverlapB: float64(s.OverlapB),
		},
	}
	for _, h := range s.Hypotheses {
		r.Hypotheses = append(r.Hypotheses, solver.Hypothesis{Score: float64(h.Score), Distance: float64(h.Distance)})
	}
	for _, stage := range s.Stages {
		r.Stages = append(r.Stages, solver.StageTime{Name: stage.Name, Seconds: float64(stage.Seconds)})
	}
	return &Run{Result: r, Seconds: float64(s.Seconds), Repairs: [2][]string{s.Repairs.A, s.Repairs.B}}
}

// listed returns a copy that JSON holds as a list even when it is empty.
func listed[T any](list []T) []T { return append([]T{}, list...) }
