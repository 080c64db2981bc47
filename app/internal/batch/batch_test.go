package batch

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"meshmatch/project"
	"meshmatch/render/model"
)

// watcher matches nothing, and notes how it was called.
type watcher struct {
	mu            sync.Mutex
	running, most int
	threads       int
	models        map[*model.Model]bool
	crowded       chan struct{} // closed when two pairs run at once
}

func (*watcher) Recipe(Pair) (string, []string) { return "", nil }

func (w *watcher) Match(_ context.Context, _ Pair, inputs [2]project.Input, _ string, threads int) error {
	w.mu.Lock()
	if w.running++; w.running == 2 && w.most < 2 {
		close(w.crowded)
	}
	w.most, w.threads = max(w.most, w.running), threads
	w.models[inputs[0].Model], w.models[inputs[1].Model] = true, true
	w.mu.Unlock()
	patience := 20 * time.Millisecond
	if threads == 1 { // another pair is meant to run too
		patience = time.Minute
	}
	select {
	case <-w.crowded:
	case <-time.After(patience):
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.running--
	return errors.New("no result")
}

func watch(t *testing.T, memory Bytes) *watcher {
	t.Helper()
	dir := t.TempDir()
	var paths []string
	for _, name := range []string{"a", "b", "c"} {
		paths = append(paths, filepath.Join(dir, name+".obj"))
		if err := os.WriteFile(paths[len(paths)-1], []byte("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	w := &watcher{models: map[*model.Model]bool{}, crowded: make(chan struct{})}
	b := &Batch{Dir: dir, Matcher: w, Threads: 2, Memory: memory, Finished: func(Outcome, int, int) {}}
	for i := range 6 {
		b.Pairs = append(b.Pairs, Pair{Name: string(rune('p' + i)), Models: [2]string{paths[i%3], paths[(i+1)%3]}})
	}
	if _, err := b.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	return w
}

func TestWithMemoryToSpareCoresAreSharedAndModelsReadOnce(t *testing.T) {
	if w := watch(t, 8*gigabyte); w.most != 2 || w.threads != 1 || len(w.models) != 3 {
		t.Errorf("%d pairs at once on %d threads each, %d models read; want 2, 1, 3", w.most, w.threads, len(w.models))
	}
}

func TestWithLittleMemoryPairsRunAloneAndModelsAreLetGo(t *testing.T) {
	if w := watch(t, megabyte); w.most != 1 || w.threads != 2 || len(w.models) <= 3 {
		t.Errorf("%d pairs at once on %d threads each, %d models read; want 1, 2, over 3", w.most, w.threads, len(w.models))
	}
}

func TestEachPairGetsItsOwnFolderWithinTheOutput(t *testing.T) {
	list := filepath.Join(t.TempDir(), "pairs.txt")
	long := strings.Repeat("é", 99)
	if err := os.WriteFile(list, []byte("x/a.off b.off\ny/A.obj b.off\n../.. a:b?.off\nx"+long+".off b.off\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	pairs, err := ReadPairs(list, "models")
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{"a__b", "A__b-2", ".__a_b_", "x" + long[:98] + "__b"} {
		if pairs[i].Name != want {
			t.Errorf("got %q, want %q", pairs[i].Name, want)
		}
	}
}

func TestBytes(t *testing.T) {
	for text, want := range map[string]Bytes{"800M": 800 << 20, "1.5g": 3 << 29, "2 GiB": 2 << 30, "1TB": 1 << 40, "0G": 0, "8": 0, "9999999T": 0} {
		var got Bytes
		if err := got.UnmarshalText([]byte(text)); got != want || (err == nil) != (want > 0) {
			t.Errorf("%s: got %d, %v; want %d", text, got, err, want)
		}
	}
}

func FuzzMemoryAndShard(f *testing.F) {
	f.Add("1.5 GiB")
	f.Add("2/3")
	f.Fuzz(func(t *testing.T, text string) {
		var amount Bytes
		if amount.UnmarshalText([]byte(text)) == nil && amount < megabyte {
			t.Errorf("accepted %d bytes", amount)
		}
		var shard Shard
		if shard.UnmarshalText([]byte(text)) == nil && shard.Count < 1000 && len(shard.of(make([]Pair, 2*shard.Count))) != 2 {
			t.Errorf("accepted the shard %v", shard)
		}
	})
}

func TestALockThatFailsIsReportedOnce(t *testing.T) {
	var warnings []string
	b := &Batch{Dir: t.TempDir(), Warn: func(warning string) { warnings = append(warnings, warning) }}
	if err := os.MkdirAll(filepath.Join(b.ledger(), SummaryName+".lock"), 0o777); err != nil {
		t.Fatal(err)
	}
	if _, err := b.Run(t.Context()); err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], SummaryName+".lock") {
		t.Errorf("got %v and the warnings %q", err, warnings)
	}
}
