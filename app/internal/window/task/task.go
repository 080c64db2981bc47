//go:build !headless

// Package task runs work off the UI thread and brings the outcome back to it.
// It holds the window's only fyne.Do. Unless a comment says otherwise, call it on the UI thread.
package task

import (
	"context"
	"fmt"
	"log"
	"runtime/debug"
	"slices"
	"time"

	"fyne.io/fyne/v2"
)

// reportInterval spaces progress reports, as each costs a repaint.
const reportInterval = 100 * time.Millisecond

// Runner keeps the jobs of one window.
type Runner struct {
	// OnDone is called after each job has ended, and OnProgress when one has started or advanced.
	OnDone, OnProgress func()

	ctx  context.Context
	stop context.CancelFunc
	jobs []*Job
}

// Job is work under way.
type Job struct {
	// Stage is what a person is told. A job without one is not shown.
	Stage string
	// Fraction is the share that is done, or zero while unknown.
	Fraction float64
	Began    time.Time
	// Cancel asks the work to stop. Its outcome is then context.Canceled, whatever it returns.
	Cancel context.CancelFunc

	ended chan struct{}
	// abandon is set for the work of a memo, and unwanted while a review has not seen that asked for.
	abandon  func()
	unwanted bool
}

// Report passes on progress, from any one goroutine at a time.
type Report func(stage string, fraction float64)

// Work is what a job does, off the UI thread.
type Work[V any] func(context.Context, Report) (V, error)

// NewRunner returns a runner whose callbacks are still to be set.
func NewRunner() *Runner {
	r := &Runner{}
	r.ctx, r.stop = context.WithCancel(context.Background())
	return r
}

// Post runs f on the UI thread, unless the runner is closed by then. Any goroutine may call it.
func (r *Runner) Post(f func()) {
	if r.ctx.Err() != nil {
		return
	}
	fyne.Do(func() {
		if r.ctx.Err() == nil {
			f()
		}
	})
}

// After posts f once a delay has passed.
func (r *Runner) After(delay time.Duration, f func()) {
	time.AfterFunc(delay, func() { r.Post(f) })
}

// Start does work in the background, and then calls done on the UI thread.
func Start[V any](r *Runner, stage string, work Work[V], done func(V, error)) *Job {
	ctx, cancel := context.WithCancel(r.ctx)
	job := &Job{Stage: stage, Began: time.Now(), Cancel: cancel, ended: make(chan struct{})}
	r.jobs = append(r.jobs, job)
	go func() {
		defer close(job.ended)
		value, err := guarded(ctx, r.reporter(job), work)
		r.Post(func() {
			if ctx.Err() != nil {
				err = context.Canceled
			}
			cancel()
			r.jobs = slices.DeleteFunc(r.jobs, func(other *Job) bool { return other == job })
			done(value, err)
			r.OnDone()
		})
	}()
	r.OnProgress()
	return job
}

// guarded turns a panic into an error, so that a fault in one job does not cost unsaved work.
func guarded[V any](ctx context.Context, report Report, work Work[V]) (value V, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			log.Printf("%v\n%s", cause, debug.Stack())
			err = fmt.Errorf("this is a fault in Meshmatch (%v); your work is untouched, so please save it", cause)
		}
	}()
	return work(ctx, report)
}

func (r *Runner) reporter(job *Job) Report {
	var last time.Time
	var lastStage string
	return func(stage string, fraction float64) {
		if stage == lastStage && time.Since(last) < reportInterval {
			return
		}
		last, lastStage = time.Now(), stage
		r.Post(func() {
			job.Stage, job.Fraction = stage, fraction
			r.OnProgress()
		})
	}
}

// Shown returns the newest job that has a stage, or nil.
func (r *Runner) Shown() *Job {
	for _, job := range slices.Backward(r.jobs) {
		if job.Stage != "" {
			return job
		}
	}
	return nil
}

// Idle reports whether no job is under way.
func (r *Runner) Idle() bool { return len(r.jobs) == 0 }

// Close cancels every job and gives them a moment to clear up. No callback runs afterwards.
func (r *Runner) Close() {
	const patience = 2 * time.Second
	r.stop()
	deadline := time.After(patience)
	for _, job := range r.jobs {
		select {
		case <-job.ended:
		case <-deadline:
			return
		}
	}
}

// Coalescer runs only the last of the calls that arrive within one frame. A mouse sends many. The zero value is ready.
type Coalescer struct{ waiting func() }

// Do runs f once the input at hand has been handled, unless another call comes first.
func (c *Coalescer) Do(r *Runner, f func()) {
	if c.waiting == nil {
		r.Post(c.Flush)
	}
	c.waiting = f
}

// Flush runs the waiting call now, if there is one.
func (c *Coalescer) Flush() {
	if f := c.waiting; f != nil {
		c.waiting = nil
		f()
	}
}
