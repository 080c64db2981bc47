package solver

import (
	"fmt"
	"slices"

	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/propose"
)

// Verdict says how far a match can be trusted. Consistency cannot: a wrong match has that too.
type Verdict string

// The verdicts.
const (
	// VerdictGood means that nothing speaks against the match.
	VerdictGood Verdict = "good"
	// VerdictCheck means that it may be wrong, in whole or in part.
	VerdictCheck Verdict = "check"
	// VerdictPoor means that it is more likely wrong than right.
	VerdictPoor Verdict = "poor"
)

const goodReason = "The shapes fit each other well, and no other answer comes close."

// lower sets the verdict and its reason, unless it is as bad already.
func (r *Result) lower(verdict Verdict, reason string) {
	order := []Verdict{VerdictGood, VerdictCheck, VerdictPoor}
	if slices.Index(order, verdict) > slices.Index(order, r.Verdict) {
		r.Verdict, r.Reason = verdict, reason
	}
}

// doubt warns, and lowers the verdict.
func (m *match) doubt(verdict Verdict, format string, arguments ...any) {
	m.warn(format, arguments...)
	m.result.lower(verdict, fmt.Sprintf(format, arguments...))
}

// judgeAnswers rates what the search found.
func (m *match) judgeAnswers(ranked []answer.Answer) {
	const remedy = "set pins on the head and on the ends of the limbs, and match again."
	const mostPinMiss = 0.1
	chosen := &ranked[m.Hypothesis]
	pinned := len(m.pins) >= propose.EnoughPins && chosen.Evidence.Pins < mostPinMiss
	byChance := m.vague && !pinned
	switch {
	case chosen.Score > answer.Hopeless && !pinned:
		m.doubt(VerdictPoor, "Neither shape bends into the other in any way that was tried. If they are of a kind, "+remedy)
	case byChance && chosen.Score > answer.Chance:
		m.doubt(VerdictPoor, "No overlap fits better than by chance. If the shapes have a part in common, set three pins on it, and match again.")
	case answer.Close(ranked):
		m.doubt(VerdictCheck, "The two best answers disagree, and are nearly equally good. Look at the other one too, or set a pin to decide.")
	case byChance:
		m.doubt(VerdictCheck, "The overlap, about %.0f%% of the smaller shape, fits little better than by chance. Look at it; if it is off, set three pins on what the shapes have in common.", 100*chosen.Share())
	case chosen.Score > answer.Doubtful:
		m.doubt(VerdictCheck, "The shapes differ so much that a wrong match could fit as well. Look at it from all sides; where it is off, "+remedy)
	default:
		return
	}
	for _, p := range answer.PinHints(ranked) {
		if v := m.inputA.Model.NearestVertex(m.sides[0].ToModel(p)); v >= 0 {
			m.result.PinHints = append(m.result.PinHints, v)
		}
	}
}

// judgeMap rates what every method ends with.
func (m *match) judgeMap() {
	const mostFolded, mostRoundTrip = 0.05, 0.02
	r := &m.result
	switch {
	case r.Measures.Folded > mostFolded:
		m.doubt(VerdictCheck, "The fit folds or crushes %.0f%% of the surface, which spoils a texture. Look there, and set pins or leave out what only one model has.", 100*r.Measures.Folded)
	case r.Measures.RoundTrip > mostRoundTrip && !m.NoRefine:
		m.doubt(VerdictCheck, "The map from A to B and the one back disagree. Look at both, and set pins where they are off.")
	case m.Hypothesis > 0:
		r.lower(VerdictCheck, "Another answer fits better than the one that was asked for. Compare the two.")
	case len(r.Hypotheses) == 0:
		r.lower(VerdictCheck, "This method weighs no other answer, so a body may be turned front to back. Look at the result, or match with the default settings.")
	}
	r.lower(VerdictGood, goodReason)
}
