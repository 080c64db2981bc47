package prepare

import (
	"context"
	"sync"
)

// memo keeps the result of each successful computation. The zero value is empty.
type memo[K comparable, V any] struct {
	entries sync.Map
}

type memoEntry[V any] struct {
	busy  chan struct{}
	value V
	known bool
}

// get returns the value of key, which only one caller computes at a time.
// A failure is not kept, so one caller's cancel does not affect another.
func (m *memo[K, V]) get(ctx context.Context, key K, compute func() (V, error)) (V, error) {
	var none V
	stored, _ := m.entries.LoadOrStore(key, &memoEntry[V]{busy: make(chan struct{}, 1)})
	entry := stored.(*memoEntry[V])
	select {
	case entry.busy <- struct{}{}:
		defer func() { <-entry.busy }()
	case <-ctx.Done():
		return none, ctx.Err()
	}
	if !entry.known {
		value, err := compute()
		if err != nil {
			return none, err
		}
		entry.value, entry.known = value, true
	}
	return entry.value, nil
}
