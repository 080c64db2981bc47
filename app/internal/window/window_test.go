//go:build !headless && linux

package window

import (
	"context"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/storage"
	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/viewport"
	"meshmatch/assets"
	"meshmatch/project"
	"meshmatch/render"
	"meshmatch/solver"
)

func TestFromOpenToExport(t *testing.T) {
	p, models, folder := openWindow(t), writeExample(t), t.TempDir()
	p.expect("Drop model A here")
	p.answerWith(models[project.A])
	p.click("Open A…")
	p.do(func() { p.w.document.drop(fyne.NewPos(700, 300), []fyne.URI{storage.NewFileURI(models[project.B])}) })
	p.settle()
	p.do(func() { p.w.edit("Settings", func(s *project.State) { s.Settings = quickSettings }) })
	p.click("Match")
	p.expect(headlines[p.state().Run().Result.Verdict] + " | " + p.state().Run().Result.Reason)
	if seen := p.read(); strings.Contains(seen, "Lower bound") {
		t.Errorf("the figures are not folded away: %q", seen)
	}
	p.click("Figures")
	p.expect("Lower bound")

	p.answerWith(folder)
	p.click("Export Match…")
	p.click("Choose Folder…")
	run := p.state().Run()
	var want strings.Builder
	for _, image := range run.Result.AToB {
		fmt.Fprintln(&want, run.Setup.Inputs[project.B].Model.NearestVertex(image))
	}
	if got, err := os.ReadFile(filepath.Join(folder, "a_to_b.txt")); err != nil || string(got) != want.String() {
		t.Errorf("the exported map is not the one shown: %v", err)
	}

	checkHover(p)
	checkMorph(p)
	checkOverlays(p, folder)
	checkTransfer(p, folder)
	checkEvaluation(p, folder)
	checkDroppedImage(p, filepath.Join(folder, "view.png"))
}

func checkDroppedImage(p *person, path string) {
	before := p.state().Inputs[project.A].Model
	p.do(func() { p.w.document.drop(fyne.NewPos(200, 300), []fyne.URI{storage.NewFileURI(path)}) })
	p.settle()
	if after := p.state().Inputs[project.A].Model; after.Mesh != before.Mesh || !slices.Contains(after.Inputs(), path) {
		p.Errorf("a dropped image does not become the texture of A; the window says %q", p.read())
	}
}

func checkHover(p *person) {
	pin, onA, _ := p.plainPair(piecedExample())
	state := p.state()
	want, _ := p.locate(project.B, state.Inputs[project.B].Model.Position(state.Run().Result.AToB[pin.A]))
	p.moveTo(onA)
	var dots []fyne.Position
	p.do(func() {
		p.walk(func(object fyne.CanvasObject) {
			if spot, ok := object.(*canvas.Circle); ok {
				dots = append(dots, application.Driver().AbsolutePositionForObject(spot).AddXY(spot.Size().Width/2, spot.Size().Height/2))
			}
		})
	})
	if !slices.ContainsFunc(dots, func(dot fyne.Position) bool { return viewport.Distance(dot, want) < 8 }) {
		p.Errorf("the partner lies at %v, and there are dots at %v", want, dots)
	}
}

// checkMorph makes sure that A moves, and that all edges of an eye grow by one factor.
func checkMorph(p *person) {
	p.do(func() { p.w.stage.setMorph(1) })
	p.frames()
	p.settle()
	p.do(func() {
		view := p.w.stage.panes[project.A]
		rest, morphed := view.framed, view.placed()
		eye := slices.IndexFunc(view.anatomy.Parts, func(part solver.Part) bool { return part.Role == solver.PartCarried })
		if p.w.stage.setMorph(0); eye < 0 || morphed == rest {
			p.Errorf("part %d is carried, and A has moved: %v", eye, morphed != rest)
			return
		}
		var factors []float64
		for _, f := range view.anatomy.Parts[eye].Faces {
			from, to := rest.Faces[f][0], rest.Faces[f][1]
			factors = append(factors, r3.Norm(r3.Sub(morphed.Vertices[from], morphed.Vertices[to]))/r3.Norm(r3.Sub(rest.Vertices[from], rest.Vertices[to])))
		}
		if least, most := slices.Min(factors), slices.Max(factors); most > 1.01*least {
			p.Errorf("the morph stretches the edges of an eye by %.2f to %.2f", least, most)
		}
	})
	p.settle()
}

// checkOverlays saves the view of the correspondence, and makes sure that each other overlay looks different.
func checkOverlays(p *person, folder string) {
	path := filepath.Join(folder, "view.png")
	p.answerWith(path)
	p.press("F12")
	file, err := os.Open(path)
	if err != nil {
		p.Fatal(err)
	}
	defer file.Close()
	if size, err := png.DecodeConfig(file); err != nil || size.Width < 1000 {
		p.Errorf("the saved view is %d wide: %v", size.Width, err)
	}
	seen := map[string]string{}
	for _, overlay := range observe(p, func() []render.Overlay { return p.w.stage.overlays() }) {
		if overlay.Compute == nil {
			continue
		}
		p.do(func() { p.w.stage.show(overlay.Name) })
		p.settle()
		picture := observe(p, func() string { return string(p.w.stage.panes[project.B].view.Photograph(0.2)().Pix) })
		if other, same := seen[picture]; same {
			p.Errorf("%s looks like %s", overlay.Name, other)
		}
		seen[picture] = overlay.Name
	}
	if len(seen) < 6 {
		p.Errorf("only %d overlays are on offer", len(seen))
	}
}

func checkTransfer(p *person, folder string) {
	p.do(func() { p.w.edit("Size", func(s *project.State) { s.Transfer.Size = project.MinTextureSize * 4 }) })
	p.press("ctrl+t")
	p.expect("This is a preview")
	path := filepath.Join(folder, "textured.glb")
	p.answerWith(path)
	p.press("ctrl+e") // what is shown
	exported, err := project.ReadInput(context.Background(), path)
	if err != nil {
		p.Fatal(err)
	}
	if len(exported.Model.Images()) == 0 || len(exported.Model.Faces) != len(p.state().Inputs[project.B].Model.Faces) {
		p.Error("the exported model is not B with a texture")
	}
}

// checkEvaluation takes the exported map for the truth and for another tool's map, so there is no error.
func checkEvaluation(p *person, folder string) {
	path := filepath.Join(folder, "a_to_b.txt")
	p.showTab(tabEvaluate)
	p.answerWith(path, path)
	p.click("Load Map…")
	p.click("Load…")
	p.do(func() {
		if found := p.w.evaluation.current(); found == nil || found.Error != 0 || len(p.w.evaluation.plotted) != 2 || p.w.stage.shown().Name != showError {
			p.Errorf("the score is %v with %d curves, under %s", found, len(p.w.evaluation.plotted), p.w.stage.shown().Name)
		}
	})
}

func TestGuidedWorkIsAsItWasAfterReopening(t *testing.T) {
	p, pair := openPair(t, wholeExample, roughSettings)
	pin, onA, _ := p.plainPair(pair)
	p.click(toolTriangle)
	p.expect("The solver's choice")
	p.clickAt(onA, leftButton)
	p.click("Partner 1")
	if seed := p.state().Seed; seed == nil || seed.FaceB < 0 || !slices.Contains(pair.Models[project.A].Faces[seed.FaceA][:], pin.A) {
		t.Fatalf("the initial triangle is %v, and not at vertex %d", seed, pin.A)
	}

	p.moveTo(onA)
	p.press("1")
	p.press("p")
	pin, onA, onB := p.plainPair(pair)
	p.clickAt(onA, leftButton)
	p.clickAt(onB, leftButton)
	p.click("Match")
	matched := p.state()
	if len(matched.SurfacePins) != 1 || matched.Run() == nil {
		t.Fatalf("the pins are %v, want %v; the window says %q", matched.SurfacePins, pin, p.read())
	}
	if got := pair.Models[project.B].NearestVertex(matched.Run().Result.AToB[pin.A]); got != pin.B {
		t.Errorf("the pinned vertex maps to %d, not %d", got, pin.B)
	}

	// The second match is given so much to do that it cannot end before the cancel.
	p.do(func() {
		p.w.edit("Settings", func(s *project.State) { s.Settings.Method, s.Settings.Faces = solver.MethodPaper, 500 })
	})
	p.showTab(tabMatch)
	p.expect("can take many minutes")
	p.xdotool("key", "ctrl+Return")
	p.click("Cancel")
	p.expect("cancelled")
	p.press("ctrl+z")
	if state := p.state(); len(state.Runs) != 1 || state.Settings != roughSettings {
		t.Fatalf("after a cancel and an undo there are %d runs, with %+v", len(state.Runs), state.Settings)
	}

	p.press("o")
	p.drag(onA, onA.AddXY(60, 10))
	p.press("w")
	path, view := filepath.Join(t.TempDir(), "work.mmproj"), observe(p, func() project.View { return p.w.stage.view() })
	p.press("ctrl+q")
	p.answerWith(path)
	p.click("Save")
	p.waitFor("the window to close", func() bool { return p.closed })

	p = openWindow(t)
	p.do(func() { p.w.document.recentCommands()[0].Do() })
	p.settle()
	reopened := p.state()
	if reopened.Run() == nil {
		t.Fatalf("the match is gone; the window says %q", p.read())
	}
	for what, difference := range map[string]string{
		"pins":     cmp.Diff(matched.SurfacePins, reopened.SurfacePins),
		"triangle": cmp.Diff(matched.Seed, reopened.Seed),
		"settings": cmp.Diff(matched.Settings.WithDefaults(), reopened.Settings.WithDefaults()),
		"map":      cmp.Diff(matched.Run().Result.AToB, reopened.Run().Result.AToB),
		"view":     cmp.Diff(view, observe(p, func() project.View { return p.w.stage.view() })),
		"title":    cmp.Diff("work.mmproj - Meshmatch", observe(p, p.w.window.Title)),
	} {
		if difference != "" {
			t.Errorf("%s changed:\n%s", what, difference)
		}
	}

	p.do(func() {
		for _, side := range sides {
			p.w.explain("Open", p.w.project.SetInput(side, project.NewInput("other", armouredFigure())))
		}
		p.w.refresh()
	})
	p.press("ctrl+s")
	p.expect("Replace the earlier project?")
}

func TestPaintedFacesStayUnmatched(t *testing.T) {
	p, pair := openPair(t, partialExample, quickSettings)
	a := pair.Models[project.A]
	_, onA, _ := p.plainPair(pair)
	p.click(toolBrush)
	p.drag(onA, onA.AddXY(0, -20), onA.AddXY(10, -20), onA.AddXY(10, 0))
	brushed := p.state().Inputs[project.A].Marks.Faces
	p.press("l")
	p.drag(onA.AddXY(-25, -25), onA.AddXY(25, -25), onA.AddXY(25, 25), onA.AddXY(-25, 25))
	if painted := p.state().Inputs[project.A].Marks.Faces; len(brushed) == 0 || len(painted) <= len(brushed) {
		t.Fatalf("the brush paints %d faces, and the lasso makes that %d", len(brushed), len(painted))
	}
	p.press("ctrl+z")

	p.press("h")
	holes := observe(p, func() []solver.Hole { return p.w.holes.of(project.B) })
	p.click(observe(p, func() string { return p.w.holes.rows(project.B)[0].Text }))
	onLoop, visible := p.locate(project.B, pair.Models[project.B].Vertices[holes[0].Loop[0]])
	if !visible {
		t.Fatal("choosing a loop in the list does not turn the view to it")
	}
	for _, want := range []solver.HoleKind{solver.HoleGap, solver.HoleMissing} {
		p.clickAt(onLoop, leftButton)
		if got := p.state().Inputs[project.B].Marks.Loops[holes[0].Vertex]; got != want {
			t.Fatalf("a click marks the loop %q, want %q", got, want)
		}
	}

	p.do(func() { p.w.stage.panes[project.B].Steer(func(c *render.Camera) { c.Orbit(math.Pi, -2*c.Pitch) }) })
	p.settle()
	if onLoop, visible = p.locate(project.B, pair.Models[project.B].Vertices[holes[0].Loop[0]]); visible {
		t.Fatal("the loop can be seen from behind")
	}
	p.clickAt(onLoop.SubtractXY(0, render.LabelLift), leftButton)
	if got := p.state().Inputs[project.B].Marks.Loops[holes[0].Vertex]; got != solver.HoleGap {
		t.Fatalf("a click on the badge of a hidden loop leaves it %q", got)
	}
	p.press("ctrl+z")

	p.click("Match")
	run := p.state().Run()
	if run == nil || !run.Result.Consistent || run.Result.Measures.OverlapA < 0.3 {
		t.Fatalf("there is no match; the window says %q", p.read())
	}
	onKept := map[int]bool{}
	for f, face := range a.Faces {
		for _, v := range face {
			onKept[v] = onKept[v] || !slices.Contains(brushed, f)
		}
	}
	inside := 0
	for v, kept := range onKept {
		if inside++; kept {
			inside--
		} else if run.Result.AToB[v].Exists() {
			t.Errorf("vertex %d lies within the painted faces, but has a partner", v)
		}
	}
	for v, image := range run.Result.BToA {
		if slices.Contains(brushed, image.Face) {
			t.Errorf("vertex %d of B lands on a painted face", v)
		}
	}
	if inside == 0 {
		t.Error("no vertex lies within the painted faces")
	}
}

func TestBadFilesAreExplainedAndCostNoWork(t *testing.T) {
	p, _ := openPair(t, wholeExample, roughSettings)
	p.do(func() {
		p.w.edit("Add Pin", func(s *project.State) { s.Pins = []solver.Pin{{A: 1, B: 2}, {A: 1, B: 9}} })
	})
	p.showTab(tabGuide)
	p.expect("Pins 1 and 2 contradict each other")
	for keys, name := range map[string]string{"ctrl+1": "cut.off", "ctrl+o": "damaged.mmproj"} {
		path := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(path, []byte("OFF\n8 12 0\n0 0"), 0o600); err != nil {
			t.Fatal(err)
		}
		p.answerWith(path)
		p.press(keys)
		p.expect(name)
		p.press("Return")
	}
	p.press("ctrl+n")
	p.expect("Save the changes?")
	p.clickAt(fyne.NewPos(100, 600), leftButton)
	p.press("Escape")
	p.expect("Pins 1 and 2")
	if title := observe(p, p.w.window.Title); len(p.state().Pins) != 2 || title != "*Untitled - Meshmatch" {
		t.Errorf("%d pins are left, under the title %q", len(p.state().Pins), title)
	}
}

func TestWorkIsOfferedAgainAfterACrash(t *testing.T) {
	p, _ := openPair(t, wholeExample, roughSettings)
	pins := []solver.Pin{{A: 3, B: 4}}
	p.do(func() {
		p.w.edit("Add Pin", func(s *project.State) { s.Pins = pins })
		p.w.document.autosave()
	})
	p.settle()
	// A copy of the window's folder is what a crash leaves: the same files, but no lock held on them.
	crashed := t.TempDir()
	if err := os.CopyFS(crashed, os.DirFS(os.Getenv("XDG_CONFIG_HOME"))); err != nil {
		t.Fatal(err)
	}
	t.Setenv("XDG_CONFIG_HOME", crashed)
	p = openWindow(t)
	p.do(p.w.document.offerRecovery)
	p.settle()
	p.click("Recover")
	if title := observe(p, p.w.window.Title); !slices.Equal(p.state().Pins, pins) || !strings.HasPrefix(title, "*") {
		t.Errorf("the pins are %v, under the title %q", p.state().Pins, title)
	}
}

// BenchmarkOrbitInTheWindow counts whole frames, with OpenGL in software. Fyne paints at most 60 a second.
func BenchmarkOrbitInTheWindow(b *testing.B) {
	p, models := openScaledWindow(b, "1"), assets.Generate(assets.Options{Triangles: 125_000}).Models
	p.do(func() {
		p.w.window.Resize(fyne.NewSize(1440, 900))
		p.w.document.replace(project.New(project.Setup{Inputs: [2]project.Input{
			project.NewInput("a", models[project.A]), project.NewInput("b", models[project.B]),
		}}))
	})
	p.settle()
	frames := make(chan struct{}, 1)
	orbit := &fyne.Animation{Duration: patience, Tick: func(float32) {
		p.w.stage.panes[project.A].Steer(func(c *render.Camera) { c.Orbit(0.05, 0) })
		select {
		case frames <- struct{}{}:
		default:
		}
	}}
	p.do(orbit.Start)
	defer p.do(orbit.Stop)
	for b.Loop() {
		<-frames
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "frames/s")
	b.ReportMetric(float64(len(models[project.B].Faces)), "triangles-of-the-smaller")
}

func TestOptimalIsClaimedOnlyWithProof(t *testing.T) {
	for want, result := range map[string]solver.Result{
		"Consistent":                  {Consistent: true, Energy: 10, LowerBound: 9.99, BoundScope: solver.BoundFull},
		"Consistent, optimal":         {Consistent: true, Energy: 10, LowerBound: 10, BoundScope: solver.BoundFull},
		"Consistent, optimal in band": {Consistent: true, Energy: 10, LowerBound: 10, BoundScope: solver.BoundBand},
		"Not consistent":              {Energy: 10, LowerBound: 10, BoundScope: solver.BoundFull},
	} {
		if got := consistency(&result); got != want {
			t.Errorf("the solution is called %q, want %q", got, want)
		}
	}
}
