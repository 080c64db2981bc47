package atlas

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/surface"
	"meshmatch/render/internal/texel"
	"meshmatch/solver/mesh"
)

func torus(n int) *mesh.Mesh {
	m := &mesh.Mesh{}
	for i := range n * n {
		u, v := 2*math.Pi*float64(i%n)/float64(n), 2*math.Pi*float64(i/n)/float64(n)
		m.Vertices = append(m.Vertices, r3.Vec{X: (2 + math.Cos(v)) * math.Cos(u), Y: (2 + math.Cos(v)) * math.Sin(u), Z: math.Sin(v)})
		right := i - i%n + (i+1)%n
		m.Faces = append(m.Faces, [3]int{i, right, (right + n) % (n * n)}, [3]int{i, (right + n) % (n * n), (i + n) % (n * n)})
	}
	return m
}

func confetti(n int) *mesh.Mesh {
	m := &mesh.Mesh{}
	for i := range n {
		z, size := float64(i), 1+float64(i%7)
		m.Vertices = append(m.Vertices, r3.Vec{Z: z}, r3.Vec{X: size, Z: z}, r3.Vec{Y: 3, Z: z})
		m.Faces = append(m.Faces, [3]int{3 * i, 3*i + 1, 3*i + 2})
	}
	return m
}

func TestChartsArePackedTightlyAndApart(t *testing.T) {
	const size = 1024
	for _, c := range []struct {
		mesh      *mesh.Mesh
		leastFill float64
	}{{torus(40), 0.6}, {confetti(1), 0.15}, {confetti(700), 0.35}} {
		s, err := surface.New(t.Context(), c.mesh)
		if err != nil {
			t.Fatal(err)
		}
		uvs, faceUVs, err := Build(t.Context(), s, nil, size, 0)
		if err != nil {
			t.Fatal(err)
		}
		if low, high := texel.Bounds(uvs); min(low.X, low.Y) <= 0 || max(high.X, high.Y) >= 1 {
			t.Fatalf("the UVs reach from %v to %v", low, high)
		}
		charts, owners, fill := chartNumbers(len(uvs), faceUVs), map[[2]int]int{}, 0.0
		for _, corners := range faceUVs {
			triangle := texel.Tiles([3]r2.Vec{uvs[corners[0]], uvs[corners[1]], uvs[corners[2]]}, size)[0]
			fill -= triangle.Area() / (size * size)
			for y, endRow := triangle.Rows(texel.Margin, size); y < endRow; y++ {
				for x, end := triangle.Span(y, texel.Margin, size); x < end; x++ {
					if owner, taken := owners[[2]int{x, y}]; taken && owner != charts[corners[0]] {
						t.Fatalf("two charts need texel %d, %d", x, y)
					}
					owners[[2]int{x, y}] = charts[corners[0]]
				}
			}
		}
		if fill < c.leastFill {
			t.Errorf("%d faces fill %.2f of the square", len(faceUVs), fill)
		}
	}
}

// chartNumbers gives each UV the lowest number among those that faces connect it to.
func chartNumbers(count int, faceUVs [][3]int) []int {
	numbers := make([]int, count)
	for i := range numbers {
		numbers[i] = i
	}
	for changed := true; changed; {
		changed = false
		for _, c := range faceUVs {
			lowest := min(numbers[c[0]], numbers[c[1]], numbers[c[2]])
			changed = changed || max(numbers[c[0]], numbers[c[1]], numbers[c[2]]) > lowest
			numbers[c[0]], numbers[c[1]], numbers[c[2]] = lowest, lowest, lowest
		}
	}
	return numbers
}
