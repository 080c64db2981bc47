//go:build unix

package meshfile

import (
	"path/filepath"
	"syscall"
	"testing"
)

func TestAPipeIsNotOpened(t *testing.T) {
	path := folder(t, "a.obj", texturedOBJ)
	if err := syscall.Mkfifo(filepath.Join(filepath.Dir(path), "a.mtl"), 0o600); err != nil {
		t.Skip(err)
	}
	_, warnings := readWithWarnings(t, path)
	expectText(t, warnings, "not a regular file")
}
