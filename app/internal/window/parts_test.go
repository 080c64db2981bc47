//go:build !headless && linux

package window

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project"
	"meshmatch/render"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// armouredFigure is a body, part 0, whose chest lies behind the first of a shield's two parts. Ten open studs lie on its back.
func armouredFigure() *model.Model {
	m := &model.Model{Mesh: &mesh.Mesh{}}
	addBox := func(name string, corner, size r3.Vec, open bool) {
		first := len(m.Vertices)
		for v := range 8 {
			m.Vertices = append(m.Vertices, r3.Add(corner, r3.Vec{X: size.X * float64(v&1), Y: size.Y * float64(v>>1&1), Z: size.Z * float64(v>>2)}))
		}
		m.Groups = append(m.Groups, name)
		for i, q := range [][4]int{{4, 5, 7, 6}, {0, 2, 3, 1}, {0, 1, 5, 4}, {1, 3, 7, 5}, {3, 2, 6, 7}, {2, 0, 4, 6}} {
			if i > 0 || !open {
				m.Faces = append(m.Faces, [3]int{first + q[0], first + q[1], first + q[2]}, [3]int{first + q[0], first + q[2], first + q[3]})
				m.FaceGroups = append(m.FaceGroups, len(m.Groups)-1, len(m.Groups)-1)
			}
		}
	}
	addBox("body", r3.Vec{}, r3.Vec{X: 4, Y: 8, Z: 2}, false)
	addBox("shield", r3.Vec{X: 0.5, Y: 3, Z: 1.9}, r3.Vec{X: 3, Y: 3, Z: 0.4}, false)
	addBox("shield", r3.Vec{X: 1, Y: 2.1, Z: 1.9}, r3.Vec{X: 2, Y: 1, Z: 0.3}, false)
	for i := range 10 {
		addBox(fmt.Sprint("stud-", i), r3.Vec{X: 2, Y: 0.5 + 0.7*float64(i), Z: -0.2}, r3.Vec{X: 0.3, Y: 0.3, Z: 0.3}, true)
	}
	return m
}

func openArmouredFigure(t *testing.T, marks solver.Marks) *person {
	t.Helper()
	p, a := openWindow(t), project.NewInput("a", armouredFigure())
	a.Marks = marks
	p.do(func() {
		p.w.document.replace(project.New(project.Setup{Inputs: [2]project.Input{a}}))
	})
	p.settle()
	p.do(func() {
		p.w.stage.steer(project.A, func(view *pane) {
			view.camera.Stance, view.camera.Yaw, view.camera.Pitch = r3.Rotation{Real: 1}, 0, 0
			view.fit()
		})
	})
	p.settle()
	return p
}

func (p *person) expectParts(hidden, leftOut []int) {
	p.Helper()
	if a := p.state().Inputs[project.A]; !slices.Equal(a.Hidden, hidden) || !slices.Equal(a.Marks.LeftOut, leftOut) {
		p.Fatalf("parts %v are hidden and %v left out, want %v and %v", a.Hidden, a.Marks.LeftOut, hidden, leftOut)
	}
}

func TestPartsAreHiddenLeftOutAndSaved(t *testing.T) {
	p := openArmouredFigure(t, solver.Marks{})
	shield, studs := []int{1, 2}, []int{3, 4, 5, 6, 7, 8, 9, 10, 11, 12}
	chest, _ := p.locate(project.A, r3.Vec{X: 2.5, Y: 4.5, Z: 2.3})
	nameOfTriangle := func() string {
		p.press("t")
		p.clickAt(chest, leftButton)
		state := p.state()
		m := state.Inputs[project.A].Model
		return m.Groups[m.FaceGroups[state.Seed.FaceA]]
	}
	p.showTab(tabParts)
	p.clickAt(chest, leftButton)
	p.expect("shield | 2 parts,")
	p.press("v")
	p.expectParts(shield, nil)
	if name := nameOfTriangle(); name != "body" {
		t.Errorf("a click through the hidden shield meets the %s", name)
	}

	p.press("s")
	p.click("Show All")
	p.click("Filter by name")
	p.press("s t u d")
	p.click("Leave out")
	p.expectParts(nil, studs)
	p.clickAt(chest, leftButton)
	p.clickAt(chest, leftButton)
	p.click("Hide")
	p.expect("10 parts left out, 1 hidden")

	path := filepath.Join(t.TempDir(), "work.mmproj")
	p.answerWith(path)
	p.press("ctrl+s")
	p.press("ctrl+z")
	p.expectParts(nil, studs)
	p.click("Put back")
	p.expectParts(nil, nil)
	p.answerWith(path)
	p.press("ctrl+o")
	p.click("Don't Save")
	p.expectParts(shield[:1], studs)
}

func TestOneMatchedPartIsToldAndOneClickFromTheWhole(t *testing.T) {
	p := openArmouredFigure(t, solver.Marks{Part: 1})
	p.expect("Only one of the 13 parts of A is matched: shield")
	p.click("Match the Whole")
	if marks := p.state().Inputs[project.A].Marks; marks.Part != 0 || marks.OnlyPart || strings.Contains(p.read(), "Only one") {
		t.Fatalf("the marks are %+v, and the window says %q", marks, p.read())
	}
	p.showTab(tabParts)
	p.click("body")
	p.click("Match Only This")
	if marks := p.state().Inputs[project.A].Marks; marks.Part != 0 || !marks.OnlyPart {
		t.Errorf("the marks are %+v", marks)
	}
}

func TestManyGapsAreDrawnOnlyForMarkingHoles(t *testing.T) {
	whole := wholeExample().Models[project.A]
	pierced := &mesh.Mesh{Vertices: whole.Vertices}
	for f, face := range whole.Faces {
		if f%50 > 0 {
			pierced.Faces = append(pierced.Faces, face)
		}
	}
	p, input := openWindow(t), project.NewInput("a", &model.Model{Mesh: pierced})
	p.do(func() { p.w.document.replace(project.New(project.Setup{Inputs: [2]project.Input{input}})) })
	p.settle()
	kinds := map[solver.HoleKind]int{}
	for _, hole := range observe(p, func() []solver.Hole { return p.w.holes.of(project.A) }) {
		kinds[hole.Kind]++
	}
	gaps, missing := kinds[solver.HoleGap], kinds[solver.HoleMissing]
	for tab, want := range map[string][2]int{tabMatch: {missing, 0}, tabHoles: {missing + gaps, missing}} {
		p.showTab(tab)
		scene := observe(p, func() render.Scene { return p.w.stage.panes[project.A].scene() })
		if got := [2]int{len(scene.Lines), len(scene.Markers)}; got != want || gaps <= boldGaps {
			t.Errorf("under %s, %d gaps and %d holes have outlines and badges %v, want %v", tab, gaps, missing, got, want)
		}
	}
}
