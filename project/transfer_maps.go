package project

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"meshmatch/project/internal/meshfile"
	"meshmatch/render/model"
)

// ImageExtensions lists the endings of the files that WithTexture reads.
func ImageExtensions() []string { return meshfile.ImageExtensions() }

// WithTexture returns the input with an image file as the base colour of all its faces.
func (in Input) WithTexture(path string) (Input, error) { return in.WithMap(model.BaseColor, path) }

// WithMap returns the input with an image file as one kind of map of all its faces.
// A name such as skin.<UDIM>.png, or that of one tile, stands for all tiles. One that is missing adds to the input's warnings.
func (in Input) WithMap(kind model.MapKind, path string) (Input, error) {
	switch {
	case in.Model == nil:
		return in, errors.New("open a model first")
	case in.Model.FaceUVs == nil:
		return in, fmt.Errorf("%s has no UVs to lay a texture on; export it again with its UVs", in.Name)
	case !slices.Contains(model.MapKinds(), kind):
		return in, fmt.Errorf("the kind of map %q is not one of %q", kind, model.MapKinds())
	}
	tiles, warnings, err := meshfile.ReadTiles(path, in.Model)
	var image *model.Image
	if err == nil && tiles == nil {
		image, err = meshfile.ReadImage(path)
	}
	if err != nil {
		return in, err
	}
	m := withMaterialOnEveryFace(in.Model).SplitIntoTiles(func(*model.Material) bool { return tiles != nil })
	for i := range m.Materials {
		material := &m.Materials[i]
		if tiles != nil {
			image = tiles[material.Tile]
		}
		if image == nil {
			continue
		}
		if replaced := material.Maps[kind].Image; replaced != nil && replaced.Path != "" {
			m.Files = append(slices.Clip(m.Files), replaced.Path) // it must still not be overwritten
		}
		textures := map[model.MapKind]model.Texture{}
		maps.Copy(textures, material.Maps)
		textures[kind] = model.Texture{Image: image, Assigned: true}
		material.Maps, material.Opaque = textures, material.Opaque && kind != model.Opacity
		material.ResetFactor(kind)
	}
	in.Model, in.Warnings = m, slices.Concat(in.Warnings, warnings)
	return in, nil
}

// withMaterialOnEveryFace returns a copy with its own list of materials.
func withMaterialOnEveryFace(original *model.Model) *model.Model {
	m := *original
	m.Materials, m.FaceMaterials = slices.Clone(m.Materials), make([]int, len(m.Faces))
	for f := range m.Faces {
		if original.Material(f) != nil {
			m.FaceMaterials[f] = original.FaceMaterials[f]
		} else {
			m.FaceMaterials[f] = len(original.Materials)
		}
	}
	if slices.Contains(m.FaceMaterials, len(original.Materials)) {
		m.Materials = append(m.Materials, model.NewMaterial("material"))
	}
	return &m
}

// withImages returns a copy whose maps show the images that change returns. One that it returns nil for is left out.
func withImages(original *model.Model, change func(model.MapKind, model.Texture) *model.Image) *model.Model {
	m := *original
	m.Materials = slices.Clone(m.Materials)
	for i, material := range original.Materials {
		m.Materials[i].Maps = map[model.MapKind]model.Texture{}
		for _, kind := range model.MapKinds() {
			if texture, has := material.Maps[kind]; has {
				if texture.Image = change(kind, texture); texture.Image != nil {
					m.Materials[i].Maps[kind] = texture
				}
			}
		}
	}
	return &m
}

// Corrected returns a source with its images as Flip and DirectX say that they are meant. It decodes nothing.
func (s TransferSettings) Corrected(source *model.Model) *model.Model {
	if !s.Flip && !s.DirectX {
		return source
	}
	type correction struct {
		image        *model.Image
		flip, invert bool
	}
	someAssigned, made := false, map[correction]*model.Image{}
	for _, material := range source.Materials {
		for _, texture := range material.Maps {
			someAssigned = someAssigned || texture.Assigned
		}
	}
	return withImages(source, func(kind model.MapKind, texture model.Texture) *model.Image {
		c := correction{image: texture.Image, flip: s.Flip && (texture.Assigned || !someAssigned)}
		if c.invert = kind == model.Normal && c.flip != s.DirectX; !c.flip && !c.invert { // a flip also turns slopes over
			return texture.Image
		}
		if made[c] == nil {
			made[c] = c.image.Turned(c.flip, c.invert)
		}
		return made[c]
	})
}

// withSoundImages leaves out the maps that cannot be decoded, and says so.
func withSoundImages(name string, m *model.Model) (sound *model.Model, warnings []string) {
	sound = withImages(m, func(_ model.MapKind, texture model.Texture) *model.Image {
		_, err := texture.Image.Pixels()
		if err == nil {
			return texture.Image
		}
		if warning := fmt.Sprintf("%s: a texture is left out: %v", name, err); !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
		return nil
	})
	return sound, warnings
}
