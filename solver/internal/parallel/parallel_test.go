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
