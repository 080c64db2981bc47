//go:build linux

package app

import (
	"bufio"
	"errors"
	"flag"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"meshmatch/app/internal/xscreen"
	"meshmatch/project"
)

var windowsProgram = flag.String("windows", "", "the meshmatch.exe to run in Wine; scripts/test-windows gives it")

// TestTheWindowsProgram works through the dialogs of Windows, as Wine draws them.
func TestTheWindowsProgram(t *testing.T) {
	if *windowsProgram == "" {
		t.Skip("make test-windows runs this")
	}
	xscreen.Require(t, xscreen.Reader, "wine")
	awkward := filepath.Join(filepath.Dir(*windowsProgram), "mes modèles")
	if err := os.MkdirAll(awkward, 0o777); err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOTMPDIR", awkward)
	var variables []string
	for _, name := range []string{"WINEPREFIX", "WINEDEBUG", "WINEDLLOVERRIDES"} {
		variables = append(variables, name+"="+os.Getenv(name))
	}
	u := startProgram(t, []string{"wine", *windowsProgram}, variables...)
	paintAModel(u, fileDialog{"read-only", byStem, aboveCancel})

	u.press("ctrl+s")
	aboveCancel(u, "Save")
	u.find("Saved", "C:")
	u.press("ctrl+n")
	u.find("Drop", "here")
	u.press("ctrl+o")
	u.click("Untitled")
	aboveCancel(u, "Open")
	u.find("plain.glb", "triangles")

	release := holdOpen(u, "Untitled"+project.Extension)
	u.press("ctrl+s")
	u.find("another", "program")
	release()
	u.press("Return")
	u.press("ctrl+s")
	u.find("Saved", "C:")

	u.press("g") // while the preview is on, the export is the textured model
	u.find("Own", "colours", "Show")
	u.press("ctrl+e")
	u.click("Choose", "Cancel")
	u.clickAt(u.find("Cancel", "New").Sub(image.Pt(96, 0))) // OK
	u.awaitExport()
	u.press("ctrl+q")
	select {
	case <-u.ended:
	case <-time.After(*patience):
		t.Fatal("the program does not quit")
	}
	for _, name := range []string{"Untitled" + project.Extension, project.ExportedProject} {
		if p, err := project.Open(t.Context(), filepath.Join(u.folder, name)); err != nil || len(p.State().Runs) != 1 {
			t.Errorf("%s does not hold the match: %v", name, err)
		}
	}
}

// byStem allows for the gap after a dot in Wine's font.
func byStem(u *user, name string) { u.click(strings.TrimSuffix(name, filepath.Ext(name))) }

// aboveCancel goes by place, as Tesseract misreads the underlined letter of Wine's buttons.
func aboveCancel(u *user, _ string) {
	u.find("Files", "type")
	u.clickAt(u.find("Cancel").Sub(image.Pt(0, 29)))
}

// holdOpen has Windows' own shell keep a file open, while it waits for a line of input.
func holdOpen(u *user, name string) (release func()) {
	shell := exec.CommandContext(u.Context(), "wine", "cmd", "/c", "set /p line=waiting 2>>"+name)
	shell.Dir = u.folder
	input, errIn := shell.StdinPipe()
	output, errOut := shell.StdoutPipe()
	if err := errors.Join(errIn, errOut, shell.Start()); err != nil {
		u.Fatal(err)
	}
	if _, err := bufio.NewReader(output).ReadByte(); err != nil {
		u.Fatal(err)
	}
	return func() {
		_ = input.Close()
		_ = shell.Wait() // it fails, as it got no line
	}
}
