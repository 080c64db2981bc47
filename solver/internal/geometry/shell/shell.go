// Package shell makes one closed surface around any heap of triangles: what is seen of them from outside.
package shell

import (
	"context"
	"fmt"
	"math"

	"meshmatch/internal/memory"
	"meshmatch/solver/mesh"
)

// The cells of the grid are as small as both of these allow.
const (
	cellsAlong   = 200
	cellsOnFaces = 30_000
)

// Around returns a closed, connected, outward manifold that lies about one cell outside some faces of m,
// and the side of a cell. The faces must have some area, but may overlap, be open and wind any way.
// Gaps under two cells and deep hollows are closed, and pieces that lie apart are joined by struts.
func Around(ctx context.Context, m *mesh.Mesh, faces []int) (hull *mesh.Mesh, cell float64, err error) {
	const bytesPerCell = 12
	g := newGrid(m, faces)
	release, err := memory.Reserve(bytesPerCell * len(g.solid))
	if err != nil {
		return nil, 0, fmt.Errorf("a shell around the model's parts %w", err)
	}
	defer release()
	for _, step := range []func(context.Context){
		func(ctx context.Context) { g.draw(ctx, m, faces) }, g.fillHollows, g.joinIslands, g.closeCorners, g.fillCavities,
	} {
		if step(ctx); ctx.Err() != nil {
			return nil, 0, ctx.Err()
		}
	}
	hull = g.boundary()
	const steps = 3 // enough to hide the cells
	for range steps {
		Smooth(hull, 1)
	}
	return hull, g.frame.Scale, ctx.Err()
}

func cellSize(longest, area float64) float64 {
	return max(longest/cellsAlong, min(math.Sqrt(area/cellsOnFaces), 4*longest/cellsAlong))
}
