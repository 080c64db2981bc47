package project

import (
	"image/color"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/gltfdoc"
	"meshmatch/project/internal/tooltest"
	"meshmatch/render/model"
)

// export returns the file that a transfer wrote, and all its warnings.
func export(t *testing.T, s State, name string) (*Transferred, string, string) {
	t.Helper()
	transferred, err := s.TransferTextures(t.Context(), Control{})
	must(t, err)
	paths, warnings, err := s.ExportTransfer(t.Context(), transferred, filepath.Join(t.TempDir(), name))
	must(t, err)
	return transferred, paths[0], strings.Join(append(warnings, transferred.Warnings...), "\n")
}

func requireText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("%q lacks %q", text, part)
		}
	}
}

// paintedFigure matches a painted limb, turned so that its seam crosses the figure's faces, to the figure.
func paintedFigure(t *testing.T) (p *Project, figure string) {
	t.Helper()
	source, figure := mustRead(t, riggedFigure(t, paintColor)), riggedFigure(t, color.NRGBA{B: 255, A: 255})
	for v, p := range source.Model.Vertices {
		source.Model.Vertices[v] = r3.Rotate(p, 0.3, r3.Vec{Y: 1})
	}
	target := mustRead(t, figure)
	p = matchedAs(t, source, target, target.Model.Mesh)
	return p, figure
}

func TestAGLTFTargetKeepsItsSceneEvenWhenItsFileIsGone(t *testing.T) {
	p, figure := paintedFigure(t)
	inventory := func(path string) []string {
		return regexp.MustCompile(`(?m)^(Nodes|Meshes|Animations|Bones|Animation Channels): +\d+`).FindAllString(tooltest.Assimp(t, "info", path, "-r"), -1)
	}
	before, listed, saved := jsonOf(t, figure), inventory(figure), filepath.Join(t.TempDir(), "work"+Extension)
	must(t, p.Save(t.Context(), saved))
	must(t, os.Remove(figure))
	p, err := Open(t.Context(), saved)
	must(t, err)
	s, written := p.State(), []string{}
	posed := motionOf(t, s.Inputs[B]).Pose("wave", 0.6, nil)
	for _, s.Transfer = range []TransferSettings{{Size: 32}, {Size: 32, NewAtlas: true}, {Mode: TransferCopyUVs}, {Mode: TransferVertexColors}} {
		transferred, path, warnings := export(t, s, "out.glb")
		after, back := jsonOf(t, path), mustRead(t, path)
		for _, key := range []string{"asset", "scenes", "nodes", "extensionsUsed"} {
			requireSame(t, before[key], after[key])
		}
		requireSame(t, gltfdoc.Child(before, "extensions", "VRM", "humanoid"), gltfdoc.Child(after, "extensions", "VRM", "humanoid"))
		requireSame(t, []any{5, listed, paintColor}, []any{len(listed), inventory(path), firstColor(t, back.Model)})
		requireNear(t, "the body in motion", posed[:len(posed)/2], motionOf(t, back).Pose("wave", 0.6, nil), 1e-6)
		requireNear(t, "area", []r3.Vec{{X: transferred.Model.Area()}}, []r3.Vec{{X: back.Model.Area()}}, 1e-5)
		attributes := gltfdoc.Child(gltfdoc.At(gltfdoc.At(after, "meshes", 0), "primitives", 0), "attributes")
		newUVs := s.Transfer.NewAtlas || s.Transfer.Mode == TransferCopyUVs
		requireSame(t, []bool{true, true, newUVs, newUVs},
			[]bool{attributes["TANGENT"] != nil, attributes["TEXCOORD_1"] != nil, attributes["TEXCOORD_2"] != nil, strings.Contains(warnings, "clearcoatTexture")})
		toon := gltfdoc.At(gltfdoc.Child(after, "extensions", "VRM"), "materialProperties", 0)
		requireSame(t, gltfdoc.Child(gltfdoc.At(after, "materials", 0), "pbrMetallicRoughness", "baseColorTexture")["index"], gltfdoc.Child(toon, "textureProperties")["_MainTex"])
		written = append(written, path)
	}
	tooltest.Validate(t, written...)
}

func TestWhatAFormatOrModeCannotHoldIsNamed(t *testing.T) {
	p, _ := paintedFigure(t)
	s := p.State()
	var err error
	s.Transfer.Size = 32
	s.Inputs[A], err = s.Inputs[A].WithMap(model.Height, paintFile(t, "height.png", paintColor))
	must(t, err)
	_, path, warnings := export(t, s, "out.obj")
	requireText(t, warnings, "OBJ cannot hold the target's skeleton, animations, blend shapes, further UV sets and extensions")
	requireText(t, contentOf(t, path), "\no Body\n", "\no Badge\n")
	_, _, warnings = export(t, s, "out.glb")
	requireSame(t, "GLB has no place for the height map; write OBJ, or the images alone, to get it", warnings)
	s.Transfer.Mode = TransferWrap
	_, _, warnings = export(t, s, "out.ply")
	requireText(t, warnings, "a wrap keeps only", "PLY gets the objects and groups as one mesh")
}

func TestImagesAloneFitTheTargetsOwnFile(t *testing.T) {
	p, figure := paintedFigure(t)
	s, before := p.State(), contentOf(t, figure)
	s.Transfer = TransferSettings{Size: 32, ImagesOnly: true}
	names, err := transferTo(t, s, figure)
	must(t, err)
	requireSame(t, []any{[]string{"figure_basecolor.png"}, before}, []any{names, contentOf(t, figure)})
	s.Inputs[B].Model.FaceUVs = nil
	requireError(t, s.CheckTransfer(), "figure.glb has no UVs")
}

func TestFBXOpensWithItsRigAndTexture(t *testing.T) {
	figure, path := riggedFigure(t, paintColor), filepath.Join(t.TempDir(), "-figure.fbx")
	tooltest.Assimp(t, "export", figure, path, "-ffbxa")
	in := mustRead(t, path)
	motion, want, box := motionOf(t, in), mustRead(t, figure).Model.Bounds(), in.Model.Bounds()
	requireNear(t, "bounds", []r3.Vec{want.Min, want.Max}, []r3.Vec{box.Min, box.Max}, 1e-4)
	requireSame(t, []any{true, true, paintColor}, []any{motion.HasSkeleton(), len(motion.Animations()) > 0, firstColor(t, in.Model)})
}

func TestColladaOpensWithItsRigAndTheTextureBesideIt(t *testing.T) {
	figure, texture := riggedFigure(t, paintColor), paintFile(t, "paint.png", paintColor)
	path := filepath.Join(filepath.Dir(texture), "figure.dae")
	tooltest.Assimp(t, "export", figure, path)
	text := regexp.MustCompile(`(?s)<library_animations>.*</library_animations>`).ReplaceAllString(contentOf(t, path), "") // which assimp writes broken
	text = regexp.MustCompile(`<init_from>[^<]*\.png`).ReplaceAllString(text, "<init_from>paint.png")
	must(t, os.WriteFile(path, []byte(text), 0o600))
	in := mustRead(t, path)
	requireSame(t, []any{true, texture, 0}, []any{motionOf(t, in).HasSkeleton(), in.Model.Images()[0].Path, len(in.Warnings)})
}
