package meshfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"meshmatch/project/internal/gltfdoc"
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

// material adds the textures of a material, on a set of UVs, and returns it.
// It leaves out specular and height maps, for which glTF has no place.
func (w *glbWriter) material(m model.Material, uvSet int) (object, error) {
	g := gltfFactors(m)
	if m.Tile != 0 {
		g.Name = fmt.Sprint(g.Name, ".", m.Tile)
	}
	if m.Unlit {
		g.Extensions.Unlit = &struct{}{}
		w.doc.Use(unlitExtension)
	}
	if w.FaceUVs == nil {
		m.Maps = nil
	}
	colors, colorsErr := w.packOnce(m.Maps[model.BaseColor], m.Maps[model.Opacity], packColors)
	surface, surfaceErr := w.packOnce(m.Maps[model.Roughness], m.Maps[model.Metalness], packSurface)
	occlusion := m.Maps[model.Occlusion]
	err := errors.Join(colorsErr, surfaceErr)
	if occlusion.Image != nil && occlusion.Channel != occlusionChannel && err == nil {
		occlusion.Image, err = greyImage(occlusion, 1)
	}
	if err != nil {
		return nil, err
	}
	g.PBR.BaseColorTexture, g.PBR.MetallicRoughnessTexture = w.addTexture(colors, uvSet), w.addTexture(surface, uvSet)
	g.EmissiveTexture = w.addTexture(m.Maps[model.Emission], uvSet)
	if g.NormalTexture = w.addTexture(m.Maps[model.Normal], uvSet); g.NormalTexture != nil {
		g.NormalTexture.Scale = &m.NormalScale
	}
	if g.OcclusionTexture = w.addTexture(occlusion, uvSet); g.OcclusionTexture != nil {
		g.OcclusionTexture.Strength = new(unit(m.OcclusionStrength))
	}
	return objectOf(g)
}

// packOnce lets materials that share two maps share the image that is made of them.
func (w *glbWriter) packOnce(a, b model.Texture, pack func(a, b model.Texture) (model.Texture, error)) (packed model.Texture, err error) {
	packed, known := w.packed[[2]model.Texture{a, b}]
	if !known {
		packed, err = pack(a, b)
	}
	if packed != a {
		w.packed[[2]model.Texture{a, b}] = packed
	}
	return packed, err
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

func (w *glbWriter) addTexture(texture model.Texture, uvSet int) *gltfTextureInfo {
	if texture.Image == nil {
		return nil
	}
	if !slices.Contains(w.images, texture.Image) {
		w.images = append(w.images, texture.Image)
	}
	key := model.Texture{Image: texture.Image, Wrap: texture.Wrap, Nearest: texture.Nearest}
	if _, known := w.textures[key]; !known {
		code := func(wrap model.Wrap) int { return valueOr(elementOrNil(gltfWraps, new(int(wrap))), gltfWraps[0]) }
		sampler := object{"wrapS": code(texture.Wrap[0]), "wrapT": code(texture.Wrap[1])}
		if texture.Nearest {
			sampler["magFilter"], sampler["minFilter"] = filterNearest, filterNearest
		}
		w.textures[key] = gltfdoc.Append(w.doc.Root, "textures", object{
			"source":  len(gltfdoc.Items(w.doc.Root, "images")) + slices.Index(w.images, texture.Image),
			"sampler": gltfdoc.Append(w.doc.Root, "samplers", sampler),
		})
	}
	info := &gltfTextureInfo{Index: w.textures[key], TexCoord: uvSet}
	if texture.Transform != nil {
		m := flipV(*texture.Transform)
		rotation := math.Atan2(-m[1][0], m[0][0])
		sin, cos := math.Sincos(rotation)
		info.Extensions.Transform = &gltfTextureTransform{
			Offset: [2]float64{m[0][2], m[1][2]}, Rotation: rotation,
			Scale: &[2]float64{math.Hypot(m[0][0], m[1][0]), sin*m[0][1] + cos*m[1][1]},
		}
		w.doc.Use(textureTransformExtension)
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
		gltfdoc.Append(w.doc.Root, "images", object{
			"name": Stem(image.Name), "mimeType": "image/" + formatOf(image), "bufferView": w.doc.AddView(contents[i], object{}),
		})
	}
	return err
}
