//go:build !headless

package window

import (
	"context"
	"errors"
	"image"
	"io"
	"iter"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
)

const (
	// comparedRuns is how many of the latest runs are measured beside the one in use.
	comparedRuns = 4
	curveHeight  = 240
	// showError is the name of render's overlay for the error.
	showError = "Error"
)

// evaluationPanel measures runs against known correspondence, and loads other tools' maps.
type evaluationPanel struct {
	*desk
	stage   *stage
	tab     tab
	showRun func(index int)

	truth     project.Truth
	truthName string
	scores    map[*project.Run]*task.Memo[bool, *score]
	plotted   []project.Curve
}

// score is an evaluation, with its errors as package render takes them.
type score struct {
	*project.Evaluation
	byVertex []float64
}

func (e *evaluationPanel) reset() { e.truth, e.truthName, e.scores = nil, "", nil }

// score returns that of a run, or nil while there is none.
func (e *evaluationPanel) score(run *project.Run) *score {
	if e.truth == nil || run == nil {
		return nil
	}
	if e.scores[run] == nil {
		maps.DeleteFunc(e.scores, func(old *project.Run, _ *task.Memo[bool, *score]) bool { return !slices.Contains(e.state.Runs, old) })
		e.scores[run] = &task.Memo[bool, *score]{}
	}
	truth := e.truth
	found, _ := e.scores[run].Get(e.tasks, true, "Measuring the error", func(ctx context.Context, _ task.Report) (*score, error) {
		evaluation, err := run.Evaluate(ctx, truth)
		if err != nil {
			return nil, err
		}
		byVertex := slices.Repeat([]float64{math.NaN()}, len(run.Result.AToB))
		for i, v := range evaluation.Vertices {
			byVertex[v] = evaluation.Errors[i] / 100
		}
		return &score{evaluation, byVertex}, nil
	})
	return found
}

// current returns the score of what the views show, or nil.
func (e *evaluationPanel) current() *score {
	if !e.stage.showsRun() {
		return nil
	}
	return e.score(e.state.Run())
}

// compared yields the run in use and the latest ones, with their indices.
func (e *evaluationPanel) compared() iter.Seq2[int, *project.Run] {
	return func(yield func(int, *project.Run) bool) {
		for i, run := range e.state.Runs {
			if (i == e.state.Shown || i >= len(e.state.Runs)-comparedRuns) && !yield(i, run) {
				return
			}
		}
	}
}

func (e *evaluationPanel) curves() []project.Curve {
	var curves []project.Curve
	for _, run := range e.compared() {
		if found := e.score(run); found != nil {
			curves = append(curves, project.Curve{Name: describeRun(run), Evaluation: found.Evaluation})
		}
	}
	return curves
}

func (e *evaluationPanel) build(b *kit.Binder) fyne.CanvasObject {
	plot := canvas.NewRaster(func(width, height int) image.Image {
		if len(e.plotted) == 0 || width < curveHeight/2 || height < curveHeight/2 {
			return image.NewRGBA(image.Rect(0, 0, 1, 1))
		}
		return project.CurveImage(width, height, e.plotted...)
	})
	plot.SetMinSize(fyne.NewSize(0, curveHeight))
	b.Bind(func() {
		if curves := e.curves(); !slices.Equal(curves, e.plotted) {
			e.plotted = curves
			plot.Refresh()
		}
	})
	identity := kit.Command{Label: "Equal Vertex Numbers", Enabled: e.ready, Run: func() { e.loadTruth("equal vertex numbers") }}
	return container.NewVBox(
		kit.Heading("Ground truth"),
		b.When(func() bool { return e.truth == nil },
			kit.Note("Load known pairs to see the error on the surface: a list of vertex pairs, a map with a line for each vertex of A, or the two .vts files.")),
		b.Buttons(e.truthCommand().Named("Load…"), identity),
		b.Rows(e.facts),
		b.Text(theme.ColorNameWarning, e.problem),
		b.When(func() bool { return len(e.plotted) > 1 }, b.Rows(e.runRows)),
		b.When(func() bool { return len(e.plotted) > 0 }, plot, b.Button(e.curveCommand().Named("Export the Curves…"))),
		widget.NewSeparator(),
		kit.Heading("Another tool's map"),
		kit.Note("A map from A to B joins the list of runs, and takes the same overlays."),
		b.Button(e.mapCommand().Named("Load Map…")),
	)
}

func (e *evaluationPanel) facts() []kit.Row {
	if e.truth == nil {
		return nil
	}
	rows := []kit.Row{{Text: e.truthName, Detail: words.Count(len(e.truth), "point")}}
	if found := e.current(); found != nil {
		rows = append(rows,
			kit.Row{Text: "Mean geodesic error", Detail: words.Figure("%.2f%% of √area", found.Error)},
			kit.Row{Text: "Area under the curve", Detail: words.Figure("%.3f", found.AUC)},
			kit.Row{Text: "Overlap IoU", Detail: words.Figure("%.1f%%", found.IoU)})
	}
	return rows
}

// runRows lists the plotted runs, to switch between them.
func (e *evaluationPanel) runRows() []kit.Row {
	var rows []kit.Row
	for i, run := range e.compared() {
		if found := e.score(run); found != nil {
			rows = append(rows, kit.Row{
				Text: describeRun(run), Detail: words.Figure("error %.2f", found.Error), Selected: i == e.state.Shown, Tap: func() { e.showRun(i) },
			})
		}
	}
	return rows
}

func (e *evaluationPanel) problem() string {
	if memo := e.scores[e.state.Run()]; memo != nil && memo.Err() != nil {
		if errors.Is(memo.Err(), context.Canceled) {
			return "Cancelled. Load the truth again to measure the error."
		}
		return words.Sentence(memo.Err().Error())
	}
	if e.truth != nil && !e.matched() {
		return "Match, or load a map, to see its error."
	}
	return ""
}

func (e *evaluationPanel) truthCommand() kit.Command {
	return kit.Command{Label: "Ground Truth…", Enabled: e.ready, Run: func() {
		e.ask(chooser.Request{Title: "Load the Truth, or the .vts File of A"}, func(path string) {
			if !hasExtension(path, ".vts") {
				e.loadTruth(filepath.Base(path), path)
				return
			}
			e.showQuestion("One more file", filepath.Base(path)+" lists points on A. Now choose the .vts file of B.",
				answer{label: "Cancel"}, answer{"Choose…", func() { e.askForSecondList(path) }})
		})
	}}
}

func (e *evaluationPanel) askForSecondList(first string) {
	e.ask(chooser.Request{Title: "Load the .vts File of B", Extensions: []string{".vts"}}, func(second string) {
		e.loadTruth(filepath.Base(first)+", "+filepath.Base(second), first, second)
	})
}

func (e *evaluationPanel) loadTruth(name string, paths ...string) {
	importPath(e.desk, name,
		func(_ context.Context, s project.State, _ string) (project.Truth, error) {
			return s.ReadTruth(paths...)
		},
		func(truth project.Truth) {
			e.truth, e.truthName, e.scores = truth, name, map[*project.Run]*task.Memo[bool, *score]{}
			e.tab.open()
			e.stage.show(showError)
		})
}

func (e *evaluationPanel) mapCommand() kit.Command {
	return kit.Command{Label: "Another Tool's Map…", Enabled: e.ready, Run: func() {
		importFile(e.desk, chooser.Request{Title: "Load a Map from A to B"},
			func(ctx context.Context, s project.State, path string) (*project.Run, error) {
				return s.ReadMap(ctx, path)
			},
			func(run *project.Run) {
				if !e.explain("The map cannot be kept", e.project.AddRun(run)) {
					e.stage.showMatch()
				}
			})
	}}
}

func (e *evaluationPanel) curveCommand() kit.Command {
	return kit.Command{Label: "Error Curves…", Enabled: func() bool { return len(e.plotted) > 0 }, Run: func() {
		curves := e.plotted
		e.exportFile(chooser.Request{Title: "Export the Curves", Extensions: []string{".png", ".svg"}, Name: "curves.png"},
			func(ctx context.Context, _ task.Report, s project.State, path string) error {
				write, err := project.CurveWriter(path)
				if err != nil {
					return err
				}
				return s.WriteFile(ctx, path, func(file io.Writer) error { return write(file, curves...) })
			})
	}}
}
