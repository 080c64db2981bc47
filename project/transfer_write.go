package project

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"image/jpeg"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"meshmatch/project/internal/atomicfile"
	"meshmatch/project/internal/meshfile"
	"meshmatch/render/model"
)

// TransferExtensions lists the endings of the files that WriteTransfer writes.
func TransferExtensions() []string { return meshfile.WritableExtensions() }

// CheckTransferOutput finds out, before any long work, whether a transfer can be written to path.
func (s State) CheckTransferOutput(path string) error {
	if err := meshfile.CheckWritable(path); err != nil {
		return err
	}
	outputs := []string{path}
	if strings.EqualFold(filepath.Ext(path), ".obj") && s.Transfer.Mode != TransferVertexColors {
		outputs = append(outputs, filepath.Join(filepath.Dir(path), meshfile.Stem(path)+".mtl"))
	}
	return s.CheckOutputs(outputs...)
}

// WriteTransfer writes a transfer in the format that the ending of path names, with its images and
// any mask beside it, and returns all their paths. It writes nothing if one of them is an input.
func (s State) WriteTransfer(ctx context.Context, t *Transferred, path string) ([]string, error) {
	if err := s.CheckTransferOutput(path); err != nil {
		return nil, err
	}
	var encoded []meshfile.File
	done := make(chan error, 1)
	go func() { // an image encoder cannot be stopped, so after a cancel it finishes by itself
		var err error
		encoded, err = t.encode(filepath.Base(path), s.Transfer.JPEG)
		done <- err
	}()
	select {
	case err := <-done:
		if err != nil {
			return nil, err
		}
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	files := collect(encoded, func(f meshfile.File) atomicfile.File {
		return atomicfile.Bytes(filepath.Join(filepath.Dir(path), f.Name), f.Data)
	})
	paths := collect(files, func(f atomicfile.File) string { return f.Path })
	slices.Reverse(files) // the model appears last, when all that it refers to is there
	if err := s.writeFiles(ctx, files...); err != nil {
		return nil, err
	}
	return paths, nil
}

func (t *Transferred) encode(name string, asJPEG bool) (files []meshfile.File, err error) {
	m := t.Model
	if asJPEG && t.baked {
		if m, err = withJPEGs(m); err != nil {
			return nil, err
		}
	}
	if files, err = meshfile.Encode(m, name); err != nil {
		return nil, err
	}
	masks, err := meshfile.EncodeImages(t.masks, name)
	if err != nil || t.baked || t.matched == nil {
		return append(files, masks...), err
	}
	var mask bytes.Buffer
	err = meshfile.WritePLY(&mask, &model.Model{Mesh: m.Mesh, Polygons: m.Polygons, Colors: collect(t.matched, maskColor)})
	return append(files, meshfile.File{Name: meshfile.Stem(name) + "_mask.ply", Data: mask.Bytes()}), err
}

func maskColor(matched bool) color.NRGBA {
	if matched {
		return color.NRGBA{R: 0xff, G: 0xff, B: 0xff, A: 0xff}
	}
	return color.NRGBA{A: 0xff}
}

// withJPEGs leaves normal maps alone, as JPEG's blocks show in the shading.
func withJPEGs(original *model.Model) (*model.Model, error) {
	m, converted := *original, map[*model.Image]*model.Image{}
	m.Materials = slices.Clone(m.Materials)
	for i := range m.Materials {
		textures := maps.Clone(m.Materials[i].Maps)
		for kind, texture := range textures {
			if kind == model.Normal {
				continue
			}
			if converted[texture.Image] == nil {
				var err error
				if converted[texture.Image], err = toJPEG(texture.Image); err != nil {
					return nil, err
				}
			}
			texture.Image = converted[texture.Image]
			textures[kind] = texture
		}
		m.Materials[i].Maps = textures
	}
	return &m, nil
}

// toJPEG returns an image as it is if JPEG would lose its alpha or its depth.
func toJPEG(baked *model.Image) (*model.Image, error) {
	const quality = 92
	pixels, err := baked.Pixels()
	if err != nil || model.IsDeep(pixels) {
		return baked, err
	}
	if colors, ok := pixels.(*image.NRGBA); ok {
		if !colors.Opaque() {
			return baked, nil
		}
		pixels = (*image.RGBA)(colors) // the same bytes, in the type that the encoder is fast for
	}
	var file bytes.Buffer
	err = jpeg.Encode(&file, pixels, &jpeg.Options{Quality: quality})
	return model.NewImage(meshfile.Stem(baked.Name)+".jpg", "", file.Bytes()), err
}
