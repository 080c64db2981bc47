package shape

import (
	"context"
	"sync"
)

// lazy holds a value that is computed once, when first needed. A computation that
// fails or is cancelled leaves nothing behind, so that the next caller starts afresh.
type lazy[V any] struct {
	once  sync.Once
	turn  chan struct{}
	ready bool
	value V
}

func (l *lazy[V]) get(ctx context.Context, compute func() (V, error)) (V, error) {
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

// lazyMap is a lazy value for each key.
type lazyMap[K comparable, V any] struct {
	entries sync.Map
}

func (m *lazyMap[K, V]) get(ctx context.Context, key K, compute func() (V, error)) (V, error) {
	entry, _ := m.entries.LoadOrStore(key, new(lazy[V]))
	return entry.(*lazy[V]).get(ctx, compute)
}
