//go:build !headless && linux

package window

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/assets"
	"meshmatch/solver"
)

var randomRuns = flag.Int("random-runs", 1, "how many seeded runs of random actions to make")

// action is something that a person could do at this moment.
type action struct {
	name string
	do   func()
}

// TestRandomActionsLeaveNoWorkBehind does not wait between actions, so that they meet work that is under way.
func TestRandomActionsLeaveNoWorkBehind(t *testing.T) {
	const steps = 60
	for seed := range *randomRuns {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			p, _ := openPair(t, [2]func() assets.Pair{partialExample, wholeExample}[seed%2], quickSettings)
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			p.do(func() { p.w.ask = func(chooser.Request, func(string)) {} })
			p.click("Match")
			p.click("Advanced settings")
			for range steps {
				p.do(func() {
					kinds := [][]action{p.controls(random), p.controls(random), menuActions(p.w.bar()), p.gestures(random)}
					if actions := kinds[random.IntN(len(kinds))]; len(actions) > 0 {
						chosen := actions[random.IntN(len(actions))]
						t.Log(chosen.name)
						chosen.do()
					}
					p.dismissDialogs()
				})
			}
			p.waitFor("all work to end, or to be offered for a cancel", func() bool {
				p.w.status.cancel()
				return p.w.tasks.Idle()
			})
		})
	}
}

func TestPuttingTheToolAwayCancelsItsRanking(t *testing.T) {
	p, _ := openPair(t, wholeExample, roughSettings)
	p.do(func() {
		p.w.toolbar.command(toolTriangle).Do()
		p.w.seed.set("Choose", &solver.Seed{FaceB: -1})
		p.w.toolbar.command(toolOrbit).Do()
	})
	p.settle()
	p.do(func() {
		if p.w.toolbar.command(toolTriangle).Do(); p.w.tasks.Shown() == nil {
			p.Error("the ranking ran to its end")
		}
	})
}

// dismissDialogs fails at one that reports a panic in the background.
func (p *person) dismissDialogs() {
	for overlays := p.w.window.Canvas().Overlays(); overlays.Top() != nil; overlays.Remove(overlays.Top()) {
		p.walk(func(object fyne.CanvasObject) {
			if text := textOf(object); strings.Contains(text, "fault in Meshmatch") {
				p.Error(text)
			}
		})
	}
}

func (p *person) controls(random *rand.Rand) (actions []action) {
	for _, item := range p.w.sidebar.tabs.Items {
		actions = append(actions, action{"tab " + item.Text, func() { p.w.sidebar.show(item.Text) }})
	}
	p.walk(func(object fyne.CanvasObject) {
		switch control := object.(type) {
		case *widget.Select:
			i := random.IntN(len(control.Options))
			actions = append(actions, action{"choose " + control.Options[i], func() { control.SetSelectedIndex(i) }})
		case *widget.Slider:
			actions = append(actions, action{"slide", func() { control.SetValue(control.Max * random.Float64()) }})
		case *widget.Button, *widget.Check, *kit.RowWidget:
			tap := &fyne.PointEvent{Position: fyne.NewPos(12, object.Size().Height/2)}
			actions = append(actions, action{"tap " + textOf(object), func() { object.(fyne.Tappable).Tapped(tap) }})
		}
	})
	return actions
}

// menuActions leaves out what would end the run, open larger models, or restyle the windows of other tests.
func menuActions(commands []kit.Command) (actions []action) {
	for _, c := range commands {
		switch {
		case c.Label == "File" || c.Label == "Theme":
		case c.Children != nil:
			actions = append(actions, menuActions(c.Children)...)
		case c.Run != nil:
			actions = append(actions, action{"menu " + c.Label + " " + string(c.Key), c.Do})
		}
	}
	return actions
}

func (p *person) gestures(random *rand.Rand) []action {
	view := p.w.stage.panes[random.IntN(len(sides))].view
	nearTheMiddle := func() fyne.PointEvent {
		return fyne.PointEvent{Position: fyne.NewPos(view.Size().Width*(0.4+0.2*random.Float32()), view.Size().Height*(0.2+0.5*random.Float32()))}
	}
	press := func(button desktop.MouseButton, drags int) func() {
		return func() {
			event := &desktop.MouseEvent{PointEvent: nearTheMiddle(), Button: button}
			view.MouseMoved(&desktop.MouseEvent{PointEvent: event.PointEvent})
			view.MouseDown(event)
			for range drags {
				view.Dragged(&fyne.DragEvent{PointEvent: nearTheMiddle()})
			}
			view.MouseUp(event)
		}
	}
	return []action{
		{"click", press(desktop.MouseButtonPrimary, 0)}, {"click", press(desktop.MouseButtonPrimary, 0)},
		{"right-click", press(desktop.MouseButtonSecondary, 0)}, {"drag", press(desktop.MouseButtonPrimary, 3)},
	}
}
