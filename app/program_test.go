//go:build !headless && linux

package app

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"meshmatch/app/internal/xscreen"
)

// TestTheBuiltProgram stands in for nothing: it reads the screen and clicks, as a person does.
func TestTheBuiltProgram(t *testing.T) {
	xscreen.Require(t, xscreen.Reader)
	program := []string{filepath.Join(t.TempDir(), "meshmatch")}
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-ldflags=-s", "-o", program[0], "meshmatch").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	t.Run("with the system's dialog", func(t *testing.T) {
		t.Parallel()
		paintAModel(startProgram(t, program), fileDialog{"Modified", byName, besideCancel})
	})
	t.Run("with the built-in dialog", func(t *testing.T) {
		t.Parallel()
		paintAModel(startProgram(t, program, "GDK_BACKEND=none"), fileDialog{"Parent", byName, besideCancel})
	})
	t.Run("without a folder for settings", func(t *testing.T) {
		t.Parallel()
		u := startProgram(t, program, "XDG_CONFIG_HOME="+os.DevNull)
		u.click("Autosave", "off")
		u.find("cannot", "autosaved")
	})
}

func byName(u *user, name string)         { u.click(name) }
func besideCancel(u *user, button string) { u.click(button, "Cancel") }
