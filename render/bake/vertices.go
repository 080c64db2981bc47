package bake

import (
	"context"
	"image/color"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/texel"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// VertexColors gives each vertex of the target the source's base colour at its partner, in place of its materials.
func VertexColors(ctx context.Context, pair Pair, options Options) (*Result, error) {
	t, err := newTransfer(ctx, pair, options)
	if err != nil {
		return nil, err
	}
	t.begin("Colouring the vertices", 1, 1)
	source, err := t.sourceLook(false)
	if err != nil {
		return nil, err
	}
	values := t.vertexValues(source, baseColor)
	colored := *pair.Target
	colored.Materials, colored.FaceMaterials, colored.FaceColors = nil, nil, nil
	colored.Colors = make([]color.NRGBA, len(colored.Vertices))
	for v, welded := range t.mapping.Target.Welded {
		colored.Colors[v] = toColor(values[welded])
	}
	if t.keepsAny() {
		own, err := t.ownLook(false)
		if err != nil {
			return nil, err
		}
		for v, point := range pair.Target.VertexPoints() {
			if point.Exists() && !t.result.Matched[v] && t.keeps(point.Face) {
				colored.Colors[v] = toColor(own.value(baseColor, own.spot(point)))
			}
		}
	}
	return t.finish(&colored)
}

// vertexValues returns a map's value at the partner of each welded vertex of the target, and a smooth fill where there is none.
func (t *transfer) vertexValues(source *look, k kind) []texel.Value {
	channels := t.spread(func(image mesh.SurfacePoint) [4]float64 {
		spot := source.spot(image)
		v := source.value(k, spot)
		if spot.paint.Opaque && spot.paint.samplers[k] != nil {
			v.A = 1
		}
		return [4]float64{float64(v.R), float64(v.G), float64(v.B), float64(v.A)}
	})
	values := make([]texel.Value, len(channels))
	for v, c := range channels {
		values[v] = texel.Value{R: float32(c[0]), G: float32(c[1]), B: float32(c[2]), A: float32(c[3])}
	}
	return values
}

// Wrap moves each vertex of a model to its image on a shape, and keeps all else: its polygons, UVs
// and materials. Surface without a partner is stretched smoothly over the gap.
func Wrap(ctx context.Context, m *model.Model, shape *mesh.Mesh, images []mesh.SurfacePoint, options Options) (*Result, error) {
	options.Common = nil // only vertices move
	t, err := newTransfer(ctx, Pair{Source: &model.Model{Mesh: shape}, Target: m, Images: images}, options)
	if err != nil {
		return nil, err
	}
	t.begin("Wrapping", 1, 1)
	positions := t.spread(func(image mesh.SurfacePoint) [4]float64 {
		p := shape.Position(image)
		return [4]float64{p.X, p.Y, p.Z}
	})
	wrapped := *m
	wrapped.Mesh = &mesh.Mesh{Vertices: make([]r3.Vec, len(m.Vertices)), Faces: m.Faces}
	for v, welded := range t.mapping.Target.Welded {
		wrapped.Vertices[v] = r3.Vec{X: positions[welded][0], Y: positions[welded][1], Z: positions[welded][2]}
	}
	if options.Correct != nil {
		if err := options.Correct(wrapped.Vertices); err != nil {
			return nil, err
		}
	}
	if wrapped.Normals, wrapped.FaceNormals, wrapped.Tangents, wrapped.Scene = nil, nil, nil, nil; m.FaceNormals != nil {
		return t.finish(wrapped.WithNormals())
	}
	return t.finish(&wrapped)
}
