package assets

import (
	"bytes"
	"image/png"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

func TestEveryExampleInOnePieceIsACleanSurfaceOfGenusZero(t *testing.T) {
	for _, options := range []Options{{}, {Partial: true}, {Triangles: 1}, {Triangles: 1500}, {Triangles: 1500, Partial: true}} {
		options.OnePiece = true
		holes, repairs := 0, 0
		if options.Partial {
			holes, repairs = 2, 1 // closing them
		}
		for side, m := range Generate(options).Models {
			shape, err := solver.Prepare(t.Context(), m.Mesh, solver.Marks{})
			if err != nil || m.Validate() != nil {
				t.Fatalf("%+v, model %d: %v, %v", options, side, err, m.Validate())
			}
			if info := shape.Info(); info.Genus != 0 || len(info.Parts) != 1 || len(info.Holes) != holes || len(info.Repairs) != repairs {
				t.Errorf("%+v, model %d: genus %d, %d parts, %d holes, repairs %v", options, side, info.Genus, len(info.Parts), len(info.Holes), info.Repairs)
			}
		}
	}
}

func TestTheExampleIsInSixNamedClosedPiecesThatPairUp(t *testing.T) {
	names := []string{"Body", "Hat", "Boot_Left", "Boot_Right", "Eye_Left", "Eye_Right"}
	for _, options := range []Options{{}, {Triangles: 1}, {Triangles: 1500}, {Triangles: 3000}} {
		pair := Generate(options)
		var points [2][]mesh.SurfacePoint
		for side, m := range pair.Models {
			shape, err := solver.Prepare(t.Context(), m.Mesh, solver.Marks{OnlyPart: true})
			if err != nil || m.Validate() != nil {
				t.Fatalf("%+v, model %d: %v, %v", options, side, err, m.Validate())
			}
			// Each closed surface of genus zero has an Euler characteristic of 2.
			parts, characteristic := len(shape.Info().Parts), len(m.Vertices)-len(m.Faces)/2
			if !slices.Equal(m.Groups, names) || parts != len(names) || characteristic != 2*parts {
				t.Errorf("%+v, model %d: %d parts of characteristic %d, named %q", options, side, parts, characteristic, m.Groups)
			}
			points[side] = m.VertexPoints()
		}
		pieceOf := func(side, vertex int) int { return pair.Models[side].FaceGroups[points[side][vertex].Face] }
		if slices.ContainsFunc(pair.Truth, func(known [2]int) bool { return pieceOf(0, known[0]) != pieceOf(1, known[1]) }) {
			t.Errorf("%+v: the truth pairs different pieces", options)
		}
		for v, p := range pair.Models[0].Vertices {
			if onBody := pieceOf(0, v) == 0; onBody && (p.Y < 0.1 && !pair.Covered[v] || p.Y > 0.2 && p.Y < 0.7 && pair.Covered[v]) {
				t.Fatalf("%+v: the boots must cover the feet, and nothing the trunk, but at %v covered is %v", options, p, pair.Covered[v])
			}
		}
	}
}

func TestTheTruthKeepsNeighboursTogether(t *testing.T) {
	pair := Generate(Options{Triangles: 3000, Partial: true})
	a, b := pair.Models[0], pair.Models[1]
	edge := math.Sqrt(2 * b.Area() / float64(len(b.Faces)))
	for _, face := range a.Faces {
		if u, v := pair.Truth[face[0]][1], pair.Truth[face[1]][1]; u >= 0 && v >= 0 && r3.Norm(r3.Sub(b.Vertices[u], b.Vertices[v])) > 4*edge {
			t.Errorf("the neighbours %v and %v land on %v and %v", a.Vertices[face[0]], a.Vertices[face[1]], b.Vertices[u], b.Vertices[v])
		}
	}
	shared := slices.DeleteFunc(slices.Clone(pair.Truth), func(partners [2]int) bool { return partners[1] < 0 })
	if share := float64(len(shared)) / float64(len(a.Vertices)); share < 0.7 || share > 0.9 {
		t.Errorf("%.2f of the first model is in the second", share)
	}
}

func TestTheUVsLieInTheTextureAndAreNotMirrored(t *testing.T) {
	m := Example()[0]
	mirrored := 0
	for face := range m.Faces {
		uvs, ok := m.CornerUVs(face)
		if !ok || slices.ContainsFunc(uvs[:], func(uv r2.Vec) bool { return min(uv.X, uv.Y) <= 0 || max(uv.X, uv.Y) >= 1 }) {
			t.Fatalf("triangle %d has the UVs %v", face, uvs)
		}
		if r2.Cross(r2.Sub(uvs[1], uvs[0]), r2.Sub(uvs[2], uvs[0])) <= 0 {
			mirrored++
		}
	}
	if mirrored > 0 || len(m.Images()) != 1 {
		t.Errorf("%d mirrored triangles and %d images", mirrored, len(m.Images()))
	}
}

func TestTheIconHasTheSizeThatPackagesDeclare(t *testing.T) {
	if config, err := png.DecodeConfig(bytes.NewReader(Icon)); err != nil || config.Width != 256 || config.Height != 256 {
		t.Errorf("got %+v, %v", config, err)
	}
}
