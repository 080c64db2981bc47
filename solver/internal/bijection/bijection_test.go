package bijection

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/bijection/proof"
	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

var seeds = flag.Int("seeds", 1, "random cases of each kind")

// trial is two meshes of one shape, and the map between them by closest points.
type trial struct {
	shape.Pair
	truth shape.Map
}

func newTrial(t *testing.T, a, b *mesh.Mesh) trial {
	t.Helper()
	pair := shapetest.Must(shape.FullPair(t.Context(), shapetest.New(t, a), shapetest.New(t, b)))
	a, b = pair.A.Source.Mesh, pair.B.Source.Mesh
	return trial{pair, shape.Map{AToB: shapetest.Closest(a.Vertices, b), BToA: shapetest.Closest(b.Vertices, a)}}
}

// build returns a proved bijection, and its images of the vertices.
func (c trial) build(t *testing.T, start shape.Map, pins ...shape.Pin) (*Common, shape.Map) {
	t.Helper()
	built, err := Build(t.Context(), c.Pair, start, pins)
	if err == nil {
		err = proof.Check(t.Context(), built.Triangles,
			proof.Layout{Faces: c.A.Mesh.Faces, Points: built.A.Points, Hosts: built.A.Hosts},
			proof.Layout{Faces: c.B.Mesh.Faces, Points: built.B.Points, Hosts: built.B.Hosts})
	}
	if err != nil {
		t.Fatal(err)
	}
	images := func(m *mesh.Mesh, from, to Layout) []mesh.SurfacePoint {
		images := make([]mesh.SurfacePoint, len(m.Vertices))
		for i, p := range from.Points {
			if at := placeIn(m.Faces[p.Face], p.Weights); at.count == 1 {
				images[at.vertices[0]] = to.Points[i]
			}
		}
		return images
	}
	return built, shape.Map{AToB: images(c.A.Mesh, built.A, built.B), BToA: images(c.B.Mesh, built.B, built.A)}
}

func (c trial) wantNearTruth(t *testing.T, got shape.Map, most float64) {
	t.Helper()
	if off := shapetest.Error(c.Pair, got, c.truth); !(off <= most) {
		t.Errorf("the map is %.4f from the true one, and should be within %v", off, most)
	}
}

func pretzel(step float64) *mesh.Mesh {
	ring := func(p r3.Vec, x float64) float64 { return math.Hypot(math.Hypot(p.X-x, p.Y)-1, p.Z) - 0.4 }
	return zoo.Contour(func(p r3.Vec) float64 { return min(ring(p, -1.05), ring(p, 1.05)) },
		r3.Box{Min: r3.Vec{X: -2.71, Y: -1.63, Z: -0.61}, Max: r3.Vec{X: 2.7, Y: 1.6, Z: 0.6}}, step)
}

// slivered splits edges next to their ends, which makes needles and caps down to a millionth of a face.
func slivered(m *mesh.Mesh, random *rand.Rand) *mesh.Mesh {
	e := halfedge.New(m)
	for range len(m.Vertices) {
		h := random.IntN(e.Halfedges())
		from, to := e.Positions[e.From(h)], e.Positions[e.To(h)]
		v := e.Split(h)
		e.Positions[v] = r3.Add(from, r3.Scale(math.Pow(10, -0.5-2.5*random.Float64()), r3.Sub(to, from)))
	}
	result, _ := e.Compact()
	return result
}

func somewhere(m *mesh.Mesh, random *rand.Rand) mesh.SurfacePoint {
	return mesh.SurfacePoint{Face: random.IntN(len(m.Faces)), Weights: normalised([3]float64{random.Float64(), random.Float64(), random.Float64()}, 0)}
}

var shapes = []struct {
	name string
	make func(random *rand.Rand) (a, b *mesh.Mesh)
}{
	{"creatures", func(r *rand.Rand) (a, b *mesh.Mesh) {
		return zoo.Creature(10+r.IntN(2), 0), zoo.Creature(10+r.IntN(3), 0)
	}},
	{"tori", func(r *rand.Rand) (a, b *mesh.Mesh) {
		return zoo.Torus(12+r.IntN(30), 6+r.IntN(12)), zoo.Torus(12+r.IntN(30), 6+r.IntN(12))
	}},
	{"pretzels", func(r *rand.Rand) (a, b *mesh.Mesh) {
		return pretzel(0.33 + 0.05*r.Float64()), pretzel(0.33 + 0.05*r.Float64())
	}},
	{"slivers", func(r *rand.Rand) (a, b *mesh.Mesh) {
		return slivered(zoo.Sphere(2), r), slivered(zoo.Moved(zoo.Sphere(2), r3.NewRotation(1, r3.Vec{X: 1, Y: 2, Z: 3}).Rotate), r)
	}},
}

// starts spoil the true map. Each says how near to it the bijection must still be.
var starts = []struct {
	name  string
	most  float64
	spoil func(c trial, random *rand.Rand) shape.Map
}{
	{"true", 0.003, func(c trial, _ *rand.Rand) shape.Map { return c.truth }},
	{"folded", 0.08, func(c trial, r *rand.Rand) shape.Map {
		return shapetest.Roughened(c.Pair, c.truth, 0.05+0.02*r.Float64())
	}},
	{"strays", 0.02, func(c trial, r *rand.Rand) shape.Map {
		return spoilEach(c, func(image mesh.SurfacePoint, on *mesh.Mesh) mesh.SurfacePoint {
			if r.IntN(50) == 0 {
				return somewhere(on, r)
			}
			return image
		})
	}},
	{"half missing", 0.15, func(c trial, r *rand.Rand) shape.Map {
		across := r3.Vec{X: r.NormFloat64(), Y: r.NormFloat64(), Z: r.NormFloat64()}
		return spoilEach(c, func(image mesh.SurfacePoint, on *mesh.Mesh) mesh.SurfacePoint {
			if r3.Dot(on.Position(image), across) > 0 {
				return mesh.Nowhere()
			}
			return image
		})
	}},
	{"noise", math.Inf(1), func(c trial, r *rand.Rand) shape.Map {
		return spoilEach(c, func(_ mesh.SurfacePoint, on *mesh.Mesh) mesh.SurfacePoint { return somewhere(on, r) })
	}},
}

func spoilEach(c trial, spoil func(image mesh.SurfacePoint, on *mesh.Mesh) mesh.SurfacePoint) (m shape.Map) {
	for _, image := range c.truth.AToB {
		m.AToB = append(m.AToB, spoil(image, c.B.Mesh))
	}
	for _, image := range c.truth.BToA {
		m.BToA = append(m.BToA, spoil(image, c.A.Mesh))
	}
	return m
}

func TestAnyStartGivesAProvedBijection(t *testing.T) {
	for seed := range uint64(*seeds) {
		for i, kind := range shapes {
			a, b := kind.make(rand.New(rand.NewPCG(seed, uint64(i))))
			c := newTrial(t, a, b)
			for k, start := range starts {
				if *seeds == 1 && start.name != "folded" && (i+k)%2 == 1 { // half the cases keep the usual run short
					continue
				}
				t.Run(fmt.Sprint(kind.name, " ", start.name, " ", seed), func(t *testing.T) {
					_, got := c.build(t, start.spoil(c, rand.New(rand.NewPCG(seed, 0))))
					c.wantNearTruth(t, got, start.most)
				})
			}
		}
	}
}

func TestPinsAreMetWhereverTheyLie(t *testing.T) {
	for seed := range uint64(*seeds) {
		for i, kind := range shapes {
			t.Run(fmt.Sprint(kind.name, " ", seed), func(t *testing.T) {
				random := rand.New(rand.NewPCG(seed, uint64(i)))
				a, b := kind.make(random)
				c := newTrial(t, a, b)
				v, w := random.IntN(len(c.A.Points)), random.IntN(len(c.A.Points))
				pins := []shape.Pin{
					{A: c.A.Points[v], B: c.B.Points[c.B.Heaviest(c.truth.AToB[v])]},
					{A: mesh.SurfacePoint{Face: c.A.Points[w].Face, Weights: [3]float64{0.5, 0.5}}, B: c.truth.AToB[w]},
					{A: somewhere(c.A.Mesh, random), B: somewhere(c.B.Mesh, random)},
				}
				built, _ := c.build(t, c.truth, pins...)
				for n, pin := range pins {
					nearest := math.Inf(1)
					for k, p := range built.A.Points {
						nearest = min(nearest, vec.Distance(c.A.Mesh.Position(p), c.A.Mesh.Position(pin.A))+vec.Distance(c.B.Mesh.Position(built.B.Points[k]), c.B.Mesh.Position(pin.B)))
					}
					if nearest > 1e-6 {
						t.Errorf("pin %d is missed by %v", n, nearest)
					}
				}
			})
		}
	}
}

func TestFewTrianglesAgainstMany(t *testing.T) {
	fine := zoo.Creature(50, 0)
	coarse := shapetest.Must(shapetest.New(t, zoo.Creature(13, 0)).Level(t.Context(), 500)).Source.Mesh
	c := newTrial(t, coarse, fine)
	_, got := c.build(t, c.truth)
	c.wantNearTruth(t, got, 0.003)
}

func TestTheSmallestMeshes(t *testing.T) {
	c := newTrial(t, zoo.Tetrahedron(), zoo.Octahedron())
	c.build(t, c.truth)
}

func TestOneTriangulationStaysAsItIsHoweverStretched(t *testing.T) {
	a := zoo.Torus(7, 5)
	b, _ := zoo.Shuffle(a, 1)
	c := newTrial(t, a, b)
	c.Pair = newTrial(t, a, zoo.Moved(b, func(p r3.Vec) r3.Vec { return r3.Vec{X: 20 * p.X, Y: p.Y, Z: p.Z} })).Pair
	built, got := c.build(t, c.truth)
	if c.wantNearTruth(t, got, 1e-12); len(built.Triangles) != len(a.Faces) {
		t.Errorf("%d faces became %d triangles", len(a.Faces), len(built.Triangles))
	}
}

// A Tutte embedding would shrink the end of this spike by e to the power of hundreds.
func TestASpikeThatTheStartIgnoresKeepsSomeArea(t *testing.T) {
	ball := zoo.Sphere(3)
	spiked := zoo.Contour(func(p r3.Vec) float64 { return min(r3.Norm(p)-1, zoo.Capsule(p, r3.Vec{}, r3.Vec{X: 12}, 0.19)) },
		r3.Box{Min: r3.Vec{X: -1.21, Y: -1.22, Z: -1.23}, Max: r3.Vec{X: 12.5, Y: 1.2, Z: 1.2}}, 0.22)
	for _, c := range []trial{newTrial(t, zoo.Subdivide(ball), spiked), newTrial(t, spiked, ball)} {
		if built, _ := c.build(t, c.truth); built.crushed(t.Context(), c.Pair) > 1e-6 {
			t.Errorf("%v of the area shrinks to almost nothing", built.crushed(t.Context(), c.Pair))
		}
	}
}

func TestThreadsDoNotMatterAndACancelEndsIt(t *testing.T) {
	c := newTrial(t, zoo.Torus(30, 14), zoo.Torus(25, 16))
	start := starts[2].spoil(c, rand.New(rand.NewPCG(1, 1)))
	one := shapetest.Must(Build(parallel.WithThreads(t.Context(), 1), c.Pair, start, nil))
	if many := shapetest.Must(Build(parallel.WithThreads(t.Context(), 5), c.Pair, start, nil)); !reflect.DeepEqual(one, many) {
		t.Error("the result depends on the threads")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Build(ctx, c.Pair, start, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancel gave %v", err)
	}
}

func TestUnequalGenusIsRefused(t *testing.T) {
	c := newTrial(t, zoo.Sphere(1), zoo.Torus(8, 5))
	if built, err := Build(t.Context(), c.Pair, c.truth, nil); err == nil {
		t.Errorf("a sphere and a torus share %d triangles", len(built.Triangles))
	}
}

func TestTheTipsOfAFlatFinStayTogether(t *testing.T) {
	e := halfedge.New(zoo.Sphere(3))
	const h = 100
	u, v := e.Apex(h), e.Apex(e.Twin(h))
	e.Positions[u] = r3.Scale(0.55, r3.Add(e.Positions[u], e.Positions[v]))
	e.Positions[v] = e.Positions[u]
	finned, _ := e.Compact()
	c := newTrial(t, finned, zoo.Moved(zoo.Sphere(3), r3.NewRotation(1, r3.Vec{X: 1, Y: 2, Z: 3}).Rotate))
	_, got := c.build(t, c.truth)
	if apart := vec.Distance(c.B.Mesh.Position(got.AToB[u]), c.B.Mesh.Position(got.AToB[v])); apart > 1e-4 {
		t.Errorf("their images are %v apart", apart)
	}
}
