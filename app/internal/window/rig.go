//go:build !headless

package window

import (
	"context"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
	"meshmatch/render/model"
)

// rigPanel chooses what a transfer carries besides textures, and tries that out on both models.
// They move only while it is open, so that no tool meets a posed model.
type rigPanel struct {
	*session
	player
	stage   *stage
	texture *texturePanel
	tab     tab

	reading [2]task.Memo[*model.Model, *project.Motion]
	// own holds what moves each side's model as its file has it, or nil.
	own [2]*project.Motion
}

func newRigPanel(session *session, stage *stage, texture *texturePanel, tab tab) *rigPanel {
	r := &rigPanel{session: session, stage: stage, texture: texture, tab: tab}
	r.player = player{runner: r.tasks, show: stage.hurry}
	return r
}

func (r *rigPanel) reset() {
	r.pause()
	r.own, r.pose = [2]*project.Motion{}, pose{}
	for side := range r.reading {
		r.reading[side].Forget()
	}
}

func (r *rigPanel) active() bool { return r.tab.isOpen() }

// update tells the player what each view shows now.
func (r *rigPanel) update() {
	var actors [2]actor
	for side, p := range r.stage.panes {
		input := p.input()
		if r.own[side] = nil; !r.active() || p.geometry == nil {
			continue
		}
		r.own[side], _ = r.reading[side].Get(r.tasks, input.Model, "", func(ctx context.Context, _ task.Report) (*project.Motion, error) {
			return input.Motion(ctx)
		})
		if made := r.texture.latest; r.texture.previewing() && p.side == r.texture.target() && made != nil && made.motion != nil {
			actors[side] = actor{made.motion, p.unposed()}
		} else if p.look.surface == nil && r.own[side] != nil {
			actors[side] = actor{r.own[side], p.unposed()}
		}
		if rest := actors[side]; rest.motion != nil && len(rest.surface.Mesh().Vertices) != rest.motion.Vertices() {
			actors[side] = actor{} // the preview is of other settings, and about to be replaced
		}
	}
	r.cast(actors)
}

func (r *rigPanel) build(b *kit.Binder) fyne.CanvasObject {
	type settings = project.TransferSettings
	t := r.texture
	textures := t.flag("Textures", func(s *settings) *bool { return &s.NoTextures })
	textures.Checked = not(textures.Checked)
	tick := func(c kit.Command) fyne.CanvasObject { return container.NewHBox(b.Check(c)) }
	transfer := b.Button(kit.Command{Label: "Transfer", Enabled: t.possible, Run: t.showPreview})
	transfer.Importance = widget.HighImportance
	animations, shapes := r.names((*project.Motion).Animations), r.names((*project.Motion).BlendShapes)
	return container.NewVBox(
		b.Rows(r.facts),
		widget.NewSeparator(),
		t.direction(b),
		kit.Field("Carry", container.NewVBox(
			tick(textures),
			tick(t.flag("Skeleton, weights and animations", func(s *settings) *bool { return &s.Skin })),
			tick(t.flag("Blend shapes", func(s *settings) *bool { return &s.Morphs })))),
		container.NewGridWithRows(1, transfer, b.Button(t.exportCommand().Named("Export Model…"))),
		b.When(func() bool { return len(animations()) > 1 },
			widget.NewSeparator(),
			kit.Field("Animation", kit.Choice(b, animations, func() string { return r.pose.animation }, r.chooseAnimation)),
			container.NewBorder(nil, nil, b.Button(r.playCommand()), nil, r.buildTimeline(b))),
		b.When(func() bool { return len(shapes()) > 1 },
			widget.NewSeparator(),
			kit.Field("Blend shape", kit.Choice(b, shapes, func() string { return r.pose.shape }, r.chooseShape)),
			b.When(func() bool { return r.pose.shape != "" }, kit.Field("Weight", b.Slider(0, 1, func() float64 { return r.pose.weight }, r.setWeight)))),
		b.Text(kit.Muted, t.advice),
		b.Text(theme.ColorNameWarning, r.warnings),
	)
}

// names lists the animations or the blend shapes of both models, the source's first.
func (r *rigPanel) names(of func(*project.Motion) []string) func() []kit.Option[string] {
	return func() []kit.Option[string] {
		options := []kit.Option[string]{{Label: "None"}}
		for _, side := range []project.Side{r.state.Transfer.Source, r.texture.target()} {
			if motion := r.actors[side].motion; motion != nil {
				for _, name := range of(motion) {
					if !slices.Contains(options, option(name, name)) {
						options = append(options, option(name, name))
					}
				}
			}
		}
		return options
	}
}

func (r *rigPanel) chooseAnimation(name string) {
	r.pause()
	if r.pose.animation, r.pose.seconds = name, 0; name != "" {
		r.play()
	}
	r.refresh()
}

func (r *rigPanel) chooseShape(name string) {
	r.pose.shape, r.pose.weight = name, 1
	r.refresh()
}

func (r *rigPanel) setWeight(weight float64) {
	r.pose.weight = weight
	r.advance()
}

func (r *rigPanel) playCommand() kit.Command {
	label := func() string {
		if r.playing() {
			return "Pause"
		}
		return "Play"
	}
	return kit.Command{Relabel: label, Enabled: func() bool { return r.pose.animation != "" }, Run: func() {
		if r.playing() {
			r.pause()
		} else {
			r.play()
		}
		r.refresh()
	}}
}

// buildTimeline makes a slider that follows the animation. Moving it by hand pauses that.
func (r *rigPanel) buildTimeline(b *kit.Binder) fyne.CanvasObject {
	timeline := b.Slider(0, 1, r.share, func(share float64) {
		if r.pose.seconds = share * r.length(); r.playing() {
			r.pause()
			r.refresh()
		}
		r.advance()
	})
	r.ticked = func() {
		timeline.Value = r.share()
		timeline.Refresh()
	}
	return timeline
}

func (r *rigPanel) facts() (rows []kit.Row) {
	for side, motion := range r.own {
		if motion != nil {
			rows = append(rows, kit.Row{Text: project.Side(side).String() + " has", Detail: describeMotion(motion)})
		}
	}
	return rows
}

func describeMotion(motion *project.Motion) string {
	var has []string
	if motion.HasSkeleton() {
		has = append(has, "a skeleton")
	}
	if count := len(motion.Animations()); count > 0 {
		has = append(has, words.Count(count, "animation"))
	}
	if count := len(motion.BlendShapes()); count > 0 {
		has = append(has, words.Count(count, "blend shape"))
	}
	if has == nil {
		return "no rig"
	}
	return strings.Join(has, ", ")
}

func (r *rigPanel) warnings() string {
	for side := range r.reading {
		if err := r.reading[side].Err(); err != nil {
			return words.Sentence(err.Error())
		}
	}
	return r.texture.warnings()
}
