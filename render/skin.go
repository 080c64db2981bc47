package render

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/internal/mipmap"
	"meshmatch/render/model"
)

// skin holds a model's materials, ready for the screen.
type skin struct {
	model     *model.Model
	materials []screenMaterial
}

type screenMaterial struct {
	colour     rgb
	vertexTint bool
	texture    model.Texture
	pyramid    mipmap.Pyramid // nil without a base colour map
}

// ModelPaint returns a model's own look: base colour maps, material colours, vertex and face colours.
// It decodes images, so it can be slow. One that fails is left out, and named in the error.
func ModelPaint(m *model.Model) (Paint, error) {
	paint := Paint{Vertices: m.Colors, Faces: m.FaceColors, skin: &skin{model: m}}
	pyramids := map[*model.Image]mipmap.Pyramid{}
	var failures []error
	for _, material := range m.Materials {
		texture, mapped := material.Maps[model.BaseColor]
		if _, seen := pyramids[texture.Image]; mapped && !seen {
			pyramids[texture.Image] = nil
			if pixels, err := texture.Image.Pixels(); err != nil {
				failures = append(failures, err)
			} else {
				pyramids[texture.Image] = mipmap.New(pixels, material.Opaque)
			}
		}
		colour := rgb{screenChannel(material.Color[0]), screenChannel(material.Color[1]), screenChannel(material.Color[2])}
		paint.skin.materials = append(paint.skin.materials, screenMaterial{colour, material.VertexTint, texture, pyramids[texture.Image]})
	}
	return paint, errors.Join(failures...)
}

func screenChannel(linear float64) float32 { return float32(255 * model.ToSRGB(clamp(linear, 0, 1))) }

// faceTexture is the part of a texture that one face shows.
type faceTexture struct {
	level   *mipmap.Level // nil for none
	texture *model.Texture
	uvs     [3]r2.Vec
}

// material returns that of a face, or nil. The skin may be nil.
func (s *skin) material(face int) *screenMaterial {
	if s == nil || s.model.Material(face) == nil {
		return nil
	}
	return &s.materials[s.model.FaceMaterials[face]]
}

// texture chooses the resolution for a face that covers the given number of samples.
func (s *skin) texture(material *screenMaterial, face int, samples float32) faceTexture {
	uvs, ok := s.model.CornerUVs(face)
	if !ok || material.pyramid == nil {
		return faceTexture{}
	}
	share := r2.Cross(r2.Sub(uvs[1], uvs[0]), r2.Sub(uvs[2], uvs[0])) / 2
	if t := material.texture.Transform; t != nil {
		share *= t[0][0]*t[1][1] - t[0][1]*t[1][0]
	}
	return faceTexture{material.pyramid.For(math.Abs(share) / float64(samples)), &material.texture, uvs}
}

func (t *faceTexture) at(u, v, w float64) rgb {
	place := t.texture.Place(r2.Add(r2.Scale(u, t.uvs[0]), r2.Add(r2.Scale(v, t.uvs[1]), r2.Scale(w, t.uvs[2]))))
	r, g, b := t.level.At(place.X, place.Y)
	return rgb{r, g, b}
}
