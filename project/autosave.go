package project

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"meshmatch/project/internal/atomicfile"
)

// autosave is the folder of one window's copy of its unsaved work.
type autosave string

func (a autosave) project() string { return filepath.Join(string(a), "unsaved"+Extension) }
func (a autosave) origin() string  { return filepath.Join(string(a), "origin.txt") }
func (a autosave) lock() string    { return filepath.Join(string(a), "lock") }

// abandoned reports whether the window that the folder belongs to is gone.
func (a autosave) abandoned() bool {
	if !exists(a.lock()) {
		return false // a window is just starting
	}
	lock := flock.New(a.lock())
	free, err := lock.TryLock()
	return errors.Join(err, lock.Close()) == nil && free
}

// originalPath returns the file that the work belongs to, or "" if it was never saved.
func (a autosave) originalPath() string {
	path, _ := os.ReadFile(a.origin()) // without it the work is still worth having
	return string(path)
}

// Recovery is unsaved work that a crash left behind.
type Recovery struct {
	// Name is that of the project's file, or "Untitled".
	Name string
	// Time is when it was last autosaved.
	Time time.Time

	autosave autosave
}

func (w *Workspace) autosaves() string { return filepath.Join(w.dir, "autosave") }

func (w *Workspace) claimAutosave() error {
	if err := os.MkdirAll(w.autosaves(), 0o700); err != nil {
		return err
	}
	dir, err := os.MkdirTemp(w.autosaves(), "")
	if err != nil {
		return err
	}
	w.own = autosave(dir)
	w.lock = flock.New(w.own.lock())
	return w.lock.Lock()
}

// Autosave keeps a copy of the project while it is modified, and deletes the copy when it is not.
// It does nothing if there was no edit since the last call.
func (w *Workspace) Autosave(ctx context.Context, p *Project) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	state, view := p.snapshot()
	switch {
	case !w.lock.Locked(): // closed
		return nil
	case !p.Modified():
		w.autosaved = nil
		return removeIfPresent(w.own.project())
	case state == w.autosaved:
		return nil
	}
	err := atomicfile.Write(ctx, atomicfile.Bytes(w.own.origin(), []byte(p.Path())), projectFile(w.own.project(), state, view))
	if err == nil {
		w.autosaved = state
	}
	return err
}

// Recoveries lists the work of windows that crashed, newest first.
func (w *Workspace) Recoveries() []Recovery {
	var recoveries []Recovery
	folders, _ := os.ReadDir(w.autosaves()) // what cannot be listed cannot be recovered
	for _, folder := range folders {
		a := autosave(filepath.Join(w.autosaves(), folder.Name()))
		if a == w.own || !a.abandoned() {
			continue
		}
		info, err := os.Stat(a.project())
		if errors.Is(err, fs.ErrNotExist) {
			_ = os.RemoveAll(string(a)) // nothing was unsaved; the next start tries again
		} else if err == nil {
			recovery := Recovery{"Untitled", info.ModTime(), a}
			if path := a.originalPath(); path != "" {
				recovery.Name = filepath.Base(path)
			}
			recoveries = append(recoveries, recovery)
		}
	}
	slices.SortFunc(recoveries, func(a, b Recovery) int { return b.Time.Compare(a.Time) })
	return recoveries
}

// Recover opens the work as a modified project with its original Path, and takes over its copy.
func (w *Workspace) Recover(ctx context.Context, r Recovery) (*Project, error) {
	p, err := Open(ctx, r.autosave.project())
	if err != nil {
		return nil, err
	}
	p.path, p.saved = r.autosave.originalPath(), nil
	if w.Autosave(ctx, p) == nil {
		_ = w.Forget(r) // at worst it is offered once more
	}
	return p, nil
}

// Forget deletes work that is not wanted back.
func (w *Workspace) Forget(r Recovery) error { return os.RemoveAll(string(r.autosave)) }

// Close deletes this window's copy of its unsaved work.
func (w *Workspace) Close() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return errors.Join(removeIfPresent(w.own.project()), w.lock.Close(), os.RemoveAll(string(w.own)))
}
