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
	// number is its place among the paints of a bake.
	number   int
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

var flatNormal = texel.Value{R: 0.5, G: 0.5, B: 1, A: 1}

// sourceLook decodes the images that the source gives: those of the base colour, or of all maps.
func (t *transfer) sourceLook(allMaps bool) (*look, error) {
	return t.newLook(t.Source, allMaps, func(f int) bool { return !t.absent[f] })
}

// ownLook is sourceLook for what the target keeps.
func (t *transfer) ownLook(allMaps bool) (*look, error) { return t.newLook(t.Target, allMaps, t.keeps) }

func (t *transfer) newLook(m *model.Model, allMaps bool, used func(face int) bool) (*look, error) {
	l := &look{Model: m, paints: make([]paint, 1+len(m.Materials))}
	for f := range m.Faces {
		if p := l.paint(f); p.Material == nil && used(f) {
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
		pixels, err := await(t.ctx, func() (*texel.Pixels, error) { return decode(texture.Image) })
		if err != nil {
			return err
		}
		decoded[texture.Image] = pixels
	}
	encoding := texel.Encoding{SRGB: k.isColor(), Translucent: k == baseColor && !p.Opaque}
	p.samplers[k], p.channels[k] = texel.NewSampler(decoded[texture.Image], texture, encoding), texture.Channel
	if k == metalness || k == occlusion { // often channels of one image, which is then looked up once
		before := p.Maps[(k - 1).mapKind()]
		if before.Channel = texture.Channel; before == texture {
			p.samplers[k] = p.samplers[k-1]
		}
	}
	if k == specular || k == height {
		p.factors[k] = grey(1)
	}
	return nil
}

func decode(image *model.Image) (*texel.Pixels, error) {
	picture, err := image.Pixels()
	if err != nil {
		return nil, err
	}
	return texel.NewPixels(picture), nil
}

func grey(x float64) texel.Value {
	return texel.Value{R: float32(x), G: float32(x), B: float32(x), A: 1}
}

func (p *paint) setFactors() {
	p.factors = [kindCount]texel.Value{
		baseColor: {R: float32(p.Color[0]), G: float32(p.Color[1]), B: float32(p.Color[2]), A: float32(p.Color[3])},
		emission:  {R: float32(p.Emission[0]), G: float32(p.Emission[1]), B: float32(p.Emission[2]), A: 1},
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
	// footprint is a single sample unless a texel widens it.
	footprint texel.Footprint
	hasUV     bool
	// sampled is what sampler, the last one used, gave here.
	sampler *texel.Sampler
	sampled texel.Value
}

func (l *look) spot(p mesh.SurfacePoint) *spot {
	s := &spot{}
	l.moveSpot(s, &p)
	return s
}

func (l *look) moveSpot(s *spot, p *mesh.SurfacePoint) {
	s.SurfacePoint, s.paint, s.footprint.Samples, s.hasUV, s.sampler = *p, l.paint(p.Face), 1, false, nil
	if l.FaceUVs == nil {
		return
	}
	if c := &l.FaceUVs[p.Face]; c[0] >= 0 && c[1] >= 0 && c[2] >= 0 {
		s.footprint.Centre, s.hasUV = blendUVs(l.UVs[c[0]], l.UVs[c[1]], l.UVs[c[2]], &p.Weights), true
	}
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
	if sampler != s.sampler {
		s.sampler, s.sampled = sampler, sampler.Mean(&s.footprint)
	}
	v := s.sampled
	switch {
	case k == normal:
		scale := float32(s.paint.NormalScale)
		return texel.Value{R: 0.5 + scale*(v.R-0.5), G: 0.5 + scale*(v.G-0.5), B: v.B, A: 1}
	case k == occlusion:
		return grey(1 + s.paint.OcclusionStrength*float64(v.Channel(s.paint.channels[k])-1))
	case k.isGrey():
		return grey(float64(v.Channel(s.paint.channels[k]) * factor.R))
	}
	v.A = 1
	return v.Times(factor)
}

func (l *look) baseColor(s *spot) texel.Value {
	p := s.paint
	v, textured := p.factors[baseColor], p.samplers[baseColor] != nil && s.hasUV
	if textured {
		v = v.Times(p.samplers[baseColor].Mean(&s.footprint))
	}
	if l.hasColors() && p.VertexTint {
		v = v.Times(l.color(s.SurfacePoint))
	} else if l.hasColors() && !textured {
		v = l.color(s.SurfacePoint)
	}
	if p.samplers[opacity] != nil {
		v.A *= l.value(opacity, s).R
	}
	return v
}

// opaque reports whether a point hides most of what is behind it.
func (l *look) opaque(p mesh.SurfacePoint) bool {
	if l.paint(p.Face).Opaque {
		return true
	}
	var s spot
	l.moveSpot(&s, &p)
	return l.baseColor(&s).A >= 0.5
}

func (l *look) hasColors() bool { return l.Colors != nil || l.FaceColors != nil }

// color returns the vertex colour at a point, or else the face colour.
func (l *look) color(p mesh.SurfacePoint) texel.Value {
	if l.Colors == nil {
		return texel.FromColor(l.FaceColors[p.Face])
	}
	var sum texel.Sum
	for k, vertex := range l.Faces[p.Face] {
		sum.Add(texel.FromColor(l.Colors[vertex]), float32(p.Weights[k]), false)
	}
	return sum.Mean()
}

func toColor(v texel.Value) color.NRGBA {
	channel := func(x float64) uint8 { return uint8(math.Round(min(max(x, 0), 1) * math.MaxUint8)) }
	srgb := func(x float32) uint8 { return channel(model.ToSRGB(float64(x))) }
	return color.NRGBA{R: srgb(v.R), G: srgb(v.G), B: srgb(v.B), A: channel(float64(v.A))}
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
