//go:build !headless && linux

package app

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"meshmatch/app/internal/xscreen"
	"meshmatch/assets"
	"meshmatch/project"
)

// TestTheBuiltProgram stands in for nothing: it reads the screen and clicks, as a person does.
func TestTheBuiltProgram(t *testing.T) {
	xscreen.Require(t, xscreen.Reader)
	program := filepath.Join(t.TempDir(), "meshmatch")
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-ldflags=-s", "-o", program, "meshmatch").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	t.Run("with the system's dialog", func(t *testing.T) {
		t.Parallel()
		paintAModel(startProgram(t, program), "Modified")
	})
	t.Run("with the built-in dialog", func(t *testing.T) {
		t.Parallel()
		paintAModel(startProgram(t, program, "GDK_BACKEND=none"), "Parent")
	})
	t.Run("without a folder for settings", func(t *testing.T) {
		t.Parallel()
		u := startProgram(t, program, "XDG_CONFIG_HOME="+os.DevNull)
		u.click("Autosave", "off")
		u.find("cannot", "autosaved")
	})
}

// paintAModel goes from the Open button to the exported model. The hallmark is a word that only the wanted dialog shows.
func paintAModel(u *user, hallmark string) {
	models := assets.Generate(assets.Options{Triangles: 1000}).Models
	for side, name := range []string{"painted.obj", "plain.glb"} {
		if _, err := (project.Setup{}).WriteModel(u.Context(), filepath.Join(u.folder, name), models[side]); err != nil {
			u.Fatal(err)
		}
	}
	for _, name := range []string{"painted.obj", "plain.glb"} {
		u.clickAt(u.under(u.find("Drop", "here"), "Open"))
		u.find(hallmark)
		u.click(name)
		u.click("Open", "Cancel")
		u.find(name, "triangles")
	}
	u.click("Match", "colours")
	u.click("Transfer", "Texture")
	u.find("This", "preview")
	u.click("Export", "Model")
	u.click("Save", "Cancel")
	u.find("Exported")

	exported, err := project.ReadInput(u.Context(), filepath.Join(u.folder, "plain_textured.glb"))
	if err != nil {
		u.Fatal(err)
	}
	if got, want := len(exported.Model.Faces), len(models[project.B].Faces); got != want || len(exported.Model.Images()) == 0 {
		u.Errorf("the exported model has %d triangles and %d images, want the %d of B and a texture", got, len(exported.Model.Images()), want)
	}
}
