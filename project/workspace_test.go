package project

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"meshmatch/solver"
)

func openWorkspace(t *testing.T, dir string) *Workspace {
	t.Helper()
	w, err := OpenWorkspace(dir)
	must(t, err)
	t.Cleanup(func() { must(t, w.Close()) })
	return w
}

// crash does to a workspace what the system does when its program dies.
func crash(t *testing.T, w *Workspace) {
	t.Helper()
	must(t, w.lock.Close())
}

func editedProject(t *testing.T) *Project {
	t.Helper()
	p := New(twoOctahedra())
	must(t, p.Save(t.Context(), filepath.Join(t.TempDir(), "work"+Extension)))
	must(t, p.Edit("Add Pin", func(s *State) { s.Pins = []solver.Pin{{A: 1, B: 2}} }))
	return p
}

func TestUnsavedWorkSurvivesTwoCrashes(t *testing.T) {
	dir, want := t.TempDir(), editedProject(t)
	w := openWorkspace(t, dir)
	must(t, w.Autosave(t.Context(), want))
	for range 2 {
		next := openWorkspace(t, dir)
		requireSame(t, 0, len(next.Recoveries())) // the other window is alive
		crash(t, w)
		found := next.Recoveries()
		requireSame(t, []string{"work" + Extension}, collect(found, func(r Recovery) string { return r.Name }))
		got, err := next.Recover(t.Context(), found[0])
		must(t, err)
		requireSame(t, []any{want.State(), want.Path(), true}, []any{got.State(), got.Path(), got.Modified()})
		w = next
	}
}

func TestNothingIsOfferedThatWasSavedOrGivenUp(t *testing.T) {
	dir := t.TempDir()
	for _, end := range []func(*Workspace, *Project){
		func(w *Workspace, p *Project) { must(t, firstError(w.Close(), w.Autosave(t.Context(), p))) },
		func(w *Workspace, p *Project) {
			must(t, firstError(p.Save(t.Context(), p.Path()), w.Autosave(t.Context(), p)))
			crash(t, w)
		},
		func(w *Workspace, _ *Project) {
			crash(t, w)
			next := openWorkspace(t, dir)
			must(t, next.Forget(next.Recoveries()[0]))
		},
	} {
		w, p := openWorkspace(t, dir), editedProject(t)
		must(t, w.Autosave(t.Context(), p))
		end(w, p)
		requireSame(t, 0, len(openWorkspace(t, dir).Recoveries()))
	}
}

func TestRecentFiles(t *testing.T) {
	dir := t.TempDir()
	w := openWorkspace(t, dir)
	must(t, os.WriteFile(w.recentPath(), []byte("damaged"), 0o666))
	var paths []string
	for i := range maxRecent + 2 {
		paths = append(paths, fileWith(t, fmt.Sprint(i, Extension), "x"))
		must(t, w.Remember(paths[i]))
	}
	must(t, firstError(w.Remember(paths[5]), os.Remove(paths[11])))
	recent := openWorkspace(t, dir).Recent()
	requireSame(t, []any{maxRecent - 1, paths[5], paths[10]}, []any{len(recent), recent[0], recent[1]})
}
