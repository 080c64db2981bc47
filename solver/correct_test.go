package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// landing returns where a point of one mesh lands on another: at the point nearest to the blend of its corners' images.
func landing(from, onto *mesh.Mesh, images []mesh.SurfacePoint, p mesh.SurfacePoint) r3.Vec {
	var blend r3.Vec
	for k, v := range from.Faces[p.Face] {
		blend = r3.Add(blend, r3.Scale(p.Weights[k], onto.Position(images[v])))
	}
	return onto.Position(mesh.NewLocator(onto).Nearest(blend, nil))
}

func checkMet(t *testing.T, a, b *mesh.Mesh, r *Result, pins ...SurfacePin) {
	t.Helper()
	for i, pin := range pins {
		forth := r3.Norm(r3.Sub(landing(a, b, r.AToB, pin.A), b.Position(pin.B)))
		if back := r3.Norm(r3.Sub(landing(b, a, r.BToA, pin.B), a.Position(pin.A))); max(forth, back) > 1e-6 {
			t.Errorf("pin %d is missed by %g, and by %g on the way back", i+1, forth, back)
		}
	}
}

func turnedOver(from, onto *mesh.Mesh, images []mesh.SurfacePoint) (count int) {
	for _, face := range from.Faces {
		corners := r3.Triangle{onto.Position(images[face[0]]), onto.Position(images[face[1]]), onto.Position(images[face[2]])}
		if r3.Dot(corners.Normal(), onto.AreaNormal(images[face[0]].Face)) <= 0 {
			count++
		}
	}
	return count
}

func correctIdentity(t *testing.T, m *mesh.Mesh, options Options) (corrected *Result, overturns bool) {
	t.Helper()
	s, identity := mustPrepare(m), &Result{AToB: m.VertexPoints(), BToA: m.VertexPoints()}
	corrected, overturns, err := Correct(t.Context(), s, s, identity, options)
	if err != nil || !slices.Equal(identity.AToB, m.VertexPoints()) {
		t.Fatalf("got %v, or the earlier map was changed", err)
	}
	return corrected, overturns
}

func TestRandomPinsAreMetWithoutFoldsAndOnlyNearby(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 12 {
		ball := zoo.Sphere(2 + round%3)
		if round%2 == 1 {
			ball = zoo.Soup(ball)
		}
		locator := mesh.NewLocator(ball)
		near := func(p r3.Vec, reach float64) mesh.SurfacePoint {
			return locator.Nearest(r3.Scale(0.9, r3.Add(p, r3.Vec{X: reach * (random.Float64() - 0.5), Y: reach * (random.Float64() - 0.5)})), nil)
		}
		var pins []SurfacePin
		for _, place := range []r3.Vec{{Z: 1}, {X: 0.7, Z: 0.7}, {Y: -0.7, Z: 0.7}} {
			pins = append(pins, SurfacePin{near(place, 0.1), near(place, 0.3)})
		}
		r, overturns := correctIdentity(t, ball, Options{SurfacePins: pins})
		checkMet(t, ball, ball, r, pins...)
		if folds := turnedOver(ball, ball, r.AToB) + turnedOver(ball, ball, r.BToA); folds > 0 || overturns {
			t.Errorf("round %d turns %d faces over, and overturns is %v", round, folds, overturns)
		}
		for v, p := range ball.Vertices {
			if p.Z < -0.7 && ball.Position(r.AToB[v]) != p {
				t.Fatalf("round %d moves vertex %d, on the far side", round, v)
			}
		}
	}
}

func TestAFarPinOverturnsAndIsStillMet(t *testing.T) {
	ball := zoo.Sphere(3)
	locator := mesh.NewLocator(ball)
	pin := SurfacePin{locator.Nearest(r3.Vec{X: 0.1, Y: 0.2, Z: 0.9}, nil), locator.Nearest(r3.Vec{X: 0.1, Y: 0.2, Z: -0.9}, nil)}
	r, overturns := correctIdentity(t, ball, Options{SurfacePins: []SurfacePin{pin}})
	if checkMet(t, ball, ball, r, pin); !overturns {
		t.Error("a pin to the other side passes for a local change")
	}
}

func TestACurveGoesOntoItsPartner(t *testing.T) {
	ball := zoo.Sphere(4)
	locator := mesh.NewLocator(ball)
	circle := func(radius float64, points int) (path []mesh.SurfacePoint) {
		for i := range points + 1 {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(points))
			path = append(path, locator.Nearest(r3.Vec{X: radius * cos, Y: radius * sin, Z: math.Sqrt(1 - radius*radius)}, nil))
		}
		return path
	}
	r, _ := correctIdentity(t, ball, Options{Curves: []CurvePair{{circle(0.3, 31), circle(0.5, 57)}}})
	for i, p := range circle(0.3, 20) {
		if miss := r3.Norm(r3.Sub(landing(ball, ball, r.AToB, p), ball.Position(circle(0.5, 20)[i]))); miss > 0.015 {
			t.Errorf("point %d lands %.3f from its place, of 0.2 at first", i, miss)
		}
	}
	if folds := turnedOver(ball, ball, r.AToB) + turnedOver(ball, ball, r.BToA); folds > 0 {
		t.Errorf("%d faces are turned over", folds)
	}
}

func TestACorrectionCrossesFromPieceToPiece(t *testing.T) {
	rod := func(from, to, radius float64) *mesh.Mesh {
		return zoo.Rod(r3.Vec{X: from}, r3.Vec{X: to}, radius, 4)
	}
	arm, sleeve := rod(-1, 0.1, 0.3), rod(0, 1, 0.31)
	both := zoo.Join(arm, sleeve)
	locator := mesh.NewLocator(both)
	pin := SurfacePin{locator.Nearest(r3.Vec{X: -0.2, Y: 0.29}, nil), locator.Nearest(r3.Vec{X: -0.35, Y: 0.29}, nil)}
	r, _ := correctIdentity(t, both, Options{SurfacePins: []SurfacePin{pin}})
	v := len(arm.Vertices) + sleeve.NearestVertex(mesh.NewLocator(sleeve).Nearest(r3.Vec{X: 0.05, Y: 0.4}, nil))
	if moved := both.Vertices[v].X - both.Position(r.AToB[v]).X; moved < 0.02 {
		t.Errorf("vertex %d, on the sleeve, moves by %.3f with the arm", v, moved)
	}
}

func TestAMatchMeetsPinsWithinFaces(t *testing.T) {
	a, b := creatures()[0].input, creatures()[1].input
	var pins []SurfacePin
	for _, p := range []r3.Vec{{X: 0.2, Y: 0.25}, {X: -0.3, Z: 0.25}} {
		pins = append(pins, SurfacePin{mesh.NewLocator(a).Nearest(p, nil), mesh.NewLocator(b).Nearest(r3.Add(p, r3.Vec{X: 0.1}), nil)})
	}
	checkMet(t, a, b, matchCreatures(t, Options{SurfacePins: pins, Faces: 100}), pins...)
}

func TestPairedRimsMeetOnTheModelsThemselves(t *testing.T) {
	tube := zoo.OpenTube(24, 30)
	box := tube.Bounds()
	s, locator := mustPrepare(tube), mesh.NewLocator(tube)
	holes := s.Info().Holes
	rim := tube.Vertices[holes[0].Vertex]
	// The map at first falls short of both ends.
	r := &Result{}
	for _, p := range tube.Vertices {
		r.AToB = append(r.AToB, locator.Nearest(r3.Vec{X: p.X, Y: p.Y, Z: box.Center().Z + 0.85*(p.Z-box.Center().Z)}, nil))
	}
	r.BToA = r.AToB
	before := math.Abs(tube.Position(r.AToB[holes[0].Vertex]).Z - rim.Z)
	if _, err := meetGuidance(t.Context(), r, s, s, nil, []HolePair{{0, 0}}); err != nil {
		t.Fatal(err)
	}
	for _, v := range holes[0].Loop {
		if miss := max(r3.Norm(r3.Sub(tube.Position(r.AToB[v]), tube.Vertices[v])), r3.Norm(r3.Sub(tube.Position(r.BToA[v]), tube.Vertices[v]))); !(miss < before/20) {
			t.Fatalf("vertex %d of the rim lands %.3f from itself, of %.3f at first", v, miss, before)
		}
	}
}
