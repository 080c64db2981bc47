// Package decimate remeshes a closed manifold to a given number of even, well-shaped triangles.
//
// It collapses edges by the quadric error of Garland and Heckbert (1997) plus a term
// for even size, and then flips edges and relaxes vertices as Botsch and Kobbelt (2004) do.
package decimate

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/mesh"
)

// Result is a remeshed copy of a source mesh.
type Result struct {
	Mesh *mesh.Mesh
	// OnSource places each vertex on the source.
	OnSource []mesh.SurfacePoint
	// Heir is, for each vertex of the source, the vertex that it was merged into.
	Heir []int
}

// remesher holds a mesh while it is edited. Every vertex stays on the source.
type remesher struct {
	*halfedge.Mesh
	source *Walker
	// onSource and mergedInto have an entry for each vertex, removed ones included.
	onSource   []mesh.SurfacePoint
	mergedInto []int
	// Quadrics take positions relative to centre, in units of size, to keep their precision.
	quadrics []quadric
	centre   r3.Vec
	size     float64
}

// checkEvery is how many elements a loop handles between looks at its context.
const checkEvery = 4096

func cancelled(ctx context.Context, step int) bool { return step%checkEvery == 0 && ctx.Err() != nil }

// Remesh returns a mesh of the source's genus with the given number of faces, rounded down
// to even, or with the fewest above it that collapses can reach. The source may have fewer
// faces than that. It must be a closed, connected, oriented manifold with some area.
func Remesh(ctx context.Context, source *Walker, faces int) (*Result, error) {
	area := source.Mesh.Area()
	r := &remesher{
		Mesh:       halfedge.WithTopology(source.Mesh, source.Topology),
		source:     source,
		onSource:   source.Mesh.VertexPoints(),
		mergedInto: make([]int, len(source.Mesh.Vertices)),
		centre:     source.Mesh.Vertices[0],
		size:       math.Sqrt(area),
	}
	r.refine(ctx, EdgeLength(area, faces), faces)
	r.collapseTo(ctx, faces)
	r.polish(ctx)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return r.result(), nil
}

// EdgeLength returns the edge of equilateral triangles that share an area equally.
func EdgeLength(area float64, faces int) float64 {
	return math.Sqrt(4 * area / (math.Sqrt(3) * float64(faces)))
}

func (r *remesher) result() *Result {
	compact, renumbered := r.Compact()
	result := &Result{Mesh: compact, Heir: make([]int, len(r.source.Mesh.Vertices))}
	for v, kept := range renumbered {
		if kept >= 0 {
			result.OnSource = append(result.OnSource, r.onSource[v])
		}
	}
	for v := range result.Heir {
		result.Heir[v] = renumbered[r.heir(v)]
	}
	return result
}

// heir returns the live vertex that v was merged into, or v itself.
func (r *remesher) heir(v int) int {
	for r.Valence(v) == 0 {
		v = r.mergedInto[v]
	}
	return v
}

// place puts vertex v at a point of the source.
func (r *remesher) place(v int, p mesh.SurfacePoint) {
	r.onSource[v], r.Positions[v] = p, r.source.Mesh.Position(p)
}

// normal returns the normal of the source at vertex v.
func (r *remesher) normal(v int) r3.Vec { return r.source.Normals[r.onSource[v].Face] }

// project returns the point of the source that is closest to q and near vertex v.
func (r *remesher) project(v int, q r3.Vec) mesh.SurfacePoint {
	return r.source.Closest(r.onSource[v].Face, q, r3.Vec{})
}

// change describes what moving a vertex does to the faces around it.
type change struct {
	// before and after are the qualities of the worst face.
	before, after float64
	// turn is the cosine of the largest angle that a face turns by.
	turn float64
	// inverts says that a face comes to look against the source at its corners.
	inverts bool
}

func noChange() change { return change{before: 1, after: 1, turn: 1} }

// sliver is the quality below which a triangle's normal means little.
const sliver = 0.05

// assess adds to c the effect of moving v to a target, leaving out the faces that also hold vertex except.
func (r *remesher) assess(c *change, v int, to mesh.SurfacePoint, except int) {
	target := r.source.Mesh.Position(to)
	for h := range r.Around(v) {
		b, apex := r.To(h), r.Apex(h)
		oldNormal, before := halfedge.Measure(r.Positions[v], r.Positions[b], r.Positions[apex])
		c.before = min(c.before, before)
		if b == except || apex == except {
			continue
		}
		newNormal, after := halfedge.Measure(target, r.Positions[b], r.Positions[apex])
		c.after = min(c.after, after)
		outward := r3.Add(r.normal(b), r.normal(apex))
		facing := r3.Dot(newNormal, r3.Add(outward, r.source.Normals[to.Face]))
		const leastFacing = 0.2
		c.inverts = c.inverts || facing < min(leastFacing, r3.Dot(oldNormal, r3.Add(outward, r.normal(v))))
		if before > sliver {
			c.turn = min(c.turn, r3.Dot(oldNormal, newNormal))
		}
	}
}
