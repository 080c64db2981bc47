package assimp

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestAFailingCommandIsExplained(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("PATH", folder)
	for script, want := range map[string]string{
		"while :; do :; done": "did not finish reading it in 300ms",
		`[ "$(ulimit -v)" = 1048576 ] && echo std::bad_alloc; exit 1`: "more than 1.0 GB",
		"echo Failed to load file: no header; exit 1":                 `"no header"`,
		"kill -SEGV $$": "segmentation fault",
	} {
		if err := os.WriteFile(filepath.Join(folder, "assimp"), []byte("#!/bin/sh\n"+script), 0o700); err != nil {
			t.Fatal(err)
		}
		_, err := Convert(t.Context(), nil, "fbx", Limits{300 * time.Millisecond, 1 << 30})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q gave %v", script, err)
		}
	}
}
