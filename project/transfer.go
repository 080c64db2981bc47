package project

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/meshfile"
	"meshmatch/render/bake"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// Transferred is the outcome of a transfer, in memory.
type Transferred struct {
	// Model shares the target's Mesh, except in the modes that copy UVs or wrap.
	Model    *model.Model
	Warnings []string
	// AtlasOffered says that the target's UVs overlap or are mirrored, which TransferSettings.NewAtlas would cure.
	AtlasOffered bool

	// asset lacks its Model, which a caller may replace.
	asset   meshfile.Asset
	baked   bool
	masks   []*model.Image
	matched []bool
}

// ErrNothingToTransfer is the cause of an error for a source without textures or colours.
var ErrNothingToTransfer = errors.New("has no texture or colours to transfer")

// CheckTransfer says why the transfer settings cannot work on the models. It needs no match.
func (s State) CheckTransfer() error {
	if err := firstError(s.Transfer.Validate(), s.Transfer.CheckCombination()); err != nil {
		return err
	}
	if !s.Ready() {
		return errNotReady
	}
	if target := s.Inputs[s.Transfer.Source.Other()]; s.Transfer.bakes() && (s.Transfer.KeepUVs || s.Transfer.ImagesOnly) && target.Model.FaceUVs == nil {
		return fmt.Errorf("%s has no UVs for the images to fit; unwrap it, or write it as a model with a new atlas", target.Name)
	}
	err := s.checkLook()
	if s.Transfer.NoTextures || errors.Is(err, ErrNothingToTransfer) && (s.Transfer.Skin || s.Transfer.Morphs) {
		return nil
	}
	return err
}

func (s State) checkLook() error {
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

// carriesLook reports whether textures or colours are asked for, and there to be had.
func (s State) carriesLook() bool { return !s.Transfer.NoTextures && s.checkLook() == nil }

// TransferTextures carries the source's look and rig over to the target, as the settings ask and through the run in use. It writes nothing.
func (s State) TransferTextures(ctx context.Context, control Control) (*Transferred, error) {
	if err := s.CheckTransfer(); err != nil {
		return nil, err
	}
	run, to := s.Run(), s.Transfer.Source.Other()
	if run == nil {
		return nil, errNoRun
	}
	if run.Inconsistent() {
		return nil, errors.New("the match ended incomplete, so nothing can be transferred; match again with the method \"fast\"")
	}
	source, err := s.sourceRig(ctx)
	if err != nil {
		return nil, err
	}
	t := &Transferred{asset: meshfile.Asset{Original: s.Inputs[to].Model}}
	result, lookShare := &bake.Result{Model: t.asset.Original}, 0.0
	if s.carriesLook() || s.Transfer.Mode == TransferWrap {
		if lookShare = 1; source != nil {
			lookShare = 0.7
		}
		if result, err = s.transferLook(ctx, control.Threads, control.stages(0, lookShare)); err != nil {
			return nil, err
		}
		t.baked, t.asset.Repainted = s.Transfer.bakes(), true
	} else if !s.Transfer.NoTextures {
		result.Warnings = []string{s.Inputs[s.Transfer.Source].Name + " " + ErrNothingToTransfer.Error()}
	}
	t.Model, t.Warnings, t.AtlasOffered, t.masks, t.matched = result.Model, result.Warnings, result.AtlasOffered, result.Masks, result.Matched
	if t.asset.FaceOrigins = result.Origins; result.Images == nil {
		result.Images = run.Map(to)
	}
	if source != nil {
		if err := s.carryRig(ctx, t, source, result.Images, control.stages(lookShare, 1)); err != nil {
			return nil, err
		}
	}
	if s.Transfer.Mode == TransferWrap {
		t.asset.Original = nil
		if beyond := meshfile.BeyondTheMesh(s.Inputs[s.Transfer.Source].Model); beyond != "" {
			t.Warnings = append(t.Warnings, fmt.Sprintf("the source has %s; a wrap keeps only the skin and morphs that it is told to carry", beyond))
		}
	}
	return t, nil
}

// stages returns a function that reports work as the stretch between two fractions of the whole.
func (c Control) stages(from, to float64) func(stage string, fraction float64) {
	return func(stage string, fraction float64) {
		if c.Progress != nil {
			c.Progress(solver.Progress{Stage: stage, Fraction: from + (to-from)*fraction, Bound: math.NaN(), Energy: math.NaN()})
		}
	}
}

// soundPair returns the models without the images that are needed and cannot be decoded.
func (s State) soundPair(ctx context.Context) (bake.Pair, []string, error) {
	from, to := s.Inputs[s.Transfer.Source], s.Inputs[s.Transfer.Source.Other()]
	pair := bake.Pair{Target: to.Model, Images: s.Run().Map(s.Transfer.Source.Other())}
	var ofSource, ofTarget []string
	err := await(ctx, func() error {
		pair.Source, ofSource = withSoundImages(from.Name, s.Transfer.Corrected(from.Model))
		if slices.ContainsFunc(pair.Images, func(p mesh.SurfacePoint) bool { return !p.Exists() }) {
			pair.Target, ofTarget = withSoundImages(to.Name, to.Model)
		}
		return nil
	})
	if err != nil {
		return bake.Pair{}, nil, err
	}
	return pair, append(ofSource, ofTarget...), nil
}

// await returns at once on a cancel, and leaves a step that cannot be stopped, such as an image codec, to end by itself.
func await(ctx context.Context, step func() error) error {
	done := make(chan error, 1)
	go func() { done <- step() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s State) transferLook(ctx context.Context, threads int, progress func(string, float64)) (*bake.Result, error) {
	run, settings, from := s.Run(), s.Transfer, s.Transfer.Source
	progress("Reading the textures", 0)
	pair, warnings, err := s.soundPair(ctx)
	if err != nil {
		return nil, err
	}
	options := bake.Options{
		Size: settings.Size, NewAtlas: settings.NewAtlas, KeepUVs: settings.KeepUVs || settings.ImagesOnly, Threads: threads, Progress: progress,
		Common: run.commonFrom(from.Other()),
		Keep:   settings.Unmatched == UnmatchedKeep || settings.Unmatched == "" && bake.HasLook(pair.Target),
	}
	source, err := run.Setup.Inputs[from].Shape(ctx)
	if err != nil {
		return nil, err
	}
	target, err := run.Setup.Inputs[from.Other()].Shape(ctx)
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
	result.Warnings = append(warnings, result.Warnings...)
	return result, nil
}

func facesIn(shape *solver.Shape, roles ...solver.PartRole) (faces []int) {
	for _, part := range shape.Info().Parts {
		if slices.Contains(roles, part.Role) {
			faces = append(faces, part.Faces...)
		}
	}
	return faces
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
		saved := s.Inputs[side].Model
		repainted := *saved
		if bake.HasLook(in.Model) || !bake.HasLook(saved) {
			repainted = *in.Model
			repainted.Mesh = saved.Mesh
			repainted.Files = slices.Concat(repainted.Files, saved.Inputs()) // they must still not be overwritten
		}
		if slices.Equal(repainted.UVs, in.Model.UVs) {
			repainted.Scene = in.Model.Scene
		}
		s.Inputs[side].Model = &repainted
	}
	return s, nil
}
