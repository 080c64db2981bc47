package tooltest

import (
	"os"
	"runtime"
	"testing"
)

// Symlink makes a link. On Windows that needs a privilege, and Wine only pretends to, so the test may be skipped there.
func Symlink(t *testing.T, target, link string) {
	t.Helper()
	err := os.Symlink(target, link)
	if err == nil {
		_, err = os.Readlink(link)
	}
	if err != nil && runtime.GOOS == "windows" {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
}
