package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"meshmatch/project"
	"meshmatch/render/model"
	"meshmatch/solver"
)

type transferCommand struct {
	Source string `arg:"" optional:"" help:"The painted or rigged model: OBJ, PLY, OFF, STL, glTF, GLB, VRM, FBX or Collada."`
	Target string `arg:"" optional:"" help:"The model to paint."`
	Output string `short:"o" required:"" placeholder:"OUT.obj" help:"The file to write: .obj, .glb or .ply. Its images go beside it."`

	Carry []string `enum:"textures,skin,morphs" placeholder:"LIST" help:"What to carry: any of textures (default), skin and morphs. Skin is the skeleton with its weights and animations, and morphs are blend shapes; both need .glb."`

	Project string `placeholder:"FILE" help:"Use the match and the transfer settings of a saved project. The models may then be left out."`
	Number  int    `name:"run" placeholder:"N" help:"The number of the project's run (default: the one that was shown)."`

	Texture     string            `group:"Textures" placeholder:"FILE" help:"The colour image of a source that has UVs but no material. Name UDIM tiles as skin.<UDIM>.png."`
	Map         map[string]string `group:"Textures" mapsep:"none" placeholder:"KIND=FILE" help:"Another map of the source: normal, roughness, metalness, occlusion, emission, opacity, specular or height. May be repeated."`
	Flip        bool              `group:"Textures" help:"Turn the assigned images upside down, or all of the source's if none is assigned."`
	DirectX     bool              `group:"Textures" name:"directx" help:"The source's normal maps have green pointing down."`
	Mode        string            `group:"Textures" enum:"bake,copy-uvs,vertex-colors,wrap," default:"" placeholder:"MODE" help:"bake new images (default), copy-uvs and keep the source's, vertex-colors, or wrap the source onto the target's shape."`
	Size        int               `group:"Textures" placeholder:"N" help:"The side of the baked images, up to 8192 (default: the source's)."`
	NewAtlas    bool              `group:"Textures" help:"Bake into new UVs even if the target has its own."`
	KeepUVs     bool              `group:"Textures" name:"keep-uvs" help:"Bake into the target's own UVs even if they mostly overlap."`
	ImagesOnly  bool              `group:"Textures" help:"Write only the images, for the target's own file. Their names begin as OUT does."`
	Unmatched   string            `group:"Textures" enum:"keep,fill," default:"" placeholder:"keep|fill" help:"Where there is no partner, keep the target's own texture (default if it has one) or fill smoothly."`
	ImageFormat string            `group:"Textures" enum:"png,jpeg," default:"" placeholder:"png|jpeg" help:"The format of the baked images (default: png)."`

	Flags matchFlags `embed:""`
}

func (*transferCommand) Help() string {
	return `Matches the models, then writes the target with the source's textures, rig or blend shapes. A glTF target written as .glb keeps all else. In pins and marks, A is the source and B the target.

Examples:

    meshmatch transfer painted.glb scan.obj -o result.glb
    meshmatch transfer cow.obj hippo.obj -o result.obj --texture cow.png --pins pins.txt --size 4096
    meshmatch transfer hero.glb scan.obj -o rigged.glb --carry textures,skin,morphs
    meshmatch transfer --project work.mmproj -o result.ply --mode vertex-colors`
}

func (c *transferCommand) Run(ctx context.Context, env *Environment) error {
	if err := c.check(); err != nil {
		return err
	}
	defer c.Flags.limitThreads()()
	state, err := c.read(ctx, env)
	if err != nil {
		return err
	}
	state.Transfer = c.settings(state.Transfer)
	if err := c.assignMaps(env, &state.Inputs[state.Transfer.Source]); err != nil {
		return err
	}
	if err := c.checkFiles(ctx, state); err != nil {
		return err
	}
	if c.Project == "" {
		p, err := c.Flags.match(ctx, env, state.Setup)
		if err != nil {
			return err
		}
		state.Runs = p.State().Runs
	}
	if run := state.Run(); run != nil {
		fmt.Fprint(env.Stderr, verdictLine(run.Result))
	}
	return c.transfer(ctx, env, state)
}

// check finds the mistakes that show without reading a file.
func (c *transferCommand) check() error {
	switch {
	case c.Target == "" && (c.Source != "" || c.Project == ""):
		return usagef("name the source and the target, or a saved match with --project")
	case c.Number != 0 && c.Project == "":
		return usagef("--run needs --project")
	case c.Project != "" && len(c.Flags.sources())+len(c.Flags.LeaveOutA)+len(c.Flags.LeaveOutB) > 0:
		return usagef("--project uses a saved match, so pins, marks, features and --leave-out have no effect; give one or the other")
	case !c.ImagesOnly && !slices.Contains(project.TransferExtensions(), strings.ToLower(strings.TrimPrefix(filepath.Ext(c.Output), "."))):
		return usagef("the output %s must end in .obj, .glb or .ply", c.Output)
	}
	for _, kind := range slices.Sorted(maps.Keys(c.Map)) {
		if !slices.Contains(model.MapKinds(), model.MapKind(kind)) {
			return usagef("--map: %q is not one of %q", kind, model.MapKinds())
		}
	}
	settings := c.settings(project.TransferSettings{})
	if err := cmp.Or(settings.Validate(), settings.CheckCombination()); err != nil {
		return usageError{err}
	}
	return nil
}

// checkFiles finds what would otherwise fail only after the match.
func (c *transferCommand) checkFiles(ctx context.Context, state project.State) error {
	source := state.Inputs[state.Transfer.Source].Model
	if err := state.CheckTransfer(); errors.Is(err, project.ErrNothingToTransfer) && source.FaceUVs != nil {
		return fmt.Errorf("%w with --texture FILE", err)
	} else if err != nil {
		return err
	}
	if err := state.CheckCarry(ctx); err != nil {
		return err
	}
	return state.CheckTransferOutput(c.Output)
}

// settings lets the flags that were given override saved settings.
func (c *transferCommand) settings(s project.TransferSettings) project.TransferSettings {
	s.Mode, s.Unmatched = cmp.Or(project.TransferMode(c.Mode), s.Mode), cmp.Or(project.Unmatched(c.Unmatched), s.Unmatched)
	s.Size, s.Flip, s.DirectX = cmp.Or(c.Size, s.Size), c.Flip || s.Flip, c.DirectX || s.DirectX
	s.ImagesOnly = c.ImagesOnly // the flag alone decides whether the named model is written
	if c.NewAtlas || c.KeepUVs || c.ImagesOnly {
		s.NewAtlas, s.KeepUVs = c.NewAtlas, c.KeepUVs
	}
	if len(c.Carry) > 0 || c.ImagesOnly {
		s.Skin, s.Morphs = slices.Contains(c.Carry, "skin"), slices.Contains(c.Carry, "morphs")
		s.NoTextures = len(c.Carry) > 0 && !slices.Contains(c.Carry, "textures")
	}
	if c.ImageFormat != "" {
		s.JPEG = c.ImageFormat == "jpeg"
	}
	return s
}

// read returns the models, and with --project their match.
func (c *transferCommand) read(ctx context.Context, env *Environment) (project.State, error) {
	if c.Project == "" {
		setup, err := c.Flags.setup(ctx, env, c.Source, c.Target)
		return project.State{Setup: setup}, err
	}
	p, err := (&savedMatch{Project: c.Project, Number: c.Number}).open(ctx)
	if err != nil {
		return project.State{}, err
	}
	if c.Source == "" {
		return p.State(), nil
	}
	inputs, err := readInputs(ctx, c.Source, c.Target)
	if err != nil {
		return project.State{}, err
	}
	env.warn(slices.Concat(inputs[0].Warnings, inputs[1].Warnings)...)
	return p.State().WithRepainted(inputs[0], inputs[1])
}

func (c *transferCommand) assignMaps(env *Environment, source *project.Input) (err error) {
	known := len(source.Warnings)
	if c.Texture != "" {
		*source, err = source.WithTexture(c.Texture)
	}
	for _, kind := range model.MapKinds() {
		if path, given := c.Map[string(kind)]; given && err == nil {
			*source, err = source.WithMap(kind, path)
		}
	}
	env.warn(source.Warnings[known:]...)
	return err
}

func (c *transferCommand) transfer(ctx context.Context, env *Environment, state project.State) error {
	progress := env.newProgress()
	transferred, err := state.TransferTextures(ctx, project.Control{
		Threads:  c.Flags.Threads,
		Progress: func(now solver.Progress) { progress.set(now.Stage, now.Fraction) },
	})
	progress.finish()
	if err != nil {
		return err
	}
	env.warn(transferred.Warnings...)
	if transferred.AtlasOffered {
		env.warn("add --new-atlas to bake into new UVs")
	}
	paths, warnings, err := state.ExportTransfer(ctx, transferred, c.Output)
	env.warn(warnings...)
	for _, path := range paths {
		fmt.Fprintf(env.Stdout, "Wrote %s\n", path)
	}
	return err
}
