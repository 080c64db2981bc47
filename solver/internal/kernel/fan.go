package kernel

import "math"

// Fan is up to seven faces in a row round a vertex of a mesh whose vertices are the rows of a matrix.
// Face k has the corners Centre, Ring[k] and Ring[k+1]. The vertices must be in range: the AVX2 forms do not check.
type Fan struct {
	Ring [Lanes]int32
	// spokes and rims are the squared lengths from each vertex of the ring to the centre, and to the next.
	spokes, rims  [Lanes]float32
	Centre, Faces int32
}

// MeasureFans must be called when the rows have changed. Their width must be Padded.
func MeasureFans(fans []Fan, rows []float32, width int) {
	if useAVX2 && len(fans) > 0 {
		measureFansAVX2(&fans[0].Ring[0], &rows[0], width, len(fans))
		return
	}
	row := func(v int32) []float32 { return rows[int(v)*width:][:width] }
	for i := range fans {
		f := &fans[i]
		for k, v := range f.Ring {
			if f.spokes[k], f.rims[k] = squaredDistance(row(f.Centre), row(v)), float32(math.NaN()); k < int(f.Faces) {
				f.rims[k] = squaredDistance(row(f.Ring[k+1]), row(v))
			}
		}
	}
}

// Survey says where a Fan comes closest to a point.
type Survey struct {
	// Nearest is the place in the ring of its nearest vertex, and Distance the squared distance to that.
	Nearest  int32
	Distance float32
	// If the centre is nearer still, the closest point lies in Face, with the weights S and T on its two vertices of the ring.
	// Its squared distance is less than the centre's by Gain. With a Gain of zero it is the centre.
	Face       int32
	S, T, Gain float32
}

// Survey measures the fan against q, whose squared distance from the centre is given.
func (f *Fan) Survey(result *Survey, rows, q []float32, atCentre float32) {
	if useAVX2 {
		surveyAVX2(&result.Nearest, &f.Ring[0], &rows[0], &q[0], atCentre, len(q))
		return
	}
	var along [Lanes]float32
	*result = Survey{}
	for k, v := range f.Ring {
		distance := squaredDistance(q, rows[int(v)*len(q):])
		if along[k] = times(f.spokes[k]+atCentre-distance, 0.5); k == 0 || distance < result.Distance {
			result.Nearest, result.Distance = int32(k), distance
		}
	}
	for k := range f.Faces {
		uu, vv := f.spokes[k], f.spokes[k+1]
		if s, t, gain := closestInCorner(uu, times(uu+vv-f.rims[k], 0.5), vv, along[k], along[k+1]); gain > result.Gain {
			result.Face, result.S, result.T, result.Gain = k, s, t, gain
		}
	}
}

// closestInCorner returns the point s·u + t·v of a triangle that is closest to q, given their dot products,
// and by how much its squared distance is less than that of the origin, which must be the nearest corner.
func closestInCorner(uu, uv, vv, uq, vq float32) (s, t, gain float32) {
	const flat = 1e-6
	det := times(uu, vv) - times(uv, uv)
	s, t = times(vv, uq)-times(uv, vq), times(uu, vq)-times(uv, uq)
	switch {
	case s > 0 && t > 0 && det > uu*vv*flat:
		det = max(det, s+t)
	case uq > 0 && (vq <= 0 || uq*uq*vv > vq*vq*uu):
		s, t, det = uq, 0, uu
	default:
		s, t, det = 0, max(vq, 0), vv
	}
	s, t = s/det, t/det
	return s, t, times(s, uq+uq-times(s, uu)-times(t+t, uv)) + times(t, vq+vq-times(t, vv))
}
