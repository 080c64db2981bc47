package project

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/meshfile"
	"meshmatch/render/bake"
	"meshmatch/render/model"
	"meshmatch/solver"
)

// Transferred is the outcome of a transfer, in memory.
type Transferred struct {
	// Model shares the target's Mesh, except in the modes that copy UVs or wrap.
	Model    *model.Model
	Warnings []string
	// AtlasOffered says that the target's UVs overlap or are mirrored, which TransferSettings.NewAtlas would cure.
	AtlasOffered bool

	baked   bool
	masks   []*model.Image
	matched []bool
}

// ErrNothingToTransfer is the cause of an error for a source without textures or colours.
var ErrNothingToTransfer = errors.New("has no texture or colours to transfer")

// CheckTransfer says why the transfer settings cannot work on the models. It needs no match.
func (s State) CheckTransfer() error {
	if err := s.Transfer.Validate(); err != nil {
		return err
	}
	if !s.Ready() {
		return errNotReady
	}
	switch source := s.Inputs[s.Transfer.Source]; {
	case s.Transfer.Mode == TransferCopyUVs && source.Model.FaceUVs == nil:
		return fmt.Errorf("%s has no UVs to copy; choose another mode, or a textured source", source.Name)
	case s.Transfer.Mode == TransferWrap, s.Transfer.Mode == TransferCopyUVs, bake.HasLook(source.Model):
		return nil
	case source.Model.FaceUVs != nil:
		return fmt.Errorf("%s %w; it has UVs, so assign it its image", source.Name, ErrNothingToTransfer)
	default:
		return fmt.Errorf("%s %w; the painted model must be the source", source.Name, ErrNothingToTransfer)
	}
}

// TransferTextures carries the source's look over to the target, through the run in use. It writes nothing.
func (s State) TransferTextures(ctx context.Context, control Control) (*Transferred, error) {
	if err := s.CheckTransfer(); err != nil {
		return nil, err
	}
	run, settings := s.Run(), s.Transfer
	if run == nil {
		return nil, errNoRun
	}
	if run.Inconsistent() {
		return nil, errors.New("the match ended incomplete, so nothing can be transferred; match again with the method \"fast\"")
	}
	from, to := settings.Source, settings.Source.Other()
	pair := bake.Pair{Source: s.Inputs[from].Model, Target: s.Inputs[to].Model, Images: run.Map(to)}
	options := bake.Options{
		Size: settings.Size, NewAtlas: settings.NewAtlas, Threads: control.Threads,
		Keep: settings.Unmatched == UnmatchedKeep || settings.Unmatched == "" && bake.HasLook(pair.Target),
	}
	if control.Progress != nil {
		options.Progress = func(stage string, fraction float64) {
			control.Progress(solver.Progress{Stage: stage, Fraction: fraction, Bound: math.NaN(), Energy: math.NaN()})
		}
	}
	source, err := run.Setup.Inputs[from].Shape(ctx)
	if err != nil {
		return nil, err
	}
	target, err := run.Setup.Inputs[to].Shape(ctx)
	if err != nil {
		return nil, err
	}
	options.LeftOut, options.Apart = facesIn(source, solver.PartLeftOut), facesIn(target, solver.PartLeftOut, solver.PartCarried)
	if marks := run.Setup.Inputs[from].Marks; marks.OnlyPart || marks.Part > 0 {
		options.LeftOut = facesIn(source, solver.PartLeftOut, solver.PartCarried)
	}
	options.Correct = func(positions []r3.Vec) error { return source.CarryParts(ctx, positions, run.Map(from)) }
	var result *bake.Result
	switch settings.Mode {
	case TransferCopyUVs:
		result, err = bake.CopyUVs(ctx, pair, options)
	case TransferVertexColors:
		result, err = bake.VertexColors(ctx, pair, options)
	case TransferWrap:
		result, err = bake.Wrap(ctx, pair.Source, pair.Target.Mesh, run.Map(from), options)
	default:
		result, err = bake.Textures(ctx, pair, options)
	}
	if err != nil {
		return nil, err
	}
	return &Transferred{
		Model: result.Model, Warnings: result.Warnings, AtlasOffered: result.AtlasOffered,
		baked: settings.Mode == "" || settings.Mode == TransferBake, masks: result.Masks, matched: result.Matched,
	}, nil
}

func facesIn(shape *solver.Shape, roles ...solver.PartRole) (faces []int) {
	for _, part := range shape.Info().Parts {
		if slices.Contains(roles, part.Role) {
			faces = append(faces, part.Faces...)
		}
	}
	return faces
}

// ImageExtensions lists the endings of the files that WithTexture reads.
func ImageExtensions() []string { return meshfile.ImageExtensions() }

// WithTexture returns the input with an image file as the base colour of all its faces.
func (in Input) WithTexture(path string) (Input, error) { return in.WithMap(model.BaseColor, path) }

// WithMap returns the input with an image file as one kind of map of all its faces.
func (in Input) WithMap(kind model.MapKind, path string) (Input, error) {
	switch {
	case in.Model == nil:
		return in, errors.New("open a model first")
	case in.Model.FaceUVs == nil:
		return in, fmt.Errorf("%s has no UVs to lay a texture on; export it again with its UVs", in.Name)
	case !slices.Contains(model.MapKinds(), kind):
		return in, fmt.Errorf("the kind of map %q is not one of %q", kind, model.MapKinds())
	}
	image, err := meshfile.ReadImage(path)
	if err != nil {
		return in, err
	}
	m := withMaterialOnEveryFace(in.Model)
	for i := range m.Materials {
		material := &m.Materials[i]
		if replaced := material.Maps[kind].Image; replaced != nil && replaced.Path != "" {
			m.Files = append(slices.Clip(m.Files), replaced.Path) // it must still not be overwritten
		}
		textures := map[model.MapKind]model.Texture{}
		maps.Copy(textures, material.Maps)
		textures[kind] = model.Texture{Image: image}
		material.Maps, material.Opaque = textures, material.Opaque && kind != model.Opacity
		material.ResetFactor(kind)
	}
	in.Model = m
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

// WithRepainted returns the state with the two models as their files are now, for a transfer from
// the first to the second. Their meshes must be those that were matched, in either order.
// A texture that was assigned by hand stays if the file has none.
func (s State) WithRepainted(source, target Input) (State, error) {
	fits := func(in Input, side Side) bool {
		now, then := in.mesh(), s.Inputs[side].mesh()
		return now != nil && then != nil && slices.Equal(now.Faces, then.Faces) && slices.Equal(now.Vertices, then.Vertices)
	}
	from := A
	if !fits(source, A) || !fits(target, B) {
		from = B
	}
	if !fits(source, from) || !fits(target, from.Other()) {
		return s, fmt.Errorf("the project matches %s and %s, whose meshes are not those of %s and %s; match again",
			s.Inputs[A].Name, s.Inputs[B].Name, source.Name, target.Name)
	}
	s.Transfer.Source = from
	s.Sources = slices.Concat(s.Sources, source.Model.Inputs(), target.Model.Inputs())
	for side, in := range map[Side]Input{from: source, from.Other(): target} {
		if bake.HasLook(in.Model) || !bake.HasLook(s.Inputs[side].Model) {
			repainted := *in.Model
			repainted.Mesh = s.Inputs[side].mesh()
			repainted.Files = slices.Concat(repainted.Files, s.Inputs[side].Model.Inputs()) // they must still not be overwritten
			s.Inputs[side].Model = &repainted
		}
	}
	return s, nil
}
