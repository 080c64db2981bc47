package atomicfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// twoFiles writes a and b, and leaves b open as another program would.
func twoFiles(t *testing.T) (dir string, replacements []File, open *os.File) {
	t.Helper()
	dir = t.TempDir()
	a, b := filepath.Join(dir, "a"), filepath.Join(dir, "b")
	must(t, Write(t.Context(), Bytes(a, []byte("old")), Bytes(b, []byte("old"))))
	open, err := os.Open(b)
	must(t, err)
	t.Cleanup(func() { _ = open.Close() })
	return dir, []File{Bytes(a, []byte("new")), Bytes(b, []byte("new"))}, open
}

func requireRefusal(t *testing.T, path, cause string, errs ...error) {
	t.Helper()
	for i, err := range errs {
		if err == nil || !strings.Contains(err.Error(), path) || !strings.Contains(err.Error(), cause) {
			t.Errorf("call %d: got %v, want %s and %q", i, err, path, cause)
		}
	}
}

func TestAFileThatStaysOpenIsNamedAndNoneIsReplaced(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir, files, open := twoFiles(t)
		requireRefusal(t, open.Name(), "open in another program",
			Write(t.Context(), files...), Write(t.Context(), files[1]), Check([]string{open.Name()}, nil))
		requireFolder(t, dir, "a=old b=old")
	})
}

func TestAFileThatIsOpenForAMomentIsWaitedFor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir, files, open := twoFiles(t)
		time.AfterFunc(time.Second/2, func() { _ = open.Close() })
		must(t, Write(t.Context(), files...))
		requireFolder(t, dir, "a=new b=new")
	})
}

func TestAReadOnlyFileIsNamedAndNoneIsReplaced(t *testing.T) {
	dir, files, open := twoFiles(t)
	must(t, open.Close())
	must(t, os.Chmod(open.Name(), 0o444))
	requireRefusal(t, open.Name(), "read-only", Write(t.Context(), files...), Check([]string{open.Name()}, nil))
	requireFolder(t, dir, "a=old b=old")
}
