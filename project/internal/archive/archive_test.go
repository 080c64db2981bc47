package archive

import (
	"archive/zip"
	"bytes"
	"errors"
	"hash/crc32"
	"strings"
	"testing"
)

const content = "twelve bytes"

// claiming reads from an archive whose entries hold content but claim the given sizes.
func claiming(t *testing.T, reads int, sizes ...uint64) error {
	t.Helper()
	var file bytes.Buffer
	packed := zip.NewWriter(&file)
	for _, size := range sizes {
		w, err := packed.CreateRaw(&zip.FileHeader{
			Name: "../entry", CRC32: crc32.ChecksumIEEE([]byte(content)), CompressedSize64: uint64(len(content)), UncompressedSize64: size,
		})
		if err != nil {
			t.Fatal(err)
		}
		_, _ = w.Write([]byte(content))
	}
	if err := packed.Close(); err != nil {
		t.Fatal(err)
	}
	r, err := NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		return err
	}
	r.budget = min(r.budget, 2*uint64(len(content)))
	for range reads {
		data, problem := r.Read("../entry")
		if err = errors.Join(err, problem); problem == nil && string(data) != content {
			t.Errorf("read %q", data)
		}
	}
	return err
}

func TestSizesAreNotTrusted(t *testing.T) {
	if err := claiming(t, 2, 12); err != nil {
		t.Errorf("a true size: %v", err)
	}
	for _, c := range []struct {
		err  error
		want string
	}{
		{claiming(t, 1, 1<<40), "far more"},
		{claiming(t, 3, 12), "far more"},
		{claiming(t, 1, 5), "cannot be read"},
		{claiming(t, 1, 20), "cannot be read"},
		{claiming(t, 1, 12, 12), "two entries"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want %q", c.err, c.want)
		}
	}
}
