package batch

import (
	"context"
	"sync"

	"meshmatch/project"
)

// modelCache reads each model once, and keeps it with all that matching prepared for it until its
// last pair is done. Past its budget it lets go of a model early, to read and prepare it again.
type modelCache struct {
	mu     sync.Mutex
	models map[string]*cachedModel
	free   Bytes
}

type cachedModel struct {
	uses int // by pairs that have not ended
	read func() (project.Input, error)
	size Bytes // known once it is read
	held bool  // size is taken from the budget
}

func newModelCache(pairs []Pair, budget Bytes) *modelCache {
	c := &modelCache{models: map[string]*cachedModel{}, free: budget}
	for _, pair := range pairs {
		for _, path := range pair.Models {
			if c.models[path] == nil {
				c.models[path] = &cachedModel{}
			}
			c.models[path].uses++
		}
	}
	return c
}

func (c *modelCache) inputs(ctx context.Context, pair Pair) (inputs [2]project.Input, err error) {
	for side, path := range pair.Models {
		if inputs[side], err = c.reader(ctx, path)(); err != nil {
			break
		}
	}
	return inputs, err
}

func (c *modelCache) reader(ctx context.Context, path string) func() (project.Input, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	m := c.models[path]
	if m.read == nil {
		m.read = sync.OnceValues(func() (project.Input, error) {
			input, err := project.ReadInput(ctx, path)
			if err == nil {
				c.mu.Lock()
				defer c.mu.Unlock()
				m.size = preparedMemory(input)
			}
			return input, err
		})
	}
	return m.read
}

// release says that a pair has ended.
func (c *modelCache) release(pair Pair) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, path := range pair.Models {
		m := c.models[path]
		switch m.uses--; {
		case m.uses == 0 && m.held:
			m.read, c.free = nil, c.free+m.size
		case m.uses == 0, !m.held && m.size > c.free:
			m.read = nil
		case !m.held && m.size > 0:
			m.held, c.free = true, c.free-m.size
		}
	}
}
