//go:build !headless

package window

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
	"meshmatch/render/model"
	"meshmatch/solver"
)

const listedPartners = 6

// seedPanel chooses the initial triangle and its partner.
type seedPanel struct {
	*session
	stage *stage
	tools toolbox

	ruleFaces    task.Memo[setupKey, modelFace]
	partnerLists task.Memo[setupKey, []solver.Partner]
}

type modelFace struct {
	side project.Side
	face int
}

func (p *seedPanel) set(edit string, seed *solver.Seed) {
	p.edit(edit, func(s *project.State) { s.Seed = seed })
}

func (p *seedPanel) setPartner(face int) {
	p.set("Choose Partner", &solver.Seed{FaceA: p.state.Seed.FaceA, FaceB: face})
}

// byRule returns the triangle that the paper's rule picks, while the tool is out.
func (p *seedPanel) byRule() (modelFace, bool) {
	if !p.ready() || p.state.Seed != nil || !p.tools.using(toolTriangle) {
		return modelFace{}, false
	}
	setup, key := p.state.Setup, p.key
	key.pins, key.holePairs = 0, "" // pins do not move it
	return p.ruleFaces.Get(p.tasks, key, "", func(ctx context.Context, _ task.Report) (found modelFace, err error) {
		found.side, found.face, err = setup.InitialFace(ctx)
		return found, err
	})
}

// partners ranks the triangles of B for the chosen one of A. That takes a solve, so only the tool asks for it.
func (p *seedPanel) partners() []solver.Partner {
	setup, key := p.state.Setup, p.key
	if !p.ready() || setup.Seed == nil || !p.tools.using(toolTriangle) {
		return nil
	}
	key.seed.FaceB = -1
	partners, _ := p.partnerLists.Get(p.tasks, key, "Ranking the triangle's partners",
		func(ctx context.Context, _ task.Report) ([]solver.Partner, error) {
			return setup.Partners(ctx, key.seed.FaceA)
		})
	return partners[:min(len(partners), listedPartners)]
}

func (p *seedPanel) draw(s *sketch) {
	outline := func(face int, colour color.NRGBA, label string) {
		s.tint([]int{face}, colour, 255)
		s.line(ring(s.mesh, s.mesh.Faces[face][:]), colour, 2)
		s.mark(centreOf(s.mesh, face), colour, label)
	}
	seed := p.state.Seed
	if seed == nil {
		if rule, ok := p.byRule(); ok && rule.side == s.side {
			outline(rule.face, black, "T")
		}
		return
	}
	if s.side == project.B {
		partners := p.partners()
		for i := len(partners) - 1; i >= 0; i-- { // the best lies on top
			outline(partners[i].Face, orange, strconv.Itoa(i+1))
		}
	}
	if face := [2]int{seed.FaceA, seed.FaceB}[s.side]; face >= 0 {
		outline(face, blue, "T")
	}
}

func (p *seedPanel) build(b *kit.Binder) fyne.CanvasObject {
	chosen := func() bool { return p.state.Seed != nil }
	return b.When(func() bool { return chosen() || p.tools.using(toolTriangle) },
		widget.NewSeparator(),
		kit.Heading("Initial triangle"),
		b.When(not(chosen), kit.Note("The match grows from this triangle. The solver takes a regular one in a flat region; click another on A to start there.")),
		b.Rows(p.rows),
		b.Text(theme.ColorNameWarning, func() string {
			if err := p.partnerLists.Err(); err != nil && !errors.Is(err, context.Canceled) && p.tools.using(toolTriangle) && chosen() {
				return words.Sentence(err.Error())
			}
			return ""
		}),
		b.Button(kit.Command{Label: "Leave It to the Solver", Enabled: chosen, Run: func() { p.set("Reset Initial Triangle", nil) }}),
	)
}

func (p *seedPanel) rows() []kit.Row {
	row := func(text string, side project.Side, face int) kit.Row {
		return kit.Row{
			Text: text, Detail: fmt.Sprintf("face %d of %s", fileFace(p.state.Inputs[side].Model, face), side),
			Tap: func() { p.stage.focusSurface(side, centreOf(p.key.meshes[side], face)) },
		}
	}
	seed := p.state.Seed
	if seed == nil {
		if rule, ok := p.byRule(); ok {
			return []kit.Row{row("The solver's choice", rule.side, rule.face)}
		}
		return nil
	}
	rows := []kit.Row{row("Your choice", project.A, seed.FaceA)}
	if !p.ready() {
		return rows
	}
	rows = append(rows, kit.Row{Text: "Partner left to the solver", Selected: seed.FaceB < 0, Tap: func() { p.setPartner(-1) }})
	listed := seed.FaceB < 0
	for i, partner := range p.partners() {
		listed = listed || partner.Face == seed.FaceB
		cost := "fits best"
		if i > 0 {
			cost = words.Figure("costs %.3f more", partner.MinMarginal)
		}
		rows = append(rows, kit.Row{
			Text: fmt.Sprintf("Partner %d", i+1), Detail: cost, Swatch: orange,
			Selected: partner.Face == seed.FaceB,
			Tap: func() {
				p.stage.focusSurface(project.B, centreOf(p.key.meshes[project.B], partner.Face))
				p.setPartner(partner.Face)
			},
		})
	}
	if !listed {
		rows = append(rows, row("Your partner", project.B, seed.FaceB))
		rows[len(rows)-1].Selected = true
	}
	return rows
}

// fileFace returns the number that a triangle's face has in the model's file.
func fileFace(m *model.Model, triangle int) int {
	if m.FacePolygons == nil {
		return triangle
	}
	return m.FacePolygons[triangle]
}
