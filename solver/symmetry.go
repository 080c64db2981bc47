package solver

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/mesh"
)

// symmetry takes each point of a model to its twin on the other side: across a plane, or, in a pose, through a map.
type symmetry struct {
	model   *mesh.Mesh
	locator *mesh.Locator
	// size is the root of the area that takes part in a match.
	size   float64
	usable []bool
	// onPlane and normal hold unless there are twins, one for each vertex.
	onPlane, normal r3.Vec
	twins           []mesh.SurfacePoint
}

// findSymmetry returns nil for a model that has none.
func (s *Shape) findSymmetry(ctx context.Context) (*symmetry, error) {
	return s.symmetry.Get(ctx, func() (*symmetry, error) {
		found := &symmetry{model: s.input, locator: mesh.NewLocator(s.input), usable: make([]bool, len(s.input.Faces))}
		_, faces := s.assembly.UsableFaces()
		for _, f := range faces {
			found.usable[f], found.size = true, found.size+s.input.FaceArea(f)
		}
		found.size = math.Sqrt(found.size)
		// Short of the whole, the rest may be an arm in a pose, or a sword that only one side has.
		const whole, most = 0.99, 0.85
		share := found.findPlane(faces)
		if share >= whole {
			return found, nil
		}
		matched, err := found.findTwins(ctx, s)
		if !matched {
			found.twins = nil
		}
		if err != nil || !matched && share < most {
			return nil, err
		}
		return found, nil
	})
}

// findPlane tries the planes in which models are built. It returns the share of the area that the best one mirrors.
func (y *symmetry) findPlane(faces []int) float64 {
	const samples, tolerance = 400, 0.002
	var points []mesh.SurfacePoint
	area := 0.0
	for _, f := range faces {
		for area += y.model.FaceArea(f); float64(len(points)) < samples*area/(y.size*y.size); {
			points = append(points, prepare.MiddleOf(f))
		}
	}
	spread, axes := rigid.SpreadOf(y.model, faces), rigid.Identity()
	best, most := *y, 0.0
	for _, y.normal = range slices.Concat(axes[:], spread.Axes[:]) {
		for _, y.onPlane = range []r3.Vec{{}, y.model.Bounds().Center(), spread.Centre} {
			count := 0.0
			for _, p := range points {
				if _, gap := y.reflect(p); gap < tolerance*y.size {
					count++
				}
			}
			if count > most {
				best, most = *y, count
			}
		}
	}
	*y = best
	return most / float64(len(points))
}

// reflect returns the point nearest to the mirror image of another, and how far from that it lies.
func (y *symmetry) reflect(p mesh.SurfacePoint) (mesh.SurfacePoint, float64) {
	place := y.model.Position(p)
	return y.nearest(r3.Sub(place, r3.Scale(2*r3.Dot(r3.Sub(place, y.onPlane), y.normal), y.normal)))
}

func (y *symmetry) nearest(place r3.Vec) (mesh.SurfacePoint, float64) {
	p := y.locator.Nearest(place, func(f int) bool { return y.usable[f] })
	return p, r3.Norm(r3.Sub(y.model.Position(p), place))
}

// findTwins matches the model with its mirror image. A match cannot mirror, so it has to take left to right.
func (y *symmetry) findTwins(ctx context.Context, s *Shape) (found bool, err error) {
	const fewFaces, mostStretch, leastOverlap, mostAstray = 100, 1.2, 0.6, 0.03
	image := &mesh.Mesh{Vertices: slices.Clone(s.input.Vertices), Faces: slices.Clone(s.input.Faces)}
	for v := range image.Vertices {
		image.Vertices[v].X *= -1
	}
	for f, face := range image.Faces {
		image.Faces[f] = [3]int{face[0], face[2], face[1]}
	}
	mirrored, err := Prepare(ctx, image, s.marks)
	if err != nil {
		return false, err
	}
	r, err := MatchShapes(ctx, s, mirrored, Options{Faces: fewFaces, Scale: ScaleSame})
	if err != nil {
		return false, err
	}
	y.twins = r.AToB
	for v, p := range y.twins {
		y.twins[v].Weights = [3]float64{p.Weights[0], p.Weights[2], p.Weights[1]}
	}
	astray, total := 0.0, 0.0
	for v, area := range s.input.VertexAreas() {
		if back := y.twin(y.twins[v]); back.Exists() {
			astray, total = astray+area*r3.Norm(r3.Sub(s.input.Position(back), s.input.Vertices[v])), total+area
		}
	}
	return r.Measures.Stretch < mostStretch && total > leastOverlap*y.size*y.size && astray < mostAstray*y.size*total, nil
}

// twin does not exist for a point of something that only one side has.
func (y *symmetry) twin(p mesh.SurfacePoint) mesh.SurfacePoint {
	const reach = 0.01
	if p.Face < 0 || p.Face >= len(y.model.Faces) {
		return mesh.Nowhere()
	}
	if y.twins == nil {
		if twin, gap := y.reflect(p); gap < reach*y.size {
			return twin
		}
		return mesh.Nowhere()
	}
	var place r3.Vec
	for k, v := range y.model.Faces[p.Face] {
		if !y.twins[v].Exists() {
			return mesh.Nowhere()
		}
		place = r3.Add(place, r3.Scale(p.Weights[k], y.model.Position(y.twins[v])))
	}
	twin, _ := y.nearest(place)
	return twin
}
