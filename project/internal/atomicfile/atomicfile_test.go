package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"meshmatch/project/internal/tooltest"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func requireFolder(t *testing.T, dir, want string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	var listing []string
	for _, entry := range entries {
		content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		must(t, err)
		listing = append(listing, entry.Name()+"="+string(content))
	}
	if got := strings.Join(listing, " "); got != want {
		t.Fatalf("the folder holds %q, want %q", got, want)
	}
}

func TestAFullDiskLeavesEveryOldFileWhole(t *testing.T) {
	dir := t.TempDir()
	a, b := filepath.Join(dir, "a"), filepath.Join(dir, "b")
	must(t, Write(t.Context(), Bytes(a, []byte("old")), Bytes(b, []byte("old"))))
	err := Write(t.Context(), Bytes(a, []byte("new")), File{b, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 3*bufferSize))
		if now, _ := os.ReadFile(b); string(now) != "old" {
			t.Error("a kill at this moment would lose the old file")
		}
		return errors.Join(err, &os.PathError{Op: "write", Path: "temporary", Err: syscall.ENOSPC})
	}})
	if !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), b) {
		t.Errorf("got %v, want a full disk and the file's name", err)
	}
	requireFolder(t, dir, "a=old b=old")
}

func TestALinkAndAPrivateModeOutlastAWrite(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "a"), filepath.Join(dir, "link")
	must(t, os.WriteFile(target, nil, 0o600))
	tooltest.Symlink(t, target, link)
	must(t, Write(t.Context(), Bytes(link, []byte("new"))))
	requireFolder(t, dir, "a=new link=new")
	if info, err := os.Stat(target); err != nil || info.Mode().Perm() != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("the file is now %v, %v", info, err)
	}
}

func TestSweepTakesOnlyTheLitterOfItsFiles(t *testing.T) {
	dir := t.TempDir()
	var left string
	for _, name := range []string{"a", "b"} {
		file, err := createTemporary(filepath.Join(dir, name))
		must(t, errors.Join(err, file.Close()))
		left = filepath.Base(file.Name())
	}
	Sweep(File{Path: filepath.Join(dir, "a")})
	requireFolder(t, dir, left+"=")
}

func TestCheck(t *testing.T) {
	dir := t.TempDir()
	input := filepath.Join(dir, "input")
	must(t, os.WriteFile(input, []byte("x"), 0o666))
	for output, want := range map[string]string{
		dir + "/./input":            "is an input",
		filepath.Join(input, "out"): "choose another folder",
		dir:                         "a folder or a device",
	} {
		if err := Check([]string{output}, []string{input}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", output, err, want)
		}
	}
	must(t, Check([]string{filepath.Join(dir, "new")}, []string{input}))
	requireFolder(t, dir, "input=x")
}
