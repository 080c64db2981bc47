// Package atlas gives a mesh UVs: it unwraps it into charts and packs those into a square.
package atlas

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/internal/surface"
	"meshmatch/solver/unwrap"
)

// Build returns UVs in the unit square for each corner of a surface, with a gap between the charts
// that suits a texture of the given size. Polygons is nil or gives each face its polygon.
func Build(ctx context.Context, s *surface.Surface, polygons []int, size, threads int) (uvs []r2.Vec, faceUVs [][3]int, err error) {
	charts, err := unwrap.Charts(ctx, s.Oriented(), polygons, threads)
	if err != nil {
		return nil, nil, err
	}
	shapes := make([]*shape, len(charts))
	for i := range charts {
		shapes[i] = newShape(&charts[i], len(charts))
	}
	slices.SortStableFunc(shapes, func(a, b *shape) int { return cmp.Compare(b.bulk, a.bulk) })
	layout, err := packTightly(ctx, shapes, gridSize(size, len(charts)))
	if err != nil {
		return nil, nil, err
	}
	faceUVs = make([][3]int, len(s.Faces)) // a face without area keeps the first UV
	for i, shape := range shapes {
		for j, f := range shape.Faces {
			for k, point := range shape.Corners[j] {
				faceUVs[f][k] = len(uvs) + point
			}
			if s.Flipped[f] {
				faceUVs[f][1], faceUVs[f][2] = faceUVs[f][2], faceUVs[f][1]
			}
		}
		for _, point := range shape.Points {
			uvs = append(uvs, layout.uv(i, point))
		}
	}
	if uvs == nil {
		uvs = []r2.Vec{{}}
	}
	return uvs, faceUVs, nil
}

// gridSize returns the side of the grid that charts are packed on. They stay a cell apart, and a
// cell is at least four texels unless there are too many charts for that.
func gridSize(textureSize, charts int) int {
	const texelsPerCell, coarsest, finest, cellsPerChart = 4, 64, 384, 8
	return max(min(max(textureSize/texelsPerCell, coarsest), finest), int(cellsPerChart*math.Sqrt(float64(charts))))
}
