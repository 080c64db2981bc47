package project

import (
	"context"
	"errors"

	"meshmatch/solver"
)

var errNoSolver = errors.New("this build has no solver")

func pendingMatchShapes(context.Context, *solver.Shape, *solver.Shape, solver.Options) (*solver.Result, error) {
	return nil, errNoSolver
}

func pendingPartners(context.Context, *solver.Shape, *solver.Shape, int, solver.Options) ([]solver.Partner, error) {
	return nil, errNoSolver
}
