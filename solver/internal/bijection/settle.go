package bijection

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/bijection/disc"
	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/parallel"
)

// settler lowers the stretch of a complete drawing, one vertex at a time. It sees the true lengths of the lines and the true
// area between them, which no flat chart shows, and takes a step only if the vertex's new lines cross none.
type settler struct {
	*drawing
	walker *decimate.Walker
	sweeps []float64
	// strokes is by halfedge. One of each edge has places, and its twin none.
	strokes []stroke
	at      []place
	moved   []bool
	// scale is the area on the host for a unit on the guest, and total all of it.
	scale, total float64
}

// settle changes nothing after a cancel.
func (d *drawing) settle(ctx context.Context) {
	// A face at rest has six times its area as its energy.
	const sweeps, calmEnergy = 8, 20
	s, err := d.newSettler(ctx)
	if err != nil {
		return
	}
	var restless []int
	for f, face := range d.guest.Faces {
		var lengths [3]float64
		sweep := 0.0
		for k := range lengths {
			length, swept := s.measures(3*f + k)
			lengths[k], sweep = length, sweep+swept
		}
		b := s.blade(3 * f)
		if energy, _, _ := b.energy(lengths, s.areaOf(sweep)); energy > calmEnergy*b.rest && !slices.ContainsFunc(face[:], s.lacksGoal) {
			restless = append(restless, face[:]...)
		}
	}
	for range sweeps {
		restless = d.guest.spread(restless, 1, make([]bool, len(s.at)), everywhere)
		var next []int
		for _, batch := range s.apart(restless) {
			const verticesPerTask = 32
			gained := make([]bool, len(batch))
			if err := parallel.Ranges(ctx, len(batch), verticesPerTask, func(first, last int) {
				var room star
				for i := first; i < last; i++ {
					gained[i] = s.step(batch[i], &room)
				}
			}); err != nil {
				return
			}
			for i, v := range batch {
				if gained[i] {
					next = append(next, v)
				}
			}
		}
		restless = next
	}
	s.commit()
}

func (d *drawing) lacksGoal(v int) bool { return !d.goals[v].exists() }

func (d *drawing) newSettler(ctx context.Context) (*settler, error) {
	s := &settler{
		drawing: d, walker: decimate.NewWalker(d.host.mesh()), sweeps: d.host.sweeps(), total: d.host.mesh().Area(),
		strokes: make([]stroke, len(d.lines)), at: make([]place, len(d.spots)), moved: make([]bool, len(d.spots)),
	}
	s.scale = s.total / d.guest.mesh().Area()
	for v, spot := range d.spots {
		s.at[v] = d.points[spot].place
	}
	return s, parallel.Ranges(ctx, len(d.lines), edgesPerTask, func(first, last int) {
		for h := first; h < last; h++ {
			if k, line := &s.strokes[h], d.lines[h]; line != nil {
				k.places, k.pieces = make([]place, len(line)), make([]piece, 0, len(line)-1)
				for i, p := range line {
					k.places[i] = d.points[p].place
				}
				k.measure(d.host, s.sweeps)
			}
		}
	})
}

// commit draws the strokes that changed.
func (s *settler) commit() {
	for v, moved := range s.moved {
		if moved {
			s.spots[v] = s.addPoint(s.at[v])
		}
	}
	for h, k := range s.strokes {
		if k.places != nil && (s.moved[s.guest.From(h)] || s.moved[s.guest.To(h)]) {
			if twin := s.guest.Twins[h]; twin < h {
				slices.Reverse(k.places)
				h = twin
			}
			s.draw(h, k.places[1:len(k.places)-1])
		}
	}
}

// apart sorts the vertices that may move into batches without neighbours, which can move at the same time.
func (s *settler) apart(vertices []int) (batches [][]int) {
	taken := make([]uint64, len(s.at))
	for _, v := range vertices {
		batch := 0
		for taken[v]>>batch&1 == 1 {
			batch++
		}
		if s.pinned[v] || batch == 64 {
			continue
		}
		for batch >= len(batches) {
			batches = append(batches, nil)
		}
		batches[batch] = append(batches[batch], v)
		for h := range s.guest.Around(v) {
			taken[s.guest.To(h)] |= 1 << batch
		}
	}
	return batches
}

func (s *settler) stroke(h int) (k *stroke, sign float64) {
	if s.strokes[h].places == nil {
		return &s.strokes[s.guest.Twins[h]], -1
	}
	return &s.strokes[h], 1
}

func (s *settler) measures(h int) (length, sweep float64) {
	k, sign := s.stroke(h)
	return k.length, sign * k.sweep
}

func (s *settler) areaOf(sweep float64) float64 { return sweep - s.total*math.Round(sweep/s.total) }

// blade is a face of the guest, from one of its halfedges.
type blade struct {
	spoke int
	// springs is by halfedge from that one on, and rest is the area that the face should have.
	springs [3]float64
	rest    float64
}

func (s *settler) blade(h int) blade {
	v, a, b := s.guest.space[s.guest.From(h)], s.guest.space[s.guest.To(h)], s.guest.space[s.guest.Apex(h)]
	near, area := disc.Shape(v, a, b)
	far, _ := disc.Shape(a, b, v)
	return blade{h, [3]float64{near[0], far[0], near[1]}, s.scale * area}
}

// energy sums the squared norms of the Jacobian and of its inverse, and prices a change of area. It also returns
// the factor on the springs, and the slope in the area.
func (b *blade) energy(lengths [3]float64, area float64) (energy, stiffness, slope float64) {
	if !(area > 0) {
		return math.Inf(1), 0, 0
	}
	stretch := 0.0
	for k, length := range lengths {
		stretch += b.springs[k] * length * length
	}
	stretch, growth := max(stretch, 2*area), area/b.rest
	stiffness = 1 + 1/growth
	return stretch*stiffness + b.rest*(growth*growth+1/growth), stiffness, 2*growth - 1/(growth*growth) - stretch/(area*growth)
}

// star is the surroundings of the vertex that moves. Its slices are by blade, and are used again for the next vertex.
type star struct {
	blades []blade
	// lengths and sweeps are those of the spokes that are being weighed, and trials the spokes of a step.
	lengths, sweeps []float64
	trials          []stroke
	ends            []r3.Vec
}

// step moves a vertex if that lowers the energy, and reports whether it gained much.
func (s *settler) step(v int, room *star) bool {
	room.blades, room.lengths, room.sweeps = room.blades[:0], room.lengths[:0], room.sweeps[:0]
	for h := range s.guest.Around(v) {
		length, sweep := s.measures(h)
		room.blades, room.lengths, room.sweeps = append(room.blades, s.blade(h)), append(room.lengths, length), append(room.sweeps, sweep)
	}
	for len(room.trials) < len(room.blades) {
		room.trials = append(room.trials, stroke{})
	}
	before := s.energy(v, s.at[v], room)
	if math.IsInf(before, 1) {
		return false
	}
	offset, normal := s.newton(v, room)
	for _, share := range [...]float64{1.3, 0.35, 0} {
		if share == 0 && s.moved[v] {
			break
		}
		near := s.host.faceWith(s.at[v], s.at[v])
		p := s.walker.Closest(near, r3.Add(s.host.position(s.at[v]), r3.Scale(share, offset)), normal)
		to := placeIn(s.host.Faces[p.Face], normalised([3]float64{max(p.Weights[0], inset), max(p.Weights[1], inset), max(p.Weights[2], inset)}, 0)).snapped()
		if !s.trace(to, room) {
			continue
		}
		if after := s.energy(v, to, room); after < before && s.isClear(room) {
			s.at[v], s.moved[v] = to, true
			for i, b := range room.blades {
				old, _ := s.stroke(b.spoke)
				spare := *old
				*old = stroke{}
				s.strokes[b.spoke], room.trials[i] = room.trials[i], spare
			}
			const leastGain = 0.01
			return before-after > leastGain*before
		}
	}
	return false
}

// face returns the lengths and the area of a blade.
func (s *settler) face(i int, room *star) (lengths [3]float64, area float64) {
	next := (i + 1) % len(room.blades)
	length, sweep := s.measures(halfedge.Next(room.blades[i].spoke))
	return [3]float64{room.lengths[i], length, room.lengths[next]}, s.areaOf(room.sweeps[i] + sweep - room.sweeps[next])
}

func (s *settler) energy(v int, at place, room *star) (sum float64) {
	pull := 0.0
	if !s.lacksGoal(v) {
		pull = 2 * math.Sqrt(1+r3.Norm2(r3.Sub(s.host.position(at), s.host.position(s.goals[v])))/(slack*slack))
	}
	for i, b := range room.blades {
		energy, _, _ := b.energy(s.face(i, room))
		sum += energy + pull*b.rest/3
	}
	return sum
}

// newton returns a step for the star unrolled onto the tangent plane.
func (s *settler) newton(v int, room *star) (offset, normal r3.Vec) {
	x := s.host.position(s.at[v])
	normal = s.walker.Normals[s.host.faceWith(s.at[v], s.at[v])]
	room.ends = room.ends[:0]
	for i, b := range room.blades {
		k, sign := s.stroke(b.spoke)
		first := k.places[1]
		if sign < 0 {
			first = k.places[len(k.places)-2]
		}
		way := s.host.position(first)
		room.ends = append(room.ends, r3.Scale(room.lengths[i]/vec.Distance(way, x), r3.Sub(way, x)))
	}
	m, mass := newModel(normal), 0.0
	for i, b := range room.blades {
		lengths, area := s.face(i, room)
		energy, stiffness, slope := b.energy(lengths, area)
		toA, toB := room.ends[i], room.ends[(i+1)%len(room.ends)]
		m.spring(stiffness*b.springs[0], toA)
		m.spring(stiffness*b.springs[2], toB)
		m.press(r3.Scale(0.5, r3.Cross(normal, r3.Sub(toB, toA))), slope, 2/b.rest+energy/(area*area*(1+area/b.rest)))
		mass += b.rest / 3
	}
	if !s.lacksGoal(v) {
		way := r3.Sub(s.host.position(s.goals[v]), x)
		m.spring(mass/(slack*math.Sqrt(slack*slack+r3.Norm2(way))), way)
	}
	return m.step(), normal
}

// trace draws trial spokes from a place.
func (s *settler) trace(from place, room *star) bool {
	for i, b := range room.blades {
		k, to := &room.trials[i], s.at[s.guest.To(b.spoke)]
		through, found := s.straight(from, to)
		if !found {
			return false
		}
		k.places = append(k.places[:0], from)
		for _, p := range through {
			k.places = append(k.places, p.snapped())
		}
		k.places = append(k.places, to)
		k.measure(s.host, s.sweeps)
		room.lengths[i], room.sweeps[i] = k.length, k.sweep
	}
	return true
}

// isClear reports whether the trial spokes leave in the right order, and meet neither each other nor the rim of the star.
func (s *settler) isClear(room *star) bool {
	trials := room.trials[:len(room.blades)]
	laps := 0
	for i := range trials {
		a, b := trials[i].pieces[0], trials[(i+1)%len(trials)].pieces[0]
		if net.Turn(a.from, a.to, b.to) <= 0 {
			return false
		}
		if a.to[1] < a.from[1] && b.to[1] >= b.from[1] {
			laps++
		}
		for k, other := range room.blades {
			if rim, _ := s.stroke(halfedge.Next(other.spoke)); trials[i].meets(rim) || k < i && trials[i].meets(&trials[k]) {
				return false
			}
		}
	}
	return laps == 1
}
