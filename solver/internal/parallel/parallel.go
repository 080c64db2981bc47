// Package parallel spreads loops over the threads that a context allows.
//
// Work is cut the same way for any thread count, so a result cannot depend on it
// as long as tasks write to separate places.
package parallel

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
)

type spareThreadsKey struct{}

// WithThreads limits all loops under the returned context, nested ones included,
// to n threads in total. Zero means one for each core.
func WithThreads(ctx context.Context, n int) context.Context {
	return context.WithValue(ctx, spareThreadsKey{}, newSpares(n))
}

// spares counts the threads that may yet start.
type spares struct{ atomic.Int32 }

func newSpares(threads int) *spares {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	s := &spares{}
	s.Store(int32(min(threads, math.MaxInt32) - 1))
	return s
}

func (s *spares) acquire() bool {
	for {
		if left := s.Load(); left == 0 || s.CompareAndSwap(left, left-1) {
			return left > 0
		}
	}
}

// For calls task for each i below n. After a cancel it starts no more tasks and returns ctx's error.
func For(ctx context.Context, n int, task func(i int)) error {
	spare, limited := ctx.Value(spareThreadsKey{}).(*spares)
	if !limited {
		spare = newSpares(0)
	}
	var next, working atomic.Int64
	var helpers sync.WaitGroup
	var work func()
	// A thread that runs out of tasks makes room for another, but for the last: the caller goes on in its place.
	work = func() {
		for i := int(next.Add(1) - 1); i < n && ctx.Err() == nil; i = int(next.Add(1) - 1) {
			for left := n - int(next.Load()); left > 0 && spare.acquire(); left-- {
				working.Add(1)
				helpers.Go(work)
			}
			task(i)
		}
		if working.Add(-1) >= 0 {
			spare.Add(1)
		}
	}
	work()
	helpers.Wait()
	return ctx.Err()
}

// Ranges calls task on consecutive ranges of at most size items that together cover 0 to n.
func Ranges(ctx context.Context, n, size int, task func(first, last int)) error {
	return For(ctx, (n+size-1)/size, func(i int) { task(i*size, min(n, (i+1)*size)) })
}

// Try is For with tasks that can fail. It returns the error of the lowest task that did.
func Try(ctx context.Context, n int, task func(i int) error) error {
	errs := make([]error, n)
	if err := For(ctx, n, func(i int) { errs[i] = task(i) }); err != nil {
		return err
	}
	return cmp.Or(errs...)
}
