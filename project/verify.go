package project

import (
	"errors"
	"fmt"
	"slices"

	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// verify checks every index and length of a state that came from a file, so that no later use of
// it can panic. Edits need only validate, as they never change a model or a run.
func (s *State) verify() error {
	for _, input := range s.Inputs {
		if input.Model == nil {
			continue
		}
		if err := verifyModel(input.Model); err != nil {
			return fmt.Errorf("%s: %w", input.Name, err)
		}
	}
	for _, run := range s.Runs {
		if err := run.verify(); err != nil {
			return fmt.Errorf("run %d: %w", run.Number, err)
		}
	}
	return s.validate()
}

func verifyModel(m *model.Model) error {
	if len(m.Faces) == 0 {
		return errors.New("a mesh has no triangles")
	}
	for v, p := range m.Vertices {
		if !finite(p.X) || !finite(p.Y) || !finite(p.Z) {
			return fmt.Errorf("vertex %d has no finite position", v)
		}
	}
	return m.Validate()
}

func (r *Run) verify() error {
	if !r.Setup.Ready() {
		return errors.New("a model is missing")
	}
	problems := []error{r.Setup.validate(), r.verifyMap(A), r.verifyMap(B), r.verifyCoarse(), r.verifySketches(), r.verifyCommon()}
	for _, vertex := range r.Result.PinHints {
		problems = append(problems, r.Setup.Inputs[A].checkVertex(vertex))
	}
	return firstError(problems...)
}

func (r *Run) verifySketches() error {
	offA := func(vertex int) bool { return vertex >= len(r.mesh(A).Vertices) }
	for i, sketch := range r.Result.Sketches {
		if i >= len(r.Result.Hypotheses) || !r.hasCoarse() || len(sketch) > len(r.Result.Coarse.B.Vertices) || slices.ContainsFunc(sketch, offA) {
			return fmt.Errorf("the sketch of answer %d does not fit the meshes", i)
		}
	}
	return nil
}

func (r *Run) verifyMap(from Side) error {
	points, confidence := r.Map(from), r.confidence(from)
	if len(points) != len(r.mesh(from).Vertices) || confidence != nil && len(confidence) != len(points) {
		return fmt.Errorf("the map does not have a row for each vertex of %s", from)
	}
	for v, p := range points {
		if p.Face >= len(r.mesh(from.Other()).Faces) || p.Exists() && !inTriangle(p.Weights) {
			return fmt.Errorf("the image of vertex %d of %s is not on the other model", v, from)
		}
	}
	return nil
}

// inTriangle reports whether weights are barycentric, up to the rounding of a text file.
func inTriangle(w [3]float64) bool {
	const slack = 0.01
	sum := w[0] + w[1] + w[2]
	return min(w[0], w[1], w[2]) >= -slack && sum >= 1-slack && sum <= 1+slack
}

func (r *Run) verifyCoarse() error {
	coarse := r.Result.Coarse
	if !r.hasCoarse() {
		if r.Result.Consistent || len(coarse.Triangles) > 0 {
			return errors.New("the coarse meshes are missing")
		}
		return nil
	}
	if err := firstError(verifyModel(&model.Model{Mesh: coarse.A}), verifyModel(&model.Model{Mesh: coarse.B})); err != nil {
		return err
	}
	within := func(corners [3]int, m *mesh.Mesh) bool {
		return slices.Min(corners[:]) >= 0 && slices.Max(corners[:]) < len(m.Vertices)
	}
	for i, t := range coarse.Triangles {
		if !within(t.A, coarse.A) || !within(t.B, coarse.B) {
			return fmt.Errorf("product triangle %d is not on the coarse meshes", i)
		}
	}
	return nil
}
