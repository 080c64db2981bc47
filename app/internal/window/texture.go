//go:build !headless

package window

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
	"meshmatch/render"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

const modelFormatSetting = "model format"

// texturePanel carries one model's texture to the other, shows the outcome, and exports it.
type texturePanel struct {
	*desk
	stage *stage
	// rigTab shows a transfer's warnings too.
	tab, rigTab tab

	transfers task.Memo[transferKey, *transfer]
	// latest is what the preview shows, which may be out of date while the next one is made.
	latest     *transfer
	projectors task.Memo[*mesh.Mesh, *render.Projector]
	exported   export
}

type transferKey struct {
	run      *project.Run
	models   [2]*model.Model
	settings project.TransferSettings
}

type transfer struct {
	*project.Transferred
	key  transferKey
	look look
	// motion is nil unless a rig was carried.
	motion *project.Motion
}

func (t *texturePanel) reset() {
	t.transfers.Forget()
	t.projectors.Forget()
	t.latest, t.exported = nil, export{}
}

func (t *texturePanel) target() project.Side { return t.state.Transfer.Source.Other() }

func (t *texturePanel) transferKey() transferKey {
	return transferKey{t.state.Run(), [2]*model.Model{t.state.Inputs[project.A].Model, t.state.Inputs[project.B].Model}, t.state.Transfer}
}

// obstacle says why nothing can be transferred now, or is nil.
func (t *texturePanel) obstacle() error {
	if !t.ready() {
		return errors.New("open the textured model as A, and the model that should get its texture as B")
	}
	if err := t.state.CheckTransfer(); err != nil {
		return err
	}
	switch run := t.state.Run(); {
	case run == nil:
		return errors.New("match the models first")
	case run.Inconsistent():
		return errors.New("the match is not consistent; match again with the fast method")
	}
	return nil
}

func (t *texturePanel) possible() bool { return t.obstacle() == nil }

func (t *texturePanel) exportable() bool { return t.possible() && t.stage.showsRun() }

// partial reports whether some of the target has no partner.
func (t *texturePanel) partial() bool {
	run := t.state.Run()
	return run != nil && [2]float64{run.Result.Measures.OverlapA, run.Result.Measures.OverlapB}[t.target()] < 1
}

func (t *texturePanel) previewing() bool { return t.stage.shown().Name == showTransfer }

// preview returns the look of the target with the source's texture. Until the map that is shown has been baked, the texture is projected through it.
func (t *texturePanel) preview() (look, bool) {
	projected, ok := t.projected()
	if result := t.stage.maps.result(); result == t.state.Run().Result {
		if baked, done := t.baked(); done && (t.latest.key.run.Result == result || !ok) || t.transfers.Err() != nil {
			return baked, done
		}
	}
	return projected, ok
}

func (t *texturePanel) projected() (look, bool) {
	source, target, result := t.stage.panes[t.state.Transfer.Source], t.stage.panes[t.target()], t.stage.maps.result()
	m := t.key.meshes[source.side]
	projector, ok := t.projectors.Get(t.tasks, m, "", func(ctx context.Context, _ task.Report) (*render.Projector, error) {
		return render.NewProjector(ctx, m)
	})
	if !ok || t.state.Transfer.NoTextures {
		return look{}, false
	}
	return look{paint: projector.Paint(target.ownLook().paint, source.ownLook().paint, [2][]mesh.SurfacePoint{result.AToB, result.BToA}[target.side])}, true
}

// baked follows every new run and setting.
func (t *texturePanel) baked() (look, bool) {
	state, key, target := t.state, t.transferKey(), t.key.meshes[t.target()]
	made, ok := t.transfers.Get(t.tasks, key, "Transferring", func(ctx context.Context, report task.Report) (*transfer, error) {
		transferred, err := state.TransferTextures(ctx, reportingTo(report))
		if err != nil {
			return nil, err
		}
		made := &transfer{Transferred: transferred, key: key, motion: transferred.Motion()}
		if transferred.Model.Mesh != target {
			made.look.surface = render.NewSurface(transferred.Model.Mesh)
			if made.look.origin, made.look.origins, err = originsOf(ctx, transferred.Model.Mesh, state); err != nil {
				return nil, err
			}
		}
		if made.look.paint, err = render.ModelPaint(transferred.Model); err != nil { // the target's own, which it kept
			made.Warnings = append(made.Warnings, err.Error())
		}
		return made, nil
	})
	if ok || t.transfers.Err() != nil {
		t.latest = made
	}
	if t.latest == nil || t.latest.key.settings.Source != key.settings.Source {
		return look{}, false
	}
	return t.latest.look, true
}

// originsOf finds the face that each of a transfer's own comes from. A wrap has the source's faces; others are cut from the target's.
func originsOf(ctx context.Context, made *mesh.Mesh, state project.State) (project.Side, []int, error) {
	source, origins := state.Transfer.Source, make([]int, len(made.Faces))
	if state.Transfer.Mode == project.TransferWrap {
		for f := range origins {
			origins[f] = f
		}
		return source, origins, nil
	}
	locator := mesh.NewLocator(state.Inputs[source.Other()].Model.Mesh)
	for f := 0; f < len(origins) && ctx.Err() == nil; f++ {
		origins[f] = locator.Nearest(centreOf(made, f), nil).Face
	}
	return source.Other(), origins, ctx.Err()
}

// current returns the transfer that the settings ask for, if it has been made.
func (t *texturePanel) current() *transfer {
	if t.latest != nil && t.latest.key == t.transferKey() {
		return t.latest
	}
	return nil
}

// layoutChoice is which UVs are baked into.
type layoutChoice struct{ keep, renew bool }

func (t *texturePanel) build(b *kit.Binder) fyne.CanvasObject {
	type settings = project.TransferSettings
	bakes := func() bool { return t.state.Transfer.Mode == "" || t.state.Transfer.Mode == project.TransferBake }
	sizes := spelt(func(n int) string { return fmt.Sprintf("%d × %d", n, n) }, 512, 1024, 2048, 4096, project.MaxTextureSize)
	offered := func() bool { return t.current() != nil && t.current().AtlasOffered && !t.state.Transfer.NewAtlas }
	choosesFormat := func() bool { return !t.state.Transfer.ImagesOnly && !t.carriesRig() }
	transfer := b.Button(t.previewCommand().Named("Transfer"))
	transfer.Importance = widget.HighImportance
	return container.NewVBox(
		b.Rows(t.facts),
		b.Buttons(t.assignCommand(project.A, model.BaseColor).Named("Assign an Image to A…"),
			t.assignCommand(project.B, model.BaseColor).Named("Assign an Image to B…")),
		container.NewGridWithRows(1,
			b.Check(t.flag("Flip the source's images", func(s *settings) *bool { return &s.Flip })),
			b.Check(t.flag("DirectX normal map", func(s *settings) *bool { return &s.DirectX }))),
		widget.NewSeparator(),
		t.direction(b),
		transferSetting(t, b, "Mode", func(s *settings) *project.TransferMode { return &s.Mode },
			option[project.TransferMode]("Bake into the target's UVs", ""), option("Copy the UVs, keep the image", project.TransferCopyUVs),
			option("Vertex colours", project.TransferVertexColors), option("Wrap the source onto the target", project.TransferWrap)),
		b.When(bakes,
			transferSetting(t, b, "Size", func(s *settings) *int { return &s.Size }, append([]kit.Option[int]{{Label: "The source's"}}, sizes...)...),
			choiceField(b, "UVs", t.layout, t.setLayout, []kit.Option[layoutChoice]{
				option("The target's, if they will do", layoutChoice{}), option("Always the target's", layoutChoice{keep: true}), option("Always new", layoutChoice{renew: true}),
			})),
		b.When(t.partial, transferSetting(t, b, "No partner", func(s *settings) *project.Unmatched { return &s.Unmatched },
			option[project.Unmatched]("Automatic", ""), option("Keep the target's texture", project.UnmatchedKeep), option("Fill smoothly", project.UnmatchedFill))),
		b.When(bakes, container.NewGridWithRows(1,
			b.Check(t.flag("Write images as JPEG", func(s *settings) *bool { return &s.JPEG })),
			b.Check(t.flag("Write the images alone", func(s *settings) *bool { return &s.ImagesOnly })))),
		b.When(choosesFormat, choiceField(b, "Format", t.format, func(extension string) { t.preferences.SetString(modelFormatSetting, extension) },
			[]kit.Option[string]{option("GLB: one file, for game engines", ".glb"), option("OBJ with MTL and images", ".obj"), option("PLY", ".ply")})),
		container.NewGridWithRows(1, transfer, b.Button(t.exportButton())),
		b.Text(kit.Muted, t.advice),
		b.Text(theme.ColorNameWarning, t.warnings),
		b.When(offered, b.Button(kit.Command{Label: "Make New UVs", Run: func() { t.setLayout(layoutChoice{renew: true}) }})),
	)
}

func (t *texturePanel) direction(b *kit.Binder) fyne.CanvasObject {
	return transferSetting(t, b, "Direction", func(s *project.TransferSettings) *project.Side { return &s.Source },
		option("From A to B", project.A), option("From B to A", project.B))
}

func (t *texturePanel) carriesRig() bool { return t.state.Transfer.Skin || t.state.Transfer.Morphs }

func (t *texturePanel) layout() layoutChoice {
	s := t.state.Transfer
	return layoutChoice{keep: (s.KeepUVs || s.ImagesOnly) && !s.NewAtlas, renew: s.NewAtlas}
}

func (t *texturePanel) setLayout(l layoutChoice) {
	t.change("Change UVs", func(s *project.TransferSettings) {
		s.KeepUVs, s.NewAtlas, s.ImagesOnly = l.keep, l.renew, s.ImagesOnly && l.keep
	})
}

// change edits the settings. Images alone rule out some of the others, and the later choice wins.
func (t *texturePanel) change(name string, change func(*project.TransferSettings)) {
	t.edit(name, func(state *project.State) {
		s, wasAlone := &state.Transfer, state.Transfer.ImagesOnly
		if change(s); s.ImagesOnly && !wasAlone {
			s.NewAtlas, s.Skin, s.Morphs, s.NoTextures = false, false, false, false
		}
		s.ImagesOnly = s.ImagesOnly && s.CheckCombination() == nil
	})
}

func transferSetting[T comparable](t *texturePanel, b *kit.Binder, name string, field func(*project.TransferSettings) *T, options ...kit.Option[T]) fyne.CanvasObject {
	return choiceField(b, name, func() T { return *field(&t.state.Transfer) }, func(value T) {
		t.change("Change "+name, func(s *project.TransferSettings) { *field(s) = value })
	}, options)
}

func (t *texturePanel) flag(label string, field func(*project.TransferSettings) *bool) kit.Command {
	on := func() bool { return *field(&t.state.Transfer) }
	return kit.Command{Label: label, Checked: on, Run: func() {
		t.change("Change Setting", func(s *project.TransferSettings) { *field(s) = !on() })
	}}
}

func (t *texturePanel) facts() []kit.Row {
	var rows []kit.Row
	for _, side := range sides {
		if m := t.state.Inputs[side].Model; m != nil {
			rows = append(rows, kit.Row{Text: side.String() + " has", Detail: describeSurface(m)})
		}
	}
	return rows
}

func describeSurface(m *model.Model) string {
	var has []string
	if m.FaceUVs != nil {
		has = append(has, "UVs")
	}
	if images := len(m.Images()); images > 0 {
		has = append(has, words.Count(images, "image"))
	} else if m.FaceUVs != nil {
		has[0] = "UVs but no image"
	}
	if m.Colors != nil || m.FaceColors != nil {
		has = append(has, "colours")
	}
	if has == nil {
		return "no UVs or colours"
	}
	return strings.Join(has, ", ")
}

func (t *texturePanel) advice() string {
	if err := t.obstacle(); err != nil {
		return words.Sentence(err.Error())
	}
	if t.previewing() && t.current() != nil {
		return "This is a preview. Where it sits badly, take the Pin tool and drag it into place."
	}
	return "Transfer shows a preview. Nothing is written until you export."
}

func (t *texturePanel) warnings() string {
	if t.exported.key == t.transferKey() {
		return words.Paragraphs(t.exported.warnings)
	}
	if made := t.current(); made != nil {
		return words.Paragraphs(made.Warnings)
	}
	if err := t.transfers.Err(); err != nil && t.previewing() && !errors.Is(err, context.Canceled) {
		return words.Sentence(err.Error())
	}
	return ""
}

func (t *texturePanel) previewCommand() kit.Command {
	return kit.Command{Label: "Transfer Texture", Key: fyne.KeyT, Modifier: control, Enabled: t.possible, Run: func() {
		t.tab.open()
		t.showPreview()
	}}
}

func (t *texturePanel) showPreview() {
	if t.transfers.Err() != nil {
		t.transfers.Forget()
	}
	t.stage.show(showTransfer)
}

func (t *texturePanel) format() string {
	return t.preferences.StringWithFallback(modelFormatSetting, ".glb")
}

func (t *texturePanel) exportButton() kit.Command {
	export := t.exportCommand()
	export.Relabel = func() string {
		if t.state.Transfer.ImagesOnly {
			return "Export Images…"
		}
		return "Export Model…"
	}
	return export
}

func (t *texturePanel) exportRequest() chooser.Request {
	name := t.state.Inputs[t.target()].Name
	name = strings.ReplaceAll(strings.TrimSuffix(name, filepath.Ext(name)), " ", "_")
	switch {
	case t.state.Transfer.ImagesOnly:
		return chooser.Request{Mode: chooser.Save, Title: "Export Images Whose Names Begin With", Extensions: []string{".png"}, Name: name + ".png"}
	case t.carriesRig():
		return chooser.Request{Mode: chooser.Save, Title: "Export the Rigged Model", Extensions: []string{".glb"}, Name: name + "_rigged.glb"}
	}
	extensions := append([]string{t.format()}, project.TransferExtensions()...)
	return chooser.Request{Mode: chooser.Save, Title: "Export the Textured Model", Extensions: extensions, Name: name + "_textured" + t.format()}
}

// export is a transfer that has been written.
type export struct {
	key  transferKey
	path string
	// warnings begin with what the format could not hold.
	warnings []string
}

func (t *texturePanel) exportCommand() kit.Command {
	return kit.Command{Label: "Export Textured Model…", Key: fyne.KeyE, Modifier: controlShift, Enabled: t.exportable, Run: func() {
		made, state, key := t.current(), t.state, t.transferKey()
		t.ask(t.exportRequest(), func(path string) {
			perform(t.desk, "Writing "+filepath.Base(path), "The export failed", func(ctx context.Context, report task.Report) (done export, err error) {
				var transferred *project.Transferred
				if made != nil {
					transferred = made.Transferred
				} else if transferred, err = state.TransferTextures(ctx, reportingTo(report)); err != nil {
					return done, err
				}
				paths, lost, err := state.ExportTransfer(ctx, transferred, path)
				if err != nil {
					return done, err
				}
				return export{key, paths[0], slices.Concat(lost, transferred.Warnings)}, nil
			}, t.noteExport)
		})
	}}
}

func (t *texturePanel) noteExport(done export) {
	if t.exported = done; len(done.warnings) > 0 && !t.rigTab.isOpen() {
		t.tab.open()
	}
	t.say("Exported to " + done.path)
}

var mapNames = map[model.MapKind]string{
	model.BaseColor: "Base Colour", model.Opacity: "Opacity", model.Roughness: "Roughness", model.Metalness: "Metalness",
	model.Occlusion: "Occlusion", model.Emission: "Emission", model.Normal: "Normals", model.Specular: "Specular", model.Height: "Height",
}

func (t *texturePanel) assignCommand(side project.Side, kind model.MapKind) kit.Command {
	return kit.Command{Label: mapNames[kind] + "…", Enabled: t.isOpen(side), Run: func() {
		t.ask(chooser.Request{Title: "Assign an Image to " + side.String(), Extensions: project.ImageExtensions()},
			func(path string) { t.assign(side, kind, path) })
	}}
}

// assignMenu offers every kind of map.
func (t *texturePanel) assignMenu(side project.Side) kit.Command {
	menu := kit.Command{Label: "Texture of " + side.String(), Enabled: t.isOpen(side)}
	for _, kind := range model.MapKinds() {
		menu.Children = append(menu.Children, t.assignCommand(side, kind))
	}
	return menu
}

func (t *texturePanel) assign(side project.Side, kind model.MapKind, path string) {
	importPath(t.desk, path,
		func(_ context.Context, s project.State, path string) (project.Input, error) {
			return s.Inputs[side].WithMap(kind, path)
		},
		func(input project.Input) {
			if !t.previewing() {
				t.stage.overlay = showModel
			}
			t.edit("Assign Texture", func(s *project.State) { s.Inputs[side].Model, s.Inputs[side].Warnings = input.Model, input.Warnings })
		})
}
