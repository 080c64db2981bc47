package project

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/jpeg"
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
	if s.Transfer.ImagesOnly { // path only begins their names, and may be the target's own
		return s.CheckOutputs(filepath.Join(filepath.Dir(path), meshfile.Stem(path)+"_"+string(model.BaseColor)+".png"))
	}
	if err := meshfile.CheckWritable(path); err != nil {
		return err
	}
	if (s.Transfer.Skin || s.Transfer.Morphs) && !meshfile.HoldsRigs(path) {
		return fmt.Errorf("%s: only GLB holds a skeleton and blend shapes; end the name with .glb", path)
	}
	outputs := []string{path}
	if strings.EqualFold(filepath.Ext(path), ".obj") && s.Transfer.Mode != TransferVertexColors {
		outputs = append(outputs, filepath.Join(filepath.Dir(path), meshfile.Stem(path)+".mtl"))
	}
	return s.CheckOutputs(outputs...)
}

// WriteTransfer is ExportTransfer without its warnings.
func (s State) WriteTransfer(ctx context.Context, t *Transferred, path string) ([]string, error) {
	paths, _, err := s.ExportTransfer(ctx, t, path)
	return paths, err
}

// ExportTransfer writes a transfer in the format that the ending of path names, with its images and any mask beside it.
// It returns all their paths, and names what the format cannot hold. It writes nothing if one of them is an input.
func (s State) ExportTransfer(ctx context.Context, t *Transferred, path string) (paths, warnings []string, err error) {
	if err := s.CheckTransferOutput(path); err != nil {
		return nil, nil, err
	}
	var encoded []meshfile.File
	var lost []string
	if err := await(ctx, func() (err error) {
		encoded, lost, err = t.encode(ctx, filepath.Base(path), s.Transfer)
		return err
	}); err != nil {
		return nil, nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	files := collect(encoded, func(f meshfile.File) atomicfile.File {
		return atomicfile.Bytes(filepath.Join(filepath.Dir(path), f.Name), f.Data)
	})
	paths = collect(files, func(f atomicfile.File) string { return f.Path })
	slices.Reverse(files) // the model appears last, when all that it refers to is there
	if err := s.writeFiles(ctx, files...); err != nil {
		return nil, nil, err
	}
	return paths, lost, nil
}

func (t *Transferred) encode(ctx context.Context, name string, settings TransferSettings) (files []meshfile.File, warnings []string, err error) {
	asset := t.asset
	if asset.Model = t.Model; settings.JPEG && t.baked {
		if asset.Model, err = withJPEGs(t.Model); err != nil {
			return nil, nil, err
		}
	}
	if settings.ImagesOnly {
		files, err = meshfile.EncodeMaps(asset.Model, name)
	} else {
		files, warnings, err = asset.Encode(ctx, name)
	}
	if err != nil {
		return nil, nil, err
	}
	masks, err := t.encodeMasks(name)
	return append(files, masks...), warnings, err
}

func (t *Transferred) encodeMasks(name string) ([]meshfile.File, error) {
	if t.baked || t.matched == nil {
		return meshfile.EncodeImages(t.masks, name)
	}
	var mask bytes.Buffer
	err := meshfile.WritePLY(&mask, &model.Model{Mesh: t.Model.Mesh, Polygons: t.Model.Polygons, Colors: collect(t.matched, maskColor)})
	return []meshfile.File{{Name: meshfile.Stem(name) + "_mask.ply", Data: mask.Bytes()}}, err
}

func maskColor(matched bool) color.NRGBA {
	if matched {
		return color.NRGBA{R: 0xff, G: 0xff, B: 0xff, A: 0xff}
	}
	return color.NRGBA{A: 0xff}
}

// withJPEGs leaves normal maps alone, as JPEG's blocks show in the shading, and tiles if one needs alpha, as all must be of a kind.
func withJPEGs(original *model.Model) (m *model.Model, err error) {
	converted := map[*model.Image]*model.Image{}
	clearTile := slices.ContainsFunc(original.Materials, func(m model.Material) bool { return m.Tile != 0 && !m.Opaque })
	m = withImages(original, func(kind model.MapKind, texture model.Texture) *model.Image {
		if kind == model.Normal || kind == model.BaseColor && clearTile || err != nil {
			return texture.Image
		}
		if converted[texture.Image] == nil {
			converted[texture.Image], err = toJPEG(texture.Image)
		}
		return converted[texture.Image]
	})
	return m, err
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
