// Package batch matches many pairs at once within a memory budget. It resumes after a kill, and
// several processes may share its output folder.
package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"meshmatch/project"
)

// Matcher is how each pair is matched.
type Matcher interface {
	// Recipe describes all that a pair's result depends on beside its models: the settings as
	// text, and the files that it reads. A result made to another recipe is made again.
	Recipe(pair Pair) (settings string, files []string)
	// Match matches a pair and exports it to dir.
	Match(ctx context.Context, pair Pair, inputs [2]project.Input, dir string, threads int) error
}

// Batch is a list of pairs and how to work through it.
type Batch struct {
	// List is the file that Pairs came from.
	List  string
	Pairs []Pair
	Shard Shard
	// Dir gets a folder for each pair.
	Dir     string
	Matcher Matcher
	// Settings size the estimate of a match's memory.
	Settings project.Settings
	// Threads caps the threads of all pairs together, and Jobs the pairs at a time. Zero means one for each core.
	Threads, Jobs int
	// Memory is the budget. A pair that needs more runs alone.
	Memory Bytes
	// Finished is told of each pair as it ends, never concurrently.
	Finished func(outcome Outcome, finished, total int)
	// Warn is told once if the folder cannot be locked.
	Warn func(warning string)

	unlocked sync.Once
}

// Status is how far a pair got.
type Status string

// The statuses.
const (
	Done Status = "done"
	// Kept means that an earlier run had done the pair.
	Kept    Status = "kept"
	Failed  Status = "failed"
	Pending Status = "pending"
)

// Outcome is what became of a pair.
type Outcome struct {
	Pair   Pair
	Status Status
	// Problem says why the pair failed.
	Problem string
	Report  Report
}

// runner is the state of one call of Run.
type runner struct {
	*Batch
	jobs, threads int
	models        *modelCache
	budget        Bytes // for the matches, beside the models that wait
	memory        *semaphore.Weighted
}

// Run works through the shard's pairs, and then writes summary.csv for the whole list.
// A pair that fails is an Outcome, not an error.
func (b *Batch) Run(ctx context.Context) ([]Outcome, error) {
	if err := os.MkdirAll(b.ledger(), 0o777); err != nil {
		return nil, fmt.Errorf("cannot write to the folder %s: %w; choose another folder", b.Dir, errors.Unwrap(err))
	}
	if err := b.writeSummary(ctx); err != nil { // finds a folder that cannot be written
		return nil, err
	}
	pairs := b.Shard.of(b.Pairs)
	r := b.newRunner(pairs)
	outcomes := make([]Outcome, len(pairs))
	var reporting sync.Mutex
	finished := 0
	var group errgroup.Group
	group.SetLimit(r.jobs)
	for i, pair := range pairs {
		group.Go(func() error {
			outcomes[i] = r.run(ctx, pair)
			if err := ctx.Err(); err != nil {
				return err
			}
			reporting.Lock()
			defer reporting.Unlock()
			finished++
			b.Finished(outcomes[i], finished, len(pairs))
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return outcomes, b.writeSummary(ctx)
}

func (b *Batch) newRunner(pairs []Pair) *runner {
	const waitingShare = 4 // a quarter of the memory holds models that a later pair needs
	r := &runner{Batch: b, threads: cmp.Or(b.Threads, runtime.GOMAXPROCS(0)), budget: b.Memory - b.Memory/waitingShare}
	r.jobs = max(1, min(cmp.Or(b.Jobs, r.threads), r.threads, len(pairs)))
	r.models = newModelCache(pairs, b.Memory/waitingShare)
	r.memory = semaphore.NewWeighted(int64(r.budget))
	return r
}

func (b *Batch) folder(pair Pair) string { return filepath.Join(b.Dir, pair.Name) }

func (r *runner) run(ctx context.Context, pair Pair) Outcome {
	defer r.models.release(pair)
	unlock, err := r.lock(ctx, pair.Name)
	if err != nil {
		return Outcome{Pair: pair, Status: Pending}
	}
	defer unlock()

	recipe := r.fingerprint(pair)
	status := Kept
	if !r.complete(ctx, pair, recipe) {
		status, err = Done, r.match(ctx, pair, recipe)
	}
	if err != nil {
		r.recordFailure(ctx, pair, err)
		return Outcome{Pair: pair, Status: Failed, Problem: err.Error()}
	}
	report, _ := r.report(pair) // it was just written or checked
	return Outcome{Pair: pair, Status: status, Report: report}
}

func (r *runner) match(ctx context.Context, pair Pair, recipe string) error {
	if err := r.withdraw(pair); err != nil {
		return err
	}
	inputs, err := r.models.inputs(ctx, pair)
	if err != nil {
		return err
	}
	need := min(matchMemory(inputs, r.Settings), r.budget)
	if err := r.memory.Acquire(ctx, int64(need)); err != nil {
		return err
	}
	defer r.memory.Release(int64(need))
	// Where memory lets fewer pairs run at once, each gets the threads of the others.
	together := int(min(r.budget/need, Bytes(r.jobs)))
	if err := r.Matcher.Match(ctx, pair, inputs, r.folder(pair), (r.threads+together-1)/together); err != nil {
		return err
	}
	return r.recordSuccess(ctx, pair, recipe)
}
