package meshfile

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"meshmatch/project/internal/tooltest"
)

// naming returns an OBJ and a glTF model whose second material has an image, among the user's own files.
func naming(t *testing.T, image string, material int) []string {
	t.Helper()
	gltf := quadGLTF(oneNode+`,"materials":[{},{"emissiveTexture":{"index":0}}],"textures":[{"source":0}],"images":[{"uri":"`+image+`"}]`,
		fmt.Sprint(strip, `,"material":`, material))
	obj := fmt.Sprint("mtllib a.mtl\nusemtl m1\nusemtl m", material, "\n", pyramidOBJ)
	path := folder(t, "gift/a.gltf", gltf, "gift/a.obj", obj, "gift/a.mtl", "newmtl m0\nnewmtl m1\nmap_Kd "+image,
		"private/me.png", plainPNG(t, red), "Textures/skin.png", plainPNG(t, red), "gift/maps/skin.png", plainPNG(t, red))
	return []string{path, filepath.Join(filepath.Dir(path), "a.obj")}
}

func TestAnImageThatNoFaceUsesIsNotRead(t *testing.T) {
	for _, path := range naming(t, "../private/me.png", 0) {
		m, warnings := readWithWarnings(t, path)
		expect(t, path, []any{len(m.Images()), warnings}, []any{0, ""})
	}
}

func TestAnImageFromBeyondTheModelsFoldersIsNamed(t *testing.T) {
	for image, foreign := range map[string]bool{"../private/me.png": true, "maps/../../private/me.png": true, "../textures/skin.png": false, "maps/skin.png": false} {
		for _, path := range naming(t, image, 1) {
			m, warnings := readWithWarnings(t, path)
			expect(t, image, []any{len(m.Images()), strings.Contains(warnings, "me.png"), warnings != ""}, []any{1, foreign, foreign})
		}
	}
	path := naming(t, "link.png", 1)[0]
	tooltest.Symlink(t, filepath.FromSlash("../private/me.png"), filepath.Join(filepath.Dir(path), "link.png"))
	_, warnings := readWithWarnings(t, path)
	expectText(t, warnings, filepath.Join("private", "me.png"), "outside its folder")
}
