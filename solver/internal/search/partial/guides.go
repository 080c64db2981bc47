package partial

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// A guide is a function on the vertices that the user's hints say should agree at matched points.
const mostGuides = 9

func pinPoints(pins []shape.Pin, side int) []mesh.SurfacePoint {
	points := make([]mesh.SurfacePoint, len(pins))
	for i, pin := range pins {
		points[i] = [2]mesh.SurfacePoint{pin.A, pin.B}[side]
	}
	return points
}

// addLandmarks adds the distance from each paired hole and from the first pins as guides.
// Their logarithm makes them firm near the landmark and lenient far from it, where cuts and poses change distances.
func (s *scan) addLandmarks(ctx context.Context, holes []int) error {
	var landmarks []mesh.SurfacePoint
	for _, hole := range holes {
		landmarks = append(landmarks, s.level.Source.OnLevel(s.level.Shape.Surface.HoleCentre(hole)))
	}
	for _, pin := range s.pins {
		landmarks = append(landmarks, s.level.Source.OnLevel(pin))
	}
	for _, landmark := range landmarks[:min(len(landmarks), mostGuides)] {
		geodesics, err := s.level.Geodesics(ctx)
		if err != nil {
			return err
		}
		guide := make([]float64, len(s.inland))
		for v, d := range geodesics.From(landmark) {
			const near = 0.08
			guide[v] = math.Log(near + s.size*float64(d))
		}
		s.guides = append(s.guides, guide)
	}
	return nil
}

// addFeatures adds the user's features as a few guides, by a random projection that keeps their distances roughly.
func (both scans) addFeatures(featuresA, featuresB [][]float32) {
	if featuresA == nil {
		return
	}
	const projections, spread = 6, 0.5
	random := rand.New(rand.NewPCG(1, 1))
	for range projections {
		direction := make([]float64, len(featuresA[0]))
		for k := range direction {
			direction[k] = random.NormFloat64()
		}
		onA, onB := both[0].project(featuresA, direction), both[1].project(featuresB, direction)
		mean, deviation := stat.MeanStdDev(onA, nil)
		if deviation == 0 {
			continue
		}
		for i, guide := range [2][]float64{onA, onB} {
			for v := range guide {
				guide[v] = spread * (guide[v] - mean) / deviation
			}
			both[i].guides = append(both[i].guides, guide)
		}
	}
}

func (s *scan) project(features [][]float32, direction []float64) []float64 {
	values := make([]float64, len(s.inland))
	for v, p := range s.level.Source.ToSurface {
		for k, feature := range features[s.level.Shape.Surface.Mesh.NearestVertex(p)] {
			values[v] += direction[k] * float64(feature)
		}
	}
	return values
}

// guideMisfit compares the guides at vertex v of one piece and vertex u of another.
func guideMisfit(p *piece, v int, q *piece, u int) (mean float64) {
	const most = 0.2
	for k, guide := range p.guides {
		mean += min(most, square(guide[v]-q.guides[k][u])) / float64(len(p.guides))
	}
	return mean
}
