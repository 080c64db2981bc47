package refine

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Measures judge a map without ground truth. They leave out patches, and vertices that have no image.
type Measures struct {
	// Folded is the share of A's matched area whose image is turned over or collapsed.
	Folded float64
	// RoundTrip is the mean distance from a point of A to where it returns from B, over √area(A).
	RoundTrip float64
	// Stretch is the mean factor by which lengths grow or shrink, apart from a change of overall size.
	Stretch float64
	// ConfidenceA and ConfidenceB rate each vertex's image from 0 to 1.
	ConfidenceA, ConfidenceB []float32
}

// Measure judges a map between the surfaces of two shapes.
func Measure(ctx context.Context, a, b *shape.Shape, m shape.Map) (Measures, error) {
	pair, err := shape.FullPair(ctx, a, b)
	if err != nil {
		return Measures{}, err
	}
	forward, backward, err := shape.Both(ctx, forwardOf(pair, m), backwardOf(pair, m), func(d *direction) (Measures, error) {
		return d.measure(ctx)
	})
	forward.ConfidenceB = backward.ConfidenceA
	return forward, err
}

// direction is one half of a map, with the other half at hand.
type direction struct {
	from, to     *shape.Level
	images, back []mesh.SurfacePoint
}

func forwardOf(pair shape.Pair, m shape.Map) *direction {
	return &direction{from: pair.A, to: pair.B, images: m.AToB, back: m.BToA}
}

func backwardOf(pair shape.Pair, m shape.Map) *direction {
	return &direction{from: pair.B, to: pair.A, images: m.BToA, back: m.AToB}
}

// An image has half its confidence at this round trip, or at this stretch.
const (
	doubtfulRoundTrip = 0.02
	doubtfulStretch   = 2
	greatestStretch   = 10
)

func (d *direction) measure(ctx context.Context) (Measures, error) {
	trips, err := d.roundTrips(ctx)
	if err != nil {
		return Measures{}, err
	}
	measures := Measures{ConfidenceA: make([]float32, len(d.images))}
	var folded, stretch, roundTrip mean
	trust, scale := make([]mean, len(d.images)), d.scale()
	type rating struct{ area, factor, turned, trust float64 }
	ratings := make([]rating, len(d.from.Mesh.Faces))
	err = parallel.Ranges(ctx, len(ratings), 4*shape.VerticesPerTask, func(first, last int) {
		for f := first; f < last; f++ {
			if r := &ratings[f]; d.matched(f) {
				if r.area, r.factor = d.from.Mesh.FaceArea(f), d.stretch(f, scale); d.folded(f) {
					r.turned = 1
				}
				r.trust = (1 - r.turned) * halvedAt(math.Log(r.factor), math.Log(doubtfulStretch))
			}
		}
	})
	if err != nil {
		return Measures{}, err
	}
	for f, r := range ratings {
		folded.add(r.turned, r.area)
		stretch.add(r.factor, r.area)
		for _, v := range &d.from.Mesh.Faces[f] {
			trust[v].add(r.trust, r.area)
		}
	}
	for v, trip := range trips {
		if !math.IsInf(trip, 1) {
			roundTrip.add(trip, d.from.Areas[v])
			measures.ConfidenceA[v] = float32(trust[v].value() * halvedAt(trip, doubtfulRoundTrip))
		}
	}
	measures.Folded, measures.RoundTrip, measures.Stretch = folded.value(), roundTrip.value(), max(1, stretch.value())
	return measures, nil
}

func halvedAt(x, half float64) float64 { return 1 / (1 + x*x/(half*half)) }

// roundTrips returns how far each vertex lands from itself, and +Inf where it does not come back.
func (d *direction) roundTrips(ctx context.Context) ([]float64, error) {
	trips := make([]float64, len(d.images))
	return trips, parallel.Ranges(ctx, len(trips), shape.VerticesPerTask, func(first, last int) {
		for v := first; v < last; v++ {
			trips[v] = math.Inf(1)
			if home := d.to.Carry(d.images[v], d.back, d.from); home.Exists() {
				trips[v] = r3.Norm(r3.Sub(d.from.Mesh.Position(home), d.from.Mesh.Vertices[v]))
			}
		}
	})
}

func (d *direction) matched(face int) bool {
	f := d.from.Mesh.Faces[face]
	return d.from.Source.Hole[face] < 0 && d.images[f[0]].Exists() && d.images[f[1]].Exists() && d.images[f[2]].Exists()
}

// image returns the corners of a matched face on the other shape.
func (d *direction) image(face int) (a, b, c r3.Vec) {
	f, onto := &d.from.Mesh.Faces[face], d.to.Mesh
	return onto.Position(d.images[f[0]]), onto.Position(d.images[f[1]]), onto.Position(d.images[f[2]])
}

// imageNormal is twice as long as the image of a matched face is large.
func (d *direction) imageNormal(face int) r3.Vec {
	a, b, c := d.image(face)
	return r3.Cross(r3.Sub(b, a), r3.Sub(c, b))
}

// folded reports whether the image of a matched face looks inward or has no area.
func (d *direction) folded(face int) bool {
	var outward r3.Vec
	for _, v := range d.from.Mesh.Faces[face] {
		outward = r3.Add(outward, d.to.Mesh.Interpolate(d.to.Normals, d.images[v]))
	}
	return r3.Dot(d.imageNormal(face), outward) <= 0
}

// scale returns the factor by which the matched surface grows as a whole.
func (d *direction) scale() float64 {
	var growth mean
	for f := range d.from.Mesh.Faces {
		if area := d.from.Mesh.FaceArea(f); area > 0 && d.matched(f) {
			growth.add(math.Sqrt(r3.Norm2(d.imageNormal(f)))/(2*area), area)
		}
	}
	return math.Sqrt(growth.value())
}

// stretch returns the mean factor by which the edges of a matched face grow or shrink, beyond scale.
func (d *direction) stretch(face int, scale float64) float64 {
	a, b, c := d.from.Mesh.Corners(face)
	x, y, z := d.image(face)
	rest, image, sum := r3.Triangle{a, b, c}, r3.Triangle{x, y, z}, 0.0
	for k, next := range [3]int{1, 2, 0} {
		before, after := scale*scale*r3.Norm2(r3.Sub(rest[k], rest[next])), r3.Norm2(r3.Sub(image[k], image[next]))
		if factor := math.Sqrt(max(before/after, after/before)); factor < greatestStretch {
			sum += factor
		} else {
			sum += greatestStretch
		}
	}
	return sum / 3
}

// mean is a weighted mean, and zero while it is empty.
type mean struct{ sum, weight float64 }

func (m *mean) add(value, weight float64) { m.sum, m.weight = m.sum+weight*value, m.weight+weight }

func (m *mean) value() float64 {
	if m.weight == 0 {
		return 0
	}
	return m.sum / m.weight
}
