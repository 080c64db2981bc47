// Package assimp has the command of the Open Asset Import Library turn other formats into GLB.
package assimp

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"meshmatch/internal/memory"
	"meshmatch/project/internal/textfile"
)

// Limits bound a conversion.
type Limits struct {
	Time  time.Duration
	Bytes int
}

// LimitsFor returns limits that a sound file of some size stays well within.
func LimitsFor(fileBytes int) Limits {
	const megabyte, leastBytes, growth = 1 << 20, 2 << 30, 200
	return Limits{time.Minute + time.Duration(fileBytes/megabyte)*2*time.Second, min(leastBytes+growth*fileBytes, memory.Available())}
}

var errMissing = errors.New("that needs the program assimp, which was not found; install it (Debian and Ubuntu: `sudo apt install assimp-utils`, " +
	"macOS: `brew install assimp`, Windows: put assimp.exe beside Meshmatch), or export the model as plain GLB")

// Convert returns as GLB the content of a file with some extension. The command sees only a copy, in a folder of its own.
func Convert(ctx context.Context, data []byte, extension string, limits Limits) ([]byte, error) {
	program, err := find()
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "meshmatch-")
	if err != nil {
		return nil, fmt.Errorf("assimp needs a temporary folder: %w", err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	input, output := "model."+extension, "converted.glb"
	if err := os.WriteFile(filepath.Join(folder, input), data, 0o600); err != nil {
		return nil, fmt.Errorf("assimp needs a temporary copy: %w", err)
	}
	limited, stop := context.WithTimeout(ctx, limits.Time)
	defer stop()
	var said lastWords
	command := exec.CommandContext(limited, program, "export", input, output, "-fglb2", "--triangulate", "--join-identical-vertices")
	command.Dir, command.Stdout, command.Stderr, command.WaitDelay = folder, &said, &said, 100*time.Millisecond
	if err = run(command, limits.Bytes); err == nil {
		data, err = os.ReadFile(filepath.Join(folder, output))
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err == nil:
		return data, nil
	case limited.Err() != nil:
		return nil, fmt.Errorf("assimp did not finish reading it in %v; export the model as plain GLB", limits.Time)
	case strings.Contains(said.text, "bad_alloc"):
		return nil, fmt.Errorf("assimp needs more than %s of memory for it; export the model as plain GLB", memory.Format(limits.Bytes))
	}
	return nil, fmt.Errorf("assimp cannot read it (%s); it may be damaged, so export it again, best as plain GLB", said.cause(err))
}

// find also looks beside this program, and where Homebrew installs: an app that the Finder starts has no path to that.
func find() (string, error) {
	places := []string{"assimp"}
	if own, err := os.Executable(); err == nil {
		places = append(places, filepath.Join(filepath.Dir(own), "assimp"))
	}
	for _, place := range append(places, "/opt/homebrew/bin/assimp", "/usr/local/bin/assimp") {
		if program, err := exec.LookPath(place); err == nil {
			return program, nil
		}
	}
	return "", errMissing
}

// lastWords keeps the end of what is written to it.
type lastWords struct{ text string }

func (w *lastWords) Write(p []byte) (int, error) {
	const kept = 4096
	w.text += string(p)
	w.text = w.text[max(len(w.text)-kept, 0):]
	return len(p), nil
}

// cause returns the error that assimp named, or else how it ended.
func (w *lastWords) cause(ending error) string {
	const longest = 200
	if _, after, found := strings.Cut(w.text, "Failed to load file: "); found {
		line, _, _ := strings.Cut(after, "\n")
		return textfile.QuoteWhole(line[:min(len(line), longest)])
	}
	return ending.Error()
}
