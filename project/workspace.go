package project

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/gofrs/flock"

	"meshmatch/project/internal/atomicfile"
)

const maxRecent = 10

// Workspace is what one window keeps outside any project: the recent files, and a copy of unsaved
// work to recover after a crash. It is safe for concurrent use, and several may share a folder.
type Workspace struct {
	dir string

	mu        sync.Mutex
	own       autosave
	lock      *flock.Flock // on own; the system drops it when the program dies
	autosaved *State
}

// OpenWorkspace uses a folder, or for "" the user's configuration folder. Close it on a clean exit.
func OpenWorkspace(dir string) (*Workspace, error) {
	if dir == "" {
		config, err := os.UserConfigDir()
		if err != nil {
			return nil, fmt.Errorf("there is no folder for recent files and autosaves: %w", err)
		}
		dir = filepath.Join(config, "meshmatch")
	}
	w := &Workspace{dir: dir}
	if err := w.claimAutosave(); err != nil {
		return nil, fmt.Errorf("work cannot be autosaved: %w", err)
	}
	return w, nil
}

// Recent lists the remembered files that still exist, newest first.
func (w *Workspace) Recent() []string {
	return slices.DeleteFunc(w.remembered(), func(path string) bool { return !exists(path) })
}

// Remember puts a file at the head of the recent ones.
func (w *Workspace) Remember(path string) error {
	path = absolute(path)
	others := slices.DeleteFunc(w.remembered(), func(other string) bool { return other == path })
	text, err := json.Marshal(append([]string{path}, others[:min(len(others), maxRecent-1)]...))
	if err != nil {
		return err
	}
	return atomicfile.Write(context.Background(), atomicfile.Bytes(w.recentPath(), text))
}

// remembered takes a missing or damaged list for an empty one.
func (w *Workspace) remembered() (paths []string) {
	if text, err := os.ReadFile(w.recentPath()); err != nil || json.Unmarshal(text, &paths) != nil {
		return nil
	}
	return paths
}

func (w *Workspace) recentPath() string { return filepath.Join(w.dir, "recent.json") }
