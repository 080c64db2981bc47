package bake

import (
	"image/color"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/surface"
	"meshmatch/render/model"
)

func TestCopyUVsCutsOnlyAlongSeams(t *testing.T) {
	source, target := rainbowBall(), bare(ball(9))
	target = target.WithNormals()
	m := must(t)(CopyUVs(t.Context(), matched(source, target), Options{})).Model
	expectPainting(t, m, model.BaseColor, rainbow, 5)
	if m.Images()[0] != source.Images()[0] || !slices.Equal(m.Vertices[:len(target.Vertices)], target.Vertices) || math.Abs(m.Area()-target.Area()) > 1e-9 {
		t.Error("the image, the vertices or the surface changed")
	}
	quads := len(slices.DeleteFunc(slices.Clone(m.Polygons), func(corners []int) bool { return len(corners) != 4 }))
	if quads < len(target.Polygons)/2 || len(m.Faces) > 3*len(target.Faces) {
		t.Errorf("%d of %d quads are left, among %d triangles", quads, len(target.Polygons), len(m.Faces))
	}
	welded, err := surface.New(t.Context(), m.Mesh)
	if err != nil || slices.ContainsFunc(welded.Neighbours, func(n [3]int32) bool { return slices.Contains(n[:], -1) }) {
		t.Errorf("the cuts left a crack, or %v", err)
	}
}

func TestCopyUVsOntoTheSameMeshChangesNothing(t *testing.T) {
	source := rainbowBall()
	m := must(t)(CopyUVs(t.Context(), Pair{source, bare(ball(12)), source.VertexPoints()}, Options{})).Model
	if !slices.Equal(m.Faces, source.Faces) || len(m.Polygons) != len(source.Polygons) {
		t.Fatalf("%d faces became %d", len(source.Faces), len(m.Faces))
	}
	for f := range m.Faces {
		got, _ := m.CornerUVs(f)
		want, _ := source.CornerUVs(f)
		for k := range got {
			if math.Hypot(got[k].X-want[k].X, got[k].Y-want[k].Y) > 1e-9 {
				t.Fatalf("face %d has the UVs %v, want %v", f, got, want)
			}
		}
	}
}

func TestCopyUVsKeepsTheTargetsMaterialWithoutAPartner(t *testing.T) {
	pair := withoutTop(matched(rainbowBall(), painted(ball(8), model.BaseColor, plain(green))))
	r := must(t)(CopyUVs(t.Context(), pair, Options{Keep: true}))
	expectPainting(t, r.Model, model.BaseColor, byHeight(rainbow, plain(green)), 5)
	if len(r.Matched) != len(r.Model.Vertices) {
		t.Errorf("the mask has %d of %d vertices", len(r.Matched), len(r.Model.Vertices))
	}
}

func TestVertexColors(t *testing.T) {
	pair := withoutTop(matched(rainbowBall(), painted(ball(5), model.BaseColor, plain(green))))
	r := must(t)(VertexColors(t.Context(), pair, Options{Keep: true}))
	for v, c := range r.Model.Colors {
		var want color.Color = green
		if p := pair.Target.Vertices[v]; p.Z <= 0.5 {
			want = rainbow(tilt.Rotate(p))
		}
		if distance([4]float64{float64(c.R), float64(c.G), float64(c.B), float64(c.A)}, want) > 3 || r.Matched[v] != (want != green) {
			t.Fatalf("vertex %d is %v, want %v", v, c, want)
		}
	}
	if r.Model.Materials != nil || len(r.Model.Colors) != len(pair.Target.Vertices) {
		t.Error("a material would hide the colours, or some are missing")
	}
}

func TestWrap(t *testing.T) {
	shape, m := ball(12), painted(ball(5), model.BaseColor, rainbow)
	images := withoutTop(matched(shape, m)).Images
	for v, p := range shape.Vertices {
		shape.Vertices[v] = r3.Scale(10, p)
	}
	wrapped := must(t)(Wrap(t.Context(), m, shape.Mesh, images, Options{})).Model
	up := tilt.Rotate(r3.Vec{Z: 1})
	for v, p := range m.Vertices {
		got := wrapped.Vertices[v]
		if height := r3.Dot(got, up); p.Z <= 0.5 && r3.Norm(r3.Sub(got, r3.Scale(10, tilt.Rotate(p)))) > 0.2 || p.Z > 0.5 && (height < 2 || height > 5) {
			t.Fatalf("vertex %d went from %v to %v", v, p, got)
		}
	}
	if !slices.Equal(wrapped.UVs, m.UVs) || wrapped.Images()[0] != m.Images()[0] {
		t.Error("the UVs or the image changed")
	}
}
