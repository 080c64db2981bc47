package bake

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/internal/texel"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// look tells the value of each kind of map at any point of a model, with the material's factors applied.
type look struct {
	*model.Model
	// paints holds the paint of faces without a material, then of each material. One not in use has no material.
	paints []paint
}

// paint is a material made ready for sampling.
type paint struct {
	*model.Material
	samplers [kindCount]*texel.Sampler
	channels [kindCount]int
	factors  [kindCount]texel.Value
}

// kind numbers the kinds of map, as model.MapKinds lists them.
type kind int

const (
	baseColor kind = iota
	opacity
	roughness
	metalness
	occlusion
	emission
	normal
	specular
	height
	kindCount
)

func (k kind) mapKind() model.MapKind { return model.MapKinds()[k] }
func (k kind) isColor() bool          { return k == baseColor || k == emission || k == specular }
func (k kind) isGrey() bool           { return !k.isColor() && k != normal }

var flatNormal = texel.Value{0.5, 0.5, 1, 1}

// newLook decodes the images that the faces use: those of the base colour, or of all maps.
func (t *transfer) newLook(m *model.Model, allMaps bool) (*look, error) {
	l := &look{Model: m, paints: make([]paint, 1+len(m.Materials))}
	for f := range m.Faces {
		if p := l.paint(f); p.Material == nil {
			if p.Material = m.Material(f); p.Material == nil {
				p.Material = new(model.NewMaterial(""))
			}
			p.setFactors()
		}
	}
	decoded := map[*model.Image]*texel.Pixels{}
	for i := range l.paints {
		for k := range kindCount {
			if p := &l.paints[i]; p.Material != nil && m.FaceUVs != nil && (allMaps || k <= opacity) {
				if err := t.addSampler(p, k, decoded); err != nil {
					return nil, err
				}
			}
		}
	}
	return l, nil
}

func (t *transfer) addSampler(p *paint, k kind, decoded map[*model.Image]*texel.Pixels) error {
	texture, ok := p.Maps[k.mapKind()]
	if !ok {
		return nil
	}
	if decoded[texture.Image] == nil {
		pixels, err := t.decode(texture.Image)
		if err != nil {
			return err
		}
		decoded[texture.Image] = pixels
	}
	encoding := texel.Encoding{SRGB: k.isColor(), Translucent: k == baseColor && !p.Opaque}
	p.samplers[k], p.channels[k] = texel.NewSampler(decoded[texture.Image], texture, encoding), texture.Channel
	if k == specular || k == height {
		p.factors[k] = grey(1)
	}
	return nil
}

// decode returns at once on a cancel. A decoder cannot be stopped, so it finishes by itself.
func (t *transfer) decode(image *model.Image) (*texel.Pixels, error) {
	type outcome struct {
		pixels *texel.Pixels
		err    error
	}
	done := make(chan outcome, 1)
	go func() {
		if picture, err := image.Pixels(); err != nil {
			done <- outcome{err: err}
		} else {
			done <- outcome{pixels: texel.NewPixels(picture)}
		}
	}()
	select {
	case o := <-done:
		return o.pixels, o.err
	case <-t.ctx.Done():
		return nil, t.ctx.Err()
	}
}

func grey(x float64) texel.Value { return texel.Value{float32(x), float32(x), float32(x), 1} }

func (p *paint) setFactors() {
	p.factors = [kindCount]texel.Value{
		baseColor: {float32(p.Color[0]), float32(p.Color[1]), float32(p.Color[2]), float32(p.Color[3])},
		emission:  {float32(p.Emission[0]), float32(p.Emission[1]), float32(p.Emission[2]), 1},
		opacity:   grey(1), roughness: grey(p.Roughness), metalness: grey(p.Metalness), occlusion: grey(1),
		normal: flatNormal, specular: grey(0.5), height: grey(0.5),
	}
}

func (l *look) paint(face int) *paint {
	if l.FaceMaterials == nil {
		return &l.paints[0]
	}
	return &l.paints[1+l.FaceMaterials[face]]
}

// spot is a point of a model with what every map needs to know of it.
type spot struct {
	mesh.SurfacePoint
	paint *paint
	uv    r2.Vec
	hasUV bool
}

func (l *look) spot(p mesh.SurfacePoint) spot {
	s := spot{SurfacePoint: p, paint: l.paint(p.Face)}
	if l.FaceUVs == nil {
		return s
	}
	if c := &l.FaceUVs[p.Face]; c[0] >= 0 && c[1] >= 0 && c[2] >= 0 {
		s.uv, s.hasUV = blendUVs(l.UVs[c[0]], l.UVs[c[1]], l.UVs[c[2]], &p.Weights), true
	}
	return s
}

func blendUVs(a, b, c r2.Vec, w *[3]float64) r2.Vec {
	return r2.Vec{X: w[0]*a.X + w[1]*b.X + w[2]*c.X, Y: w[0]*a.Y + w[1]*b.Y + w[2]*c.Y}
}

// value returns a map at a spot. Opacity is part of the base colour.
func (l *look) value(k kind, s *spot) texel.Value {
	if k == baseColor {
		return l.baseColor(s)
	}
	sampler, factor := s.paint.samplers[k], s.paint.factors[k]
	if sampler == nil || !s.hasUV {
		return factor
	}
	v := sampler.At(s.uv)
	switch {
	case k == normal:
		scale := float32(s.paint.NormalScale)
		return texel.Value{0.5 + scale*(v[0]-0.5), 0.5 + scale*(v[1]-0.5), v[2], 1}
	case k == occlusion:
		return grey(1 + s.paint.OcclusionStrength*float64(v[s.paint.channels[k]]-1))
	case k.isGrey():
		return grey(float64(v[s.paint.channels[k]] * factor[0]))
	}
	v[3] = 1
	return product(v, factor)
}

func (l *look) baseColor(s *spot) texel.Value {
	p := s.paint
	v, textured := p.factors[baseColor], p.samplers[baseColor] != nil && s.hasUV
	if textured {
		v = product(v, p.samplers[baseColor].At(s.uv))
	}
	if l.hasColors() && p.VertexTint {
		v = product(v, l.color(s.SurfacePoint))
	} else if l.hasColors() && !textured {
		v = l.color(s.SurfacePoint)
	}
	if p.samplers[opacity] != nil {
		v[3] *= l.value(opacity, s)[0]
	}
	return v
}

func (l *look) hasColors() bool { return l.Colors != nil || l.FaceColors != nil }

// color returns the vertex colour at a point, or else the face colour.
func (l *look) color(p mesh.SurfacePoint) (v texel.Value) {
	if l.Colors == nil {
		return texel.FromColor(l.FaceColors[p.Face])
	}
	for k, vertex := range l.Faces[p.Face] {
		for c, x := range texel.FromColor(l.Colors[vertex]) {
			v[c] += float32(p.Weights[k]) * x
		}
	}
	return v
}

func product(a, b texel.Value) texel.Value {
	return texel.Value{a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]}
}

func toColor(v texel.Value) color.NRGBA {
	channel := func(x float64) uint8 { return uint8(math.Round(min(max(x, 0), 1) * math.MaxUint8)) }
	srgb := func(x float32) uint8 { return channel(model.ToSRGB(float64(x))) }
	return color.NRGBA{R: srgb(v[0]), G: srgb(v[1]), B: srgb(v[2]), A: channel(float64(v[3]))}
}

// detail returns how many texels of its finest map, or how many of its own edges, a unit of length spans on a face.
func (l *look) detail(face int) float64 {
	densest := 0.0
	for _, sampler := range l.paint(face).samplers {
		if sampler != nil {
			densest = max(densest, sampler.Density())
		}
	}
	uvs, _ := l.CornerUVs(face)
	uvArea := math.Abs((*texel.Triangle)(&uvs).Area())
	if area := l.FaceArea(face); area > 0 {
		return math.Sqrt(max(uvArea*densest*densest, 1) / area)
	}
	return 0
}
