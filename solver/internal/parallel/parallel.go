// Package parallel spreads loops over the threads that a context allows.
//
// Work is cut the same way for any thread count, so a result cannot depend on it
// as long as tasks write to separate places.
package parallel

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

type spareThreadsKey struct{}

// WithThreads limits all loops under the returned context, nested ones included,
// to n threads in total. Zero means one for each core.
func WithThreads(ctx context.Context, n int) context.Context {
	if n <= 0 {
		n = runtime.GOMAXPROCS(0)
	}
	return context.WithValue(ctx, spareThreadsKey{}, make(chan struct{}, n-1))
}

// For calls task for each i below n. After a cancel it starts no more tasks and returns ctx's error.
func For(ctx context.Context, n int, task func(i int)) error {
	busy, limited := ctx.Value(spareThreadsKey{}).(chan struct{})
	if !limited {
		busy = make(chan struct{}, runtime.GOMAXPROCS(0)-1)
	}
	var next atomic.Int64
	var helpers sync.WaitGroup
	take := func() (int, bool) {
		i := int(next.Add(1) - 1)
		return i, i < n && ctx.Err() == nil
	}
	help := func() {
		for i, ok := take(); ok; i, ok = take() {
			task(i)
		}
		<-busy
	}
	for i, ok := take(); ok; i, ok = take() {
		for spare := n - 1 - i; spare > 0 && acquire(busy); spare-- {
			helpers.Go(help)
		}
		task(i)
	}
	helpers.Wait()
	return ctx.Err()
}

func acquire(busy chan struct{}) bool {
	select {
	case busy <- struct{}{}:
		return true
	default:
		return false
	}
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
