package proof

import (
	"math"
	"slices"
	"strings"
	"testing"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// starred is an octahedron whose first face is cut in three at its last point.
func starred() (triangles [][3]int, l Layout) {
	m := zoo.Octahedron()
	l = Layout{Faces: m.Faces, Points: append(m.VertexPoints(), mesh.SurfacePoint{Weights: [3]float64{0.25, 0.25, 0.5}})}
	for k, v := range m.Faces[0] {
		triangles, l.Hosts = append(triangles, [3]int{v, m.Faces[0][(k+1)%3], len(m.Vertices)}), append(l.Hosts, 0)
	}
	for f := 1; f < len(m.Faces); f++ {
		triangles, l.Hosts = append(triangles, m.Faces[f]), append(l.Hosts, f)
	}
	return triangles, l
}

func TestEachKindOfFaultIsFound(t *testing.T) {
	const star = 6
	for _, c := range []struct {
		name, want string
		spoil      func(triangles *[][3]int, a, b *Layout)
	}{
		{"none", "", func(*[][3]int, *Layout, *Layout) {}},
		{"a hair from an edge", "", func(_ *[][3]int, _, b *Layout) { b.Points[star].Weights = [3]float64{0.5, 0.5, 1e-305} }},
		{"on an edge", "has no area", func(_ *[][3]int, _, b *Layout) { b.Points[star].Weights = [3]float64{0.5, 0.5, 0} }},
		{"past an edge", "does not lie in", func(_ *[][3]int, _, b *Layout) { b.Points[star].Weights = [3]float64{0.6, 0.5, -0.1} }},
		{"not a number", "does not lie in", func(_ *[][3]int, a, _ *Layout) { a.Points[star].Weights[0] = math.NaN() }},
		{"in another face", "does not lie in", func(_ *[][3]int, a, _ *Layout) { a.Points[star].Face = 1 }},
		{"a hole", "do not close", func(t *[][3]int, a, b *Layout) { *t, a.Hosts, b.Hosts = (*t)[1:], a.Hosts[1:], b.Hosts[1:] }},
		{"mirrored", "turned over", func(t *[][3]int, _, _ *Layout) {
			for i := range *t {
				slices.Reverse((*t)[i][:])
			}
		}},
		{"a face left bare", "covered 0 times", func(_ *[][3]int, _, b *Layout) { b.Faces = append(b.Faces, [3]int{7, 8, 9}) }},
		{"two sheets", "covered 2 times", func(t *[][3]int, a, b *Layout) {
			for _, f := range *t {
				*t = append(*t, [3]int{f[0] + star + 1, f[1] + star + 1, f[2] + star + 1})
			}
			for _, l := range []*Layout{a, b} {
				l.Points, l.Hosts = slices.Repeat(l.Points, 2), slices.Repeat(l.Hosts, 2)
			}
		}},
	} {
		triangles, a := starred()
		_, b := starred()
		c.spoil(&triangles, &a, &b)
		if err := Check(t.Context(), triangles, a, b); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.name, err, c.want)
		}
	}
}

func TestSignsAreExactBelowRounding(t *testing.T) {
	const hair = 0x1p-54
	for _, offset := range []float64{-hair, 0, hair} {
		rows := [3][3]float64{{0.125, 0.5, 0.375}, {0.375, 0.5, 0.125}, {0.25, 0.5, 0.25 + offset}}
		if _, positive := determinant(&rows); positive != (offset < 0) {
			t.Errorf("a corner %v off the line counts as positive: %v", offset, positive)
		}
	}
}
