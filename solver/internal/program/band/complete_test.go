package band

import (
	"slices"
	"testing"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

func TestCompleteMatchesThePatchToWhatIsMissing(t *testing.T) {
	bowl, ball := shapetest.BowlAndBall(t)
	pair := shapetest.Must(shape.ResampledPair(t.Context(), bowl, ball, 600))
	below := func(from, to *shape.Level) (images []mesh.SurfacePoint) {
		locator := mesh.NewLocator(to.Source.Mesh)
		for _, p := range from.Source.Mesh.Vertices {
			if images = append(images, mesh.Nowhere()); p.Z < 0.45 {
				images[len(images)-1] = locator.Nearest(p, nil)
			}
		}
		return images
	}
	m := shapetest.Must(Complete(t.Context(), pair, shape.Map{AToB: below(pair.A, pair.B), BToA: below(pair.B, pair.A)}))
	pairs := AroundCompleted(pair, m)
	for v, image := range m.AToB {
		a, b := pair.A.Source.Mesh, pair.B.Source.Mesh
		if !image.Exists() || vec.Distance(b.Position(image), a.Vertices[v]) > 0.35 || vec.Distance(a.Position(m.BToA[pair.B.Heaviest(image)]), a.Vertices[v]) > 0.35 {
			t.Fatalf("vertex %d at %v goes to %v", v, a.Vertices[v], image)
		}
		if !slices.Contains(pairs[v], int32(pair.B.Heaviest(image))) {
			t.Fatalf("the band lacks the image of vertex %d", v)
		}
	}
}
