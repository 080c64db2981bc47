package batch

import (
	"os"
	"path/filepath"
	"testing"
)

func TestALockFileIsOpenForWritingAsNFSNeeds(t *testing.T) {
	b := &Batch{Dir: t.TempDir()}
	if err := os.Mkdir(b.ledger(), 0o777); err != nil {
		t.Fatal(err)
	}
	unlock, err := b.lock(t.Context(), "pair")
	if err != nil {
		t.Fatal(err)
	}
	defer unlock()
	descriptors, _ := filepath.Glob("/proc/self/fd/*")
	for _, descriptor := range descriptors {
		target, _ := os.Readlink(descriptor)
		// The link's permissions show how the file was opened.
		if link, err := os.Lstat(descriptor); err == nil && filepath.Base(target) == "pair.lock" && link.Mode()&0o200 != 0 {
			return
		}
	}
	t.Error("no lock file is open for writing")
}
