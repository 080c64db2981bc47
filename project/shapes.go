package project

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"meshmatch/internal/memory"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// keptShapes is how many sets of marks a model stays prepared for, so that an undo finds its shape.
const keptShapes = 3

// Shape returns the model as the solver prepares it under its marks. The work is done once and
// kept, with all that matches add to it. Its Info lists holes, parts and repairs.
func (in Input) Shape(ctx context.Context) (*solver.Shape, error) {
	if in.Model == nil {
		return nil, errNotReady
	}
	shape, err := in.shapes.entry(in.Model.Mesh, in.Marks).prepare(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	return shape, nil
}

// shapeCache holds the shapes last asked for, newest first. A nil cache keeps nothing.
type shapeCache struct {
	mu      sync.Mutex
	entries []*shapeEntry
}

type shapeEntry struct {
	mesh  *mesh.Mesh
	marks solver.Marks
	busy  chan struct{} // a lock on shape that a cancelled caller can stop waiting for
	shape *solver.Shape
}

func (c *shapeCache) entry(m *mesh.Mesh, marks solver.Marks) *shapeEntry {
	entry := &shapeEntry{mesh: m, marks: cloneMarks(marks), busy: make(chan struct{}, 1)}
	if c == nil {
		return entry
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	same := func(e *shapeEntry) bool { return e.mesh == m && equalMarks(e.marks, entry.marks) }
	if i := slices.IndexFunc(c.entries, same); i >= 0 {
		entry = c.entries[i]
		c.entries = slices.Delete(c.entries, i, i+1)
	}
	c.entries = append([]*shapeEntry{entry}, c.entries[:min(len(c.entries), keptShapes-1)]...)
	return entry
}

// release frees the shapes of a model that only the undo history still holds.
func (c *shapeCache) release() {
	if c == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries = nil
}

func (e *shapeEntry) prepare(ctx context.Context) (*solver.Shape, error) {
	select {
	case e.busy <- struct{}{}:
		defer func() { <-e.busy }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if e.shape == nil {
		const bytesPerVertex, bytesPerFace = 140, 200 // peaks, as measured
		release, err := memory.Reserve(len(e.mesh.Vertices)*bytesPerVertex + len(e.mesh.Faces)*bytesPerFace)
		if err != nil {
			return nil, fmt.Errorf("preparing it %w; decimate the model, or allow more memory", err)
		}
		defer release()
		shape, err := solver.Prepare(ctx, e.mesh, e.marks)
		if err != nil {
			return nil, err
		}
		e.shape = shape
	}
	return e.shape, nil
}

func cloneMarks(marks solver.Marks) solver.Marks {
	loops := map[int]solver.HoleKind{}
	maps.Copy(loops, marks.Loops)
	marks.Loops, marks.Faces, marks.LeftOut = loops, slices.Clone(marks.Faces), sortedSet(marks.LeftOut)
	return marks
}

func equalMarks(a, b solver.Marks) bool {
	return a.Part == b.Part && onlyPart(a) == onlyPart(b) && slices.Equal(a.LeftOut, b.LeftOut) &&
		maps.Equal(a.Loops, b.Loops) && slices.Equal(a.Faces, b.Faces)
}
