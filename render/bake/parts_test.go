package bake

import (
	"image/color"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

var (
	pureRed  = color.NRGBA{R: 255, A: 255}
	pureBlue = color.NRGBA{B: 255, A: 255}
)

// layered returns a red ball within a blue one of some size and alpha, and the faces of the blue.
func layered(radius, alpha float64) (m *model.Model, outer []int) {
	m, cover := bare(ball(8)), ball(8)
	first := len(m.Vertices)
	for _, p := range cover.Vertices {
		m.Vertices = append(m.Vertices, r3.Scale(radius, p))
	}
	for _, face := range cover.Faces {
		outer, m.Faces = append(outer, len(m.Faces)), append(m.Faces, [3]int{first + face[0], first + face[1], first + face[2]})
	}
	skin, coat := model.NewMaterial("skin"), model.NewMaterial("coat")
	skin.Color, coat.Color, coat.Opaque = [4]float64{1, 0, 0, 1}, [4]float64{0, 0, 1, alpha}, alpha == 1
	m.Polygons, m.FacePolygons = nil, nil
	return withTwoMaterials(m, skin, coat), outer
}

func allFaces(m *model.Model) (faces []int) {
	for f := range m.Faces {
		faces = append(faces, f)
	}
	return faces
}

func TestTheLookComesFromTheOutermostOpaqueLayer(t *testing.T) {
	coated, coat := layered(1.03, 1)
	veiled, _ := layered(1.03, 0.2)
	for name, c := range map[string]struct {
		source  *model.Model
		options Options
		want    color.Color
	}{
		"a coat":                {coated, Options{}, pureBlue},
		"a veil":                {veiled, Options{}, pureRed},
		"a coat that is absent": {coated, Options{LeftOut: coat}, pureRed},
		"a part of its own":     {coated, Options{Apart: allFaces(ball(5))}, pureRed},
	} {
		t.Run(name, func(t *testing.T) {
			pair := matched(ball(8), ball(5)) // onto the inner layer
			pair.Source, c.options.Size = c.source, 64
			expectPainting(t, must(t)(Textures(t.Context(), pair, c.options)).Model, model.BaseColor, plain(c.want), 1)
		})
	}
}

func TestAPartWithoutAPartnerKeepsItsLookEvenIfTheRestIsFilled(t *testing.T) {
	target, eye := layered(0.3, 1)
	pair := matched(painted(ball(4), model.BaseColor, plain(color.White)), target)
	copy(pair.Images[len(pair.Images)/2:], slices.Repeat([]mesh.SurfacePoint{mesh.Nowhere()}, len(pair.Images)))
	m := must(t)(Textures(t.Context(), pair, Options{Size: 128, Apart: eye})).Model
	at := stored(t, m, m.Materials[1].Maps[model.BaseColor])
	for face, want := range map[int]color.Color{0: color.White, eye[0]: pureBlue} {
		if got := at(mesh.SurfacePoint{Face: face, Weights: [3]float64{0.3, 0.3, 0.4}}); distance(got, want) > 1 {
			t.Errorf("face %d is %v", face, got)
		}
	}
}

func TestASourceInSeveralPartsBakesLargeEnoughForTheirOutlines(t *testing.T) {
	pair := matched(ball(8), ball(2))
	pair.Source, _ = layered(2, 1)
	pair.Source.Materials[0].Maps[model.BaseColor], pair.Source.FaceUVs = texture(16, rainbow), make([][3]int, len(pair.Source.Faces))
	pair.Source.UVs = pair.Target.UVs
	if size, _, _ := must(t)(Textures(t.Context(), pair, Options{})).Model.Images()[0].Header(); size.X != 1024 {
		t.Errorf("the size is %v", size)
	}
}

func TestAWrapLetsPartsBeMovedAsOne(t *testing.T) {
	m, _ := layered(0.3, 1)
	eye := m.Vertices[len(m.Vertices)/2:]
	pair := matched(ball(4), m)
	wrapped := must(t)(Wrap(t.Context(), m, pair.Source.Mesh, pair.Images, Options{Correct: func(positions []r3.Vec) error {
		copy(positions[len(eye):], eye)
		return nil
	}})).Model
	if !slices.Equal(wrapped.Vertices[len(eye):], eye) || wrapped.Vertices[0] != pair.Source.Position(pair.Images[0]) {
		t.Error("the eye did not keep its shape, or the rest did not move")
	}
}
