//go:build !headless

package task

// Memo holds a value that is computed in the background from whatever a key stands for.
// The zero value holds nothing.
type Memo[K comparable, V any] struct {
	key   K
	entry *entry[V]
}

type entry[V any] struct {
	job   *Job
	ready bool
	value V
	err   error
}

// Get returns the value for a key, if it is there. A new key starts the work and cancels that for the old one.
// The runner's OnDone says when to ask again.
func (m *Memo[K, V]) Get(r *Runner, key K, stage string, work Work[V]) (value V, ok bool) {
	if m.entry == nil || key != m.key {
		m.Forget()
		e := &entry[V]{}
		m.key, m.entry = key, e
		e.job = Start(r, stage, work, func(value V, err error) {
			if e.ready, e.err = err == nil, err; e.ready {
				e.value = value
			}
		})
		e.job.abandon = func() {
			if m.entry == e {
				m.Forget()
			}
		}
	}
	m.entry.job.unwanted = false
	return m.entry.value, m.entry.ready
}

// Review calls ask, which must get every memo whose value is still wanted. Work on any other is cancelled,
// and starts anew if it is asked for again.
func (r *Runner) Review(ask func()) {
	for _, job := range r.jobs {
		job.unwanted = true
	}
	ask()
	for _, job := range r.jobs {
		if job.unwanted && job.abandon != nil {
			job.abandon()
		}
	}
}

// Err returns why the last key has no value, once its work has ended.
func (m *Memo[K, V]) Err() error {
	if m.entry == nil {
		return nil
	}
	return m.entry.err
}

// Forget drops the value, or cancels the work on it.
func (m *Memo[K, V]) Forget() {
	if m.entry != nil {
		m.entry.job.Cancel()
	}
	*m = Memo[K, V]{}
}
