package texel

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

const (
	// Uncovered is the owner of a texel that no triangle is near.
	Uncovered = -1
	// Margin is how far beyond its edges a triangle covers texels: all that bilinear filtering reads.
	Margin = 1.5
)

// Triangle is a triangle in texels, with y running down. The centre of the first texel is at (0.5, 0.5).
type Triangle [3]r2.Vec

// Area returns the signed area.
func (t *Triangle) Area() float64 { return r2.Cross(r2.Sub(t[1], t[0]), r2.Sub(t[2], t[0])) / 2 }

// Tiles returns the copies of a UV triangle that fall on a square texture, which repeats.
func Tiles(uvs [3]r2.Vec, size int) (copies []Triangle) {
	const onBorder = 1e-6
	low, high := Bounds(uvs[:])
	for v := math.Floor(low.Y + onBorder); v < high.Y-onBorder; v++ {
		for u := math.Floor(low.X + onBorder); u < high.X-onBorder; u++ {
			var t Triangle
			for k, uv := range uvs {
				t[k] = r2.Scale(float64(size), r2.Vec{X: uv.X - u, Y: 1 - uv.Y + v})
			}
			copies = append(copies, t)
		}
	}
	return copies
}

// Bounds returns the corners of the box around some points.
func Bounds(points []r2.Vec) (low, high r2.Vec) {
	low, high = points[0], points[0]
	for _, p := range points[1:] {
		low, high = r2.Vec{X: min(low.X, p.X), Y: min(low.Y, p.Y)}, r2.Vec{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	return low, high
}

// Rows returns the range of rows whose centres may lie within margin of the triangle.
func (t *Triangle) Rows(margin float64, size int) (first, end int) {
	return centresWithin(min(t[0].Y, t[1].Y, t[2].Y)-margin, max(t[0].Y, t[1].Y, t[2].Y)+margin, size)
}

// Span returns the range of texels in a row whose centres may lie within margin of the triangle.
// With no margin it is exact.
func (t *Triangle) Span(row int, margin float64, size int) (first, end int) {
	low, high := t.Extent(float64(row)+0.5-margin, float64(row)+0.5+margin)
	return centresWithin(low-margin, high+margin, size)
}

// Extent returns the least and the greatest x of the triangle between two heights. If it is not there, low is above high.
func (t *Triangle) Extent(top, bottom float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for k, a := range t {
		b := t[(k+1)%3]
		if a.Y > b.Y {
			a, b = b, a
		}
		if a.Y > bottom || b.Y < top {
			continue
		}
		from, to := a.X, b.X
		if a.Y < top {
			from = a.X + (top-a.Y)*(b.X-a.X)/(b.Y-a.Y)
		}
		if b.Y > bottom {
			to = a.X + (bottom-a.Y)*(b.X-a.X)/(b.Y-a.Y)
		}
		low, high = min(low, from, to), max(high, from, to)
	}
	return low, high
}

// centresWithin returns the range of texels whose centres lie from low up to, but not at, high.
func centresWithin(low, high float64, size int) (first, end int) {
	if !(low <= high) {
		return 0, 0
	}
	held := func(x float64) int { return int(math.Ceil(min(max(x-0.5, 0), float64(size)))) }
	return held(low), held(high)
}

// Closest returns the barycentric weights of the point on the outline that is closest to p, and its squared distance.
func (t *Triangle) Closest(p r2.Vec) (weights [3]float64, squared float64) {
	squared = math.Inf(1)
	for k, a := range t {
		edge, offset, along := r2.Sub(t[(k+1)%3], a), r2.Sub(p, a), 0.0
		if dot, length := r2.Dot(edge, offset), r2.Norm2(edge); dot >= length {
			along = 1
		} else if dot > 0 {
			along = dot / length
		}
		if d := r2.Norm2(r2.Sub(offset, r2.Scale(along, edge))); d < squared {
			weights, squared = [3]float64{}, d
			weights[k], weights[(k+1)%3] = 1-along, along
		}
	}
	return weights, squared
}

// Band finds the triangle that owns each texel in some rows of a square: the one that holds its
// centre, or else the nearest within Margin.
type Band struct {
	size, first, end int
	owners           []int32
	distances        []float32 // squared, or minus the rank of an owner that holds the centre
}

// Reset clears the band and moves it to the rows from first up to end.
func (b *Band) Reset(size, first, end int) {
	b.size, b.first, b.end = size, first, end
	b.owners, b.distances = b.owners[:0], b.distances[:0]
	for range size * (end - first) {
		b.owners, b.distances = append(b.owners, Uncovered), append(b.distances, Margin*Margin)
	}
}

// Add lets a triangle claim texels. Where triangles overlap, the first of the highest rank wins. Ranks start at 1.
func (b *Band) Add(t *Triangle, owner int32, rank int) {
	firstRow, endRow := t.Rows(Margin, b.size)
	for y := max(firstRow, b.first); y < min(endRow, b.end); y++ {
		owners, distances := b.Row(y), b.distances[(y-b.first)*b.size:]
		first, end := t.Span(y, Margin, b.size)
		firstInside, endInside := t.Span(y, 0, b.size)
		for x := first; x < end; x++ {
			distance := float32(-rank)
			if x < firstInside || x >= endInside {
				if distances[x] <= 0 {
					continue
				}
				_, squared := t.Closest(r2.Vec{X: float64(x) + 0.5, Y: float64(y) + 0.5})
				distance = float32(squared)
			}
			if distance < distances[x] {
				owners[x], distances[x] = owner, distance
			}
		}
	}
}

// Row returns the owners of a row's texels.
func (b *Band) Row(y int) []int32 { return b.owners[(y-b.first)*b.size:][:b.size] }
