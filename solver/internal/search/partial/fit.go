package partial

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/search/align"
	"meshmatch/solver/mesh"
)

// fit is an overlap of two pieces as it grows, with each piece bent onto the other.
type fit struct {
	sides [2]*side
	// pinned says that every pin is in the overlap. Otherwise a pin only pulls once the overlap is near it.
	pinned bool
}

// side is one piece of a fit.
type side struct {
	*piece
	other *side

	// bent and rotations lay the piece over the other one, enlarged by scale.
	bent      []r3.Vec
	rotations []rigid.Matrix
	scale     float64
	// ahead is bent, moved on by its momentum.
	ahead []r3.Vec

	embedding *align.Embedding
	// own and across are the columns of the embedding that hold the piece at rest and as it is bent.
	own, across int

	// A vertex has an image while it is within reach of the overlap.
	images []mesh.SurfacePoint
	states []state
	// trust is how strongly a vertex is drawn to its image.
	trust []float64
	// queue lists the vertices by their hops, the number of edges to the overlap.
	// That path leads through a vertex's parent and ends at its anchor.
	queue, hops, parents, anchors []int32
	// returns holds for each vertex a vertex of the other piece whose image is near it, or -1.
	returns []int32
	// excluded marks the vertices that a coarser fit found to be beyond. They are never stray.
	excluded []bool

	bender
}

// A piece takes up a position and a normal in the embedding, once in the space of A and once in that of B.
const (
	columnsPerSpace = 6
	firstFeature    = 2 * columnsPerSpace
)

// stage is a number of rounds of bending, matching and growing with the same settings.
type stage struct {
	// rescues are the rounds that first bring stray limbs together.
	rescues, rounds int
	// reach is how far a pull on one vertex spreads.
	reach float64
	// stride is how many rings of vertices a round tries to add to the overlap.
	stride int32
	// joint is how many rings of vertices a rotation is averaged over.
	joint int
	// normals, curvatures and guides are the lengths that a unit of difference in each counts as.
	normals, curvatures, guides float64
	// growth is the share of a difference in overall size that is free.
	growth float64
}

func newFit(both pieces) *fit {
	onA, onB := newSide(both[0]), newSide(both[1])
	onA.other, onB.other = onB, onA
	onA.across, onB.own = columnsPerSpace, columnsPerSpace
	return &fit{sides: [2]*side{onA, onB}}
}

func newSide(p *piece) *side {
	n := len(p.Vertices)
	return &side{
		piece: p, scale: 1, bender: newBender(n), embedding: align.NewEmbedding(p.level, firstFeature+len(p.curvatures)+len(p.guides)),
		bent: make([]r3.Vec, n), ahead: make([]r3.Vec, n), rotations: make([]rigid.Matrix, n),
		images: slices.Repeat([]mesh.SurfacePoint{mesh.Nowhere()}, n), states: make([]state, n), trust: make([]float64, n),
		hops: slices.Repeat([]int32{unreached}, n), parents: make([]int32, n), anchors: make([]int32, n), returns: make([]int32, n),
		excluded: make([]bool, n),
	}
}

func (f *fit) both(ctx context.Context, task func(s *side)) error {
	return parallel.For(ctx, len(f.sides), func(i int) { task(f.sides[i]) })
}

func (f *fit) empty() bool { return len(f.sides[0].queue) == 0 || len(f.sides[1].queue) == 0 }

// run takes the fit through stages. A fit that loses its whole overlap stops.
func (f *fit) run(ctx context.Context, stages ...stage) error {
	for _, st := range stages {
		f.sides[0].describe(st)
		f.sides[1].describe(st)
		if err := f.rescue(ctx, st); err != nil {
			return err
		}
		for round := 0; round < st.rounds && !f.empty(); round++ {
			if err := f.round(ctx, st); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *fit) round(ctx context.Context, st stage) error {
	f.rescale(st.growth)
	steps := []func(s *side){
		func(s *side) { s.bend(st) },
		func(s *side) { s.match(st) },
		(*side).judge,
		func(s *side) { s.classify(f.pinned) },
	}
	for _, step := range steps {
		if err := f.both(ctx, step); err != nil {
			return err
		}
	}
	return nil
}

// describe writes the columns of the embedding that do not change during a stage.
func (s *side) describe(st stage) {
	for v, p := range s.Vertices {
		row := s.embedding.Row(v)
		put(row[s.own:], p, r3.Scale(st.normals, s.level.Normals[v]))
		row = row[firstFeature:]
		for k, curvature := range s.curvatures {
			row[k] = float32(st.curvatures * curvature[v])
		}
		for k, guide := range s.guides {
			row[len(s.curvatures)+k] = float32(st.guides * guide[v])
		}
	}
}

func put(row []float32, p, n r3.Vec) {
	row[0], row[1], row[2], row[3], row[4], row[5] = float32(p.X), float32(p.Y), float32(p.Z), float32(n.X), float32(n.Y), float32(n.Z)
}

// match moves each image to the nearest point in the embedding, which spans the spaces of both
// pieces. It only walks over the surface, so parts that touch in space stay apart.
func (s *side) match(st stage) {
	target, starts := s.other.level, make([]int32, 0, 3)
	for _, v := range s.queue {
		if rescued := s.states[v] == stray && s.free[v] && s.images[v].Exists(); s.hops[v] > st.stride && !rescued {
			s.images[v] = mesh.Nowhere()
			continue
		}
		starts = append(starts[:0], int32(target.Heaviest(s.images[s.anchors[v]])))
		if s.images[v].Exists() {
			starts = append(starts, int32(target.Heaviest(s.images[v])))
		}
		if s.returns[v] >= 0 {
			starts = append(starts, s.returns[v])
		}
		s.images[v], _ = s.other.embedding.Descend(s.embedding.Row(int(v)), starts...)
	}
}
