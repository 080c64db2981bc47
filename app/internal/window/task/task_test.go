//go:build !headless

package task

import (
	"context"
	"errors"
	"io"
	"log"
	"os"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
)

// queueApp lets the test's goroutine be the UI thread, which runs posted functions when it chooses.
type queueApp struct {
	fyne.App
	queue chan func()
}

type queueDriver struct {
	driver
	queue chan func()
}

type driver = fyne.Driver

func (a queueApp) Driver() fyne.Driver { return queueDriver{a.App.Driver(), a.queue} }

func (d queueDriver) DoFromGoroutine(f func(), _ bool) { d.queue <- f }

func newTestRunner(t *testing.T) (r *Runner, runNext func()) {
	app := queueApp{test.NewApp(), make(chan func(), 16)}
	fyne.SetCurrentApp(app)
	r = NewRunner()
	r.OnDone, r.OnProgress = func() {}, func() {}
	t.Cleanup(r.Close)
	return r, func() { (<-app.queue)() }
}

func TestMemoNeverGivesTheValueOfAnOldKey(t *testing.T) {
	r, runNext := newTestRunner(t)
	var memo Memo[int, int]
	get := func(key int) (int, bool) {
		return memo.Get(r, key, "", func(ctx context.Context, _ Report) (int, error) {
			if key == 1 { // it ends only when it is cancelled, and then claims success
				<-ctx.Done()
			}
			return 10 * key, nil
		})
	}
	get(1)
	if value, ok := get(2); ok {
		t.Fatalf("%d is there before any work has ended", value)
	}
	runNext()
	runNext()
	if value, ok := get(2); !ok || value != 20 || !r.Idle() {
		t.Errorf("the value is %d, %v, and the runner idle %v", value, ok, r.Idle())
	}
}

func TestAReviewCancelsOnlyTheMemosThatAreNotAskedFor(t *testing.T) {
	r, runNext := newTestRunner(t)
	var wanted, dropped Memo[int, int]
	release := make(chan struct{})
	work := func(ctx context.Context, _ Report) (int, error) {
		select {
		case <-ctx.Done():
		case <-release:
		}
		return 7, nil
	}
	var outcome error
	Start(r, "", work, func(_ int, err error) { outcome = err })
	wanted.Get(r, 1, "", work)
	dropped.Get(r, 1, "dropped", work)
	r.Review(func() { wanted.Get(r, 1, "", work) })
	if runNext(); r.Shown() != nil {
		t.Fatal("work that nobody asks for goes on")
	}
	dropped.Get(r, 1, "", work)
	for close(release); !r.Idle(); {
		runNext()
	}
	_, kept := wanted.Get(r, 1, "", work)
	if _, resumed := dropped.Get(r, 1, "", work); !kept || !resumed || outcome != nil {
		t.Errorf("the wanted value is there: %v; that asked for again: %v; a plain job ends with %v", kept, resumed, outcome)
	}
}

func TestCancelWinsOverAResultOnItsWay(t *testing.T) {
	r, runNext := newTestRunner(t)
	var outcome error
	job := Start(r, "work", func(context.Context, Report) (int, error) { return 1, nil }, func(_ int, err error) { outcome = err })
	<-job.ended
	job.Cancel()
	if runNext(); !errors.Is(outcome, context.Canceled) {
		t.Errorf("the outcome is %v", outcome)
	}
}

func TestPanicBecomesAnError(t *testing.T) {
	log.SetOutput(io.Discard)
	defer log.SetOutput(os.Stderr)
	r, runNext := newTestRunner(t)
	var outcome error
	Start(r, "work", func(context.Context, Report) (int, error) { panic("out of range") }, func(_ int, err error) { outcome = err })
	if runNext(); outcome == nil || !strings.Contains(outcome.Error(), "out of range") {
		t.Errorf("the outcome is %v", outcome)
	}
}

func TestNothingRunsAfterClose(t *testing.T) {
	r, runNext := newTestRunner(t)
	job := Start(r, "work", func(context.Context, Report) (int, error) { return 1, nil }, func(int, error) { t.Error("done ran") })
	<-job.ended
	r.Close()
	runNext()
}
