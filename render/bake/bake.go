// Package bake carries the textures, colours and UVs of one model over to another, through a match.
package bake

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/surface"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// The range of Options.Size.
const (
	MinSize = 16
	MaxSize = 8192
)

// Pair is two matched models.
type Pair struct {
	Source, Target *model.Model
	// Images holds the point of the source that each vertex of the target matches.
	Images []mesh.SurfacePoint
}

// Options steer a transfer. The zero value is the default for every field.
type Options struct {
	// Size is the side of a baked image in pixels. Zero takes the longest side of the source's images.
	Size int
	// NewAtlas replaces the target's UVs even if they can be used.
	NewAtlas bool
	// KeepUVs bakes into the target's UVs even if they mostly overlap, and fails if they cannot be used.
	KeepUVs bool
	// Keep gives surface without a partner the target's own look, in place of a smooth fill.
	Keep bool
	// LeftOut lists the faces of those parts of the source that give no look.
	LeftOut []int
	// Apart lists the faces of those parts of the target that are not its outer surface, such as eyes.
	// Each takes the look of its very partner, even under another part, or else keeps its own.
	Apart []int
	// Common, if set, is the one-to-one map that Pair.Images belong to, with the target as its A. It gives the
	// image of every point between the vertices.
	Common *solver.Common
	// Correct, if set, may change the positions that Wrap has found.
	Correct func(positions []r3.Vec) error
	// Threads caps the threads in use. Zero means one for each core. It never changes the result.
	Threads int
	// Progress, if set, is told the stage and the share done: never concurrently, but from any goroutine.
	Progress func(stage string, fraction float64)
}

// Result is the target with the source's look.
type Result struct {
	Model    *model.Model
	Warnings []string
	// AtlasOffered says that the target's UVs overlap or are mirrored, which Options.NewAtlas would cure.
	AtlasOffered bool
	// Matched tells for each vertex of Model whether it has a partner. It is nil if all surface has.
	Matched []bool
	// Masks holds for each set of baked images one that is white where there is a partner, and black
	// elsewhere. Its name is that of a material that uses the set. It is nil if all surface has a partner.
	Masks []*model.Image
	// Origins is nil, unless faces were cut. It then gives the face of the target that each face of Model lies in,
	// and Images the partner of each of its vertices.
	Origins []int
	Images  []mesh.SurfacePoint
}

// HasLook reports whether a model has anything to transfer: a texture on UVs, or colours.
func HasLook(m *model.Model) bool {
	for _, material := range m.Materials {
		if len(material.Maps) > 0 && m.FaceUVs != nil || material.Color != m.Materials[0].Color {
			return true
		}
	}
	return m.Colors != nil || m.FaceColors != nil
}

// transfer is what every mode starts from.
type transfer struct {
	Pair
	Options
	*reporter
	ctx     context.Context
	mapping *surface.Map
	// absent and apart are Options.LeftOut and Options.Apart by face.
	absent, apart []bool
	result        Result
}

func newTransfer(ctx context.Context, pair Pair, options Options) (t *transfer, err error) {
	if options.Size != 0 && (options.Size < MinSize || options.Size > MaxSize) {
		return nil, fmt.Errorf("the texture size must be from %d to %d, not %d", MinSize, MaxSize, options.Size)
	}
	if len(pair.Images) != len(pair.Target.Vertices) || !pair.holds(options.Common) {
		return nil, errors.New("the match belongs to another model")
	}
	if options.Threads <= 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	t = &transfer{Pair: pair, Options: options, ctx: ctx, reporter: &reporter{report: options.Progress}}
	if t.absent, err = faceMask(pair.Source, options.LeftOut); err != nil {
		return nil, err
	}
	if t.apart, err = faceMask(pair.Target, options.Apart); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(pair.Images, func(p mesh.SurfacePoint) bool { return p.Exists() && t.absent[p.Face] }) {
		clear(t.absent) // another tool's map, which knows nothing of what is left out
	}
	t.begin("Following the match", 0.05, 1)
	t.mapping, err = await(ctx, func() (*surface.Map, error) {
		return surface.NewMap(ctx, pair.Target.Mesh, pair.Source.Mesh, pair.Images, options.Common, t.absent)
	})
	if err != nil {
		return nil, err
	}
	return t, t.noteUnmatched()
}

// holds reports whether a common triangulation, if there is one, names only faces of the pair.
func (p Pair) holds(c *solver.Common) bool {
	beyond := func(m *model.Model) func(int) bool { return func(f int) bool { return f >= len(m.Faces) } }
	return c == nil || !slices.ContainsFunc(c.FacesA, beyond(p.Target)) && !slices.ContainsFunc(c.FacesB, beyond(p.Source))
}

func faceMask(m *model.Model, faces []int) ([]bool, error) {
	mask := make([]bool, len(m.Faces))
	for _, f := range faces {
		if f < 0 || f >= len(mask) {
			return nil, errors.New("the parts belong to another model")
		}
		mask[f] = true
	}
	return mask, nil
}

// keeps reports whether a face of the target shows its own look where it has no partner.
func (t *transfer) keeps(face int) bool { return t.Keep || t.apart[face] }

// keepsAny reports whether the target's own look may be needed.
func (t *transfer) keepsAny() bool { return t.isPartial() && (t.Keep || len(t.Apart) > 0) }

func (t *transfer) noteUnmatched() error {
	var matched, unmatched, apart float64
	for f := range t.Target.Faces {
		switch area := t.Target.FaceArea(f); {
		case t.mapping.IsMatched(f):
			matched += area
		case t.apart[f]:
			apart += area
		default:
			unmatched += area
		}
	}
	if matched == 0 {
		return errors.New("no face of the target has a partner; place a few pins and match again")
	}
	if unmatched > 0 {
		t.warn("%s of the surface has no partner", percent(unmatched/(matched+unmatched+apart)))
	}
	if apart > 0 {
		t.warn("small, inner or left-out parts without a partner stay as they are: %s of the surface", percent(apart/(matched+unmatched+apart)))
	}
	if unmatched+apart > 0 {
		for _, welded := range t.mapping.Target.Welded {
			t.result.Matched = append(t.result.Matched, t.mapping.Images[welded].Exists())
		}
	}
	return nil
}

func (t *transfer) isPartial() bool { return t.result.Matched != nil }

func (t *transfer) warn(format string, args ...any) {
	t.result.Warnings = append(t.result.Warnings, fmt.Sprintf(format, args...))
}

func percent(share float64) string {
	if share < 0.01 {
		return "under 1%"
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}

// finish returns the result with its model.
func (t *transfer) finish(m *model.Model) (*Result, error) {
	if err := t.ctx.Err(); err != nil {
		return nil, err
	}
	t.begin(t.stage, 1, 1)
	t.advance()
	result := t.result // a copy, so that the rest can be freed
	result.Model = m
	return &result, nil
}

// await returns at once on a cancel, and leaves a step that cannot be stopped to end by itself.
// The step must not report progress.
func await[T any](ctx context.Context, step func() (T, error)) (T, error) {
	var value, none T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = step()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// forEach runs count jobs on the threads, and counts each as a step of the stage.
func (t *transfer) forEach(count int, job func(i int)) error {
	var group errgroup.Group
	group.SetLimit(t.Threads)
	for i := 0; i < count && t.ctx.Err() == nil; i++ {
		group.Go(func() error {
			job(i)
			t.advance()
			return nil
		})
	}
	return errors.Join(group.Wait(), t.ctx.Err())
}

// reporter turns the steps of stages into progress that never falls.
type reporter struct {
	report      func(stage string, fraction float64)
	mutex       sync.Mutex
	stage       string
	from, to    float64
	done, steps int
}

// begin starts a stage of some steps that ends at a fraction of the whole.
func (r *reporter) begin(stage string, end float64, steps int) {
	r.stage, r.from, r.to, r.done, r.steps = stage, r.to, max(end, r.to), -1, steps
	r.advance()
}

func (r *reporter) advance() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.done++; r.report != nil {
		r.report(r.stage, min(r.from+(r.to-r.from)*float64(r.done)/float64(r.steps), r.to))
	}
}
