//go:build !headless

package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/kit"
)

// statusBar says what to do next, or how far the work has come. It also holds the morph.
type statusBar struct {
	*workbench
	message string

	hint     *widget.Label
	progress *widget.ProgressBar
	busy     *fyne.Container
}

func newStatusBar(w *workbench) *statusBar {
	return &statusBar{workbench: w, progress: widget.NewProgressBar()}
}

// say shows a message in the hint's place, from the next refresh until the next edit.
func (s *statusBar) say(message string) { s.message = message }

func (s *statusBar) build(b *kit.Binder) fyne.CanvasObject {
	const sliderWidth = 150
	s.hint = b.Label(s.text)
	s.progress.TextFormatter = func() string {
		if job := s.tasks.Shown(); job != nil {
			return sentenceCase(job.Stage) + "…"
		}
		return ""
	}
	s.busy = container.NewBorder(nil, nil, nil, widget.NewButton("Cancel", s.cancel), s.progress)
	slider := b.Slider(0, 1, func() float64 { return s.stage.morph }, s.stage.setMorph)
	morph := b.When(s.stage.canMorph, container.NewHBox(widget.NewLabel("Morph A into B"), kit.Wide(sliderWidth, slider)))
	return container.NewBorder(nil, nil, nil, morph, container.NewStack(s.hint, s.busy))
}

func (s *statusBar) text() string {
	if s.message != "" {
		return s.message
	}
	for _, p := range s.stage.panes {
		if err := p.problem(); err != nil {
			return sentence(err.Error())
		}
	}
	if run := s.state.Run(); run != nil && run.Imported == "" && !run.Result.Consistent && s.toolbar.using(toolOrbit) {
		return "This result is not consistent: it is not a valid match."
	}
	return s.toolbar.tool.hint()
}

func (s *statusBar) showProgress() {
	job := s.tasks.Shown()
	if busy := job != nil; busy != s.busy.Visible() || busy == s.hint.Visible() {
		s.busy.Hidden, s.hint.Hidden = !busy, busy
		s.busy.Refresh()
		s.hint.Refresh()
	}
	if job != nil {
		s.progress.SetValue(job.Fraction)
	}
}

func (s *statusBar) cancel() {
	if job := s.tasks.Shown(); job != nil {
		job.Cancel()
	}
}
