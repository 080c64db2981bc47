//go:build !headless && linux

package window

import (
	"math"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/viewport"
	"meshmatch/assets"
	"meshmatch/project"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// expectPinAt looks where an end of the first pin is drawn. A pixel is two points wide.
func (p *person) expectPinAt(side project.Side, want fyne.Position) {
	p.Helper()
	state := p.state()
	if len(state.SurfacePins) == 0 {
		p.Fatalf("there is no pin; the window says %q", p.read())
	}
	if at, _ := p.locate(side, state.Inputs[side].Model.Position(*endOf(&state.SurfacePins[0], side))); viewport.Distance(at, want) > 4 {
		p.Fatalf("the pin's end on %s is drawn at %v, want %v", side, at, want)
	}
}

func TestPinsAndCurvesAreMadeMovedMirroredAndDeleted(t *testing.T) {
	p, figure := openWindow(t), &model.Model{Mesh: &mesh.Mesh{Vertices: armouredFigure().Vertices[:8], Faces: armouredFigure().Faces[:12]}}
	p.open(project.Setup{Inputs: [2]project.Input{project.NewInput("a", figure), project.NewInput("b", figure)}})
	p.press("1")
	box := figure.Bounds()
	chest := r3.Vec{X: 3, Y: 5, Z: 2}
	onA, _ := p.locate(project.A, chest)
	onB, _ := p.locate(project.B, chest)
	p.click(toolPin)
	p.clickAt(onB, leftButton)
	p.clickAt(onA, leftButton)
	p.drag(onA, onA.AddXY(0, 12))
	p.expectPinAt(project.A, onA.AddXY(0, 12))
	p.expectPinAt(project.B, onB)
	p.clickAt(onB, rightButton)
	if pins := p.state().SurfacePins; len(pins) != 0 {
		t.Fatalf("a right click leaves %v", pins)
	}
	for _, keys := range []string{"ctrl+z", "ctrl+z", "ctrl+z", "ctrl+y", "ctrl+shift+z", "ctrl+z"} {
		p.press(keys)
	}
	p.expectPinAt(project.A, onA)

	p.press("r")
	p.click("Add Missing Twins")
	p.drag(onA, onA.AddXY(0, 12))
	p.press("c")
	p.drag(onA.AddXY(0, 30), onA.AddXY(0, 40), onA.AddXY(-4, 50))
	p.drag(onB.AddXY(0, 30), onB.AddXY(0, 50))
	state := p.state()
	if len(state.SurfacePins) != 2 || len(state.Curves) != 2 {
		t.Fatalf("there are %d pins and %d curves; the window says %q", len(state.SurfacePins), len(state.Curves), p.read())
	}
	for _, twins := range [][2]mesh.SurfacePoint{{state.SurfacePins[0].A, state.SurfacePins[1].A}, {state.Curves[0].B[2], state.Curves[1].B[2]}} {
		left, right := figure.Position(twins[0]), figure.Position(twins[1])
		if right.X = 2*box.Center().X - right.X; r3.Norm(r3.Sub(left, right)) > 1e-9 {
			t.Errorf("%v is not the mirror image of %v", figure.Position(twins[1]), left)
		}
	}
	p.clickAt(onB.AddXY(0, 40), rightButton)
	if curves := p.state().Curves; len(curves) != 1 {
		t.Errorf("a right click leaves %d curves", len(curves))
	}
}

// twins is one figure twice, which even a rough match gets right.
func twins() (pair assets.Pair) {
	figure := wholeExample().Models[project.A]
	pair.Models = [2]*model.Model{figure, figure}
	for v := range figure.Vertices {
		pair.Truth = append(pair.Truth, [2]int{v, v})
	}
	return pair
}

func TestADragShowsAtOnceAndSettlesAsTheCommandLineWould(t *testing.T) {
	p, pair := openPair(t, twins, roughSettings)
	p.do(func() { p.w.edit("Size", func(s *project.State) { s.Transfer.Size = project.MinTextureSize }) })
	p.click("Match")
	p.press("ctrl+t")
	first := p.state().Run()
	picture := func() string { return string(p.w.stage.panes[project.B].view.Photograph(0.3)().Pix) }
	p.press("p")
	p.press("m") // so that only the texture can change the picture
	before := observe(p, picture)
	_, _, onB := p.plainPair(pair)
	p.moveTo(onB)
	p.xdotool("mousedown", leftButton)
	p.moveTo(onB.SubtractXY(0, 40))
	p.settle()
	halfway := observe(p, picture)
	p.moveTo(onB.SubtractXY(0, 16))
	p.settle()
	if now := observe(p, picture); halfway == before || now == halfway || len(p.state().SurfacePins) > 0 {
		t.Error("the preview does not follow the hand, or the drag is an edit before it ends")
	}
	p.xdotool("mouseup", leftButton)
	p.settle()
	p.expectPinAt(project.B, onB.SubtractXY(0, 16))

	state := p.state()
	path := filepath.Join(t.TempDir(), "pins.txt")
	p.answerWith(path)
	p.click("Export…")
	setup, err := first.Setup.WithPinsFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want, err := setup.Match(t.Context(), project.Control{})
	if err != nil || !slices.Equal(want.Result.BToA, state.Run().Result.BToA) || !slices.Equal(want.Result.AToB, state.Run().Result.AToB) {
		t.Errorf("the settled map is not that of the exported pins: %v", err)
	}
	p.press("ctrl+z")
	if state := p.state(); state.Run() != first || len(state.SurfacePins) > 0 {
		t.Errorf("one undo leaves %d runs and %d pins", len(state.Runs), len(state.SurfacePins))
	}
}

func TestBIsTurnedBackAfterAWrongMatch(t *testing.T) {
	p, figure := openWindow(t), wholeExample().Models[project.A]
	p.open(project.Setup{Inputs: [2]project.Input{project.NewInput("a", figure), project.NewInput("b", figure)}})
	right, sideways, locator := figure.VertexPoints(), figure.VertexPoints(), mesh.NewLocator(figure.Mesh)
	centre := figure.Bounds().Center()
	for v, place := range figure.Vertices {
		sideways[v] = locator.Nearest(r3.Add(centre, r3.Rotate(r3.Sub(place, centre), math.Pi/2, r3.Vec{Z: 1})), nil)
	}
	for i, images := range [][]mesh.SurfacePoint{sideways, right} {
		p.do(func() {
			p.w.explain("Add", p.w.project.AddRun(&project.Run{Setup: p.w.state.Setup, Imported: "map", Result: &solver.Result{AToB: images, BToA: images}}))
			p.w.refresh()
			if up := p.w.stage.panes[project.B].camera.Up(); up.Y > 0.99 != (i == 1) {
				t.Errorf("after match %d, %v is up", i+1, up)
			}
		})
	}
}

func TestACurveTakesTheDirectionAndStartOfItsPartner(t *testing.T) {
	figure := wholeExample().Models[project.A].Mesh
	var loop []mesh.SurfacePoint
	for _, face := range []int{0, 100, 200, 300, 400, 0} {
		loop = append(loop, mesh.SurfacePoint{Face: face, Weights: [3]float64{1}})
	}
	for _, c := range [][2][]mesh.SurfacePoint{
		{{loop[2], loop[1], loop[0]}, loop[:3]},
		{{loop[2], loop[1], loop[0], loop[4], loop[3], loop[2]}, loop},
	} {
		if got := alignedWith(figure, c[0], c[1]); !slices.Equal(got, c[1]) {
			t.Errorf("got %v, want %v", got, c[1])
		}
	}
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // cannot fail for the process itself
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkDragInTheWindow times each move of a pin until the screen shows the texture through the new map, with OpenGL in software.
func BenchmarkDragInTheWindow(b *testing.B) {
	p, pair := openScaledWindow(b, "1"), assets.Generate(assets.Options{Triangles: 37_500})
	p.open(project.Setup{Inputs: [2]project.Input{project.NewInput("a", pair.Models[project.A]), project.NewInput("b", pair.Models[project.B])}})
	p.click("Match")
	p.press("ctrl+t")
	p.press("p")
	_, _, onB := p.plainPair(pair)
	p.moveTo(onB)
	p.xdotool("mousedown", leftButton)
	view, live := p.w.stage.panes[project.B].view, p.w.live
	centre := observe(p, func() fyne.Position { return onB.Subtract(application.Driver().AbsolutePositionForObject(view)) })
	var times []time.Duration
	spent := processorTime()
	for i := 0; b.Loop(); i++ {
		var begun time.Time
		earlier, ticksSince, painted := observe(p, func() *forecast { return live.shown }), 0, make(chan struct{})
		// Fyne ticks and then paints, so the second tick after a new forecast comes once that is on the screen.
		watch := &fyne.Animation{Duration: patience, Tick: func(float32) {
			if live.shown != earlier && !live.correcting {
				if ticksSince++; ticksSince == 2 {
					times = append(times, time.Since(begun))
					close(painted)
				}
			}
		}}
		p.do(func() {
			begun = time.Now()
			view.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: centre.SubtractXY(0, float32(10+3*(i%12)))}})
			watch.Start()
		})
		<-painted
		p.do(watch.Stop)
	}
	b.ReportMetric((processorTime()-spent).Seconds()*1000/float64(b.N), "cpu-ms/op")
	p.do(func() { p.w.toolbar.tool.giveUp() })
	p.xdotool("mouseup", leftButton)
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(times[len(times)-1].Seconds()*1000, "worst-ms")
	b.ReportMetric(float64(len(pair.Models[project.B].Faces)), "triangles-of-the-smaller")
}
