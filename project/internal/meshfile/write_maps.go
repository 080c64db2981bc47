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
	sharesImages := sharesImages(m.Materials)
	taken, made := map[string]bool{}, map[plainMap]*model.Image{}
	for i, materialName := range materialNames(m) {
		material, prefix := &m.Materials[i], stem+"_"
		if !sharesImages {
			prefix += safeName(materialName) + "_"
		}
		for _, kind := range model.MapKinds() {
			texture, ok := material.Maps[kind]
			if !ok {
				continue
			}
			recipe := plainMap{kind, texture.Image, texture.Channel, factorOf(material, kind), material.Tile}
			if made[recipe] == nil {
				image, err := recipe.image()
				if err != nil {
					return nil, nil, err
				}
				name := prefix + string(kind)
				if material.Tile != 0 {
					name = fmt.Sprint(name, ".", material.Tile)
				}
				made[recipe] = renamed(image, uniqueName(name, taken))
			}
			texture.Image, texture.Channel = made[recipe], 0
			material.Maps[kind] = texture
			material.ResetFactor(kind)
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

// sharesImages reports whether all materials of a tile have the same.
func sharesImages(materials []model.Material) bool {
	firsts := map[int]model.Material{}
	for _, material := range materials {
		first, known := firsts[material.Tile]
		if known && !maps.EqualFunc(first.Maps, material.Maps, func(a, b model.Texture) bool { return a.Image == b.Image }) {
			return false
		}
		firsts[material.Tile] = material
	}
	return true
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

// plainMap is the recipe for an image with its factor applied, which is grey if it holds one value.
type plainMap struct {
	kind    model.MapKind
	source  *model.Image
	channel int
	factor  [3]float64
	tile    int
}

func (p plainMap) image() (*model.Image, error) {
	switch p.kind {
	case model.BaseColor, model.Emission, model.Specular, model.Normal:
		return tintedImage(p.source, p.factor)
	}
	return greyImage(model.Texture{Image: p.source, Channel: p.channel}, p.factor[0])
}

func factorOf(m *model.Material, kind model.MapKind) [3]float64 {
	switch kind {
	case model.BaseColor:
		return [3]float64(m.Color[:3])
	case model.Emission:
		return m.Emission
	case model.Roughness:
		return [3]float64{m.Roughness}
	case model.Metalness:
		return [3]float64{m.Metalness}
	}
	return [3]float64{1, 1, 1}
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
