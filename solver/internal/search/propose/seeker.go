package propose

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/search/fit"
)

// seed lays a region of one piece rigidly on the other, as the start of an overlap.
type seed struct {
	// region is nil for the seed that starts from all pins at once.
	region *region
	pose   rigid.Similarity
	misfit float64
}

// seeker searches the larger piece for the places where regions of the smaller one fit.
type seeker struct {
	pieces fit.Pieces
	// side is the index of from in pieces.
	side       int
	from, onto *fit.Piece
	grid       *grid
	aligned    bool
}

func newSeeker(both fit.Pieces, ofLarger, aligned bool) *seeker {
	s := &seeker{pieces: both, aligned: aligned}
	if (both[1].RealArea < both[0].RealArea) != ofLarger {
		s.side = 1
	}
	s.from, s.onto = both[s.side], both[1-s.side]
	s.grid = newGrid(s.onto)
	return s
}

func (s *seeker) seeds(ctx context.Context, b breadth) ([]seed, error) {
	regions, err := regionsOf(ctx, s.from, b.regions, b.areas)
	if err != nil {
		return nil, err
	}
	found := make([][]seed, len(regions))
	err = parallel.For(ctx, len(regions), func(i int) { found[i] = s.seek(regions[i], b.seedsPerRegion) })
	return append(slices.Concat(found...), s.pinSeeds()...), err
}

// pinSeeds returns the pose that best meets the pins and their normals, if there are any.
func (s *seeker) pinSeeds() []seed {
	if len(s.from.Pins) == 0 {
		return nil
	}
	ends := func(p *fit.Piece) (points []r3.Vec) {
		for _, pin := range p.Pins {
			points = append(points, p.Position(pin), vec.AddScaled(p.Position(pin), lever, p.Interpolate(p.Normals, pin)))
		}
		return points
	}
	return []seed{{pose: bestPose(ends(s.from), ends(s.onto))}}
}

// lever is the length that a normal has where it counts as a second point.
const lever = 0.03

// probe returns the real vertex nearest to where a pose puts vertex v, or -1, and the misfit there from 0 to 1.
func (s *seeker) probe(p *rigid.Similarity, v int) (int, float64) {
	const width, curvatureWeight, onPatch = 0.03, 1.5, 0.6
	place := p.Apply(s.from.Vertices[v])
	u := s.grid.nearest(place)
	if u < 0 {
		return -1, 1
	}
	if s.onto.Inland[u] < 0 {
		return -1, onPatch
	}
	normal, offset := s.onto.Normals[u], r3.Sub(place, s.onto.Vertices[u])
	misfit := (vec.Square(r3.Dot(offset, normal))+r3.Norm2(offset)/4)/vec.Square(width) + r3.Norm2(r3.Sub(p.Rotation.Apply(s.from.Normals[v]), normal))
	for _, k := range [...]int{fit.Soft, fit.Blurred} {
		misfit += curvatureWeight * vec.Square(s.from.Roundness[k][v]-s.onto.Roundness[k][u])
	}
	return u, misfit / (1 + misfit)
}

func (s *seeker) misfit(p *rigid.Similarity, probes []int) float64 {
	sum := 0.0
	for _, v := range probes {
		_, misfit := s.probe(p, v)
		sum += misfit
	}
	return sum / float64(len(probes))
}

const guideWeight = 5

// seek tries a region at every vertex and angle, and returns the best few distinct poses.
func (s *seeker) seek(r *region, count int) []seed {
	const angles, quickProbes, misguided, hopeless, leastUpright = 12, 16, 0.6, 0.8, 0.5
	local := new(frame(s.from.Normals[r.centre], 0)).Transposed()
	var seeds []seed
	for u, place := range s.onto.Vertices {
		guides := guideWeight * s.from.Disobedience(r.centre, s.onto, u)
		for angle := 0; angle < angles && s.onto.Inland[u] >= 0 && guides < misguided; angle++ {
			p := rigid.Similarity{From: s.from.Vertices[r.centre], To: place, Scale: 1, Rotation: times(frame(s.onto.Normals[u], 2*math.Pi*float64(angle)/angles), local)}
			if s.aligned && p.Rotation.Cosine() < leastUpright {
				continue
			}
			if misfit := s.misfit(&p, r.probes[:min(quickProbes, len(r.probes))]); misfit < hopeless {
				seeds = append(seeds, seed{region: r, pose: p, misfit: misfit + guides})
			}
		}
	}
	const shortlist, roughlyApart, apart = 8, 0.05, 0.09
	seeds = s.distinct(seeds, shortlist*count, roughlyApart)
	for i := range seeds {
		s.settle(&seeds[i])
	}
	return s.distinct(seeds, count, apart)
}

// settle improves a seed by a few steps of iterated closest points, and rates it again.
func (s *seeker) settle(sd *seed) {
	const steps, outlier, leastPoints = 5, 0.85, 8
	var points, places []r3.Vec
	for range steps {
		points, places = points[:0], places[:0]
		for _, v := range sd.region.probes {
			if u, misfit := s.probe(&sd.pose, v); u >= 0 && misfit < outlier {
				place, normal := sd.pose.Apply(s.from.Vertices[v]), s.onto.Normals[u]
				place = vec.AddScaled(place, r3.Dot(r3.Sub(s.onto.Vertices[u], place), normal), normal)
				points = append(points, s.from.Vertices[v], vec.AddScaled(s.from.Vertices[v], lever, s.from.Normals[v]))
				places = append(places, place, vec.AddScaled(place, lever, normal))
			}
		}
		if len(points) >= leastPoints {
			sd.pose = bestPose(points, places)
		}
	}
	sd.misfit = math.Inf(1)
	if u := s.grid.nearest(sd.pose.Apply(s.from.Vertices[sd.region.centre])); u >= 0 {
		sd.misfit = s.misfit(&sd.pose, sd.region.probes) + guideWeight*s.from.Disobedience(sd.region.centre, s.onto, u)
	}
}

// distinct returns the best seeds of one region whose poses differ by more than a distance.
func (s *seeker) distinct(seeds []seed, count int, apart float64) (kept []seed) {
	slices.SortFunc(seeds, func(a, b seed) int { return cmp.Compare(a.misfit, b.misfit) })
	for i := 0; i < len(seeds) && len(kept) < count; i++ {
		if !slices.ContainsFunc(kept, func(k seed) bool { return s.between(&k.pose, &seeds[i].pose, k.region) < apart }) {
			kept = append(kept, seeds[i])
		}
	}
	return kept
}

// between returns how far apart two poses put a region, its normals included.
func (s *seeker) between(p, q *rigid.Similarity, r *region) float64 {
	const few = 6
	probes, sum := r.probes[:min(few, len(r.probes))], 0.0
	for _, v := range probes {
		x := vec.AddScaled(s.from.Vertices[v], lever, s.from.Normals[v])
		sum += r3.Norm2(r3.Sub(p.Apply(x), q.Apply(x)))
	}
	return math.Sqrt(sum / float64(len(probes)))
}

// plant starts a fit from the part of a seed's region that lies close to the other piece.
func (s *seeker) plant(sd seed) *fit.Fit {
	const snug = 0.7
	var contacts [][2]int
	if sd.region != nil {
		contacts = [][2]int{}
		for _, v := range sd.region.vertices {
			if u, misfit := s.probe(&sd.pose, v); u >= 0 && misfit < snug {
				contacts = append(contacts, [2]int{v, u})
			}
		}
	}
	return fit.FromPose(s.pieces, s.side, sd.pose, contacts)
}

// bestPose returns the rigid motion that takes points closest to their places.
func bestPose(points, places []r3.Vec) rigid.Similarity {
	pose := rigid.Fit(points, places, slices.Repeat([]float64{1}, len(points)))
	pose.Scale = 1
	return pose
}
