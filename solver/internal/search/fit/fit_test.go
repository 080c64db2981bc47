package fit

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func drawVector(t *rapid.T, name string) r3.Vec {
	v := rapid.SliceOfN(rapid.IntRange(-100, 100), 3, 3).Draw(t, name)
	return r3.Scale(0.01, r3.Vec{X: float64(v[0]), Y: float64(v[1]), Z: float64(v[2])})
}

func TestDescendFindsTheClosestPointOfAConvexMesh(t *testing.T) {
	l := shapetest.Must(shapetest.New(t, zoo.Sphere(2)).Full(t.Context()))
	e, locator := newEmbedding(newRings(l), columnsPerSpace), mesh.NewLocator(l.Mesh)
	for v, p := range l.Mesh.Vertices {
		put(e.row(v), p, r3.Vec{})
	}
	e.update()
	rapid.Check(t, func(t *rapid.T) {
		q := r3.Scale(0.3, r3.Unit(r3.Add(drawVector(t, "direction"), r3.Vec{X: 0.005})))
		row := make([]float32, len(e.row(0)))
		put(row, q, r3.Vec{})
		var got mesh.SurfacePoint
		squared := e.descend(&got, row, []int32{rapid.Int32Range(0, int32(len(l.Points)-1)).Draw(t, "start")})
		want := l.Mesh.Position(locator.Nearest(q, nil))
		if r3.Norm(r3.Sub(l.Mesh.Position(got), want)) > 1e-3 || math.Abs(float64(squared)-r3.Norm2(r3.Sub(want, q))) > 1e-6 {
			t.Fatalf("got %v at %g, want %v", l.Mesh.Position(got), squared, want)
		}
	})
}

// restingPiece returns a closed mesh as a piece, at its own resolution.
func restingPiece(t *testing.T, m *mesh.Mesh) *Piece {
	s := shapetest.New(t, m)
	return shapetest.Must(shapetest.Must(Scan(t.Context(), s, s, 1, Given{})).Pieces(t.Context(), len(m.Faces)))[0]
}

func TestAnchorsAloneTurnAPieceRigidly(t *testing.T) {
	l := restingPiece(t, zoo.Sphere(2))
	turn := r3.NewRotation(0.5, r3.Vec{X: 1, Y: 2})
	var anchors []anchor
	for face := 0; face < len(l.Faces); face += 70 {
		p := mesh.SurfacePoint{Face: face, Weights: [3]float64{0.5, 0.3, 0.2}}
		anchors = append(anchors, anchor{vertex: l.Level.Heaviest(p), point: l.Position(p), place: turn.Rotate(l.Position(p))})
	}
	b := newBender(l.springs)
	if err := b.setStiffness(t.Context(), Stiffness{Reach: 1000, Joint: 0.1}, anchors); err != nil {
		t.Fatal(err)
	}
	for range 200 {
		b.step(l.Vertices)
	}
	for v, p := range l.Vertices {
		if d := r3.Norm(r3.Sub(b.bent[v], turn.Rotate(p))); d > 1e-3 {
			t.Fatalf("vertex %d is %g from its place", v, d)
		}
	}
}

func TestFreeGrowthStaysBoundedOnSlivers(t *testing.T) {
	needle := zoo.Moved(zoo.Sphere(2), func(p r3.Vec) r3.Vec { return r3.Vec{X: 40*p.X + 30*p.Y, Y: p.Y, Z: p.Z} })
	l := restingPiece(t, needle)
	b := newBender(l.springs)
	if err := b.setStiffness(t.Context(), Stiffness{Reach: 0.05, Joint: 0.02, Growth: 1, Yield: 0.05}, nil); err != nil {
		t.Fatal(err)
	}
	for range 50 {
		b.step(l.Vertices)
	}
	for v, p := range l.Vertices {
		if d := r3.Norm(r3.Sub(b.bent[v], p)); !(d < 1e-3) {
			t.Fatalf("vertex %d moved by %g from its rest", v, d)
		}
	}
}

func TestUpsampleAndFitEachImproveARoughMap(t *testing.T) {
	ctx, c := t.Context(), shapetest.Creatures(t)
	given := Given{}
	pieces := shapetest.Must(shapetest.Must(Scan(ctx, c.A, c.B, given.AreaRatio(c.A, c.B), given)).Pieces(ctx, shape.CoarseFaces))
	pair := pieces.Levels()
	truth := shapetest.Must(shape.Move(ctx, c.Truth, c.Full, pair))
	rough := shapetest.Roughened(pair, truth, 0.05)
	fit := FromMap(pieces, rough)
	stage := Stage{Stiffness: Stiffness{Reach: 0.04, Joint: 0.03}, Rounds: 10, Settle: 3, Normals: 0.04, Features: 1, Momentum: 0.7}
	if err := fit.Run(ctx, slices.Repeat([]Stage{stage}, 2), nil); err != nil {
		t.Fatal(err)
	}
	before := shapetest.Error(pair, rough, truth)
	for name, m := range map[string]shape.Map{"fit": fit.Map(), "upsample": shapetest.Must(Upsample(ctx, pair, rough, []int{20, 30, 40, 60, 80}))} {
		if after := shapetest.Error(pair, m, truth); after > before/2 {
			t.Errorf("%s took the error from %g to %g", name, before, after)
		}
	}
}

func TestAnOverlapGrowsFromOneContactAndEndsAtTheCut(t *testing.T) {
	ctx, whole := t.Context(), zoo.Creature(15, 0)
	front, _ := zoo.Cut(zoo.Creature(13, 0), func(p r3.Vec) bool { return p.X > 0 })
	pieces := shapetest.Must(shapetest.Must(Scan(ctx, shapetest.New(t, front), shapetest.New(t, whole), 1, Given{})).Pieces(ctx, shape.CoarseFaces))
	a, b := pieces[0].Level.Source.Mesh, pieces[1].Level.Source.Mesh
	back := []r3.Vec{{X: 0.3, Y: 0.3}}
	v, u := a.NearestVertex(shapetest.Closest(back, a)[0]), b.NearestVertex(shapetest.Closest(back, b)[0])
	f := FromPose(pieces, 0, rigid.Similarity{From: pieces[0].Vertices[v], To: pieces[1].Vertices[u], Rotation: rigid.Identity(), Scale: 1}, [][2]int{{v, u}})
	stage := Stage{Stiffness: Stiffness{Reach: 0.06, Joint: 0.05}, Rounds: 40, Normals: 0.04, Features: 0.6, Momentum: 0.7}
	if err := f.Run(ctx, []Stage{stage}, nil); err != nil {
		t.Fatal(err)
	}
	for u, image := range f.Map().BToA {
		if p := b.Vertices[u]; p.X < -0.3 && image.Exists() || p.X > 0.2 && (!image.Exists() || vec.Distance(a.Position(image), p) > 0.15) {
			t.Fatalf("the vertex at %v has the image %v", p, image)
		}
	}
	total, _ := f.Tallies()
	if e := total.Evidence(); math.Abs(e.Overlap/pieces[0].RealArea-1) > 0.1 || e.Stray > 0.02 {
		t.Errorf("overlap %g of %g, stray %g", e.Overlap, pieces[0].RealArea, e.Stray)
	}
}
