package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"meshmatch/internal/overlapping"
	"meshmatch/solver/internal/geometry/assembly"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// wholeMatch is the match of two models: one match for each pair of their separate bodies.
type wholeMatch struct {
	a, b     *Shape
	matches  []*match
	guidance []modelPin
}

// newWholeMatch checks the options against the shapes, before any long work.
func newWholeMatch(ctx context.Context, a, b *Shape, options Options) (*wholeMatch, error) {
	shared := match{Options: options, models: [2]*Shape{a, b}, progress: newReporter(options.Progress)}
	if options.TimeLimit > 0 {
		shared.deadline = time.Now().Add(options.TimeLimit)
	}
	var err error
	shared.guidance, err = options.modelPins(ctx, a, b)
	err = errors.Join(options.check(), options.checkFeatures(a, b), options.checkHolePairs(a, b), cmp.Or(err, options.checkSeed(a, b)))
	if err != nil {
		return nil, err
	}
	if shared.copy, err = options.findCopy(ctx, a, b, shared.guidance); err != nil {
		return nil, err
	}
	pairs, err := options.pairBodies(ctx, a, b, shared.guidance, shared.copy)
	if err != nil {
		return nil, err
	}
	w := &wholeMatch{a: a, b: b, guidance: shared.guidance}
	for i, pair := range pairs {
		m := shared
		if m.inputA, m.inputB = pair[0], pair[1]; i > 0 {
			m.Hypothesis, m.LP = 0, nil
		}
		if err := m.setUp(ctx); err != nil {
			return nil, err
		}
		w.matches = append(w.matches, &m)
	}
	return w, nil
}

func (w *wholeMatch) run(ctx context.Context) (*Result, error) {
	count := float64(len(w.matches))
	for i, m := range w.matches {
		if err := m.run(ctx, m.stages(), float64(i)/count, float64(i+1)/count); err != nil {
			return nil, err
		}
	}
	first := w.matches[0]
	r, area := &first.result, first.inputA.Area
	for _, m := range w.matches[1:] {
		area += m.inputA.Area
		r.join(&m.result, m.inputA.Area/area)
	}
	proved := shape.Map{AToB: slices.Clone(r.AToB), BToA: slices.Clone(r.BToA)}
	if _, err := meetGuidance(ctx, r, w.a, w.b, w.guidance, w.rimsUnderShells()); err != nil {
		return nil, err
	}
	r.keepProved(proved, w.a.input, w.b.input)
	r.Measures.OverlapA, r.Measures.OverlapB = overlapping.Share(w.a.input, r.AToB), overlapping.Share(w.b.input, r.BToA)
	r.Warnings = slices.Concat(r.Warnings, omissions("A", w.a.assembly, r.AToB), omissions("B", w.b.assembly, r.BToA))
	if len(w.matches) < max(len(w.a.bodies), len(w.b.bodies)) {
		r.lower(VerdictCheck, fmt.Sprintf("A has %d and B has %d separate bodies, so some have no partner. Check that the right ones were paired; a pin decides.", len(w.a.bodies), len(w.b.bodies)))
	}
	return r, nil
}

// join adds the result of another pair of bodies, which have a share of the area of both.
func (r *Result) join(other *Result, share float64) {
	for side, images := range [2][]mesh.SurfacePoint{other.AToB, other.BToA} {
		for v, image := range images {
			if image.Exists() {
				[2][]mesh.SurfacePoint{r.AToB, r.BToA}[side][v] = image
				[2][]float32{r.ConfidenceA, r.ConfidenceB}[side][v] = [2][]float32{other.ConfidenceA, other.ConfidenceB}[side][v]
			}
		}
	}
	for _, t := range other.Coarse.Triangles {
		for k := range 3 {
			t.A[k], t.B[k] = t.A[k]+len(r.Coarse.A.Vertices), t.B[k]+len(r.Coarse.B.Vertices)
		}
		r.Coarse.Triangles = append(r.Coarse.Triangles, t)
	}
	joined := func(m, n *mesh.Mesh) *mesh.Mesh {
		both := &mesh.Mesh{}
		appendMesh(both, m)
		appendMesh(both, n)
		return both
	}
	r.Coarse.A, r.Coarse.B = joined(r.Coarse.A, other.Coarse.A), joined(r.Coarse.B, other.Coarse.B)
	r.Common = joinCommon(r.Common, other.Common)
	r.Energy, r.LowerBound, r.Variables = r.Energy+other.Energy, r.LowerBound+other.LowerBound, r.Variables+other.Variables
	if r.Consistent = r.Consistent && other.Consistent; other.BoundScope == BoundBand {
		r.BoundScope = BoundBand
	}
	m, n := &r.Measures, other.Measures
	m.Folded, m.RoundTrip, m.Stretch = m.Folded+share*(n.Folded-m.Folded), m.RoundTrip+share*(n.RoundTrip-m.RoundTrip), m.Stretch+share*(n.Stretch-m.Stretch)
	for _, warning := range other.Warnings {
		if !slices.Contains(r.Warnings, warning) {
			r.Warnings = append(r.Warnings, warning)
		}
	}
	r.PinHints = append(r.PinHints, other.PinHints...)
	r.lower(other.Verdict, other.Reason)
	for _, stage := range other.Stages {
		if i := slices.IndexFunc(r.Stages, func(s StageTime) bool { return s.Name == stage.Name }); i >= 0 {
			r.Stages[i].Seconds += stage.Seconds
		} else {
			r.Stages = append(r.Stages, stage)
		}
	}
}

// omissions returns a warning for each way in which whole parts of a model took no part in the match.
func omissions(name string, model *assembly.Assembly, images []mesh.SurfacePoint) (warnings []string) {
	hasPartner := func(part *assembly.Part) bool {
		return slices.ContainsFunc(part.Faces, func(f int) bool { return images[model.Model.Faces[f][0]].Exists() })
	}
	warn := func(applies func(*assembly.Part) bool, what string) {
		count, area, total := 0, 0.0, 0.0
		for i := range model.Parts {
			if total += model.Parts[i].Area; applies(&model.Parts[i]) {
				count, area = count+1, area+model.Parts[i].Area
			}
		}
		parts, share := fmt.Sprintf("%d parts", count), fmt.Sprintf("%.0f%%", 100*area/total)
		if count == 1 {
			parts = "1 part"
		}
		if area < 0.01*total {
			share = "under 1%"
		}
		if count > 0 {
			warnings = append(warnings, fmt.Sprintf(what, fmt.Sprintf("%s of %s (%s of its area)", parts, name, share)))
		}
	}
	warn(func(p *assembly.Part) bool { return p.Role == assembly.LeftOut }, "Left out of the match: %s.")
	if model.OnlyPart() {
		warn(func(p *assembly.Part) bool { return p.Role == assembly.Carried }, "Not matched, as one part was chosen: %s. These only follow its nearest surface.")
		return warnings
	}
	warn(func(p *assembly.Part) bool { return p.Role == assembly.Carried && !hasPartner(p) },
		"The other model has nothing like %s. Small and inner parts without a partner keep their own shape and look.")
	warn(func(p *assembly.Part) bool { return p.Role == assembly.Matched && !hasPartner(p) },
		"No partner was found for %s. If there is one, set a pin there.")
	return warnings
}
