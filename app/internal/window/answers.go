//go:build !headless

package window

import (
	"context"
	"fmt"
	"image"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/project"
	"meshmatch/render"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// answersPanel shows B under each answer that the solver weighed, in the colours of A.
type answersPanel struct {
	*session
	stage   *stage
	matcher *matcher
	// unfolded lists all the answers, and not just the first row.
	unfolded bool
	pictures task.Memo[thumbnailKey, []image.Image]
}

type thumbnailKey struct {
	result *solver.Result
	camera render.Camera
}

const thumbnailSide, firstAnswers = 100, 4

func (a *answersPanel) build(b *kit.Binder) fyne.CanvasObject {
	moreThan := func(count int) func() bool {
		return func() bool { return a.matched() && len(a.state.Run().Result.Hypotheses) > count }
	}
	all := b.When(moreThan(firstAnswers), b.Check(a.toggle("Show all", "", &a.unfolded)))
	return b.When(moreThan(1), container.NewBorder(nil, nil, kit.Heading("Other answers"), all), b.Tiles(thumbnailSide, a.tiles))
}

func (a *answersPanel) tiles() []kit.Tile {
	run := a.state.Run()
	if run == nil || len(run.Result.Hypotheses) < 2 {
		return nil
	}
	pictures, tiles := a.thumbnails(run.Result), make([]kit.Tile, len(run.Result.Hypotheses))
	for i := range tiles {
		tiles[i] = kit.Tile{Label: fmt.Sprintf("Answer %d", i+1), Selected: i == run.Setup.Settings.Hypothesis, Tap: func() { a.chooseAnswer(run, i) }}
		if i < len(pictures) {
			tiles[i].Picture = pictures[i]
		}
	}
	if tiles[0].Label = "The best"; a.unfolded || run.Setup.Settings.Hypothesis >= firstAnswers {
		return tiles
	}
	return tiles[:min(len(tiles), firstAnswers)]
}

// thumbnails look at B as its view did at first, but upright by the match.
func (a *answersPanel) thumbnails(result *solver.Result) []image.Image {
	const density = 2
	viewA, viewB := a.stage.panes[project.A], a.stage.panes[project.B]
	if viewA.geometry == nil || viewB.geometry == nil || result.Coarse.B == nil {
		return nil
	}
	camera, model := viewB.geometry.camera, viewA.framed
	camera.Stance, camera.Yaw = viewB.camera.Stance, viewA.geometry.camera.Yaw
	pictures, _ := a.pictures.Get(a.tasks, thumbnailKey{result, camera}, "", func(context.Context, task.Report) (pictures []image.Image, _ error) {
		coarse, points := render.NewSurface(result.Coarse.B), model.VertexPoints()
		camera.Fit(result.Coarse.B, 1)
		for _, sketch := range result.Sketches {
			images := slices.Repeat([]mesh.SurfacePoint{mesh.Nowhere()}, len(result.Coarse.B.Vertices))
			for v, partner := range sketch {
				if partner >= 0 {
					images[v] = points[partner]
				}
			}
			_, colours := render.CorrespondenceColours(model, result.Coarse.B, points, images)
			picture := image.NewRGBA(image.Rect(0, 0, density*thumbnailSide, density*thumbnailSide))
			scene := render.Scene{Layers: []render.Layer{{Surface: coarse, Paint: render.Paint{Vertices: colours}}}, Background: slate}
			(&render.Frame{Smooth: true}).Draw(picture, &scene, camera)
			pictures = append(pictures, picture)
		}
		return pictures, nil
	})
	return pictures
}

// chooseAnswer shows the run that finished an answer, and makes that run if there is none.
func (a *answersPanel) chooseAnswer(run *project.Run, answer int) {
	setup := run.Setup
	setup.Settings.Hypothesis = answer
	key := keyOf(setup)
	finished := slices.IndexFunc(a.state.Runs, func(other *project.Run) bool { return other.Imported == "" && keyOf(other.Setup) == key })
	if finished >= 0 {
		a.matcher.showRun(finished)
		return
	}
	if key.sameProblem(a.key) {
		a.edit("Choose Answer", func(s *project.State) { s.Settings.Hypothesis = answer })
	}
	a.matcher.start(setup, "")
}
