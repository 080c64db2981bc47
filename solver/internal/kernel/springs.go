package kernel

// Frame is a 3 by 3 matrix, as its columns. Their fourth lanes are spare.
type Frame [3]Quad

// Springs are the edges of a mesh. Those out of vertex v lie from Start[v] to Start[v+1].
// All indices must be in range: the AVX2 forms do not check.
//
// Its methods work on some vertices, and take positions whose fourth lane is 1 where a vertex is free and
// 0 elsewhere. Only the springs to free vertices count.
type Springs struct {
	Start, Ends []int32
	Weights     []float32
	// Rest holds each edge at rest, and then its squared length.
	Rest []Quad
}

// Covariances sums for each vertex the weighted products of its edges as they are and as they were at rest.
// The first spare lane gets the trace that this sum had at rest.
func (s *Springs) Covariances(sums []Frame, positions []Quad, vertices []int32) {
	if useAVX2 && len(vertices) > 0 && len(s.Ends) > 0 {
		covariancesAVX2(&sums[0][0][0], &positions[0][0], &s.Start[0], &s.Ends[0], &s.Weights[0], &s.Rest[0][0], &vertices[0], len(vertices))
		return
	}
	for _, v := range vertices {
		var sum Frame
		for e := s.Start[v]; e < s.Start[v+1]; e++ {
			end, rest := &positions[s.Ends[e]], &s.Rest[e]
			weight := s.Weights[e] * end[3]
			for k := range 3 {
				now := (end[k] - positions[v][k]) * weight
				sum[0][k], sum[1][k], sum[2][k] = sum[0][k]+times(now, rest[0]), sum[1][k]+times(now, rest[1]), sum[2][k]+times(now, rest[2])
			}
			sum[0][3] += times(weight, rest[3])
		}
		sums[v] = sum
	}
}

// AddForces adds to each vertex the pull of its springs, each of which should be changed by the mean of the forms at its ends.
// The fourth lanes of the forces mean nothing.
func (s *Springs) AddForces(forces, positions []Quad, forms []Frame, vertices []int32) {
	if useAVX2 && len(vertices) > 0 && len(s.Ends) > 0 {
		addForcesAVX2(&forces[0][0], &forms[0][0][0], &positions[0][0], &s.Start[0], &s.Ends[0], &s.Weights[0], &s.Rest[0][0], &vertices[0], len(vertices))
		return
	}
	for _, v := range vertices {
		own := &forms[v]
		for e := s.Start[v]; e < s.Start[v+1]; e++ {
			end, other, rest := &positions[s.Ends[e]], &forms[s.Ends[e]], &s.Rest[e]
			for k := range 4 {
				twice := times(own[0][k]+other[0][k], rest[0]) + times(own[1][k]+other[1][k], rest[1]) + times(own[2][k]+other[2][k], rest[2])
				forces[v][k] += times(end[k]-positions[v][k]-times(twice, 0.5), s.Weights[e]*end[3])
			}
		}
	}
}
