package project

import (
	"context"

	"meshmatch/solver"
)

// InitialFace returns the initial triangle that the paper's rule picks, on the model with fewer faces.
func (s Setup) InitialFace(ctx context.Context) (side Side, face int, err error) {
	shapes, options, err := s.problem(ctx)
	if err != nil {
		return side, 0, err
	}
	if len(s.Inputs[B].Model.Faces) < len(s.Inputs[A].Model.Faces) {
		side = B
	}
	face, err = solver.InitialFace(ctx, shapes[side], options)
	return side, face, err
}
