//go:build !headless

package chooser

import (
	"os"
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
)

func tap(t *testing.T, window fyne.Window, label string) {
	t.Helper()
	for _, object := range test.LaidOutObjects(window.Canvas().Overlays().Top()) {
		if button, ok := object.(*widget.Button); ok && button.Text == label {
			test.Tap(button)
			return
		}
	}
	t.Fatalf("there is no button %q", label)
}

func TestFallbackAsksBeforeReplacingAndTouchesNoFile(t *testing.T) {
	window, folder := test.NewTempApp(t).NewWindow(""), t.TempDir()
	window.Resize(fyne.NewSize(800, 600))
	path := filepath.Join(folder, "work.mmproj")
	if err := os.WriteFile(path, []byte("earlier work"), 0o600); err != nil {
		t.Fatal(err)
	}
	chosen := ""
	c := New(window, nil)
	c.folder = folder
	c.askFyne(Request{Mode: Save, Name: "work", Extensions: []string{".mmproj"}}, func(path string) { chosen = path })
	if tap(t, window, "Save"); chosen != "" {
		t.Fatal("an existing file is chosen without a question")
	}
	tap(t, window, "Replace")
	if content, err := os.ReadFile(path); chosen != path || string(content) != "earlier work" {
		t.Errorf("%q is chosen, and the file holds %q: %v", chosen, content, err)
	}
}

func TestNamesGetTheFirstExtensionUnlessTheyHaveOne(t *testing.T) {
	for _, extensions := range []Extensions{{".glb", ".obj"}, {"glb", "obj"}} {
		request := Request{Mode: Save, Extensions: extensions}
		for name, want := range map[string]string{"cow": "cow.glb", "cow.OBJ": "cow.OBJ", "cow.v2": "cow.v2.glb", "cowobj": "cowobj.glb"} {
			if got := request.complete(name); got != want {
				t.Errorf("among %v, %s becomes %s, want %s", extensions, name, got, want)
			}
		}
	}
}
