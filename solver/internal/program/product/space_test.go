package product

import (
	"maps"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

type corners [3][2]int32

// canonical turns a product triangle so that its least corner comes first.
func canonical(a, b [3]int32) corners {
	var best corners
	for turn := range 3 {
		var c corners
		for k := range 3 {
			c[k] = [2]int32{a[(k+turn)%3], b[(k+turn)%3]}
		}
		if turn == 0 || slices.Compare(c[0][:], best[0][:]) < 0 {
			best = c
		}
	}
	return best
}

// triples sorts every triple of vertices by the paper's definition: true for a face, false for an edge or vertex.
func triples(m *mesh.Mesh) map[[3]int32]bool {
	found := map[[3]int32]bool{}
	for _, f := range m.Faces {
		for i := range 27 {
			k := [3]int{i % 3, i / 3 % 3, i / 9}
			isFace := k[1] == (k[0]+1)%3 && k[2] == (k[1]+1)%3
			if isFace || k[0] == k[1] || k[1] == k[2] || k[0] == k[2] {
				found[[3]int32{int32(f[k[0]]), int32(f[k[1]]), int32(f[k[2]])}] = isFace
			}
		}
	}
	return found
}

func byDefinition(a, b *mesh.Mesh, band Band) map[corners]int {
	all, onB := map[corners]int{}, triples(b)
	for x, faceA := range triples(a) {
		for y, faceB := range onB {
			inBand := band == nil || slices.Contains(band[x[0]], y[0]) && slices.Contains(band[x[1]], y[1]) && slices.Contains(band[x[2]], y[2])
			if inBand && (faceA || faceB) {
				all[canonical(x, y)] = 1
			}
		}
	}
	return all
}

func randomBand(t *rapid.T, a, b *mesh.Mesh) Band {
	if rapid.Bool().Draw(t, "dense") {
		return nil
	}
	band := make(Band, len(a.Vertices))
	for v := range band {
		band[v] = rapid.SliceOfN(rapid.Int32Range(0, int32(len(b.Vertices)-1)), 0, 12).Draw(t, "partners")
	}
	band.Tidy()
	return band
}

func fingerprint(t Triangle) float32 {
	return float32(t.A[0] + 3*t.A[1] + 7*t.A[2] + 11*t.B[0] + 13*t.B[1] + 17*t.B[2])
}

func randomSpace(t *rapid.T) (*Space, Band) {
	meshes := rapid.SampledFrom([]*mesh.Mesh{zoo.Tetrahedron(), zoo.Octahedron(), zoo.Torus(3, 3)})
	a, _ := zoo.Shuffle(meshes.Draw(t, "a"), rapid.Uint64().Draw(t, "seed"))
	b := meshes.Draw(t, "b")
	band := randomBand(t, a, b)
	space, err := NewSpace(t.Context(), a, b, band, fingerprint)
	if err != nil {
		t.Fatal(err)
	}
	return space, band
}

func TestSpaceHoldsEachProductTriangleOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		space, band := randomSpace(t)
		got := map[corners]int{}
		for v := range int32(len(space.Cost)) {
			triangle := space.Triangle(v)
			got[canonical(triangle.A, triangle.B)]++
			if space.Cost[v] != fingerprint(triangle) {
				t.Fatalf("variable %d has the cost of another triangle", v)
			}
		}
		if want := byDefinition(space.A.Mesh, space.B.Mesh, band); !maps.Equal(want, got) {
			t.Fatal(cmp.Diff(want, got))
		}
	})
}

func TestTermsAreProductEdgesAndFaces(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		space, _ := randomSpace(t)
		edgeOf, termOf := map[Term][4]int32{}, map[[4]int32]Term{}
		record := func(term Term, edge [4]int32) {
			if known, ok := edgeOf[term]; ok && known != edge {
				t.Fatalf("term %d stands for %v and %v", term, known, edge)
			}
			if known, ok := termOf[edge]; ok && known != term {
				t.Fatalf("edge %v has terms %d and %d", edge, known, term)
			}
			edgeOf[term], termOf[edge] = edge, term
		}
		for v, terms := range space.AllTerms() {
			p := space.Triangle(int32(v))
			for k, next := range [3]int{1, 2, 0} {
				if row := terms[k].Row(); row <= space.Demands || row >= space.Rows {
					t.Fatalf("row %d is not a boundary row", row)
				}
				record(terms[k], [4]int32{p.A[k], p.B[k], p.A[next], p.B[next]})
				record(terms[k].Opposite(), [4]int32{p.A[next], p.B[next], p.A[k], p.B[k]})
			}
			if terms[SlotFaceA] != demandOf(space.A.Mesh, p.A, 0) || terms[SlotFaceB] != demandOf(space.B.Mesh, p.B, len(space.A.Mesh.Faces)) {
				t.Fatalf("%v has the demands %v", p, terms[EdgeSlots:])
			}
		}
	})
}

func demandOf(m *mesh.Mesh, vertices [3]int32, offset int) Term {
	for f, face := range m.Faces {
		for k := range 3 {
			if vertices == [3]int32{int32(face[k]), int32(face[(k+1)%3]), int32(face[(k+2)%3])} {
				return Plus(offset + f + 1)
			}
		}
	}
	return None
}

func TestEachWithinMatchesAFilter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		space, _ := randomSpace(t)
		subset := func(m *mesh.Mesh) []bool {
			in := make([]bool, len(m.Vertices))
			for v := range in {
				in[v] = rapid.IntRange(0, 3).Draw(t, "in") < 3
			}
			return in
		}
		inA, inB := subset(space.A.Mesh), subset(space.B.Mesh)
		var want []int32
		for v := range int32(len(space.Cost)) {
			p := space.Triangle(v)
			if p.FaceA != 1 && inA[p.A[0]] && inA[p.A[1]] && inA[p.A[2]] && inB[p.B[0]] && inB[p.B[1]] && inB[p.B[2]] {
				want = append(want, v)
			}
		}
		var vertices []int32
		for v, in := range slices.Concat(inA, inB) {
			if in {
				vertices = append(vertices, int32(v))
			}
		}
		all := space.AllTerms()
		got := space.Within(t.Context(), vertices, func(face int32) bool { return face == 1 }, func(v int32, terms *Terms) bool {
			return *terms == all[v] && *space.TermsOf(v, new(Terms)) == all[v]
		})
		if !slices.Equal(want, got) {
			t.Fatalf("visited %v, want %v", got, want)
		}
	})
}

func TestSizeAndMean(t *testing.T) {
	if got := DenseVariables(100, 100); got != 220_400 {
		t.Errorf("100 faces have %d variables, want 220400", got)
	}
	a, b := zoo.Sphere(0), zoo.Octahedron()
	space, err := NewSpace(t.Context(), a, b, nil, fingerprint)
	if err != nil {
		t.Fatal(err)
	}
	if want := DenseVariables(20, 8); len(space.Cost) != want {
		t.Errorf("the space has %d variables, want %d", len(space.Cost), want)
	}
	sum := 0.0
	for _, cost := range space.Cost {
		sum += float64(cost)
	}
	mean, err := Mean(t.Context(), a, b, func(p Triangle) float64 { return float64(fingerprint(p)) })
	if want := sum / float64(len(space.Cost)); err != nil || mean != want {
		t.Errorf("the mean is %v, %v, want %v", mean, err, want)
	}
}
