//go:build !headless && linux

package window

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/xscreen"
	"meshmatch/assets"
	"meshmatch/project"
	"meshmatch/solver"
)

// patience only bounds a hang. Every wait ends as soon as its condition holds.
const patience = 4 * time.Minute

// person works a real window with a real pointer and keyboard. Only the file dialog is stood in for.
// Its methods are for the test's goroutine, which may touch the workbench only through observe or do.
type person struct {
	testing.TB
	w *workbench
	// paths answers the next file dialogs.
	paths  []string
	closed bool
}

// openWindow opens one at half scale, as drawing is most of these tests' time under the race detector.
func openWindow(t *testing.T) *person {
	t.Helper()
	return openScaledWindow(t, "0.5")
}

func openScaledWindow(t testing.TB, scale string) *person {
	t.Helper()
	xscreen.Require(t)
	t.Setenv("FYNE_SCALE", scale)
	p, id := &person{TB: t}, uintptr(0)
	p.do(func() {
		p.w = newWorkbench(application)
		p.w.ask = func(_ chooser.Request, chosen func(string)) {
			path := p.paths[0]
			p.paths = p.paths[1:]
			chosen(path)
		}
		p.w.window.SetOnClosed(func() { p.closed = true })
		p.w.window.Show()
		p.w.window.(driver.NativeWindow).RunNative(func(native any) { id = native.(driver.X11WindowContext).WindowHandle })
	})
	t.Cleanup(func() {
		p.do(func() {
			if !p.closed {
				p.w.project = project.New(project.Setup{})
				p.w.document.quit()
			}
		})
		p.frames()
	})
	p.frames()
	p.xdotool("windowmove", id, 0, 0, "windowfocus", "--sync", id)
	return p
}

// openPair starts a window on a small example.
func openPair(t *testing.T, example func() assets.Pair, settings project.Settings) (*person, assets.Pair) {
	t.Helper()
	p, pair := openWindow(t), example()
	p.open(project.Setup{Settings: settings, Inputs: [2]project.Input{
		project.NewInput("a", pair.Models[project.A]), project.NewInput("b", pair.Models[project.B]),
	}})
	return p, pair
}

func (p *person) open(setup project.Setup) {
	p.do(func() { p.w.document.replace(project.New(setup)) })
	p.settle()
}

var (
	quickSettings = project.Settings{Quality: solver.QualityDraft, Faces: 100, NoRefine: true}
	// roughSettings do without the search, which takes seconds under the race detector. The match may be wrong.
	roughSettings = project.Settings{Quality: solver.QualityDraft, Faces: 50, NoRefine: true, Dense: true}
)

// Most tests do without loose pieces, as a shell around them takes seconds under the race detector.
var (
	wholeExample   = smallExample(assets.Options{OnePiece: true})
	partialExample = smallExample(assets.Options{Partial: true})
	piecedExample  = smallExample(assets.Options{})
)

func smallExample(options assets.Options) func() assets.Pair {
	options.Triangles = 1000
	return sync.OnceValue(func() assets.Pair { return assets.Generate(options) })
}

func writeExample(t *testing.T) (paths [2]string) {
	t.Helper()
	folder := t.TempDir()
	for side, m := range piecedExample().Models {
		paths[side] = filepath.Join(folder, fmt.Sprintf("model%d.obj", side))
		if _, err := (project.Setup{}).WriteModel(context.Background(), paths[side], m); err != nil {
			t.Fatal(err)
		}
	}
	return paths
}

func (p *person) do(f func()) { fyne.DoAndWait(f) }

func observe[V any](p *person, get func() V) (value V) {
	p.do(func() { value = get() })
	return value
}

func (p *person) state() project.State { return observe(p, func() project.State { return p.w.state }) }

// frames waits until the window has taken in all input sent so far, and has been laid out and painted.
// Fyne polls for input, ticks its animations and paints, in that order.
func (p *person) frames() {
	ticks, done := 0, make(chan struct{})
	clock := &fyne.Animation{Duration: patience, Tick: func(float32) {
		if ticks++; ticks == 3 {
			close(done)
		}
	}}
	p.do(clock.Start)
	<-done
	p.do(clock.Stop)
}

func (p *person) waitFor(what string, condition func() bool) {
	p.Helper()
	for deadline := time.Now().Add(patience); !observe(p, condition); p.frames() {
		if time.Now().After(deadline) {
			p.Fatalf("waited in vain for %s", what)
		}
	}
}

// settle waits until no work is under way.
func (p *person) settle() {
	p.Helper()
	p.waitFor("the work to end", func() bool { return p.closed || p.w.tasks.Idle() })
	p.frames()
}

func (p *person) xdotool(arguments ...any) {
	p.Helper()
	if err := screen.Send(arguments...); err != nil {
		p.Fatal(err)
	}
	p.frames()
}

func (p *person) moveTo(at fyne.Position) {
	scale := observe(p, func() float32 { return p.w.window.Canvas().Scale() })
	p.xdotool("mousemove", int(scale*at.X), int(scale*at.Y))
}

const leftButton, rightButton = 1, 3

func (p *person) clickAt(at fyne.Position, button int) {
	p.Helper()
	p.moveTo(at)
	p.xdotool("click", button)
	p.settle()
}

func (p *person) drag(path ...fyne.Position) {
	p.Helper()
	p.moveTo(path[0])
	p.xdotool("mousedown", leftButton)
	for _, at := range path[1:] {
		p.moveTo(at)
	}
	p.xdotool("mouseup", leftButton)
	p.settle()
}

func (p *person) press(keys string) {
	p.Helper()
	p.xdotool("key", keys)
	p.settle()
}

func (p *person) answerWith(paths ...string) { p.do(func() { p.paths = paths }) }

// walk visits what can be seen of the topmost dialog, or else of the window.
func (p *person) walk(visit func(fyne.CanvasObject)) {
	var descend func(fyne.CanvasObject)
	descend = func(object fyne.CanvasObject) {
		if !object.Visible() {
			return
		}
		visit(object)
		var children []fyne.CanvasObject
		switch parent := object.(type) {
		case *fyne.Container:
			children = parent.Objects
		case fyne.Widget:
			children = test.WidgetRenderer(parent).Objects()
		}
		for _, child := range children {
			descend(child)
		}
	}
	if top := p.w.window.Canvas().Overlays().Top(); top != nil {
		descend(top)
	} else {
		descend(p.w.window.Content())
	}
}

func textOf(object fyne.CanvasObject) string {
	switch o := object.(type) {
	case *widget.Button:
		return o.Text
	case *dialogButton:
		return o.Text
	case *widget.Check:
		return o.Text
	case *widget.Entry:
		return cmp.Or(o.Text, o.PlaceHolder)
	case *widget.RichText:
		return o.String()
	case *kit.RowWidget:
		return o.Text
	}
	return ""
}

// find returns where the first control with a text lies.
func (p *person) find(text string) fyne.Position {
	p.Helper()
	var found []fyne.Position
	p.do(func() {
		p.walk(func(object fyne.CanvasObject) {
			if _, tappable := object.(fyne.Tappable); tappable && textOf(object) == text {
				found = append(found, application.Driver().AbsolutePositionForObject(object).AddXY(12, object.Size().Height/2))
			}
		})
	})
	if found == nil {
		p.Fatalf("the window offers no %q; it says %q", text, p.read())
	}
	return found[0]
}

func (p *person) click(text string) {
	p.Helper()
	p.clickAt(p.find(text), leftButton)
}

func (p *person) showTab(name string) {
	p.do(func() {
		p.w.sidebar.tabs.SelectIndex(slices.IndexFunc(p.w.sidebar.tabs.Items, func(item *container.TabItem) bool { return item.Text == name }))
	})
	p.settle()
}

// read returns all the text that can be seen.
func (p *person) read() string {
	var texts []string
	p.do(func() { p.walk(func(object fyne.CanvasObject) { texts = append(texts, textOf(object)) }) })
	return strings.Join(slices.DeleteFunc(texts, func(text string) bool { return text == "" }), " | ")
}

func (p *person) expect(text string) {
	p.Helper()
	if seen := p.read(); !strings.Contains(seen, text) {
		p.Fatalf("the window does not say %q; it says %q", text, seen)
	}
}

// locate returns where in the window a point of a model is drawn, and whether it can be seen.
func (p *person) locate(side project.Side, point r3.Vec) (at fyne.Position, visible bool) {
	p.do(func() {
		view := p.w.stage.panes[side].view
		at, visible = view.Locate(point)
		at = at.Add(application.Driver().AbsolutePositionForObject(view))
	})
	return at, visible
}

// facing returns how squarely each vertex of a model faces the viewer.
func (p *person) facing(side project.Side) []float64 {
	m := p.state().Inputs[side].Model
	camera := observe(p, func() [2]r3.Rotation {
		c := p.w.stage.panes[side].camera
		return [2]r3.Rotation{c.Stance, r3.NewRotation(c.Yaw, r3.Vec{Y: 1})}
	})
	cosines := make([]float64, len(m.Vertices))
	for v, normal := range m.VertexNormals() {
		cosines[v] = camera[1].Rotate(camera[0].Rotate(normal)).Z
	}
	return cosines
}

// plainPair returns the most central true partners that can both be clicked, and where they are drawn.
func (p *person) plainPair(pair assets.Pair) (pin solver.Pin, onA, onB fyne.Position) {
	p.Helper()
	const squarely = 0.85
	facingA, facingB := p.facing(project.A), p.facing(project.B)
	a, truth := pair.Models[project.A], slices.Clone(pair.Truth)
	centre := a.Bounds().Center()
	offCentre := func(known [2]int) float64 { return r3.Norm(r3.Sub(a.Vertices[known[0]], centre)) }
	slices.SortStableFunc(truth, func(x, y [2]int) int { return cmp.Compare(offCentre(x), offCentre(y)) })
	for _, known := range truth {
		if pin = (solver.Pin{A: known[0], B: known[1]}); pin.B >= 0 && min(facingA[pin.A], facingB[pin.B]) > squarely {
			onA, seenA := p.locate(project.A, a.Vertices[pin.A])
			onB, seenB := p.locate(project.B, pair.Models[project.B].Vertices[pin.B])
			if seenA && seenB {
				return pin, onA, onB
			}
		}
	}
	p.Fatal("no pair of partners can be seen")
	return pin, onA, onB
}
