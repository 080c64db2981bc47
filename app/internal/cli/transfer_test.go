package cli

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"meshmatch/project"
)

func TestTransferPaintsTheExampleFromASavedMatch(t *testing.T) {
	e, out := matchedExample(t), filepath.Join(t.TempDir(), "painted.obj")
	target, err := project.ReadInput(t.Context(), e.b)
	must(t, err)
	for _, models := range [][]string{nil, {e.a, e.b}} {
		meshmatch(append([]string{"transfer", "--project", e.result, "-o", out, "--size", "64"}, models...)...).require(t, exitDone, "painted_basecolor.png")
		painted, err := project.ReadInput(t.Context(), out)
		must(t, err)
		size, _, err := painted.Model.Images()[0].Header()
		if err != nil || size.X != 64 || !slices.Equal(painted.Model.Vertices, target.Model.Vertices) || !slices.Equal(painted.Model.Faces, target.Model.Faces) {
			t.Errorf("the mesh changed, or its image has the size %v: %v", size, err)
		}
	}
	meshmatch("transfer", e.a, e.b, "--project", e.result, "-o", e.b).require(t, exitFailed, "is an input")
	meshmatch("transfer", "--project", e.result, "-o", out+".glb", "--carry", "skin,morphs").require(t, exitFailed, "a.obj has no skeleton and no blend shapes")
}

func TestTransferMatchesAndTakesATextureByHand(t *testing.T) {
	dir := t.TempDir()
	example, err := project.ReadInput(t.Context(), matchedExample(t).a)
	must(t, err)
	texture, target := example.Model.Images()[0].Path, writeBox(t, dir, "box.off", 0)
	lines := strings.Split(readText(t, target), "\n")
	for v := range 8 { // UVs as seen from above, so the floor lies under the lid
		lines[2+v] += []string{" 0 0", " 1 0", " 0 1", " 1 1"}[v%4]
	}
	source, out := writeText(t, dir, "source.off", "ST"+strings.Join(lines, "\n")), filepath.Join(dir, "out.obj")
	meshmatch("transfer", source, target, "-o", out).require(t, exitFailed, "source.off", "--texture")
	meshmatch("transfer", target, source, "-o", out, "--texture", texture).require(t, exitFailed, "box.off has no UVs")
	meshmatch("transfer", source, target, "-o", out, "--texture", target).require(t, exitFailed, "save it as PNG")
	meshmatch(append([]string{
		"transfer", source, target, "-o", out, "--texture", texture, "--map", "roughness=" + texture, "--size", "32", "--image-format", "jpeg",
	}, tiny...)...).require(t, exitDone, "out_basecolor.jpg", "out_roughness.jpg")
}

func TestTransferUsage(t *testing.T) {
	for line, want := range map[string]string{
		"a.obj -o out.obj":                              "source and the target",
		"a.obj b.obj -o out.fbx":                        ".glb",
		"a.obj b.obj -o out.obj --size 9000":            "8192",
		"a.obj b.obj -o out.glb --carry textures,bones": "morphs",
		"a.obj b.obj -o out --images-only --new-atlas":  "one or the other",
		"a.obj b.obj -o out --images-only --carry skin": "only baked textures",
		"a.obj b.obj -o out.obj --mode paint":           "copy-uvs",
		"a.obj b.obj -o out.obj --map gloss=a.png":      "roughness",
		"--project a.mmproj -o out.obj --pins pins.txt": "saved match",
	} {
		meshmatch(strings.Fields("transfer "+line)...).require(t, exitUsage, want)
	}
}
