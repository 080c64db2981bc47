package project

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// pieces is a row of ever smaller octahedra, one for each "group|material".
func pieces(labels ...string) Input {
	m := &model.Model{Mesh: &mesh.Mesh{}}
	for i, label := range labels {
		group, material, _ := strings.Cut(label, "|")
		m.Groups, m.Materials = append(m.Groups, group), append(m.Materials, model.NewMaterial(material))
		for _, f := range octahedron().Faces {
			m.Faces = append(m.Faces, [3]int{f[0] + 6*i, f[1] + 6*i, f[2] + 6*i})
			m.FaceGroups, m.FaceMaterials = append(m.FaceGroups, i), append(m.FaceMaterials, i)
		}
		for _, p := range octahedron().Vertices {
			m.Vertices = append(m.Vertices, r3.Add(r3.Scale(1-0.05*float64(i), p), r3.Vec{X: 3 * float64(i)}))
		}
	}
	return NewInput("knight.obj", m)
}

func knight() Input {
	return pieces("Body|skin", "Body|steel", "1H_Sword|steel", "Round Shield #2|steel", "|glass", "default|", "hat\npart 3\x1b|felt", "1H_Sword|steel")
}

func TestPartsAreNamedAfterGroupsAndMaterials(t *testing.T) {
	in := knight()
	in.Model.FaceGroups[0] = 2 // one face does not name a part
	shape, err := in.Shape(t.Context())
	must(t, err)
	requireSame(t, []string{"Body/skin", "Body/steel", "1H_Sword", "Round Shield #2", "glass", "Part 5", "hat part 3", "1H_Sword"},
		in.PartNames(shape.Info().Parts))
}

func TestFindParts(t *testing.T) {
	in := knight()
	in.Model.Groups, in.Model.FaceGroups[8] = append(in.Model.Groups, "buckle"), len(in.Model.Groups)
	for patterns, want := range map[string][]int{
		"body": {0, 1}, "Body/steel": {1}, "steel": {1, 2, 3, 7}, "*shield*,?h_sword": {2, 3, 7}, "6-4,0,5": {0, 4, 5, 6}, "Part 5": {5},
	} {
		got, err := in.FindParts(t.Context(), strings.Split(patterns, ",")...)
		must(t, err)
		requireSame(t, want, got)
	}
	for pattern, want := range map[string]string{
		"sword": `"Body/steel", "1H_Sword", "Round Shield #2"`, "B.dy": `"B.dy"`, "[": `"["`, "": `""`, "2-8": "from 0 to 7",
		"buckle": "joined to the rest of part 1",
	} {
		_, err := in.FindParts(t.Context(), "0", pattern)
		requireError(t, err, "knight.obj", want)
	}
}

func TestLeftOutPartsComeBackFromAMarksFile(t *testing.T) {
	in := knight()
	marks, err := in.ReadMarks(t.Context(), fileWith(t, "marks.txt", "Leave-out hat*, 2 # spare\nleave-out \"round shield #2\"\n"))
	must(t, err)
	requireSame(t, solver.Marks{LeftOut: []int{2, 3, 6}}, marks)
	for _, want := range []solver.Marks{marks, {OnlyPart: true}, {}} {
		s, path := Setup{Inputs: [2]Input{in}}, filepath.Join(t.TempDir(), "marks.txt")
		s.Inputs[A].Marks = want
		must(t, s.WriteMarks(A, path))
		got, err := in.ReadMarks(t.Context(), path)
		must(t, err)
		requireSame(t, want, got)
	}
	_, err = in.ReadMarks(t.Context(), fileWith(t, "marks.txt", "\nleave-out cape"))
	requireError(t, err, "marks.txt", "line 2", `"cape"`, `"glass"`)
}

func TestHidingAndLeavingOutAreUndoable(t *testing.T) {
	p := New(Setup{Inputs: [2]Input{knight()}})
	shape := func() *solver.Shape {
		shape, err := p.State().Inputs[A].Shape(t.Context())
		must(t, err)
		return shape
	}
	whole := shape()
	must(t, p.Edit("Hide", func(s *State) { s.Inputs[A].Hidden = []int{1} }))
	hidden := shape()
	must(t, p.Edit("Leave Out", func(s *State) { s.Inputs[A].Marks.LeftOut = []int{2} }))
	if hidden != whole || shape() == whole {
		t.Error("leaving out must prepare the model again, and hiding must not")
	}
	must(t, p.Edit("Change", func(s *State) { s.Inputs[A].Hidden[0], s.Inputs[A].Marks.LeftOut[0] = 4, 4 }))
	p.Undo()
	in := p.State().Inputs[A]
	requireSame(t, []int{1, 2}, slices.Concat(in.Hidden, in.Marks.LeftOut))
	requireError(t, p.Edit("Hide", func(s *State) { s.Inputs[A].Hidden = []int{-1} }), "no part -1")
	requireError(t, p.Edit("Leave Out", func(s *State) { s.Inputs[A].Marks.LeftOut = []int{1000} }), "no part 1000")
}
