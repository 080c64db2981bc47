//go:build !headless

package window

import (
	"context"
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
	"meshmatch/solver"
)

// settingsPanel holds the one setting that most people need, and folds the rest away.
type settingsPanel struct {
	*desk
	binder *kit.Binder
}

func (p *settingsPanel) build(b *kit.Binder) fyne.CanvasObject {
	p.binder = b
	type settings = project.Settings
	return container.NewVBox(
		widget.NewSeparator(),
		setting(p, "Quality", func(s *settings) *solver.Quality { return &s.Quality },
			option("Draft: quickest", solver.QualityDraft), option("Normal", solver.QualityNormal), option("Fine: slowest", solver.QualityFine)),
		p.oneToOne("Always make the map one-to-one", solver.OneToOneOn),
		b.Text(theme.ColorNameWarning, p.slowness),
		kit.Fold("Advanced settings",
			setting(p, "Method", func(s *settings) *solver.Method { return &s.Method },
				option("Fast", solver.MethodFast), option("The paper's, as published", solver.MethodPaper),
				option("LP rounding, the paper's baseline", solver.MethodLPRounding)),
			setting(p, "Faces", func(s *settings) *int { return &s.Faces },
				append([]kit.Option[int]{{Label: "By the quality"}}, spelt(words.Thousands, 50, 100, 150, 200, 300, 500, 750, 1000, 2000, 4000, 8000)...)...),
			setting(p, "Energy", func(s *settings) *solver.Energy { return &s.Energy },
				option("Automatic: descriptors", solver.EnergyAuto), option("Elastic", solver.EnergyElastic)),
			setting(p, "Scale", func(s *settings) *solver.Scale { return &s.Scale },
				option("Automatic", solver.ScaleAuto), option("The models share units", solver.ScaleSame), option("Scale to equal area", solver.ScaleArea)),
			setting(p, "Patches", func(s *settings) *solver.Patches { return &s.Patches },
				option("Priced as unmatched", solver.PatchesUnmatched), option("Priced as surface, as in the paper", solver.PatchesSurface)),
			setting(p, "Time limit", func(s *settings) *time.Duration { return &s.TimeLimit },
				option("None", time.Duration(0)), option("5 seconds", 5*time.Second), option("15 seconds", 15*time.Second),
				option("30 seconds", 30*time.Second), option("2 minutes", 2*time.Minute), option("10 minutes", 10*time.Minute)),
			p.check("Both stand upright and face the same way", func(s *settings) *bool { return &s.Aligned }),
			p.check("Dense: one level over the whole product space", func(s *settings) *bool { return &s.Dense }),
			p.check("Do not refine the integer solution", func(s *settings) *bool { return &s.NoRefine }),
			p.oneToOne("Never make the map one-to-one", solver.OneToOneOff),
			kit.Field("Descriptors", b.Buttons(p.featuresCommand(project.A).Named("Load for A…"), p.featuresCommand(project.B).Named("Load for B…"))),
			b.Rows(p.featureRows),
		),
	)
}

// slowness warns of settings under which a match seems never to end. It stands outside the fold, which may be shut.
func (p *settingsPanel) slowness() string {
	const manyFaces, manyDenseFaces = 500, 2000
	s := p.key.settings
	if s.TimeLimit > 0 || (s.Method == solver.MethodFast || s.Faces < manyFaces) && (!s.Dense || s.Faces < manyDenseFaces) {
		return ""
	}
	return fmt.Sprintf("The whole product space at %s faces can take many minutes to solve. Fewer faces or a time limit end it sooner.", words.Thousands(s.Faces))
}

func option[T comparable](label string, value T) kit.Option[T] {
	return kit.Option[T]{Label: label, Value: value}
}

func spelt[T comparable](spell func(T) string, values ...T) []kit.Option[T] {
	options := make([]kit.Option[T], len(values))
	for i, value := range values {
		options[i] = option(spell(value), value)
	}
	return options
}

func setting[T comparable](p *settingsPanel, name string, field func(*project.Settings) *T, options ...kit.Option[T]) fyne.CanvasObject {
	return choiceField(p.binder, name, func() T { return *field(&p.key.settings) }, func(value T) {
		p.edit("Change "+name, func(s *project.State) { *field(&s.Settings) = value })
	}, options)
}

// choiceField is a named drop-down list. A value that the command line set, and that is not on offer, joins the list.
func choiceField[T comparable](b *kit.Binder, name string, get func() T, set func(T), options []kit.Option[T]) fyne.CanvasObject {
	return kit.Field(name, kit.Choice(b, func() []kit.Option[T] {
		if slices.ContainsFunc(options, func(o kit.Option[T]) bool { return o.Value == get() }) {
			return options
		}
		return append(slices.Clip(options), option(fmt.Sprint(get()), get()))
	}, get, set))
}

func (p *settingsPanel) check(label string, field func(*project.Settings) *bool) fyne.CanvasObject {
	on := func() bool { return *field(&p.key.settings) }
	return p.binder.Check(kit.Command{Label: label, Checked: on, Run: func() {
		p.edit("Change Setting", func(s *project.State) { *field(&s.Settings) = !on() })
	}})
}

// oneToOne is a tick for one choice. Without either, the map is made one-to-one where that is quick.
func (p *settingsPanel) oneToOne(label string, choice solver.OneToOne) fyne.CanvasObject {
	on := func() bool { return p.key.settings.OneToOne == choice }
	return p.binder.Check(kit.Command{Label: label, Checked: on, Run: func() {
		next := choice
		if on() {
			next = solver.OneToOneAuto
		}
		p.edit("Change Setting", func(s *project.State) { s.Settings.OneToOne = next })
	}})
}

func (p *settingsPanel) featureRows() []kit.Row {
	var rows []kit.Row
	for _, side := range sides {
		if features := p.state.Inputs[side].Features; len(features) > 0 {
			rows = append(rows, kit.Row{
				Text: "Your descriptors for " + side.String(), Detail: words.Thousands(len(features[0])) + " a vertex",
				Action: &kit.Command{Icon: theme.DeleteIcon(), Run: func() {
					p.edit("Remove Descriptors", func(s *project.State) { s.Inputs[side].Features = nil })
				}},
			})
		}
	}
	return rows
}

func (p *settingsPanel) featuresCommand(side project.Side) kit.Command {
	return kit.Command{Label: fmt.Sprintf("Descriptors of %s…", side), Enabled: p.isOpen(side), Run: func() {
		importFile(p.desk, chooser.Request{Title: "Load Descriptors", Extensions: []string{".npy"}},
			func(_ context.Context, s project.State, path string) ([][]float32, error) {
				return s.Inputs[side].ReadFeatures(path)
			},
			func(features [][]float32) {
				p.edit("Load Descriptors", func(s *project.State) { s.Inputs[side].Features = features })
			})
	}}
}
