//go:build !headless

package window

import (
	"cmp"
	"context"
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/parts"
	"meshmatch/app/internal/window/task"
	"meshmatch/app/internal/window/viewport"
	"meshmatch/app/internal/window/words"
	"meshmatch/assets"
	"meshmatch/project"
	"meshmatch/render"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// pane is the view of one side's model, with all that is worked out from that model.
type pane struct {
	*session
	stage *stage
	side  project.Side
	view  *viewport.View

	camera render.Camera
	// ownStance stands the model upright, whatever a match has made of the camera's.
	ownStance r3.Rotation
	// framed is the mesh that the camera belongs to.
	framed *mesh.Mesh
	// geometry is nil until the model can be drawn, and anatomy and catalogue until it has been prepared.
	geometry  *geometry
	anatomy   *anatomy
	catalogue *parts.Catalogue
	// unseen is what is hidden or left out of the model, and of what is drawn in its place.
	unseen, unseenInLook parts.Unseen
	look                 look
	morphed              morphed

	geometries task.Memo[*mesh.Mesh, *geometry]
	anatomies  task.Memo[anatomyKey, *anatomy]
	catalogues task.Memo[*mesh.Mesh, *parts.Catalogue]
	ownLooks   task.Memo[ownLookKey, ownLook]
}

// geometry follows from a mesh alone.
type geometry struct {
	surface *render.Surface
	locator *mesh.Locator
	areas   []float64
	// camera is the first view of it.
	camera render.Camera
}

// anatomy follows from a mesh and its marks.
type anatomy struct {
	solver.Info
	patches *render.Surface // nil without any
}

type anatomyKey struct {
	mesh  *mesh.Mesh
	marks uint64
}

// look is how a model is painted.
type look struct {
	paint  render.Paint
	legend *render.Legend
	// surface, unless nil, is drawn in the model's place. Coarse says that it is that of the integer program.
	surface *render.Surface
	coarse  bool
	// origins, unless nil, gives for each face of surface the face that it stands for, on the model of the side origin.
	origins []int
	origin  project.Side
}

// ownLookKey has of the settings only those that correct a source's images.
type ownLookKey struct {
	model    *model.Model
	settings project.TransferSettings
}

type ownLook struct {
	paint render.Paint
	// problem names the textures that could not be shown.
	problem error
}

// opener fills an empty view.
type opener interface {
	openModelCommand(project.Side) kit.Command
	openExample(func() [2]*model.Model)
}

func newPane(s *stage, side project.Side) *pane {
	p := &pane{session: s.session, stage: s, side: side}
	p.view = viewport.New(s.tasks, p)
	return p
}

func (p *pane) input() project.Input { return p.state.Inputs[p.side] }

func (p *pane) build(b *kit.Binder, files opener) fyne.CanvasObject {
	name := b.Label(func() string {
		if input := p.input(); input.Model != nil {
			return input.Name + "  ·  " + cmp.Or(parts.Absences(input), words.Count(len(input.Model.Faces), "triangle"))
		}
		return "No model"
	})
	views := &widget.Button{Text: "View", Icon: theme.MenuDropDownIcon(), IconPlacement: widget.ButtonIconTrailingText, Importance: widget.LowImportance}
	views.OnTapped = func() {
		commands := append(p.stage.cameraCommands(func() project.Side { return p.side }), kit.Command{}, p.stage.upAxisCommand(p.side), p.stage.wireframeCommand())
		menu := kit.Menu("", commands, func() bool { return true })
		widget.ShowPopUpMenuAtRelativePosition(menu, fyne.CurrentApp().Driver().CanvasForObject(views), fyne.NewPos(0, views.Size().Height), views)
	}
	open := b.Button(files.openModelCommand(p.side))
	open.Importance = widget.LowImportance
	header := container.NewBorder(nil, nil, kit.Heading(p.side.String()), container.NewHBox(views, open), name)
	return container.NewBorder(header, nil, nil, nil, container.NewStack(p.view, p.buildWelcome(b, files)))
}

// buildWelcome tells what to do with an empty view.
func (p *pane) buildWelcome(b *kit.Binder, files opener) fyne.CanvasObject {
	role := [2]string{"the model to match from, with the texture", "the model to match to"}[p.side]
	example := [2]kit.Command{
		{Label: "Try the Example", Run: func() { files.openExample(assets.Example) }},
		{Label: "Try the Partial Example", Run: func() { files.openExample(assets.PartialExample) }},
	}[p.side]
	centred := func(text string, style fyne.TextStyle) fyne.CanvasObject {
		return widget.NewLabelWithStyle(text, fyne.TextAlignCenter, style)
	}
	open := b.Button(files.openModelCommand(p.side))
	open.Importance = widget.HighImportance
	nothingOpen := func() bool { return p.key.meshes == [2]*mesh.Mesh{} }
	return container.NewCenter(b.When(not(p.isOpen(p.side)),
		centred(fmt.Sprintf("Drop model %s here", p.side), fyne.TextStyle{Bold: true}),
		centred(role+"\nOBJ, glTF, GLB, VRM, FBX, DAE, PLY, STL or OFF", fyne.TextStyle{}),
		container.NewHBox(layout.NewSpacer(), open, b.When(nothingOpen, b.Button(example)), layout.NewSpacer()),
	))
}

// load asks for what follows from the model, and frames a new one.
func (p *pane) load() {
	input, m := p.input(), p.key.meshes[p.side]
	if p.geometry != nil && p.geometry.surface.Mesh() != m {
		p.geometry, p.anatomy, p.catalogue, p.look, p.morphed = nil, nil, nil, look{}, morphed{}
		p.unseen, p.unseenInLook = parts.Unseen{}, parts.Unseen{}
	}
	if m == nil {
		p.geometries.Forget()
		p.anatomies.Forget()
		p.catalogues.Forget()
		p.ownLooks.Forget()
		return
	}
	known := p.geometry != nil
	p.geometry, _ = p.geometries.Get(p.tasks, m, "", func(context.Context, task.Report) (*geometry, error) {
		return &geometry{render.NewSurface(m), mesh.NewLocator(m), m.VertexAreas(), render.NewCamera(m)}, nil
	})
	if p.geometry == nil {
		return
	}
	if !known {
		p.ownStance = p.geometry.camera.Stance
	}
	p.catalogue, _ = p.catalogues.Get(p.tasks, m, "", func(ctx context.Context, _ task.Report) (*parts.Catalogue, error) {
		return parts.NewCatalogue(ctx, input)
	})
	p.unseen.Update(p.catalogue, input, nil)
	if p.framed != m {
		p.frame(m)
	}
	// While new marks are being applied the old holes stay, so that nothing flickers.
	if found, ok := p.anatomies.Get(p.tasks, anatomyKey{m, p.key.marks[p.side]}, "", examine(input)); ok || p.anatomies.Err() != nil {
		p.anatomy = found
	}
}

// frame gives a new model its first view. Linked cameras take the angles of A, whichever model came first.
func (p *pane) frame(m *mesh.Mesh) {
	p.camera, p.framed, p.stage.turnedFor = p.geometry.camera, m, nil
	p.fit()
	if a, b := p.stage.panes[project.A], p.stage.panes[project.B]; p.stage.linked && a.isFramed() && b.isFramed() {
		b.camera.Yaw, b.camera.Pitch = a.camera.Yaw, a.camera.Pitch
		b.fit()
	}
}

func (p *pane) isFramed() bool { return p.framed != nil && p.framed == p.key.meshes[p.side] }

// fit fills the view with the parts that are in sight.
func (p *pane) fit() {
	inSight := &mesh.Mesh{Vertices: p.framed.Vertices}
	for f, face := range p.framed.Faces {
		if p.unseen.InSight(f) {
			inSight.Faces = append(inSight.Faces, face)
		}
	}
	p.camera.Fit(inSight, p.view.Aspect())
}

func examine(input project.Input) task.Work[*anatomy] {
	return func(ctx context.Context, _ task.Report) (*anatomy, error) {
		shape, err := input.Shape(ctx)
		if err != nil {
			return nil, err
		}
		found := &anatomy{Info: shape.Info()}
		if patches := shape.Patches(); patches != nil && len(patches.Faces) > 0 {
			found.patches = render.NewSurface(patches)
		}
		return found, nil
	}
}

// ownLook is the model's own textures and colours, or clay until they are ready.
func (p *pane) ownLook() look { return look{paint: p.ownPaint().paint} }

func (p *pane) ownPaint() ownLook {
	m := p.input().Model
	if m == nil {
		return ownLook{}
	}
	key := ownLookKey{model: m}
	if transfer := p.state.Transfer; transfer.Source == p.side {
		key.settings.Flip = transfer.Flip
	}
	own, _ := p.ownLooks.Get(p.tasks, key, "", func(context.Context, task.Report) (ownLook, error) {
		paint, problem := render.ModelPaint(key.settings.Corrected(m))
		return ownLook{paint, problem}, nil
	})
	return own
}

func (p *pane) wear(l look) {
	if p.geometry != nil {
		p.look = l
	}
}

// problem returns why the model cannot be matched as it is marked, or nil.
func (p *pane) problem() error { return p.anatomies.Err() }
