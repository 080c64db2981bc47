package batch

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"meshmatch/project"
)

const (
	ledgerName = ".batch"
	errorName  = "error.txt"
)

// receipt is written once all files of a pair are whole. It lies in the ledger, so that the pair's
// folder holds just what match writes.
type receipt struct {
	Recipe string `json:"recipe"`
	// Files has the SHA-256 of each file, but for the two that hold times and so differ between runs.
	Files map[string]string `json:"files"`
}

func (b *Batch) ledger() string { return filepath.Join(b.Dir, ledgerName) }

func (b *Batch) receiptPath(pair Pair) string { return filepath.Join(b.ledger(), pair.Name+".json") }

func (b *Batch) errorPath(pair Pair) string { return filepath.Join(b.folder(pair), errorName) }

// lock keeps other processes from what a name stands for. It fails only when cancelled: on a file
// system without locks the work goes on with a warning, as shards have no pair in common anyway.
func (b *Batch) lock(ctx context.Context, name string) (unlock func(), err error) {
	const retry = 100 * time.Millisecond
	// NFS grants an exclusive lock only on a file that is open for writing.
	lock := flock.New(filepath.Join(b.ledger(), name+".lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := lock.TryLockContext(ctx, retry)
	if !locked && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		b.unlocked.Do(func() {
			b.Warn(fmt.Sprintf("cannot lock %s: %v; run no other batch on the same pairs in %s, and run this one again "+
				"when all shards have ended, to complete %s", lock.Path(), cmp.Or(errors.Unwrap(err), err), b.Dir, SummaryName))
		})
	}
	return func() { _ = lock.Close() }, nil
}

// fingerprint sums up all that a pair's result depends on. A file that cannot be read fails the match later.
func (b *Batch) fingerprint(pair Pair) string {
	settings, files := b.Matcher.Recipe(pair)
	sum := sha256.New()
	fmt.Fprintln(sum, settings)
	for _, path := range append(pair.Models[:], files...) {
		fmt.Fprintln(sum, checksum(path))
	}
	return hex.EncodeToString(sum.Sum(nil))
}

// checksum returns "" for what is not a readable file.
func checksum(path string) string {
	if !isFile(path) {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	sum := sha256.New()
	if _, err := io.Copy(sum, file); err != nil {
		return ""
	}
	return hex.EncodeToString(sum.Sum(nil))
}

// complete reports whether the pair's folder holds a whole result made to this recipe.
func (b *Batch) complete(ctx context.Context, pair Pair, recipe string) bool {
	var r receipt
	if readJSON(b.receiptPath(pair), &r) != nil || r.Recipe != recipe || len(r.Files) == 0 {
		return false
	}
	for name, sum := range r.Files {
		if !filepath.IsLocal(name) || checksum(filepath.Join(b.folder(pair), name)) != sum {
			return false
		}
	}
	_, errReport := b.report(pair)
	_, errProject := project.Open(ctx, filepath.Join(b.folder(pair), project.ExportedProject))
	return errReport == nil && errProject == nil
}

// withdraw removes what says that a pair is finished, before its files change.
func (b *Batch) withdraw(pair Pair) error {
	for _, path := range []string{b.receiptPath(pair), filepath.Join(b.folder(pair), project.ExportedReport), b.errorPath(pair)} {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func (b *Batch) recordSuccess(ctx context.Context, pair Pair, recipe string) error {
	entries, err := os.ReadDir(b.folder(pair))
	if err != nil {
		return err
	}
	r := receipt{recipe, map[string]string{}}
	for _, entry := range entries {
		if name := entry.Name(); name != project.ExportedReport && name != project.ExportedProject && !strings.HasPrefix(name, ".") {
			r.Files[name] = checksum(filepath.Join(b.folder(pair), name))
		}
	}
	return b.writeFile(ctx, b.receiptPath(pair), func(w io.Writer) error { return json.NewEncoder(w).Encode(r) })
}

// recordFailure leaves the cause where other shards and people find it.
func (b *Batch) recordFailure(ctx context.Context, pair Pair, cause error) {
	if ctx.Err() != nil {
		return
	}
	_ = b.writeFile(ctx, b.errorPath(pair), func(w io.Writer) error { // the caller reports the cause as well
		_, err := fmt.Fprintln(w, cause)
		return err
	})
}

func (b *Batch) writeFile(ctx context.Context, path string, write func(io.Writer) error) error {
	return project.Setup{Sources: []string{b.List}}.WriteFile(ctx, path, write)
}

func readJSON(path string, value any) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, value)
}
