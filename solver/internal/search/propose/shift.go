package propose

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/mesh"
)

// shift moves the images on all limbs of one shape.
type shift struct {
	// side is the shape, 0 for A.
	side int
	// power draws them towards the tip if it is above 1, and turn is the angle that the limb's end is turned by.
	power, turn float64
}

// ByShifts proposes each leading answer with the ends of its limbs turned, or drawn in so that a head
// covers less of a long neck. A fit cannot get there by itself, as it would first have to fit worse.
func ByShifts(ctx context.Context, s *Scene) (candidates []Candidate, err error) {
	// Moving all limbs at once may turn a hand that was right. Fusion takes the limbs that gain.
	const shiftDoubt = 0.04
	shifts := []shift{
		{side: 0, power: 1.7}, {side: 1, power: 1.7}, {side: 0, power: 3}, {side: 1, power: 3},
		{side: 1, power: 1, turn: 1.4}, {side: 1, power: 1, turn: -1.4}, {side: 1, power: 1, turn: math.Pi},
	}
	for _, leader := range s.leaders() {
		a, b, err := shape.Both(ctx, leader.On.A, leader.On.B, func(l *shape.Level) (*skeleton, error) { return findSkeleton(ctx, l) })
		if err != nil {
			return nil, err
		}
		for _, sh := range shifts {
			origin := leader.Origin
			origin.Doubt += shiftDoubt
			candidates = append(candidates, Candidate{Origin: origin, Start: func(ctx context.Context) (*fit.Fit, error) {
				return leader.Restart(ctx, sh.apply(leader.Coarse, [2]*skeleton{a, b}))
			}})
		}
	}
	return candidates, nil
}

// apply moves the images that lie on the shifted shape, and makes the other direction their inverse there.
func (sh shift) apply(m shape.Map, both [2]*skeleton) shape.Map {
	images := [2][]mesh.SurfacePoint{slices.Clone(m.AToB), slices.Clone(m.BToA)}
	on, from := both[sh.side], both[1-sh.side]
	moved, onto, back := on.shifted(sh), images[1-sh.side], images[sh.side]
	for v, image := range onto {
		if image.Exists() && moved[on.level.Heaviest(image)] >= 0 {
			onto[v] = on.level.Points[moved[on.level.Heaviest(image)]]
		}
	}
	for u := range back {
		if moved[u] >= 0 && back[u].Exists() {
			back[u] = from.level.Points[argmax(len(onto), func(v int) float64 {
				if !onto[v].Exists() {
					return math.Inf(-1)
				}
				return -float64(on.table[u][on.level.Heaviest(onto[v])])
			})]
		}
	}
	return shape.Map{AToB: images[0], BToA: images[1]}
}

// shifted returns where each vertex goes, or -1 if it is on no limb.
func (s *skeleton) shifted(sh shift) []int {
	const withShoulder = 1.15
	moved, positions := slices.Repeat([]int{-1}, len(s.table)), s.level.Mesh.Vertices
	for v := 0; v < len(moved) && len(s.limbs) > 0; v++ {
		l := &s.limbs[argmax(len(s.limbs), func(i int) float64 { return -float64(s.table[s.limbs[i].tip][v]) / s.limbs[i].length })]
		length := withShoulder * l.length
		way := float64(s.table[l.tip][v]) / length
		if way >= 1 {
			continue
		}
		distance := length * math.Pow(way, sh.power)
		ring, centre := s.ring(l, distance)
		moved[v] = ring[argmax(len(ring), func(i int) float64 { return -float64(s.table[v][ring[i]]) })]
		if sh.turn == 0 {
			continue
		}
		if _, ahead := s.ring(l, distance+2*ringWidth); ahead != centre {
			place := r3.Add(centre, r3.NewRotation(sh.turn*min(1, 2*(1-way)), r3.Sub(ahead, centre)).Rotate(r3.Sub(positions[v], centre)))
			moved[v] = ring[argmax(len(ring), func(i int) float64 { return -r3.Norm2(r3.Sub(positions[ring[i]], place)) })]
		}
	}
	return moved
}

const ringWidth = 0.025

// ring returns the vertices at about a distance from a limb's tip, at least one, and their middle.
func (s *skeleton) ring(l *limb, distance float64) (ring []int, middle r3.Vec) {
	off := func(v int) float64 { return math.Abs(float64(s.table[l.tip][v]) - distance) }
	width, total := ringWidth+off(argmax(len(s.table), func(v int) float64 { return -off(v) })), 0.0
	for v, p := range s.level.Mesh.Vertices {
		if off(v) <= width {
			ring, middle, total = append(ring, v), vec.AddScaled(middle, s.level.Areas[v], p), total+s.level.Areas[v]
		}
	}
	return ring, r3.Scale(1/total, middle)
}
