package verify

import (
	"slices"
	"strings"
	"testing"
)

var tetrahedron = [][3]int{{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {0, 2, 3}}

func mapped(image [4]int) []Triangle {
	var triangles []Triangle
	for _, f := range tetrahedron {
		triangles = append(triangles, Triangle{A: f, B: [3]int{image[f[0]], image[f[1]], image[f[2]]}})
	}
	return triangles
}

func TestCheck(t *testing.T) {
	identity := mapped([4]int{0, 1, 2, 3})
	collapsed := mapped([4]int{0, 0, 0, 0})
	for _, f := range tetrahedron {
		collapsed = append(collapsed, Triangle{B: f})
	}
	twisted := slices.Clone(identity)
	twisted[0].B = [3]int{1, 2, 0}
	for _, test := range []struct {
		name      string
		triangles []Triangle
		want      string
	}{
		{"identity", identity, ""},
		{"rotation", mapped([4]int{1, 2, 0, 3}), ""},
		{"each shape collapsed to a vertex", collapsed, ""},
		{"reflection", mapped([4]int{1, 0, 2, 3}), "on B, product triangle 0 lies on [1 0 2], which is no face or is turned over"},
		{"missing triangle", identity[1:], "on A, face 0 is covered 0 times"},
		{"repeated triangle", append(slices.Clone(identity), identity[2]), "on A, face 2 is covered 2 times"},
		{"B left uncovered", collapsed[:4], "on B, face 0 is covered 0 times"},
		{"torn", twisted, "has no neighbour"},
		{"degenerate on both sides", append(slices.Clone(identity), Triangle{A: [3]int{0, 0, 1}, B: [3]int{0, 1, 1}}), "covers no face"},
		{"not an edge", append(slices.Clone(identity), Triangle{A: [3]int{0, 0, 9}, B: tetrahedron[0]}), "no edge or vertex"},
	} {
		err := Check(tetrahedron, tetrahedron, test.triangles)
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", test.name, err, test.want)
		}
	}
}
