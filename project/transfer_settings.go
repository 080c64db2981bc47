package project

import (
	"errors"
	"fmt"

	"meshmatch/render/bake"
)

// The range of TransferSettings.Size.
const (
	MinTextureSize = bake.MinSize
	MaxTextureSize = bake.MaxSize
)

// TransferSettings steer a texture transfer. The zero value is the default.
type TransferSettings struct {
	Mode TransferMode `json:"mode,omitempty"`
	// Source is the side whose look is carried over. The other side is the target.
	Source Side `json:"source,omitempty"`
	// Size is the side of a baked image in pixels. Zero takes the source's.
	Size int `json:"size,omitempty"`
	// NewAtlas bakes into new UVs even if the target's own can be used.
	NewAtlas  bool      `json:"new_atlas,omitempty"`
	Unmatched Unmatched `json:"unmatched,omitempty"`
	// JPEG writes baked images as JPEG, but for normal maps and those with alpha or 16 bits.
	JPEG bool `json:"jpeg,omitempty"`
	// KeepUVs bakes into the target's UVs even if they mostly overlap.
	KeepUVs bool `json:"keep_uvs,omitempty"`
	// ImagesOnly writes the baked images without a model. They are for the target's own file, so it implies KeepUVs.
	ImagesOnly bool `json:"images_only,omitempty"`
	// Flip turns the source's assigned images upside down, or all its images if none was assigned.
	Flip bool `json:"flip,omitempty"`
	// DirectX says that green points down in the source's normal maps.
	DirectX bool `json:"directx,omitempty"`
	// Skin carries the source's skeleton with its weights and animations, and Morphs its blend shapes.
	Skin   bool `json:"skin,omitempty"`
	Morphs bool `json:"morphs,omitempty"`
	// NoTextures leaves the target its own look, when only a rig is to be carried.
	NoTextures bool `json:"no_textures,omitempty"`
}

func (s TransferSettings) bakes() bool {
	return !s.NoTextures && (s.Mode == "" || s.Mode == TransferBake)
}

// CheckCombination reports settings that each have a meaning, but not together.
func (s TransferSettings) CheckCombination() error {
	switch {
	case s.NoTextures && !s.Skin && !s.Morphs:
		return errors.New("nothing is chosen to be carried; choose textures, skin or morphs")
	case s.NewAtlas && (s.KeepUVs || s.ImagesOnly):
		return errors.New("a new atlas replaces the target's UVs, which are to be kept; choose one or the other")
	case s.ImagesOnly && (!s.bakes() || s.Skin || s.Morphs):
		return errors.New("images alone can hold only baked textures; bake, and carry nothing else")
	}
	return nil
}

// TransferMode says in which form the source's look arrives. Empty means TransferBake.
type TransferMode string

// The modes.
const (
	// TransferBake paints new images for the target's UVs.
	TransferBake TransferMode = "bake"
	// TransferCopyUVs keeps the source's images, and cuts the target along their seams.
	TransferCopyUVs TransferMode = "copy-uvs"
	// TransferVertexColors colours the target's vertices.
	TransferVertexColors TransferMode = "vertex-colors"
	// TransferWrap gives the source itself, moved onto the target's shape.
	TransferWrap TransferMode = "wrap"
)

// Unmatched says what becomes of surface without a partner. Empty keeps the target's own look
// if it has textures or colours, and otherwise fills.
type Unmatched string

// The choices.
const (
	UnmatchedKeep Unmatched = "keep"
	UnmatchedFill Unmatched = "fill"
)

// Validate reports the first setting that has no meaning.
func (s TransferSettings) Validate() error {
	switch {
	case s.Source != A && s.Source != B:
		return fmt.Errorf("side %d does not exist", int(s.Source))
	case s.Size != 0 && (s.Size < MinTextureSize || s.Size > MaxTextureSize):
		return fmt.Errorf("the texture size must be from %d to %d, not %d", MinTextureSize, MaxTextureSize, s.Size)
	}
	return firstError(
		checkChoice("transfer mode", s.Mode, TransferBake, TransferCopyUVs, TransferVertexColors, TransferWrap),
		checkChoice("treatment of unmatched surface", s.Unmatched, UnmatchedKeep, UnmatchedFill),
	)
}
