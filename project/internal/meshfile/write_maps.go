package meshfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/model"
)

// withPlainMaps prepares a model for OBJ and PLY, whose readers know no factors, packed channels or
// turned textures. It returns a copy whose images are named as the files that it returns too.
func withPlainMaps(m *model.Model, stem string) (*model.Model, []File, error) {
	m = withPlainUVs(m)
	taken := map[string]bool{}
	for i, materialName := range materialNames(m) {
		material, prefix := &m.Materials[i], stem+"_"
		if len(m.Materials) > 1 {
			prefix += safeName(materialName) + "_"
		}
		if err := flattenMaps(material); err != nil {
			return nil, nil, err
		}
		for _, kind := range model.MapKinds() {
			if texture, ok := material.Maps[kind]; ok {
				texture.Image = renamed(texture.Image, uniqueName(prefix+string(kind), taken))
				material.Maps[kind] = texture
			}
		}
		if colors, ok := material.Maps[model.BaseColor]; ok && !material.Opaque && material.Maps[model.Opacity].Image == nil {
			material.Maps[model.Opacity] = colors
		}
	}
	images := m.Images()
	contents, err := encodeImages(images)
	files := make([]File, len(images))
	for i, image := range images {
		files[i] = File{Name: image.Name, Data: contents[i]}
	}
	return m, files, err
}

func renamed(image *model.Image, stem string) *model.Image {
	copied := *image
	if copied.Name = stem + ".png"; formatOf(image) == "jpeg" {
		copied.Name = stem + ".jpg"
	}
	return &copied
}

// uniqueName numbers a name that is taken, in any letter case.
func uniqueName(name string, taken map[string]bool) string {
	unique := name
	for n := 2; taken[strings.ToLower(unique)]; n++ {
		unique = fmt.Sprint(name, "_", n)
	}
	taken[strings.ToLower(unique)] = true
	return unique
}

// flattenMaps multiplies each map by its factor, and makes each one-value map a grey image.
func flattenMaps(m *model.Material) (err error) {
	factors := map[model.MapKind][]float64{
		model.BaseColor: m.Color[:3], model.Emission: m.Emission[:], model.Specular: {1, 1, 1},
		model.Roughness: {m.Roughness}, model.Metalness: {m.Metalness}, model.Normal: {1, 1, 1},
	}
	for kind, texture := range m.Maps {
		switch factor := factors[kind]; len(factor) {
		case 0:
			texture.Image, err = greyImage(texture, 1)
		case 1:
			texture.Image, err = greyImage(texture, factor[0])
		default:
			texture.Image, err = tintedImage(texture.Image, [3]float64(factor))
		}
		if err != nil {
			return err
		}
		texture.Channel = 0
		m.Maps[kind] = texture
		resetFactor(m, kind)
	}
	return nil
}

// resetFactor sets the factor of a kind of map to one.
func resetFactor(m *model.Material, kind model.MapKind) {
	switch kind {
	case model.BaseColor:
		m.Color = [4]float64{1, 1, 1, m.Color[3]}
	case model.Emission:
		m.Emission = [3]float64{1, 1, 1}
	case model.Roughness:
		m.Roughness = 1
	case model.Metalness:
		m.Metalness = 1
	}
}

// withPlainUVs returns a copy with materials of its own. Where all maps of a material have the
// same transform, that is applied to the UVs instead.
func withPlainUVs(original *model.Model) *model.Model {
	m := *original
	m.Materials = slices.Clone(m.Materials)
	transforms := make([]model.Texture, len(m.Materials))
	for i := range m.Materials {
		m.Materials[i].Maps = maps.Clone(m.Materials[i].Maps)
		transforms[i].Transform = takeSharedTransform(m.Materials[i].Maps)
	}
	if m.FaceUVs == nil || !slices.ContainsFunc(transforms, func(t model.Texture) bool { return t.Transform != nil }) {
		return &m
	}
	numbers := map[r2.Vec]int{}
	m.UVs, m.FaceUVs = nil, slices.Clone(m.FaceUVs)
	for f := range m.FaceUVs {
		for k, index := range m.FaceUVs[f] {
			if index == none {
				continue
			}
			uv := original.UVs[index]
			if material := atFace(m.FaceMaterials, f); material != none {
				uv = transforms[material].Transformed(uv)
			}
			if _, known := numbers[uv]; !known {
				numbers[uv], m.UVs = len(m.UVs), append(m.UVs, uv)
			}
			m.FaceUVs[f][k] = numbers[uv]
		}
	}
	return &m
}

func takeSharedTransform(textures map[model.MapKind]model.Texture) (shared *[2][3]float64) {
	for _, texture := range textures {
		if texture.Transform == nil || shared != nil && *shared != *texture.Transform {
			return nil
		}
		shared = texture.Transform
	}
	for kind, texture := range textures {
		texture.Transform = nil
		textures[kind] = texture
	}
	return shared
}

func encodeImages(images []*model.Image) ([][]byte, error) {
	contents := make([][]byte, len(images))
	var group errgroup.Group
	for i, image := range images {
		group.Go(func() (err error) {
			contents[i], err = image.Bytes()
			return err
		})
	}
	return contents, group.Wait()
}
