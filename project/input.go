package project

import (
	"fmt"

	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// Input is the model on one side with what a person said about it. The zero value is an empty side.
type Input struct {
	// Name is what to call the model, usually its file's name.
	Name string
	// Model may be replaced in an edit by one that shares its Mesh, to give it a texture.
	Model *model.Model
	// Warnings are those of reading the model.
	Warnings []string
	Marks    solver.Marks
	// Hidden lists the parts that are hidden from view, as indices into solver.Info.Parts. It has no effect on a match.
	Hidden []int
	// Features holds the user's own descriptors, a row for each vertex, or nil.
	Features [][]float32

	shapes *shapeCache
	// stored holds those of the model's paths that came from a project file. They are never touched.
	stored map[string]bool
}

// NewInput wraps a model. Copies of the input share what matching prepares for it.
func NewInput(name string, m *model.Model) Input {
	return Input{Name: name, Model: m, shapes: &shapeCache{}}
}

func (in Input) mesh() *mesh.Mesh {
	if in.Model == nil {
		return nil
	}
	return in.Model.Mesh
}

func (in Input) validate() error {
	for vertex, kind := range in.Marks.Loops {
		err := firstError(in.checkVertex(vertex), checkChoice("kind of hole", kind, solver.HoleMissing, solver.HoleGap))
		if err != nil {
			return err
		}
	}
	for _, face := range in.Marks.Faces {
		if err := in.checkFace(face); err != nil {
			return err
		}
	}
	if in.Marks.Part < 0 {
		return fmt.Errorf("%s has no part %d", in.Name, in.Marks.Part)
	}
	if err := firstError(in.checkParts(in.Marks.LeftOut), in.checkParts(in.Hidden)); err != nil {
		return err
	}
	if in.Features != nil && (in.Model == nil || len(in.Features) != len(in.Model.Vertices)) {
		return fmt.Errorf("the features of %s do not have a row for each vertex", in.Name)
	}
	return nil
}

func (in Input) checkVertex(vertex int) error {
	if in.Model == nil || vertex < 0 || vertex >= len(in.Model.Vertices) {
		return fmt.Errorf("%s has no vertex %d", in.Name, vertex)
	}
	return nil
}

func (in Input) checkFace(face int) error {
	if in.Model == nil || face < 0 || face >= len(in.Model.Faces) {
		return fmt.Errorf("%s has no triangle %d", in.Name, face)
	}
	return nil
}
