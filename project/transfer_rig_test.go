package project

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/tooltest"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// elsewhere is where the scan stands: three times as large, facing another way, and off the origin.
func elsewhere(p r3.Vec) r3.Vec {
	return r3.Add(r3.Scale(3, r3.Rotate(p, math.Pi/2, r3.Vec{Y: 1})), r3.Vec{X: 10})
}

// bent bends a limb's elbow about an axis.
func bent(p r3.Vec, angle float64, axis r3.Vec) r3.Vec {
	elbow := r3.Vec{Y: 2}
	return r3.Add(elbow, r3.Rotate(r3.Sub(p, elbow), angle*min(max(p.Y-1.5, 0), 1), axis))
}

func scanPose(p r3.Vec) r3.Vec { return elsewhere(bent(p, 0.8, r3.Vec{X: 1})) }

// figureAndScan matches the figure to a finer limb in another pose. Its last three vertices are a button without a partner.
func figureAndScan(t *testing.T) (s State, straight []r3.Vec) {
	t.Helper()
	shape := limb(48, 12)
	n := len(shape.Vertices)
	shape.Vertices = append(shape.Vertices, r3.Vec{Y: 3.1, Z: -0.22}, r3.Vec{Y: 3.3, Z: -0.22}, r3.Vec{X: 0.1, Y: 3.2, Z: -0.3})
	shape.Faces = append(shape.Faces, [3]int{n, n + 1, n + 2})
	scan := &model.Model{Mesh: &mesh.Mesh{Vertices: collect(shape.Vertices, scanPose), Faces: shape.Faces}}
	s = matchedAs(t, mustRead(t, riggedFigure(t, paintColor)), NewInput("scan.ply", scan), shape).State()
	copy(s.Run().Result.BToA[n:], slices.Repeat([]mesh.SurfacePoint{mesh.Nowhere()}, 3))
	return s, shape.Vertices
}

func TestACarriedSkeletonPlaysTheSourcesAnimationInAnotherPose(t *testing.T) {
	s, straight := figureAndScan(t)
	s.Run().Result.BToA[6*13+3] = s.Run().Result.BToA[44*13] // a slip of the match, which must not tear away with the forearm
	s.Transfer = TransferSettings{Skin: true, NoTextures: true}
	transferred, path, _ := export(t, s, "out.glb")
	back := mustRead(t, path)
	motion := motionOf(t, back)
	requireNear(t, "at rest", transferred.Model.Vertices, back.Model.Vertices, 1e-4)
	requireNear(t, "the preview", transferred.Motion().Pose("wave", 0.5, nil), motion.Pose("wave", 0.5, nil), 1e-4)
	for _, time := range []float64{0, 1} {
		want, got := []r3.Vec{}, []r3.Vec{}
		for v, p := range motion.Pose("wave", time, nil)[:len(straight)] {
			if math.Abs(straight[v].Y-2) > 0.7 { // at the elbow, skinning loses some volume
				want, got = append(want, elsewhere(r3.Add(bent(straight[v], time*math.Pi/2, r3.Vec{Z: 1}), r3.Vec{Y: time}))), append(got, p)
			}
		}
		requireNear(t, "in motion", want, got, 0.5) // of a length of 12
	}
	button := func(vertices []r3.Vec) []r3.Vec {
		a, b, c := vertices[len(straight)-3], vertices[len(straight)-2], vertices[len(straight)-1]
		return []r3.Vec{{X: r3.Norm(r3.Sub(a, b)), Y: r3.Norm(r3.Sub(b, c)), Z: r3.Norm(r3.Sub(c, a))}}
	}
	requireNear(t, "the button's sides", button(back.Model.Vertices), button(motion.Pose("wave", 1, nil)), 1e-4)
	tooltest.Validate(t, path) // which also sums the weights
}

func TestACarriedBlendShapeIsTurnedAndScaled(t *testing.T) {
	s, straight := figureAndScan(t)
	s.Transfer = TransferSettings{Morphs: true, Size: 32}
	_, path, _ := export(t, s, "out.glb")
	motion := motionOf(t, mustRead(t, path))
	swollen := motion.Pose("", 0, map[string]float64{"swell": 1})
	requireNear(t, "swollen", collect(straight, func(p r3.Vec) r3.Vec { return scanPose(r3.Add(p, swelling(p))) }), swollen, 0.09) // of 0.6
	requireNear(t, "animated", swollen, motion.Pose("wave", 1, nil), 1e-6)
	requireSame(t, false, motion.HasSkeleton())
	tooltest.Validate(t, path)
}

func TestARigIsCarriedOntoARiggedTargetInEveryMode(t *testing.T) {
	target := mustRead(t, riggedFigure(t, paintColor))
	s := matchedAs(t, mustRead(t, riggedFigure(t, paintColor)), target, target.Model.Mesh).State()
	own, written := motionOf(t, target).Pose("wave", 1, nil), []string{}
	body := len(own) / 2
	s.Transfer = TransferSettings{Morphs: true, NoTextures: true}
	_, path, warnings := export(t, s, "morphs.glb")
	motion := motionOf(t, mustRead(t, path))
	requireText(t, warnings, "end in a number")
	requireSame(t, [][]string{{"swell", "swell_2"}, {"wave", "wave_2"}}, [][]string{motion.BlendShapes(), motion.Animations()})
	requireNear(t, "its own animation", own[:body], motion.Pose("wave", 1, nil), 1e-6)
	for _, mode := range []TransferMode{TransferBake, TransferCopyUVs, TransferVertexColors, TransferWrap} {
		s.Transfer = TransferSettings{Mode: mode, Skin: true, Morphs: true, Size: 32}
		transferred, path, warnings := export(t, s, string(mode)+".glb")
		requireNear(t, string(mode), own, transferred.Motion().Pose("wave", 1, nil), 0.02)
		if written = append(written, path); mode != TransferWrap {
			requireText(t, warnings, "own skeleton is replaced", `"VRM" is left out`)
			requireNear(t, string(mode), own[:body], motionOf(t, mustRead(t, path)).Pose("wave_2", 1, nil), 0.02)
		}
	}
	tooltest.Validate(t, append(written, path)...)
}

func TestARigNeedsASourceThatHasOneAndAFormatThatHoldsIt(t *testing.T) {
	s := paintedOctahedra(t, paintFile(t, "paint.png", paintColor))
	s.Transfer.Skin = true
	requireError(t, s.CheckTransferOutput(filepath.Join(t.TempDir(), "out.obj")), "out.obj", ".glb")
	_, _, warnings := export(t, s, "out.glb")
	requireText(t, warnings, "a.off has no skeleton")
	s.Transfer.NoTextures = true
	requireError(t, s.CheckCarry(t.Context()), "a.off has no skeleton")
	s.Inputs[A].Model.Scene = mustRead(t, riggedFigure(t, paintColor)).Model.Scene
	requireError(t, s.CheckCarry(t.Context()), "a.off", "does not fit")
}
