//go:build !headless

package window

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
	"meshmatch/solver"
)

// resultsPanel reports on the run in use, and lists the earlier runs.
type resultsPanel struct {
	*session
	matcher       *matcher
	inPieces      func() bool
	modelWarnings func(project.Side) []string
	plot          *tracePlot
}

// build leads with the verdict and the next steps. The figures are folded away.
func (r *resultsPanel) build(b *kit.Binder, notice, answers fyne.CanvasObject, transfer, correct kit.Command) fyne.CanvasObject {
	const mostFacts = 24
	r.plot = newTracePlot()
	b.Bind(r.showTrace)
	settled := func() bool { return r.matched() && !r.matcher.running() }
	traced := func() bool { return r.matcher.running() || r.matched() && r.state.Run().Result == r.matcher.traced }
	verdict := func(wanted solver.Verdict, colour fyne.ThemeColorName) fyne.CanvasObject {
		is := func() bool { return r.matched() && r.state.Run().Result.Verdict == wanted }
		return b.When(is, kit.Headline(headlines[wanted], colour))
	}
	reason := func() string {
		if !r.matched() {
			return ""
		}
		return r.state.Run().Result.Reason
	}
	correct.Checked = nil
	return container.NewVBox(
		b.Text(kit.Muted, r.introduction),
		b.Text(theme.ColorNameWarning, r.pointToWarnings),
		notice,
		b.When(settled,
			verdict(solver.VerdictGood, theme.ColorNameSuccess), verdict(solver.VerdictCheck, theme.ColorNameWarning), verdict(solver.VerdictPoor, theme.ColorNameError),
			b.Text(theme.ColorNameForeground, reason),
			b.Text(kit.Muted, r.guarantee),
			b.When(r.outdated, container.NewBorder(nil, nil, nil,
				container.NewCenter(b.Button(kit.Command{Label: "Revert", Run: r.revert})),
				kit.Note("The guidance or settings have changed since this match."))),
			b.Buttons(correct.Named("Correct with Pins"), transfer),
			b.Text(theme.ColorNameWarning, r.warnings)),
		answers,
		b.When(func() bool { return len(r.state.Runs) > 1 }, kit.Heading("Runs"), b.Rows(r.runRows)),
		b.When(func() bool { return r.matched() || r.matcher.running() },
			kit.Fold("Figures", b.When(settled, b.RowsUpTo(mostFacts, r.facts)), b.When(traced, r.plot.box))),
	)
}

func (r *resultsPanel) guarantee() string {
	if run := r.state.Run(); run != nil && run.Imported == "" {
		return run.Result.Guarantee()
	}
	return ""
}

func (r *resultsPanel) showTrace() { r.plot.show(r.matcher.trace) }

func (r *resultsPanel) introduction() string {
	switch {
	case r.matcher.running():
		return "The views show a rough match as soon as there is one. You can go on working meanwhile."
	case r.matched():
		return ""
	case r.ready() && r.inPieces():
		return "Press Match to find which point of A is which point of B. What only one of them has, such as a weapon, is best left out first: see the Parts tab."
	case r.ready():
		return "Press Match to find which point of A is which point of B. The models need not be lined up."
	}
	return "Open two models of a like kind: two poses, two people, two animals. Then press Match."
}

// pointToWarnings points to the Models tab until there is a match to read about.
func (r *resultsPanel) pointToWarnings() string {
	var texts []string
	for _, side := range sides {
		if warnings := r.modelWarnings(side); len(warnings) > 0 && !r.matched() {
			texts = append(texts, fmt.Sprintf("%s has %s: see the Models tab", side, words.Count(len(warnings), "warning")))
		}
	}
	return words.Paragraphs(texts)
}

var headlines = map[solver.Verdict]string{
	solver.VerdictGood: "Good match", solver.VerdictCheck: "Check this match", solver.VerdictPoor: "Poor match",
}

// consistency speaks of the integer solution alone. A wrong match is consistent too, so it is no verdict.
func consistency(result *solver.Result) string {
	switch {
	case !result.Consistent:
		return "Not consistent"
	case !result.Optimal():
		return "Consistent"
	case result.BoundScope == solver.BoundFull:
		return "Consistent, optimal"
	}
	return "Consistent, optimal in band"
}

func (r *resultsPanel) warnings() string {
	run := r.state.Run()
	if run == nil {
		return ""
	}
	warnings := slices.DeleteFunc(slices.Clone(run.Result.Warnings), func(warning string) bool { return warning == run.Result.Reason })
	if len(run.Result.PinHints) > 0 {
		warnings = append(warnings, "A pin would help most where A shows a question mark")
	}
	return words.Paragraphs(warnings)
}

func (r *resultsPanel) outdated() bool {
	run := r.state.Run()
	return run != nil && run.Imported == "" && !keyOf(run.Setup).sameProblem(r.key)
}

// revert takes up the guidance and settings of the run in use.
func (r *resultsPanel) revert() {
	r.edit("Revert to Run", func(s *project.State) {
		was := s.Run().Setup
		s.Pins, s.Seed, s.HolePairs, s.Settings = was.Pins, was.Seed, was.HolePairs, was.Settings
		s.SurfacePins, s.Curves = was.SurfacePins, was.Curves
		for side, input := range was.Inputs {
			s.Inputs[side].Marks, s.Inputs[side].Features = input.Marks, input.Features
		}
	})
}

func (r *resultsPanel) facts() []kit.Row {
	run := r.state.Run()
	if run == nil {
		return nil
	}
	result, m := run.Result, run.Result.Measures
	overlap := kit.Row{Text: "Overlap", Detail: words.Percent(m.OverlapA) + " of A, " + words.Percent(m.OverlapB) + " of B"}
	if run.Imported != "" {
		return []kit.Row{{Text: "Another tool's map", Detail: run.Imported}, overlap}
	}
	scope := map[solver.BoundScope]string{solver.BoundFull: "whole space", solver.BoundBand: "band"}[result.BoundScope]
	rows := []kit.Row{
		{Text: "Solution", Detail: consistency(result)},
		{Text: "Energy", Detail: words.Figure("%.6g", result.Energy)},
		{Text: fmt.Sprintf("Lower bound (%s)", scope), Detail: words.Figure("%.6g", result.LowerBound)},
		overlap,
		{Text: "Folded", Detail: words.Percent(m.Folded) + " of the area"},
		{Text: "Round trip", Detail: words.Figure("%.2f%%", 100*m.RoundTrip) + " of √area"},
		{Text: "Stretch", Detail: words.Figure("%.2f×", m.Stretch)},
	}
	if coarse := result.Coarse; coarse.A != nil && coarse.B != nil {
		faces := min(len(coarse.A.Faces), len(coarse.B.Faces))
		rows = append(rows, kit.Row{Text: "Solved on", Detail: words.Count(faces, "face") + ", " + words.Count(result.Variables, "variable")})
	}
	for i, h := range result.Hypotheses {
		rows = append(rows, kit.Row{Text: fmt.Sprintf("Answer %d", i+1), Detail: words.Figure("score %.3f, ", h.Score) + words.Figure("%.0f%% from the best", 100*h.Distance)})
	}
	return append(rows, kit.Row{Text: "Time", Detail: words.Figure("%.1f s", run.Seconds)})
}

func (r *resultsPanel) runRows() []kit.Row {
	var rows []kit.Row
	for i, run := range slices.Backward(r.state.Runs) {
		row := kit.Row{
			Text: describeRun(run), Selected: i == r.state.Shown, Tap: func() { r.matcher.showRun(i) },
			Action: &kit.Command{Icon: theme.DeleteIcon(), Run: func() { r.deleteRun(i) }},
		}
		switch {
		case run.Imported != "":
		case run.Result.Consistent:
			row.Detail = string(run.Result.Verdict)
		default:
			row.Detail = "not consistent"
		}
		rows = append(rows, row)
	}
	return rows
}

func (r *resultsPanel) deleteRun(index int) {
	r.edit("Delete Run", func(s *project.State) {
		if s.Runs = slices.Delete(s.Runs, index, index+1); s.Shown >= index {
			s.Shown = max(0, s.Shown-1)
		}
	})
}

// describeRun names a run by what sets it apart.
func describeRun(run *project.Run) string {
	if run.Imported != "" {
		return fmt.Sprintf("%d. %s", run.Number, run.Imported)
	}
	setup, settings := run.Setup, run.Setup.Settings.WithDefaults()
	traits := []string{string(settings.Quality)}
	add := func(applies bool, trait string) {
		if applies {
			traits = append(traits, trait)
		}
	}
	add(settings.Hypothesis > 0, fmt.Sprintf("answer %d", settings.Hypothesis+1))
	add(settings.Method != solver.MethodFast, string(settings.Method))
	pins := len(setup.Pins) + len(setup.SurfacePins)
	add(pins > 0, words.Count(pins, "pin"))
	add(len(setup.Curves) > 0, words.Count(len(setup.Curves), "curve"))
	add(setup.Seed != nil, "triangle")
	add(len(setup.Inputs[project.A].Marks.Faces)+len(setup.Inputs[project.B].Marks.Faces) > 0, "painted")
	leftOut := len(setup.Inputs[project.A].Marks.LeftOut) + len(setup.Inputs[project.B].Marks.LeftOut)
	add(leftOut > 0, words.Thousands(leftOut)+" left out")
	add(settings.Energy != solver.EnergyAuto, string(settings.Energy))
	add(run.Result.Common != nil, "one-to-one")
	add(settings.NoRefine, "unrefined")
	return fmt.Sprintf("%d. %s", run.Number, strings.Join(traits, ", "))
}
