// Package unwrap cuts a mesh into few charts that lie flat with little stretch.
package unwrap

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Chart is a connected piece of a mesh laid flat, counter-clockwise and without overlap.
// Its area is its share of the mesh's.
type Chart struct {
	Faces []int
	// Corners indexes Points for each of Faces.
	Corners [][3]int
	Points  []r2.Vec
}

// firstCells is how many cells a mesh is cut into before they are split and merged as need be.
const firstCells = 160

// Charts covers a welded, consistently wound mesh with charts. Polygons is nil, or gives each face a
// number, and faces of one number, which must be consecutive, stay together. A polygon without area
// that joins no other is left out. Zero threads means one for each core; their number never changes the result.
//
// The mesh is cut into compact cells along its creases. Those that do not flatten well are
// halved, and then neighbours are merged for as long as they do. The mesh is taken to stand along y and to look
// along z: its face stays in one chart, and seams in front are closed first.
func Charts(ctx context.Context, m *mesh.Mesh, polygons []int, threads int) ([]Chart, error) {
	ctx = parallel.WithThreads(ctx, threads)
	g, err := newGraph(ctx, withUnitArea(m), polygons)
	if err != nil {
		return nil, err
	}
	var regions []*region
	taken := make([]bool, len(g.nodes))
	if face := g.face(ctx); face != nil {
		regions = append(regions, face)
		for _, n := range face.nodes {
			taken[n] = true
		}
	}
	pending := g.firstCells(ctx, taken)
	for len(pending) > 0 {
		flat, err := g.flattenAll(ctx, pending)
		if err != nil {
			return nil, err
		}
		pending = nil
		for _, r := range flat {
			if r.area > 0 && (r.usable || len(r.nodes) == 1) {
				regions = append(regions, r)
			} else if r.area > 0 {
				pending = append(pending, g.split(ctx, r.nodes, 2)...)
			}
		}
	}
	if regions, err = g.merge(ctx, regions); err != nil {
		return nil, err
	}
	charts := make([]Chart, len(regions))
	for i, r := range regions {
		charts[i] = r.chart
	}
	return charts, nil
}

func withUnitArea(m *mesh.Mesh) *mesh.Mesh {
	scaled, centre, scale := &mesh.Mesh{Faces: m.Faces}, m.Bounds().Center(), 1.0
	if area := m.Area(); area > 0 {
		scale = 1 / math.Sqrt(area)
	}
	for _, p := range m.Vertices {
		scaled.Vertices = append(scaled.Vertices, r3.Scale(scale, r3.Sub(p, centre)))
	}
	return scaled
}

// region is a connected set of polygons and its flattening.
type region struct {
	nodes  []int32
	area   float64
	chart  Chart
	usable bool
	// crossed lists the faces at which it overlaps itself.
	crossed []int
}

func (g *graph) flattenAll(ctx context.Context, cells [][]int32) ([]*region, error) {
	regions := make([]*region, len(cells))
	err := parallel.For(ctx, len(cells), func(i int) { regions[i] = g.flatten(ctx, cells[i], false) })
	return regions, errors.Join(err, ctx.Err())
}
