package project

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/overlapping"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// ReadMap reads a map from A to B that another tool made, as a run to add to a project. The file is
// text or .npy: a vertex of B for each vertex of A, a list of pairs, or three vertices and three
// weights for each vertex of A. The map from B to A is estimated from it.
func (s Setup) ReadMap(ctx context.Context, path string) (*Run, error) {
	const baryColumns = 6
	if !s.Ready() {
		return nil, errNotReady
	}
	t, err := readTable(path)
	if err != nil {
		return nil, err
	}
	read := s.vertexImages
	if t.Columns() == baryColumns && t.Rows() > 1 {
		read = s.pointImages
	}
	forth, err := read(t)
	if err != nil {
		return nil, err
	}
	a, b := s.Inputs[A].mesh(), s.Inputs[B].mesh()
	back, err := invert(ctx, a, b, forth)
	if err != nil {
		return nil, err
	}
	unknown := math.NaN()
	return &Run{Setup: s, Imported: filepath.Base(path), Result: &solver.Result{
		AToB: forth, BToA: back, Energy: unknown, LowerBound: unknown,
		Measures: solver.Measures{
			Folded: unknown, RoundTrip: unknown, Stretch: unknown, OverlapA: overlapping.Share(a, forth), OverlapB: overlapping.Share(b, back),
		},
	}}, nil
}

func unmatched(m *mesh.Mesh) []mesh.SurfacePoint {
	return slices.Repeat([]mesh.SurfacePoint{mesh.Nowhere()}, len(m.Vertices))
}

func (s Setup) vertexImages(t table) ([]mesh.SurfacePoint, error) {
	pairs, err := s.vertexPairs(t)
	if err != nil {
		return nil, err
	}
	images, onB := unmatched(s.Inputs[A].mesh()), s.Inputs[B].Model.VertexPoints()
	for _, pair := range pairs {
		if pair[B] >= 0 {
			images[pair[A]] = onB[pair[B]]
		}
	}
	return images, nil
}

// pointImages finds each point by its position, since another tool may have cut polygons differently.
func (s Setup) pointImages(t table) ([]mesh.SurfacePoint, error) {
	if err := s.Inputs[A].checkRows(t.path, t.Array); err != nil {
		return nil, err
	}
	var corners [3][]int
	for k := range corners {
		var err error
		if corners[k], err = s.Inputs[B].vertexColumn(t, k, true); err != nil {
			return nil, err
		}
	}
	b := s.Inputs[B].mesh()
	images, locator := unmatched(s.Inputs[A].mesh()), mesh.NewLocator(b)
	for v := range images {
		face, weights := [3]int{corners[0][v], corners[1][v], corners[2][v]}, [3]float64(t.Row(v)[3:])
		if slices.Min(face[:]) < 0 {
			continue
		}
		if !inTriangle(weights) {
			return nil, t.errorAt(v, fmt.Errorf("the weights %v are negative or do not add up to 1", weights))
		}
		origin := b.Vertices[face[0]] // so that rounded weights do no harm far from zero
		position := origin
		for k, corner := range face {
			position = r3.Add(position, r3.Scale(weights[k], r3.Sub(b.Vertices[corner], origin)))
		}
		images[v] = locator.Nearest(position, nil)
	}
	return images, nil
}

// invert sends each vertex of b to the vertex of a whose image is closest, if one is near.
func invert(ctx context.Context, a, b *mesh.Mesh, forth []mesh.SurfacePoint) ([]mesh.SurfacePoint, error) {
	const reachInSpacings = 3
	onA := a.VertexPoints()
	images := &mesh.Mesh{Vertices: make([]r3.Vec, len(forth))} // each image is a collapsed face
	for v, p := range forth {
		if p.Exists() && onA[v].Exists() {
			images.Vertices[v], images.Faces = b.Position(p), append(images.Faces, [3]int{v, v, v})
		}
	}
	back := unmatched(b)
	if len(images.Faces) == 0 {
		return back, nil
	}
	reach := reachInSpacings * math.Sqrt(b.Area()/float64(min(len(a.Vertices), len(b.Vertices))))
	locator := mesh.NewLocator(images)
	for v, position := range b.Vertices {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if p := locator.Nearest(position, nil); p.Exists() && r3.Norm(r3.Sub(images.Position(p), position)) <= reach {
			back[v] = onA[images.Faces[p.Face][0]]
		}
	}
	return back, nil
}
