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
	materials []screenMaterial
	faces     []skinFace
}

// skinFace gathers in one place what a face needs from the model.
type skinFace struct {
	material int32 // or -1
	// share is the part of the image that the face covers, or -1 if it has no UVs.
	share float32
	uvs   [3][2]float32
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
	paint := Paint{Vertices: m.Colors, Faces: m.FaceColors, skin: &skin{faces: skinFaces(m)}}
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

func skinFaces(m *model.Model) []skinFace {
	faces := make([]skinFace, len(m.FaceMaterials))
	for f := range faces {
		faces[f] = skinFace{material: int32(m.FaceMaterials[f]), share: -1}
		uvs, ok := m.CornerUVs(f)
		if !ok || m.Material(f) == nil {
			continue
		}
		share := r2.Cross(r2.Sub(uvs[1], uvs[0]), r2.Sub(uvs[2], uvs[0])) / 2
		if t := m.Material(f).Maps[model.BaseColor].Transform; t != nil {
			share *= t[0][0]*t[1][1] - t[0][1]*t[1][0]
		}
		faces[f].share = float32(math.Abs(share))
		for k, uv := range uvs {
			faces[f].uvs[k] = [2]float32{float32(uv.X), float32(uv.Y)}
		}
	}
	return faces
}

func screenChannel(linear float64) float32 { return float32(255 * model.ToSRGB(clamp(linear, 0, 1))) }

// faceTexture is the part of a texture that one face shows.
type faceTexture struct {
	level   *mipmap.Level // nil for none
	texture *model.Texture
	uvs     *[3][2]float32
}

// on returns the material of a face, or nil, and its texture at the resolution for so many samples. The skin may be nil.
func (s *skin) on(face int, samples float32) (*screenMaterial, faceTexture) {
	if s == nil || face >= len(s.faces) || s.faces[face].material < 0 {
		return nil, faceTexture{}
	}
	f := &s.faces[face]
	material := &s.materials[f.material]
	if f.share < 0 || material.pyramid == nil {
		return material, faceTexture{}
	}
	return material, faceTexture{material.pyramid.For(float64(f.share / samples)), &material.texture, &f.uvs}
}

func (t *faceTexture) at(u, v, w float32) rgb {
	a, b, c := &t.uvs[0], &t.uvs[1], &t.uvs[2]
	place := t.texture.Place(r2.Vec{X: float64(u*a[0] + v*b[0] + w*c[0]), Y: float64(u*a[1] + v*b[1] + w*c[1])})
	if t.texture.Nearest {
		place.X, place.Y = t.level.Centre(place.X, place.Y)
	}
	red, green, blue := t.level.At(place.X, place.Y)
	return rgb{red, green, blue}
}
