package project

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/meshfile"
	"meshmatch/project/internal/rig"
	"meshmatch/solver/mesh"
)

// Motion poses a model by its skeleton and its blend shapes. It is safe for concurrent use.
type Motion struct {
	rig  *rig.Rig
	rest []r3.Vec
}

// Motion reads what moves the model. It has no animation and no blend shape if the file had none.
func (in Input) Motion(ctx context.Context) (*Motion, error) {
	if in.Model == nil {
		return nil, errNotReady
	}
	moving, err := meshfile.ReadRig(ctx, in.Model)
	if err != nil {
		return nil, fmt.Errorf("the rig of %s cannot be read: %w", in.Name, err)
	}
	return &Motion{moving, in.Model.Vertices}, nil
}

// Motion returns what was carried to the model, or nil if neither a skeleton nor blend shapes were.
func (t *Transferred) Motion() *Motion {
	if t.asset.Rig == nil {
		return nil
	}
	return &Motion{t.asset.Rig, t.Model.Vertices}
}

// Vertices returns how many it moves.
func (m *Motion) Vertices() int { return len(m.rest) }

// HasSkeleton reports whether the model has one.
func (m *Motion) HasSkeleton() bool { return m.rig.HasSkeleton() }

// Animations returns their names, which all differ.
func (m *Motion) Animations() []string {
	return collect(m.rig.Clips, func(c rig.Clip) string { return c.Name })
}

// BlendShapes returns their names, which all differ.
func (m *Motion) BlendShapes() []string {
	return collect(m.rig.Morphs, func(morph rig.Morph) string { return morph.Name })
}

// Seconds returns the length of an animation.
func (m *Motion) Seconds(animation string) float64 { return new(m.clip(animation)).Seconds() }

// Pose returns the vertices at a time in an animation, with some blend shapes at the given weights.
// A name that the model does not have changes nothing.
func (m *Motion) Pose(animation string, seconds float64, weights map[string]float64) []r3.Vec {
	return m.rig.Pose(m.rest, m.clip(animation), seconds, weights)
}

func (m *Motion) clip(name string) rig.Clip {
	if i := slices.IndexFunc(m.rig.Clips, func(c rig.Clip) bool { return c.Name == name }); i >= 0 {
		return m.rig.Clips[i]
	}
	return rig.Clip{}
}

// CheckCarry says why the source has not all of the rig that the transfer settings ask for. It needs no match.
func (s State) CheckCarry(ctx context.Context) error {
	_, err := s.sourceRig(ctx)
	return err
}

// sourceRig returns nil if no rig is to be carried. Asked for several things, a source may lack all but one.
func (s State) sourceRig(ctx context.Context) (*rig.Rig, error) {
	if !s.Transfer.Skin && !s.Transfer.Morphs {
		return nil, nil
	}
	source := s.Inputs[s.Transfer.Source]
	motion, err := source.Motion(ctx)
	if err != nil {
		return nil, err
	}
	if lacks := s.Transfer.lackedBy(motion.rig); !s.Transfer.rigOptions(motion.rig).Carries() && !s.carriesLook() {
		return nil, fmt.Errorf("%s has %s to carry; the source must be a glTF, VRM, FBX or Collada file that has", source.Name, lacks)
	}
	return motion.rig, nil
}

func (s TransferSettings) rigOptions(source *rig.Rig) rig.Options {
	return rig.Options{Skin: s.Skin && source.HasSkeleton(), Morphs: s.Morphs && len(source.Morphs) > 0}
}

// lackedBy names what is asked for and a source does not have, or returns "".
func (s TransferSettings) lackedBy(source *rig.Rig) string {
	switch has := s.rigOptions(source); {
	case has.Skin != s.Skin && has.Morphs != s.Morphs:
		return "no skeleton and no blend shapes"
	case has.Skin != s.Skin:
		return "no skeleton"
	case has.Morphs != s.Morphs:
		return "no blend shapes"
	}
	return ""
}

// carryRig gives a transfer the source's rig. Images holds the partner of each vertex of its model.
func (s State) carryRig(ctx context.Context, t *Transferred, source *rig.Rig, images []mesh.SurfacePoint, progress func(string, float64)) (err error) {
	from := s.Inputs[s.Transfer.Source]
	if lacks := s.Transfer.lackedBy(source); lacks != "" {
		t.Warnings = append(t.Warnings, fmt.Sprintf("%s has %s to carry", from.Name, lacks))
	}
	options := s.Transfer.rigOptions(source)
	if options.Progress = progress; !options.Carries() {
		return nil
	}
	match := rig.Match{Source: from.Model.Mesh, Target: t.Model.Mesh, ToSource: images, ToTarget: s.Run().Map(s.Transfer.Source)}
	if s.Transfer.Mode == TransferWrap {
		match.ToSource = from.Model.VertexPoints()
		match.ToTarget = match.ToSource
	} else if t.asset.FaceOrigins != nil { // its faces were cut, so the other map no longer fits
		match.ToTarget = slices.Repeat([]mesh.SurfacePoint{mesh.Nowhere()}, len(match.ToTarget))
	}
	t.asset.Rig, err = source.Carry(ctx, match, options)
	return err
}
