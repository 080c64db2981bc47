//go:build !headless

package window

import (
	"fmt"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/words"
)

// statusBar says what to do next, or how far the work has come. It also holds the morph.
type statusBar struct {
	*session
	stage    *stage
	toolHint func() string

	ticking   bool
	hint      *widget.Label
	progress  *widget.ProgressBar
	busy, row *fyne.Container
}

func newStatusBar(session *session, stage *stage, toolHint func() string) *statusBar {
	return &statusBar{
		session: session, stage: stage, toolHint: toolHint,
		hint: &widget.Label{Truncation: fyne.TextTruncateEllipsis}, progress: widget.NewProgressBar(), busy: container.NewHBox(),
	}
}

func (s *statusBar) build(b *kit.Binder, warning fyne.CanvasObject) fyne.CanvasObject {
	const sliderWidth, progressWidth = 150, 260
	s.progress.TextFormatter = func() string { return "" }
	s.busy.Objects = []fyne.CanvasObject{kit.Wide(progressWidth, s.progress), widget.NewButton("Cancel", s.cancel)}
	slider := b.Slider(0, 1, func() float64 { return s.stage.morph }, s.stage.setMorph)
	morph := b.When(s.stage.canMorph, container.NewHBox(widget.NewLabel("Morph A into B"), kit.Wide(sliderWidth, slider)))
	s.row = container.NewBorder(nil, nil, nil, container.NewHBox(s.busy, morph, warning), s.hint)
	return s.row
}

func (s *statusBar) text() string {
	if job := s.tasks.Shown(); job != nil {
		const longWait = 5
		if seconds := int(time.Since(job.Began).Seconds()); seconds >= longWait {
			return fmt.Sprintf("%s… %d s", words.SentenceCase(job.Stage), seconds)
		}
		return words.SentenceCase(job.Stage) + "…"
	}
	if s.message != "" {
		return s.message
	}
	for _, p := range s.stage.panes {
		if err := p.problem(); err != nil {
			return words.Sentence(err.Error())
		}
	}
	return s.toolHint()
}

// update is cheap enough to follow every report of progress.
func (s *statusBar) update() {
	if text := s.text(); text != s.hint.Text {
		s.hint.SetText(text)
	}
	job := s.tasks.Shown()
	if job != nil {
		s.progress.SetValue(job.Fraction)
		s.tick()
	}
	if idle := job == nil; idle != s.busy.Hidden {
		s.busy.Hidden = idle
		s.row.Refresh()
	}
}

// tick keeps the seconds counting while a job has nothing to report.
func (s *statusBar) tick() {
	if !s.ticking {
		s.ticking = true
		s.tasks.After(time.Second, func() {
			s.ticking = false
			s.update()
		})
	}
}

func (s *statusBar) cancel() {
	if job := s.tasks.Shown(); job != nil {
		job.Cancel()
	}
}
