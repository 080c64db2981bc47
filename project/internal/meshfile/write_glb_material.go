package meshfile

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"meshmatch/render/model"
)

func gltfFactors(m model.Material) gltfMaterial {
	g := gltfMaterial{Name: m.Name, DoubleSided: m.DoubleSided}
	g.EmissiveFactor = [3]float64{unit(m.Emission[0]), unit(m.Emission[1]), unit(m.Emission[2])}
	g.PBR.BaseColorFactor = &[4]float64{unit(m.Color[0]), unit(m.Color[1]), unit(m.Color[2]), unit(m.Color[3])}
	g.PBR.RoughnessFactor, g.PBR.MetallicFactor = new(unit(m.Roughness)), new(unit(m.Metalness))
	if !m.Opaque && m.AlphaCutoff > 0 {
		g.AlphaMode, g.AlphaCutoff = "MASK", &m.AlphaCutoff
	} else if !m.Opaque {
		g.AlphaMode = "BLEND"
	}
	return g
}

// addMaterial leaves out specular and height maps, for which glTF has no place.
func (w *glbWriter) addMaterial(m model.Material) error {
	g := gltfFactors(m)
	if w.FaceUVs == nil {
		m.Maps = nil
	}
	colors, colorsErr := packColors(m.Maps[model.BaseColor], m.Maps[model.Opacity])
	surface, surfaceErr := packSurface(m.Maps[model.Roughness], m.Maps[model.Metalness])
	occlusion := m.Maps[model.Occlusion]
	err := errors.Join(colorsErr, surfaceErr)
	if occlusion.Image != nil && occlusion.Channel != occlusionChannel && err == nil {
		occlusion.Image, err = greyImage(occlusion, 1)
	}
	if err != nil {
		return err
	}
	g.PBR.BaseColorTexture, g.PBR.MetallicRoughnessTexture = w.addTexture(colors), w.addTexture(surface)
	g.EmissiveTexture = w.addTexture(m.Maps[model.Emission])
	if g.NormalTexture = w.addTexture(m.Maps[model.Normal]); g.NormalTexture != nil {
		g.NormalTexture.Scale = &m.NormalScale
	}
	if g.OcclusionTexture = w.addTexture(occlusion); g.OcclusionTexture != nil {
		g.OcclusionTexture.Strength = new(unit(m.OcclusionStrength))
	}
	w.doc.Materials = append(w.doc.Materials, g)
	return nil
}

// packColors puts an opacity map into the alpha of the base colour.
func packColors(colors, opacity model.Texture) (packed model.Texture, err error) {
	if opacity.Image == nil {
		return colors, nil
	}
	channels := colorChannels(colors.Image)
	channels[alphaChannel], packed = channelOf(opacity), cmp.Or(colors, opacity)
	packed.Image, err = combineChannels(channels...)
	return packed, err
}

// packSurface puts roughness and metalness into the channels of one image.
func packSurface(roughness, metalness model.Texture) (packed model.Texture, err error) {
	packed = cmp.Or(roughness, metalness)
	isPacked := roughness.Image == metalness.Image && roughness.Channel == roughnessChannel && metalness.Channel == metalnessChannel
	if packed.Image != nil && !isPacked {
		packed.Image, err = combineChannels(channel{}, channelOf(roughness), channelOf(metalness), channel{})
	}
	return packed, err
}

func (w *glbWriter) addTexture(texture model.Texture) *gltfTextureInfo {
	if texture.Image == nil {
		return nil
	}
	source := slices.Index(w.images, texture.Image)
	if source < 0 {
		source, w.images = len(w.images), append(w.images, texture.Image)
	}
	info := &gltfTextureInfo{Index: len(w.doc.Textures)}
	w.doc.Textures = append(w.doc.Textures, gltfTexture{Source: &source, Sampler: new(len(w.doc.Samplers))})
	code := func(wrap model.Wrap) int { return valueOr(elementOrNil(gltfWraps, new(int(wrap))), 0) }
	w.doc.Samplers = append(w.doc.Samplers, gltfSampler{WrapS: code(texture.Wrap[0]), WrapT: code(texture.Wrap[1])})
	if texture.Transform != nil {
		m := flipV(*texture.Transform)
		rotation := math.Atan2(-m[1][0], m[0][0])
		sin, cos := math.Sincos(rotation)
		info.Extensions.Transform = &gltfTextureTransform{
			Offset: [2]float64{m[0][2], m[1][2]}, Rotation: rotation,
			Scale: &[2]float64{math.Hypot(m[0][0], m[1][0]), sin*m[0][1] + cos*m[1][1]},
		}
		w.doc.ExtensionsUsed = []string{textureTransformExtension}
	}
	return info
}

func (w *glbWriter) embedImages() (err error) {
	for i, image := range w.images {
		if w.images[i], err = portableImage(image); err != nil {
			return err
		}
	}
	contents, err := encodeImages(w.images)
	for i, image := range w.images {
		w.doc.Images = append(w.doc.Images, gltfImage{
			Name: Stem(image.Name), MimeType: "image/" + formatOf(image), BufferView: new(w.addView(contents[i], 0)),
		})
	}
	return err
}
