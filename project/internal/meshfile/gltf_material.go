package meshfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
)

// The channels in which glTF keeps its one-value maps.
const (
	occlusionChannel = 0
	roughnessChannel = 1
	metalnessChannel = 2
)

func (r *gltfReader) addMaterial(g *gltfMaterial) {
	m := model.NewMaterial(cmp.Or(g.Name, fmt.Sprint("material", len(r.Materials))))
	m.Color, m.Emission = valueOr(g.PBR.BaseColorFactor, m.Color), g.EmissiveFactor
	m.Roughness, m.Metalness = valueOr(g.PBR.RoughnessFactor, 1), valueOr(g.PBR.MetallicFactor, 1)
	m.Opaque, m.DoubleSided, m.VertexTint = g.AlphaMode != "MASK" && g.AlphaMode != "BLEND", g.DoubleSided, true
	m.NormalScale = valueOr(valueOr(g.NormalTexture, gltfTextureInfo{}).Scale, 1)
	m.OcclusionStrength = valueOr(valueOr(g.OcclusionTexture, gltfTextureInfo{}).Strength, 1)
	if m.Unlit = g.Extensions.Unlit != nil; m.Unlit {
		m.Metalness = 0
	}
	if g.AlphaMode == "MASK" {
		m.AlphaCutoff = valueOr(g.AlphaCutoff, 0.5)
	}
	if old := g.Extensions.SpecularGlossiness; old != nil && g.PBR.BaseColorTexture == nil {
		g.PBR.BaseColorTexture, m.Color = old.DiffuseTexture, valueOr(old.DiffuseFactor, m.Color)
		m.Roughness, m.Metalness = 1-valueOr(old.GlossinessFactor, 1), 0
	}
	r.Materials = append(r.Materials, m)
}

// useMaterial reads a material's maps when a face first needs them, and returns its set of UVs.
// An image that nothing shows is never read, so a model cannot slip other files into a project.
func (r *gltfReader) useMaterial(index int) int {
	if uvSet, used := r.uvSets[index]; used {
		return uvSet
	}
	g, m, uvSet := &r.doc.Materials[index], &r.Materials[index], none
	for _, slot := range []struct {
		kind    model.MapKind
		info    *gltfTextureInfo
		channel int
	}{
		{model.BaseColor, g.PBR.BaseColorTexture, 0}, {model.Normal, g.NormalTexture, 0}, {model.Emission, g.EmissiveTexture, 0},
		{model.Roughness, g.PBR.MetallicRoughnessTexture, roughnessChannel},
		{model.Metalness, g.PBR.MetallicRoughnessTexture, metalnessChannel},
		{model.Occlusion, g.OcclusionTexture, occlusionChannel},
	} {
		texture := r.texture(slot.info)
		switch {
		case texture.Image == nil:
		case uvSet != none && slot.info.uvSet() != uvSet:
			r.warn("the %s map of material %s is left out, as it uses a second set of UVs", slot.kind, textfile.Quote(m.Name))
		default:
			texture.Channel, uvSet = slot.channel, slot.info.uvSet()
			m.Maps[slot.kind] = texture
		}
	}
	if old := g.Extensions.SpecularGlossiness; old != nil && old.GlossinessTexture != nil && g.PBR.MetallicRoughnessTexture == nil &&
		(uvSet == none || old.GlossinessTexture.uvSet() == uvSet) {
		uvSet = old.GlossinessTexture.uvSet()
		r.setRoughness(m, r.texture(old.GlossinessTexture), valueOr(old.GlossinessFactor, 1))
	}
	r.uvSets[index] = max(uvSet, 0)
	return r.uvSets[index]
}

// setRoughness makes a roughness map of the glossiness in a texture's alpha.
func (r *gltfReader) setRoughness(m *model.Material, glossiness model.Texture, factor float64) {
	if glossiness.Image == nil || r.sealed {
		return
	}
	image, err := combineChannels(channel{glossiness.Image, alphaChannel, func(x float64) float64 { return 1 - factor*x }})
	if err != nil {
		r.warn("the glossiness of material %s is left out: %v", textfile.Quote(m.Name), err)
		return
	}
	image.Name, glossiness.Image = Stem(glossiness.Image.Name)+"_roughness.png", image
	m.Maps[model.Roughness], m.Roughness = glossiness, 1
}

func (info *gltfTextureInfo) uvSet() int {
	return valueOr(valueOr(info.Extensions.Transform, gltfTextureTransform{}).TexCoord, info.TexCoord)
}

// texture has no image where there is none to be had.
func (r *gltfReader) texture(info *gltfTextureInfo) (texture model.Texture) {
	if info == nil {
		return texture
	}
	g := valueOr(elementOrNil(r.doc.Textures, &info.Index), gltfTexture{})
	if elementOrNil(r.doc.Images, g.source()) == nil {
		r.warn("texture %d is left out, as it has no PNG, JPEG or WebP image; export without KTX2 (Basis) compression", info.Index)
		return texture
	}
	texture.Image = r.picture(*g.source())
	if sampler := elementOrNil(r.doc.Samplers, g.Sampler); sampler != nil {
		texture.Nearest = sampler.MagFilter == filterNearest
		for axis, code := range [2]int{sampler.WrapS, sampler.WrapT} {
			texture.Wrap[axis] = model.Wrap(max(slices.Index(gltfWraps, code), 0))
		}
	}
	if t := info.Extensions.Transform; t != nil {
		sin, cos := math.Sincos(t.Rotation)
		scale := valueOr(t.Scale, [2]float64{1, 1})
		texture.Transform = new(flipV([2][3]float64{
			{cos * scale[0], sin * scale[1], t.Offset[0]},
			{-sin * scale[0], cos * scale[1], t.Offset[1]},
		}))
	}
	return texture
}

// flipV turns a transform of UVs whose v runs down, as in glTF, into one whose v runs up, and back.
func flipV(m [2][3]float64) [2][3]float64 {
	return [2][3]float64{
		{m[0][0], -m[0][1], m[0][1] + m[0][2]},
		{-m[1][0], m[1][1], 1 - m[1][1] - m[1][2]},
	}
}

func elementOrNil[T any](list []T, index *int) *T {
	found, _ := element("", list, valueOr(index, none))
	return found
}

// picture returns an image, or nil if it cannot be read.
func (r *gltfReader) picture(index int) *model.Image {
	if _, tried := r.pictures[index]; !tried {
		r.pictures[index] = r.readImage(index)
	}
	return r.pictures[index]
}

func (r *gltfReader) readImage(index int) *model.Image {
	g := r.doc.Images[index]
	if g.isFile() {
		return r.image(r.folder(), r.fileName(g.URI, ImageExtensions()))
	}
	var data []byte
	var err error
	if g.URI != "" {
		data, err = decodeDataURI(g.URI)
	} else {
		data, _, err = r.bufferView(valueOr(g.BufferView, none))
	}
	image := model.NewImage(safeName(cmp.Or(g.Name, fmt.Sprint("image", index))), "", data)
	var format string
	if err == nil {
		_, format, err = image.Header()
	}
	if err != nil {
		r.warn("embedded image %d is left out: %v", index, err)
		return nil
	}
	if !slices.Contains(ImageExtensions(), extensionOf(image.Name)) {
		image.Name += "." + format
	}
	return image
}
