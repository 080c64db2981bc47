package bijection

import (
	"math"
	"slices"

	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/geometry/vec"
)

// stroke is a line on the host, with what it adds to the measures of the faces beside it.
type stroke struct {
	places []place
	pieces []piece
	length float64
	// sweep sums to the area inside a loop of strokes, but for whole multiples of the host's.
	sweep float64
}

// piece is the part of a stroke in one face, on the triangulator's grid.
type piece struct {
	face     int
	from, to [2]int64
}

// sweeps gives each halfedge a number, such that those of a face sum to its area (Stokes' theorem). On a
// closed surface one face must be left out: its numbers are NaN.
func (s *sheet) sweeps() []float64 {
	sweeps, m := make([]float64, len(s.Twins)), s.mesh()
	entries, reached := []int{0}, make([]bool, len(s.Faces))
	reached[0] = true
	for i := 0; i < len(entries); i++ {
		for k := range 3 {
			if twin := s.Twins[entries[i]/3*3+k]; !reached[twin/3] {
				reached[twin/3], entries = true, append(entries, twin)
			}
		}
	}
	for _, h := range slices.Backward(entries[1:]) {
		f := h / 3
		sweeps[h] = m.FaceArea(f) - sweeps[3*f] - sweeps[3*f+1] - sweeps[3*f+2]
		sweeps[s.Twins[h]] = -sweeps[h]
	}
	sweeps[0] = math.NaN()
	return sweeps
}

// faceWith returns a face that holds two places, or net.None.
func (s *sheet) faceWith(p, q place) int {
	for h := range s.Around(int(p.vertices[0])) {
		if q.liesIn(&s.Faces[h/3]) {
			if p.liesIn(&s.Faces[h/3]) {
				return h / 3
			}
		}
	}
	return net.None
}

// measure fills in the rest of a stroke from its places.
func (k *stroke) measure(host *sheet, sweeps []float64) {
	k.pieces, k.length, k.sweep = k.pieces[:0], 0, 0
	for i, to := range k.places[1:] {
		from := k.places[i]
		face := host.faceWith(from, to)
		if face == net.None {
			k.sweep = math.NaN() // a line that is yet to be checked may jump, and then holds its faces still
			return
		}
		p, _ := from.in(&host.Faces[face])
		q, _ := to.in(&host.Faces[face])
		for c, next := range [3]int{1, 2, 0} {
			k.sweep += sweeps[3*face+c] * (p[c]*q[next] - p[next]*q[c])
		}
		k.pieces, k.length = append(k.pieces, piece{face, onGrid(p), onGrid(q)}), k.length+vec.Distance(host.position(from), host.position(to))
	}
}

func onGrid(weights [3]float64) [2]int64 {
	return [2]int64{int64(weights[1] * net.Unit), int64(weights[2] * net.Unit)}
}

// meets reports whether two strokes have a point in common, other than an end of both.
func (k *stroke) meets(other *stroke) bool {
	apart := func(a, b int64) bool { return a > 0 && b > 0 || a < 0 && b < 0 }
	for i, p := range k.pieces {
		for n, q := range other.pieces {
			if p.face != q.face {
				continue
			}
			from, to := net.Turn(p.from, p.to, q.from), net.Turn(p.from, p.to, q.to)
			if apart(from, to) || apart(net.Turn(q.from, q.to, p.from), net.Turn(q.from, q.to, p.to)) {
				continue
			}
			atEnd := func(end [2]int64) bool { return n == 0 && q.from == end || n == len(other.pieces)-1 && q.to == end }
			if joined := i == 0 && atEnd(p.from) || i == len(k.pieces)-1 && atEnd(p.to); from == to || !joined {
				return true
			}
		}
	}
	return false
}
