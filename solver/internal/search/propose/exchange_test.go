package propose

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/internal/zoo"
)

// A blob with a short thick head, and two legs that are mirror images in X.
func TestTwinLimbsAreFoundAndExchanged(t *testing.T) {
	m := zoo.Moved(zoo.Sphere(4), func(p r3.Vec) r3.Vec {
		bump := func(towards r3.Vec, sharpness float64) float64 { return math.Exp(sharpness * (r3.Cos(p, towards) - 1)) }
		return r3.Scale(1+2*bump(r3.Vec{Y: 1}, 6)+4*bump(r3.Vec{X: 1, Y: -1}, 40)+4*bump(r3.Vec{X: -1, Y: -1}, 40), p)
	})
	ctx, figure := t.Context(), shapetest.New(t, m)
	s := &Scene{A: figure, B: figure, Given: fit.Given{Effort: shape.Draft}}
	pieces := shapetest.Must(s.wholePieces(ctx))
	l := pieces[0].Level
	found := shapetest.Must(findExtremities(ctx, l))
	if len(found.tips) != 3 || len(found.twins) != 1 {
		t.Fatalf("%d tips and %d twins, want 3 and 1", len(found.tips), len(found.twins))
	}
	identity := fit.FromMap(pieces, shape.Map{AToB: l.Points, BToA: l.Points})
	s.Found = []answer.Answer{answer.Of(identity, answer.Origin{})}
	exchanged := shapetest.Must(shapetest.Must(ByExchange(ctx, s))[0].Start(ctx))
	if err := exchanged.Run(ctx, Trial(false), nil); err != nil {
		t.Fatal(err)
	}
	for _, tip := range found.tips {
		p, image := l.Mesh.Vertices[tip], l.Mesh.Position(exchanged.Map().AToB[tip])
		if want := (r3.Vec{X: -p.X, Y: p.Y, Z: p.Z}); r3.Norm(r3.Sub(image, want)) > 0.1 {
			t.Errorf("the tip at %v went to %v, want %v", p, image, want)
		}
	}
}
