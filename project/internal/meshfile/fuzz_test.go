package meshfile

import (
	"encoding/binary"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/rig"
	"meshmatch/render/model"
)

// fuzz checks that whatever is accepted is a sound model. The folder is empty, so references find nothing.
func fuzz(f *testing.F, name string, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	path := filepath.Join(f.TempDir(), name)
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, _, err := decode(t.Context(), path, data); err == nil {
			requireSound(t, m)
		}
	})
}

func requireSound(t *testing.T, m *model.Model) {
	if err := m.Validate(); err != nil || len(m.Faces) == 0 {
		t.Fatalf("%d faces, %v", len(m.Faces), err)
	}
	if slices.ContainsFunc(m.Vertices, func(p r3.Vec) bool { return !isFinite(r3.Norm2(p)) }) {
		t.Fatal("a vertex is not finite")
	}
	if m.Scene != nil {
		poseAndWrite(t, m)
	}
}

// poseAndWrite uses a model's scene in every way. That may fail, but must not panic.
func poseAndWrite(t *testing.T, m *model.Model) {
	moving, err := ReadRig(t.Context(), m)
	if err != nil {
		return
	}
	for _, clip := range moving.Clips {
		moving.Pose(m.Vertices, clip, 0.5, nil)
	}
	identity := rig.Match{Source: m.Mesh, Target: m.Mesh, ToTarget: m.VertexPoints(), ToSource: m.VertexPoints()}
	carried, _ := moving.Carry(t.Context(), identity, rig.Options{Skin: moving.HasSkeleton(), Morphs: true})
	unwrapped := *m
	unwrapped.UVs, unwrapped.FaceUVs = []r2.Vec{{}, {X: 1}, {Y: 1}}, slices.Repeat([][3]int{{0, 1, 2}}, len(m.Faces))
	for _, asset := range []Asset{{Model: m, Original: m, Rig: carried}, {Model: &unwrapped, Original: m, Repainted: true}} {
		_, _, _ = asset.Encode(t.Context(), "a.glb")
	}
}

func FuzzOBJ(f *testing.F) {
	fuzz(f, "a.obj", pyramidOBJ, texturedOBJ, "v 0 0 0 1 0 0\nv 1,5 0 0\nv 0 1 0\nvn 0 0 1\ng a\n#MRGB ffff0000\nf -1//1 -2//1 \\\n-3//1 1 2\n")
}

func FuzzOFF(f *testing.F) {
	fuzz(f, "a.off", pyramidOFF, "STCNOFF 1 1 0\n0 0 0 0 0 1 255 0 0 0 0\n3 0 0 0 1 0 0 # a\n")
}

func FuzzPLY(f *testing.F) {
	fuzz(f, "a.ply", pyramidPLY, oddPLY("binary_big_endian", binary.BigEndian, "\r\n"),
		"ply\nelement vertex 1\nproperty int x\nproperty int y\nproperty int z\nproperty float s\nproperty float t\n"+
			"element tristrips 1\nproperty list int int vertex_indices\nend_header\n0 0 0 0 0\n4 0 0 -1 0\n")
}

func FuzzSTL(f *testing.F) { fuzz(f, "a.stl", triangleSTL, binarySTL("solid", 1, 1)) }

const (
	riggedNodes = `"nodes":[{"mesh":0,"skin":0,"children":[1]},{"scale":[1,2,3]}],"skins":[{"joints":[1],"inverseBindMatrices":6}],
"animations":[{"samplers":[{"input":7,"output":0},{"input":7,"output":2}],"channels":[{"target":{"node":1,"path":"scale"}},{"sampler":1,"target":{"node":0,"path":"weights"}}]}]`
	riggedPrimitive = `"attributes":{"POSITION":3,"JOINTS_0":4,"WEIGHTS_0":5,"COLOR_0":5},"targets":[{"POSITION":0}],"indices":2.0,"mode":6e0`
)

func FuzzGLTF(f *testing.F) {
	fuzz(f, "a.gltf", texturedGLTF(f), quadGLTF(riggedNodes, riggedPrimitive))
}

// FuzzRig changes only digits of the JSON, and the binary data. Most such files still parse, and so reach the rig.
func FuzzRig(f *testing.F) {
	whole, path := quadGLTF(riggedNodes, riggedPrimitive), filepath.Join(f.TempDir(), "a.gltf")
	front, back, _ := strings.Cut(whole, dataURI(quadBuffer))
	digits := regexp.MustCompile(`\b\d\b`).FindAllStringIndex(front, -1)
	f.Add([]byte{}, quadBuffer)
	f.Fuzz(func(t *testing.T, changes []byte, buffer string) {
		text := []byte(front + dataURI((buffer + quadBuffer)[:len(quadBuffer)]) + back)
		for ; len(changes) >= 2; changes = changes[2:] {
			text[digits[int(changes[0])%len(digits)][0]] = '0' + changes[1]%10
		}
		if m, _, err := decode(t.Context(), path, text); err == nil {
			requireSound(t, m)
		}
	})
}

func FuzzGLB(f *testing.F) {
	files, err := Encode(coloredGrid(), "a.glb")
	if err != nil {
		f.Fatal(err)
	}
	fuzz(f, "a.glb", string(files[0].Data))
}

func FuzzMTL(f *testing.F) {
	f.Add("newmtl a b\nKd 1 0,5 0\nNs 10\nTr 0.2\nmap_Kd -s 2 3 1 -o 1 -clamp on -imfchan m -bm 2 a b.png\n")
	f.Fuzz(func(t *testing.T, text string) {
		defined := map[string]mtlMaterial{}
		parseMTL(text, "", defined)
		for name, definition := range defined {
			m := model.NewMaterial(name)
			definition.setFactors(&m)
			for _, factor := range slices.Concat(m.Color[:], m.Emission[:], []float64{m.Roughness, m.Metalness}) {
				if !(factor >= 0 && factor <= 1) {
					t.Fatalf("a factor is %g", factor)
				}
			}
			for _, argument := range definition.statements {
				if texture, _, strength := parseMapOptions(argument); texture.Channel > alphaChannel || !isFinite(strength) {
					t.Fatalf("%q gave %v and %g", argument, texture, strength)
				}
			}
		}
	})
}
