package kernel

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

type dice struct{ *rand.Rand }

func (d dice) values(n int) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = d.Float32()
	}
	return values
}

func (d dice) quads(n int) (quads []Quad) {
	for range n {
		quads = append(quads, Quad(d.values(4)))
	}
	return quads
}

func (d dice) frames(n int) (frames []Frame) {
	for range n {
		frames = append(frames, Frame(d.quads(3)))
	}
	return frames
}

func (d dice) indices(n int) (indices []int32) {
	for _, i := range d.Perm(n) {
		indices = append(indices, int32(i))
	}
	return indices
}

// inBothForms runs a seeded trial in plain Go and in AVX2, and wants the same bits.
func inBothForms(t *testing.T, trial func(d dice) any) {
	t.Helper()
	available := useAVX2
	defer func() { useAVX2 = available }()
	for seed := range uint64(200) {
		run := func(vector bool) any {
			useAVX2 = vector
			return trial(dice{rand.New(rand.NewPCG(seed, 1))})
		}
		if plain, vector := run(false), run(available); !reflect.DeepEqual(plain, vector) {
			t.Fatalf("seed %d gives %v in Go and %v in AVX2", seed, plain, vector)
		}
	}
}

func TestRunsAreBalancedAlikeInBothForms(t *testing.T) {
	inBothForms(t, func(d dice) any {
		n := 2 + 2*d.IntN(20)
		r := Runs{OutReversed: d.values(n), BackReversed: d.values(n)}
		for k := range r.Out {
			r.Out[k], r.Back[k] = d.values(n), d.values(n)
		}
		var pairs [][2]int32
		for pair := range slices.Chunk(d.indices(n), 2) {
			pairs = append(pairs, [2]int32(pair))
		}
		quads, factors := make([]Quad, n), make([]float32, n)
		r.Collect(quads)
		BalanceOpposites(quads, pairs, 0.2)
		r.Multiply(quads, factors)
		return []any{r, factors}
	})
}

func TestGroupsMeetTheirDemands(t *testing.T) {
	inBothForms(t, func(d dice) any {
		groups, count := make([]Group, 1+d.IntN(4)), 0
		for i := range groups {
			groups[i] = Group{Slack: [2][Lanes]float32{[Lanes]float32(d.values(Lanes)), [Lanes]float32(d.values(Lanes))}, Members: [2]int32{1 + d.Int32N(4), d.Int32N(3)}}
			count += int(groups[i].Members[0] + groups[i].Members[1])
		}
		var members []Members
		for indices := range slices.Chunk(d.indices(Lanes*count), Lanes) {
			members = append(members, Members(indices))
		}
		x := d.values(Lanes * count)
		BalanceGroups(x, groups, members, 0.04)
		before := MeetGroups(x, groups, members)
		if after := MeetGroups(x, groups, members); after > 1e-4 || before < 0.1 {
			t.Fatalf("the rows were off by %v, and then by %v", before, after)
		}
		return []any{x, groups, before}
	})
}

func TestFansAreSurveyedAlikeInBothForms(t *testing.T) {
	inBothForms(t, func(d dice) any {
		width := Lanes * (1 + d.IntN(3))
		rows, q, fans := d.values(9*width), d.values(width), []Fan{{Ring: [Lanes]int32(d.indices(Lanes)), Centre: 8, Faces: 1 + d.Int32N(7)}}
		for k := range q {
			q[k] = (q[k] + rows[8*width+k]) / 2
		}
		MeasureFans(fans, rows, width)
		var survey Survey
		fans[0].Survey(&survey, rows, q, squaredDistance(q, rows[8*width:]))
		return survey
	})
}

func TestSpringsPullAlikeInBothForms(t *testing.T) {
	inBothForms(t, func(d dice) any {
		n := 2 + d.IntN(12)
		s, positions, free := Springs{Start: []int32{0}}, d.quads(n), d.indices(n)[:1+d.IntN(n)]
		for v := range positions {
			s.Ends = append(s.Ends, d.indices(n)[:d.IntN(n)]...)
			if s.Start, positions[v][3] = append(s.Start, int32(len(s.Ends))), 0; slices.Contains(free, int32(v)) {
				positions[v][3] = 1
			}
		}
		s.Weights, s.Rest = d.values(len(s.Ends)), d.quads(len(s.Ends))
		sums, forces := d.frames(n), d.quads(n)
		s.Covariances(sums, positions, free)
		s.AddForces(forces, positions, d.frames(n), free)
		return []any{sums, forces}
	})
}

func TestRotationsUndoAStretch(t *testing.T) {
	inBothForms(t, func(d dice) any {
		n := 2 + d.IntN(20)
		matrices, rotations, vertices := d.frames(n), make([]Frame, n), d.indices(n)
		sin, cos := math.Sincos(6 * d.Float64())
		turn := Frame{{float32(cos), float32(sin)}, {float32(-sin), float32(cos)}, {0, 0, 1}}
		matrices[0] = Frame{}
		matrices[1] = Frame{{3 * turn[0][0], 3 * turn[0][1], 0, 2}, turn[1], {}}
		Rotations(rotations, matrices, vertices)
		if got := rotations[1]; dot(&got[0], &turn[0]) < 0.998 || got[2][2] < 0.998 || math.Abs(float64(got[0][3])-2) > 0.01 {
			t.Fatalf("got %v, want %v at twice the size", got, turn)
		}
		if want := (Frame{{1}, {0, 1}, {0, 0, 1}}); rotations[0] != want {
			t.Fatalf("nothing gives %v", rotations[0])
		}
		return rotations
	})
}

func TestNearestAgreesWithBruteForce(t *testing.T) {
	inBothForms(t, func(d dice) any {
		n := 1 + d.IntN(40)
		points, handicaps, q := d.values(6*n), d.values(Padded(n)), Oriented(d.values(6))
		index, least := NewCloud(n, func(i int) Oriented { return Oriented(points[6*i:]) }).Nearest(&q, handicaps)
		for i := range n {
			if sum := squaredDistance(q[:], points[6*i:]) + handicaps[i]; sum < least-1e-5 || i == index && sum > least+1e-5 {
				t.Fatalf("got point %d at %v, but %d is at %v", index, least, i, sum)
			}
		}
		return []any{index, least}
	})
}
