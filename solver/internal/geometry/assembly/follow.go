package assembly

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/lazy"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// motion is a sample of the seen surface of a model, at rest and moved.
type motion struct {
	rest, moved []r3.Vec
	areas       []float64
	size        float64
}

// motionOf samples the matched vertices that have an image. It is nil if there are none.
func (a *Assembly) motionOf(images []mesh.SurfacePoint, moved func(vertex int) r3.Vec) *motion {
	const samples = 20_000
	m, areas := &motion{}, a.Model.VertexAreas()
	var vertices []int
	for v, image := range images {
		if part := a.PartAt(v); image.Exists() && areas[v] > 0 && part != nil && part.Role == Matched && !a.hidden(v) {
			vertices, m.size = append(vertices, v), m.size+areas[v]
		}
	}
	if len(vertices) == 0 {
		return nil
	}
	for i := 0; i < len(vertices); i += 1 + len(vertices)/samples {
		v := vertices[i]
		m.rest, m.moved, m.areas = append(m.rest, a.Model.Vertices[v]), append(m.moved, moved(v)), append(m.areas, areas[v])
	}
	m.size = math.Sqrt(m.size)
	return m
}

func (a *Assembly) hidden(vertex int) bool {
	return a.sight != nil && a.outward[a.welded.Vertex[vertex]] == r3.Vec{}
}

// around returns how the surroundings of a part move. Its place follows the nearest surface,
// and its turn and size a wider region, so that two eyes still look the same way.
func (m *motion) around(part *rigid.Spread) rigid.Similarity {
	const leastNear, leastWide = 0.01, 0.08
	centre, squares := part.Centre, make([]float64, len(m.rest))
	for i, p := range m.rest {
		squares[i] = r3.Norm2(r3.Sub(p, centre))
	}
	near := max(part.Radius(), math.Sqrt(slices.Min(squares)), leastNear*m.size)
	weights := make([]float64, len(squares))
	fit := func(radius float64) rigid.Similarity {
		for i, squared := range squares {
			falloff := 1 + squared/(4*radius*radius)
			weights[i] = m.areas[i] / (falloff * falloff * falloff * falloff * falloff * falloff)
		}
		return rigid.Fit(m.rest, m.moved, weights)
	}
	place, turn := fit(near), fit(max(2*near, leastWide*m.size))
	turn.From, turn.To = place.From, place.To
	return turn
}

// Carry corrects the positions that a map has moved the vertices to. Parts that are not matched
// surface, or have no partner at all, move as one. Hidden layers stay under what covers them.
func (a *Assembly) Carry(ctx context.Context, positions []r3.Vec, images []mesh.SurfacePoint) error {
	if len(a.Parts) == 1 {
		return nil
	}
	m := a.motionOf(images, func(v int) r3.Vec { return positions[v] })
	if m == nil {
		return nil
	}
	vertices := a.verticesByPart()
	err := parallel.For(ctx, len(a.Parts), func(i int) {
		part := &a.Parts[i]
		if part.Role == Matched && slices.ContainsFunc(vertices[i], func(v int) bool { return images[v].Exists() }) {
			return
		}
		move := m.around(&part.spread)
		if own, ok := a.ownMove(vertices[i], positions, images, move.Scale); ok {
			move = own
		}
		for _, v := range vertices[i] {
			positions[v] = move.Apply(a.Model.Vertices[v])
		}
	})
	if err != nil || a.sight == nil {
		return err
	}
	return a.sinkHidden(ctx, positions, images, m)
}

func (a *Assembly) verticesByPart() [][]int {
	vertices := make([][]int, len(a.Parts))
	for v, i := range a.partOfVertex {
		if i >= 0 {
			vertices[i] = append(vertices[i], v)
		}
	}
	return vertices
}

// ownMove returns the move that takes a part onto its partner, if the map gives it one of about its shape and of a likely scale.
func (a *Assembly) ownMove(vertices []int, positions []r3.Vec, images []mesh.SurfacePoint, likelyScale float64) (rigid.Similarity, bool) {
	const mostMisfit, mostRatio = 0.15, 1.4
	rest, moved := make([]r3.Vec, len(vertices)), make([]r3.Vec, len(vertices))
	for i, v := range vertices {
		if rest[i], moved[i] = a.Model.Vertices[v], positions[v]; !images[v].Exists() {
			return rigid.Similarity{}, false
		}
	}
	move := rigid.Fit(rest, moved, slices.Repeat([]float64{1}, len(vertices)))
	misfit, extent := 0.0, 0.0
	for i, p := range rest {
		misfit, extent = misfit+vec.Distance(move.Apply(p), moved[i]), extent+vec.Distance(moved[i], move.To)
	}
	return move, misfit < mostMisfit*extent && max(move.Scale/likelyScale, likelyScale/move.Scale) < mostRatio
}

// above returns the seen point that covers a vertex, if any does. A scalp may show from the side and still lie under hair.
func (a *Assembly) above(vertex int) mesh.SurfacePoint {
	const reach = 0.03
	covering := func(f int) bool { return a.exposure[f] != 0 && a.PartOf(f).Role == Matched }
	if a.hidden(vertex) {
		return a.locator.Nearest(a.Model.Vertices[vertex], covering)
	}
	outward := a.outward[a.welded.Vertex[vertex]]
	hit, _ := a.locator.Cast(a.Model.Vertices[vertex], outward, reach*a.size, func(f int) bool {
		return covering(f) && a.partOfFace[f] != a.partOfVertex[vertex] && r3.Dot(a.outwardOf(f), outward) > 0
	})
	return hit
}

// sinkHidden puts each covered vertex back under the surface. A map lays it on the very surface that covers it.
func (a *Assembly) sinkHidden(ctx context.Context, positions []r3.Vec, images []mesh.SurfacePoint, m *motion) error {
	// More than greatestDepth could come out at the other side of a limb. One turn serves a whole cell.
	const greatestDepth, cellSide, deepEnough = 0.015, 0.04, 0.7
	moved := &mesh.Mesh{Vertices: slices.Clone(positions), Faces: a.Model.Faces}
	var turns lazy.Map[r3.Vec, rigid.Similarity]
	return each(ctx, len(positions), func(v int) {
		if part := a.PartAt(v); part == nil || part.Role != Matched || !images[v].Exists() {
			return
		}
		above := a.above(v)
		if !above.Exists() {
			return
		}
		cell := cellAt(a.Model.Position(above), cellSide*a.size)
		turn, err := turns.Get(ctx, cell, func() (rigid.Similarity, error) {
			return m.around(&rigid.Spread{Centre: r3.Scale(cellSide*a.size, cell)}), nil
		})
		down := r3.Sub(a.Model.Vertices[v], a.Model.Position(above))
		down = r3.Scale(turn.Scale*min(1, greatestDepth*a.size/r3.Norm(down)), turn.Rotation.Apply(down))
		if err == nil && r3.Dot(r3.Sub(positions[v], moved.Position(above)), down) < deepEnough*r3.Norm2(down) {
			positions[v] = r3.Add(moved.Position(above), down)
		}
	})
}
