package partial

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/mesh"
)

// bender is the working memory of side.bend. The pulls change in every round,
// so a few sweeps of relaxation are far cheaper than a factorisation.
type bender struct {
	// free marks the vertices that are solved for, and freed lists them.
	free  []bool
	freed []int32
	// pulls and forces are the diagonal and the right-hand side of the linear system.
	pulls                 []float64
	forces                []r3.Vec
	covariances, smoothed []rigid.Matrix
}

func newBender(n int) bender {
	return bender{
		free: make([]bool, n), pulls: make([]float64, n), forces: make([]r3.Vec, n),
		covariances: make([]rigid.Matrix, n), smoothed: make([]rigid.Matrix, n),
	}
}

// bend deforms the piece towards its images, as rigidly as possible (Sorkine and Alexa, 2007).
// Vertices that are far from the overlap and that nothing pulls at follow rigidly.
func (s *side) bend(st stage) {
	s.gatherPulls(st)
	s.release(st)
	s.addEdges()
	s.relax()
	for _, v := range s.freed {
		const momentum = 0.75
		p := s.ahead[v]
		if s.states[v] == mutual {
			s.ahead[v] = addScaled(p, momentum, r3.Sub(p, s.bent[v]))
		}
		s.bent[v] = p
	}
	s.fitRotations(st)
	s.trail()
	for _, v := range s.queue {
		put(s.embedding.Row(int(v))[s.across:], s.ahead[v], r3.Scale(st.normals, s.bentNormal(int(v))))
	}
	s.embedding.Update()
}

// trail carries the vertices that are not free rigidly along with their parents.
func (s *side) trail() {
	for _, v := range s.queue {
		if parent := s.parents[v]; !s.free[v] {
			s.rotations[v] = s.rotations[parent]
			s.bent[v] = addScaled(s.bent[parent], s.scale, s.rotations[v].Apply(r3.Sub(s.Vertices[v], s.Vertices[parent])))
			s.ahead[v] = s.bent[v]
		}
	}
}

func (s *side) bentNormal(v int) r3.Vec { return s.rotations[v].Apply(s.level.Normals[v]) }

// gatherPulls draws each vertex to its own image, and to the vertices whose image is near it.
// The second pull is what draws a limb into the end of its partner.
func (s *side) gatherPulls(st stage) {
	other, strength := s.other, 1/(2*square(st.reach))
	for v, image := range s.images {
		s.pulls[v], s.forces[v], s.returns[v] = 0, r3.Vec{}, -1
		if pull := strength * s.trust[v] * s.areas[v]; pull > 0 {
			s.pulls[v], s.forces[v] = pull, r3.Scale(pull, other.Position(image))
		}
	}
	for u, image := range other.images {
		if pull := strength * other.trust[u] * other.areas[u]; pull > 0 {
			s.draw(image, other.Vertices[u], pull)
			s.returns[s.level.Heaviest(image)] = int32(u)
		}
	}
	for i, pin := range s.pins {
		const pinPull = 3
		if v := s.level.Heaviest(pin); s.hops[v] <= 2*st.stride || s.trust[v] > 0 {
			s.draw(pin, other.Position(other.pins[i]), pinPull)
		}
	}
}

// draw pulls a point of the piece towards a place.
func (s *side) draw(p mesh.SurfacePoint, place r3.Vec, pull float64) {
	gap := r3.Sub(place, s.Interpolate(s.ahead, p))
	for k, v := range s.Faces[p.Face] {
		s.pulls[v], s.forces[v] = s.pulls[v]+pull*p.Weights[k], addScaled(s.forces[v], pull*p.Weights[k], r3.Add(s.ahead[v], gap))
	}
}

func (s *side) release(st stage) {
	s.freed = s.freed[:0]
	for _, v := range s.queue {
		if s.free[v] = s.hops[v] <= st.stride || s.pulls[v] > 0; s.free[v] {
			s.freed = append(s.freed, v)
		}
	}
}

// addEdges asks each edge between free vertices to be its turned self.
func (s *side) addEdges() {
	for _, v := range s.freed {
		neighbours, values := s.stiffness.Row(int(v))
		var sum r3.Vec
		for k, u := range neighbours {
			if s.free[u] {
				edge := s.rotations[v].Apply(r3.Scale(values[k]*s.scale/2, r3.Sub(s.Vertices[u], s.Vertices[v])))
				sum, s.forces[u] = r3.Add(sum, edge), r3.Sub(s.forces[u], edge)
				s.pulls[v] -= values[k]
			}
		}
		s.forces[v] = r3.Add(s.forces[v], sum)
	}
}

// relax is successive over-relaxation, in place on s.ahead.
func (s *side) relax() {
	const sweeps, overshoot = 4, 1.3
	for range sweeps {
		for _, v := range s.freed {
			neighbours, values := s.stiffness.Row(int(v))
			sum := s.forces[v]
			for k, u := range neighbours {
				if s.free[u] {
					sum = addScaled(sum, -values[k], s.ahead[u])
				}
			}
			s.ahead[v] = addScaled(r3.Scale(1-overshoot, s.ahead[v]), overshoot/s.pulls[v], sum)
		}
	}
}

// fitRotations turns each free vertex as its surroundings have turned.
func (s *side) fitRotations(st stage) {
	clear(s.covariances)
	clear(s.smoothed)
	for _, v := range s.freed {
		neighbours, values := s.stiffness.Row(int(v))
		for k, u := range neighbours {
			if s.free[u] {
				s.covariances[v].AddOuter(r3.Scale(values[k], r3.Sub(s.bent[v], s.bent[u])), r3.Sub(s.Vertices[u], s.Vertices[v]))
			}
		}
	}
	for range st.joint {
		for _, v := range s.freed {
			sum := s.covariances[v]
			for _, u := range s.neighbours(int(v)) {
				c := &s.covariances[u]
				sum[0], sum[1], sum[2] = r3.Add(sum[0], c[0]), r3.Add(sum[1], c[1]), r3.Add(sum[2], c[2])
			}
			s.smoothed[v] = sum
		}
		s.covariances, s.smoothed = s.smoothed, s.covariances
	}
	for _, v := range s.freed {
		s.rotations[v] = s.covariances[v].Rotation()
	}
}

// rescale lets one piece grow as much as the other shrinks, by a share of what their overlaps differ in size.
func (f *fit) rescale(share float64) {
	const mostGrowth = 1.3
	if a, b := f.sides[0], f.sides[1]; share > 0 {
		a.scale = clamp(math.Pow(a.stretch()/b.stretch(), share/2), 1/mostGrowth, mostGrowth)
		b.scale = 1 / a.scale
	}
}

// stretch returns the mean factor by which the edges of the overlap have grown.
func (s *side) stretch() float64 {
	bent, rest := tiny, tiny
	for v, hops := range s.hops {
		for _, u := range s.neighbours(v) {
			if hops == 0 && s.hops[u] == 0 {
				bent, rest = bent+r3.Norm2(r3.Sub(s.bent[u], s.bent[v])), rest+r3.Norm2(r3.Sub(s.Vertices[u], s.Vertices[v]))
			}
		}
	}
	return math.Sqrt(bent / rest)
}

// tiny keeps the quotient of two empty sums finite.
const tiny = 1e-12
