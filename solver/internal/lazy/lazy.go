// Package lazy caches costly results between matches that may run at once, or be cancelled.
package lazy

import (
	"context"
	"sync"
)

// Value holds a value that is computed once, when first needed. A computation that
// fails or is cancelled leaves nothing behind, so that the next caller starts afresh.
type Value[V any] struct {
	once  sync.Once
	turn  chan struct{}
	ready bool
	value V
}

// Get returns the value. Only one caller computes it at a time.
func (l *Value[V]) Get(ctx context.Context, compute func() (V, error)) (V, error) {
	var none V
	l.once.Do(func() { l.turn = make(chan struct{}, 1) })
	select {
	case l.turn <- struct{}{}:
		defer func() { <-l.turn }()
	case <-ctx.Done():
		return none, ctx.Err()
	}
	if !l.ready {
		value, err := compute()
		if err != nil {
			return none, err
		}
		l.value, l.ready = value, true
	}
	return l.value, nil
}

// Map is a Value for each key.
type Map[K comparable, V any] struct {
	entries sync.Map
}

// Get returns the value of a key.
func (m *Map[K, V]) Get(ctx context.Context, key K, compute func() (V, error)) (V, error) {
	entry, _ := m.entries.LoadOrStore(key, new(Value[V]))
	return entry.(*Value[V]).Get(ctx, compute)
}
