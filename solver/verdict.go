package solver

import (
	"fmt"
	"slices"

	"meshmatch/solver/internal/search/hypothesis"
	"meshmatch/solver/internal/search/partial"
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

// judgeAnswers rates the answers for complete shapes.
func (m *match) judgeAnswers(ranked []hypothesis.Hypothesis) {
	const doubtfulScore, hopelessScore = 0.265, 0.38
	const remedy = "set pins on the head and on the ends of the limbs, and match again."
	switch score := ranked[m.Hypothesis].Score; {
	case score > hopelessScore && len(m.pins) < partial.EnoughPins:
		m.doubt(VerdictPoor, "Neither shape bends into the other in any way that was tried. If they are of a kind, "+remedy)
	case hypothesis.Close(ranked):
		m.doubt(VerdictCheck, "The two best answers are nearly equally good. Look at the other one too, or set a pin to decide.")
	case score > doubtfulScore:
		m.doubt(VerdictCheck, "The shapes differ so much that a wrong match could fit as well. Look at it from all sides; where it is off, "+remedy)
	default:
		return
	}
	if len(ranked) > 1 {
		m.hintPins(hypothesis.Dispute(ranked[0], ranked[1]))
	}
}

// judgeOverlaps rates the answers for partial shapes.
func (m *match) judgeOverlaps(ranked []partial.Hypothesis) {
	// A score of 1 is as good as no overlap at all.
	const smallOverlap, hopelessScore = 0.3, 1.015
	const remedy = " Check the result; a pin at one of the suggested places would help."
	best, verdict := ranked[0], VerdictCheck
	if best.Score > hopelessScore {
		verdict = VerdictPoor
	}
	switch {
	case best.Pinned() && !partial.Close(ranked):
		return
	case best.Overlap < smallOverlap:
		m.doubt(verdict, "The overlap is only about %.0f%% of the smaller shape, which is little to go on."+remedy, 100*best.Overlap)
	case partial.Close(ranked):
		m.doubt(verdict, "The best starts disagree, and are nearly equally good."+remedy)
	case !best.Convincing():
		m.doubt(verdict, "The shapes agree little in detail, so the overlap is uncertain."+remedy)
	default:
		return
	}
	m.hintPins(partial.PinHints(ranked)...)
}

// judgeMap rates what every method ends with.
func (m *match) judgeMap() {
	const mostFolded, mostRoundTrip = 0.05, 0.02
	r := &m.result
	switch {
	case r.Measures.Folded > mostFolded:
		m.doubt(VerdictCheck, "%.0f%% of the surface is folded over or crushed, which tears a texture. Look there, and set pins or leave out what only one model has.", 100*r.Measures.Folded)
	case r.Measures.RoundTrip > mostRoundTrip && !m.NoRefine:
		m.doubt(VerdictCheck, "The map from A to B and the one back disagree. Look at both, and set pins where they are off.")
	case m.Hypothesis > 0:
		r.lower(VerdictCheck, "Another answer fits better than the one that was asked for. Compare the two.")
	case len(r.Hypotheses) == 0:
		r.lower(VerdictCheck, "This method weighs no other answer, so a body may be turned front to back. Look at the result, or match with the default settings.")
	}
	r.lower(VerdictGood, goodReason)
}
