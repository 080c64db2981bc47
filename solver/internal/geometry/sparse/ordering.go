package sparse

import (
	"math"
	"slices"
)

// Ordering lists the rows of a matrix in the order of their elimination.
// It serves every matrix with the same pattern.
type Ordering []int32

// Dissect returns a fill-reducing ordering by nested dissection (George and Liu, 1978):
// each part is split at a small level set of a breadth-first search, which is eliminated last.
func Dissect(m *Matrix) Ordering {
	d := dissection{matrix: m, depth: make([]int32, m.Size())}
	order := make(Ordering, m.Size())
	for i := range order {
		order[i] = int32(i)
	}
	for parts := [][]int32{order}; len(parts) > 0; {
		part := parts[len(parts)-1]
		parts = parts[:len(parts)-1]
		if len(part) > smallestPart {
			parts = append(parts, d.split(part)...)
		}
	}
	return order
}

const (
	smallestPart = 4
	unreached    = -1
)

type dissection struct {
	matrix *Matrix
	// depth is unreached only inside the part being searched, which keeps the search in it.
	depth []int32
	queue []int32
}

// split reorders part and returns the pieces of it that are still to be ordered.
func (d *dissection) split(part []int32) [][]int32 {
	if pieces := d.components(part); len(pieces) > 1 {
		return pieces
	}
	// The part is now in search order, so its last row lies at a far end.
	d.reset(part)
	d.search(part[len(part)-1])
	level := d.narrowestLevel()
	var near, far, separator []int32
	for _, v := range d.queue {
		switch {
		case d.depth[v] > level:
			far = append(far, v)
		case d.depth[v] == level && d.leadsDeeper(v):
			separator = append(separator, v)
		default:
			near = append(near, v)
		}
	}
	copy(part, slices.Concat(near, far, separator))
	for _, v := range separator {
		d.depth[v] = 0
	}
	return [][]int32{part[:len(near)], part[len(near) : len(near)+len(far)]}
}

// components sorts part by connected component and returns these.
func (d *dissection) components(part []int32) [][]int32 {
	d.reset(part)
	var pieces [][]int32
	for _, v := range part {
		if first := len(d.queue); d.depth[v] == unreached {
			d.search(v)
			pieces = append(pieces, part[first:len(d.queue)])
		}
	}
	copy(part, d.queue)
	return pieces
}

func (d *dissection) reset(part []int32) {
	d.queue = d.queue[:0]
	for _, v := range part {
		d.depth[v] = unreached
	}
}

func (d *dissection) search(root int32) {
	head := len(d.queue)
	d.queue, d.depth[root] = append(d.queue, root), 0
	for ; head < len(d.queue); head++ {
		v := d.queue[head]
		neighbours, _ := d.matrix.Row(int(v))
		for _, w := range neighbours {
			if d.depth[w] == unreached {
				d.queue, d.depth[w] = append(d.queue, w), d.depth[v]+1
			}
		}
	}
}

// narrowestLevel returns the level, short of the last, with the least size for the balance it gives.
func (d *dissection) narrowestLevel() int32 {
	sizes := make([]int, d.depth[d.queue[len(d.queue)-1]]+1)
	for _, v := range d.queue {
		sizes[d.depth[v]]++
	}
	best, least, before := 0, math.Inf(1), 0
	for level, size := range sizes[:len(sizes)-1] {
		after := len(d.queue) - before - size
		if ratio := float64(size) / (float64(before) * float64(after)); ratio < least {
			best, least = level, ratio
		}
		before += size
	}
	return int32(best)
}

func (d *dissection) leadsDeeper(v int32) bool {
	neighbours, _ := d.matrix.Row(int(v))
	return slices.ContainsFunc(neighbours, func(w int32) bool { return d.depth[w] > d.depth[v] })
}
