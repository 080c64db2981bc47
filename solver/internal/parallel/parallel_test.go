package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestNestedLoopsCoverAllAndKeepTheLimit(t *testing.T) {
	const threads, outer, inner = 3, 7, 100
	ctx := WithThreads(t.Context(), threads)
	var running, over atomic.Int32
	visits := make([]int, outer*inner)
	err := Try(ctx, outer, func(i int) error {
		return Ranges(ctx, inner, 9, func(first, last int) {
			if running.Add(1) > threads {
				over.Add(1)
			}
			for k := first; k < last; k++ {
				visits[i*inner+k]++
				runtime.Gosched()
			}
			running.Add(-1)
		})
	})
	if err != nil || over.Load() > 0 || slices.Min(visits) != 1 || slices.Max(visits) != 1 {
		t.Errorf("error %v, %d times over the limit, visits from %d to %d", err, over.Load(), slices.Min(visits), slices.Max(visits))
	}
}

// The test hangs if the loop is wrong, as the two inner tasks wait for each other.
func TestAThreadWithoutTasksHelpsANestedLoop(t *testing.T) {
	ctx := WithThreads(t.Context(), 2)
	spare, _ := ctx.Value(spareThreadsKey{}).(*spares)
	meeting := make(chan struct{})
	err := Try(ctx, 2, func(outer int) error {
		if outer == 0 {
			<-meeting
			return nil
		}
		for meeting <- struct{}{}; spare.Load() == 0; {
			runtime.Gosched()
		}
		return For(ctx, 2, func(int) {
			select {
			case meeting <- struct{}{}:
			case <-meeting:
			}
		})
	})
	if err != nil || spare.Load() != 1 {
		t.Errorf("got %v, and %d threads are spare", err, spare.Load())
	}
}

func TestCancelStopsNewTasks(t *testing.T) {
	ctx, cancel := context.WithCancel(WithThreads(t.Context(), 1))
	defer cancel()
	started := 0
	err := For(ctx, 100, func(int) {
		started++
		cancel()
	})
	if !errors.Is(err, context.Canceled) || started != 1 {
		t.Errorf("got %v after %d tasks", err, started)
	}
}

func TestTryReturnsTheLowestError(t *testing.T) {
	err := Try(t.Context(), 50, func(i int) error {
		if i%10 == 7 {
			return fmt.Errorf("task %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "task 7" {
		t.Errorf("got %v", err)
	}
}
