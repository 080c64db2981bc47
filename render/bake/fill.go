package bake

import "meshmatch/solver/mesh"

// spread returns some numbers for each welded vertex of the target: those at its partner, or without
// one about the mean of its neighbours'. A part without any partner gets the mean of all.
func (t *transfer) spread(at func(image mesh.SurfacePoint) [4]float64) [][4]float64 {
	f := filler{values: make([][4]float64, len(t.mapping.Images)), known: make([]bool, len(t.mapping.Images))}
	var matched []int32
	for v, image := range t.mapping.Images {
		if image.Exists() {
			f.values[v], f.known[v], matched = at(image), true, append(matched, int32(v))
		}
	}
	if len(matched) == len(f.values) {
		return f.values
	}
	overall := f.mean(matched)
	f.link(t.mapping.Target.Faces)
	filled := f.grow(matched)
	const mostUpdates, mostSweeps, overRelaxation = 2e7, 500, 1.8
	for sweep := 0; sweep < min(mostSweeps, mostUpdates/max(len(filled), 1)) && t.ctx.Err() == nil; sweep++ {
		for _, v := range filled {
			for c, mean := range f.mean(f.neighbours[v]) {
				f.values[v][c] += overRelaxation * (mean - f.values[v][c])
			}
		}
	}
	for v, known := range f.known {
		if !known {
			f.values[v] = overall
		}
	}
	return f.values
}

type filler struct {
	values     [][4]float64
	known      []bool
	neighbours [][]int32
}

// link finds the neighbours along the edges that have an unknown end.
func (f *filler) link(faces [][3]int) {
	f.neighbours = make([][]int32, len(f.values))
	for _, face := range faces {
		for k, from := range face {
			if to := face[(k+1)%3]; from != to && (!f.known[from] || !f.known[to]) {
				f.neighbours[from], f.neighbours[to] = append(f.neighbours[from], int32(to)), append(f.neighbours[to], int32(from))
			}
		}
	}
}

// grow gives the unknown vertices a first value, ring by ring, and returns them in that order.
func (f *filler) grow(queue []int32) []int32 {
	start := len(queue)
	for i := 0; i < len(queue); i++ {
		for _, v := range f.neighbours[queue[i]] {
			if !f.known[v] {
				f.values[v] = f.mean(f.neighbours[v])
				f.known[v], queue = true, append(queue, v)
			}
		}
	}
	return queue[start:]
}

// mean returns the mean over those of some vertices that are known.
func (f *filler) mean(vertices []int32) (mean [4]float64) {
	count := 0.0
	for _, v := range vertices {
		if f.known[v] {
			count++
			for c, x := range f.values[v] {
				mean[c] += x
			}
		}
	}
	for c := range mean {
		mean[c] /= count
	}
	return mean
}
