package solver

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// puppet is a model in pieces that knows the piece of each vertex.
type puppet struct {
	*Shape
	owners []int
}

func newPuppet(move func(r3.Vec) r3.Vec, pieces ...*mesh.Mesh) puppet {
	return puppet{mustPrepare(zoo.Moved(zoo.Join(pieces...), move)), zoo.Owners(pieces...)}
}

func unmoved(p r3.Vec) r3.Vec { return p }

var (
	adult = sync.OnceValue(func() puppet { return newPuppet(unmoved, zoo.Puppet(zoo.Build{Head: 1, Limbs: 1})...) })
	// The child has no tooth.
	childPieces = sync.OnceValue(func() []*mesh.Mesh { return zoo.Puppet(zoo.Build{Head: 1.6, Limbs: 0.6})[:zoo.Tooth] })
	child       = sync.OnceValue(func() puppet { return newPuppet(unmoved, childPieces()...) })
	quick       = Options{Quality: QualityDraft, Faces: 200}
)

// usualPartner returns the piece that most of a piece's vertices go to, or -1.
func (p puppet) usualPartner(piece int, images []mesh.SurfacePoint, onto puppet) int {
	votes := make([]int, 1+len(p.owners))
	for v, owner := range p.owners {
		if partner := onto.input.NearestVertex(images[v]); owner == piece && partner >= 0 {
			votes[1+onto.owners[partner]]++
		} else if owner == piece {
			votes[0]++
		}
	}
	return slices.Index(votes, slices.Max(votes)) - 1
}

func TestEveryPieceFindsItsLike(t *testing.T) {
	t.Parallel()
	for name, b := range map[string]puppet{
		"in one convention": child(),
		"with Z up":         newPuppet(func(p r3.Vec) r3.Vec { return r3.Vec{X: 10 * p.X, Y: -10 * p.Z, Z: 10 * p.Y} }, childPieces()...),
	} {
		a := adult()
		result := consistentMatch(t, a.Shape, b.Shape, quick)
		for piece := range zoo.Tooth {
			if forth, back := a.usualPartner(piece, result.AToB, b), b.usualPartner(piece, result.BToA, a); forth != piece || back != piece {
				t.Errorf("%s: piece %d goes to %d, and back to %d", name, piece, forth, back)
			}
		}
		if a.usualPartner(zoo.Tooth, result.AToB, b) != -1 || result.Measures.OverlapA == 1 || !warns(result, "nothing like 1 part of A") {
			t.Errorf("%s: the tooth has a partner: overlap %g, warnings %q", name, result.Measures.OverlapA, result.Warnings)
		}
	}
}

func TestPiecesMatchAlikeOnAnyThreads(t *testing.T) {
	t.Parallel()
	single := quick
	single.Threads = 1
	first, second := consistentMatch(t, adult().Shape, child().Shape, quick), shapetest.Must(Match(t.Context(), adult().input, child().input, single))
	if !slices.Equal(first.AToB, second.AToB) || !slices.Equal(first.BToA, second.BToA) {
		t.Error("the maps differ")
	}
}

func TestGuidanceWorksOnAnyPiece(t *testing.T) {
	t.Parallel()
	a, b, options := adult(), child(), quick
	for _, piece := range []int{zoo.LeftEye, zoo.RightFoot} {
		options.Pins = append(options.Pins, Pin{A: slices.Index(a.owners, piece), B: slices.Index(b.owners, piece)})
	}
	onHead := func(p puppet) int {
		return slices.IndexFunc(p.input.Faces, func(face [3]int) bool { return p.owners[face[0]] == zoo.Head })
	}
	options.Seed = &Seed{FaceA: onHead(a), FaceB: onHead(b)}
	result := consistentMatch(t, a.Shape, b.Shape, options)
	for _, pin := range options.Pins {
		if got := b.input.NearestVertex(result.AToB[pin.A]); got != pin.B {
			t.Errorf("vertex %d goes to %d, not to its pin at %d", pin.A, got, pin.B)
		}
	}
}

func TestALeftOutPartHasNoPartnerAndNoSay(t *testing.T) {
	t.Parallel()
	creature := creatures()[0].input
	shield := zoo.Ball(zoo.CreatureTips(0)[0], 0.5, 2)
	armed := shapetest.Must(Prepare(t.Context(), zoo.Join(creature, shield), Marks{LeftOut: []int{1}}))
	with, without := consistentMatch(t, armed, creatures()[1], quick), consistentMatch(t, creatures()[0], creatures()[1], quick)
	own := len(creature.Vertices)
	if diff := cmp.Diff(without.AToB, with.AToB[:own]); diff != "" || slices.ContainsFunc(with.AToB[own:], mesh.SurfacePoint.Exists) {
		t.Errorf("the shield counts: %s", diff)
	}
	if want := creature.Area() / armed.input.Area(); with.Measures.OverlapA > want+1e-9 || !warns(with, "Left out of the match: 1 part of A") {
		t.Errorf("the overlap is %g, want %g; warnings %q", with.Measures.OverlapA, want, with.Warnings)
	}
	if _, err := MatchShapes(t.Context(), armed, creatures()[1], Options{Pins: []Pin{{A: own}}}); err == nil || !strings.Contains(err.Error(), "left out") {
		t.Errorf("a pin on it gives %v", err)
	}
}

func TestAChosenPartIsMatchedAloneAndTheRestFollows(t *testing.T) {
	t.Parallel()
	a := puppet{shapetest.Must(Prepare(t.Context(), adult().input, Marks{OnlyPart: true})), adult().owners}
	b := puppet{shapetest.Must(Prepare(t.Context(), child().input, Marks{Part: 1})), child().owners}
	result := consistentMatch(t, a.Shape, b.Shape, quick)
	for piece := range zoo.Tooth + 1 {
		if got := a.usualPartner(piece, result.AToB, b); got != zoo.Trunk {
			t.Errorf("piece %d goes to %d, not to the trunk, which is the child's second largest", piece, got)
		}
	}
	if !warns(result, "one part was chosen: 10 parts of A") {
		t.Errorf("the warnings are %q", result.Warnings)
	}
}

func beside(m *mesh.Mesh, x float64) *mesh.Mesh {
	return zoo.Moved(m, func(p r3.Vec) r3.Vec { return r3.Add(p, r3.Vec{X: x}) })
}

func TestSeparateBodiesPairWithTheirLike(t *testing.T) {
	t.Parallel()
	a := newPuppet(unmoved, creatures()[0].input, zoo.Ball(r3.Vec{X: 5}, 0.7, 2), beside(zoo.Torus(12, 6), -6))
	b := newPuppet(unmoved, zoo.Ball(r3.Vec{X: -5}, 1, 3), creatures()[1].input)
	result := consistentMatch(t, a.Shape, b.Shape, quick)
	for piece, want := range []int{1, 0, -1} {
		if got := a.usualPartner(piece, result.AToB, b); got != want {
			t.Errorf("body %d goes to %d, want %d", piece, got, want)
		}
	}
	if result.Verdict == VerdictGood || result.Measures.OverlapA > 0.7 || result.Measures.OverlapB < 1 || !warns(result, "No partner was found for 1 part of A") {
		t.Errorf("verdict %q, measures %+v, warnings %q", result.Verdict, result.Measures, result.Warnings)
	}
}

func TestAnyModelAgainstItselfIsTheIdentity(t *testing.T) {
	t.Parallel()
	bowl, _ := zoo.Cut(zoo.Creature(10, 0), func(p r3.Vec) bool { return p.Y > 0 })
	for name, m := range map[string]*mesh.Mesh{
		"pieces": adult().input, "twins": zoo.Join(zoo.Sphere(1), beside(zoo.Sphere(1), 5)), "open": bowl, "a sheet": zoo.OpenSheet(4),
	} {
		shuffled, renumbered := zoo.Shuffle(zoo.Moved(m, func(p r3.Vec) r3.Vec { return r3.Scale(7, p) }), 1)
		if name == "open" {
			shuffled = zoo.Turned(shuffled)
		}
		result := consistentMatch(t, mustPrepare(m), mustPrepare(shuffled), quick)
		for v, want := range renumbered {
			if forth, back := shuffled.NearestVertex(result.AToB[v]), m.NearestVertex(result.BToA[want]); forth != want || back != v {
				t.Fatalf("%s: vertex %d goes to %d, not %d, which comes back to %d", name, v, forth, want, back)
			}
		}
		if result.Verdict != VerdictGood || len(result.Warnings) > 0 {
			t.Errorf("%s: verdict %q, warnings %q", name, result.Verdict, result.Warnings)
		}
	}
}

func TestTheVerdictTellsLikeShapesFromUnlikeOnes(t *testing.T) {
	t.Parallel()
	if result := matchCreatures(t, Options{}); result.Verdict != VerdictGood {
		t.Errorf("two poses are %q: %s", result.Verdict, result.Reason)
	}
	if result := consistentMatch(t, creatures()[0], mustPrepare(zoo.Sphere(3)), quick); result.Verdict == VerdictGood || !warns(result, result.Reason) {
		t.Errorf("a creature and a ball are %q: %s", result.Verdict, result.Reason)
	}
}
