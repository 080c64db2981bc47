package kernel

// Padded rounds the width of a matrix up to what SquaredDistances and Combine need.
func Padded(width int) int { return (width + Lanes - 1) &^ (Lanes - 1) }

// SquaredDistances sets dst[i] to the squared distance from q to row index[i] of a matrix as wide as q.
// That width must be Padded. The indices must be in range: the AVX2 form does not check.
func SquaredDistances(dst, rows, q []float32, index []int32) {
	dst = dst[:len(index)]
	if vectorised(len(q)) > 0 && len(index) > 0 {
		squaredDistancesAVX2(&dst[0], &rows[0], &q[0], &index[0], len(index), len(q))
		return
	}
	for i, r := range index {
		dst[i] = squaredDistance(q, rows[int(r)*len(q):])
	}
}

func squaredDistance(q, row []float32) float32 {
	var p [Lanes]float32
	for k, x := range row[:len(q)] {
		p[k%Lanes] += times(q[k]-x, q[k]-x)
	}
	return ((p[0] + p[2]) + (p[1] + p[3])) + ((p[4] + p[6]) + (p[5] + p[7]))
}

// Combine sets dst to the sum of weights[i] times rows[i*stride:]. Its length must be Padded.
func Combine(dst, rows []float32, stride int, weights []float32) {
	if vectorised(len(dst)) > 0 && len(weights) > 0 {
		_ = rows[(len(weights)-1)*stride+len(dst)-1]
		combineAVX2(&dst[0], &rows[0], &weights[0], stride, len(weights), len(dst))
		return
	}
	clear(dst)
	for i, weight := range weights {
		for k, x := range rows[i*stride:][:len(dst)] {
			dst[k] += float32(weight * x)
		}
	}
}
