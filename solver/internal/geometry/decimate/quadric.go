package decimate

import "gonum.org/v1/gonum/spatial/r3"

// quadric is the function pᵀAp − 2bᵀp + c of a position p, with A symmetric.
type quadric struct {
	xx, xy, xz, yy, yz, zz float64
	b                      r3.Vec
	c                      float64
}

// evenness weighs the distance to a point against the distance to its tangent plane.
// It keeps triangles of one size, and long thin parts from shrinking along their axis.
const evenness = 0.05

// surfaceQuadric measures the distance from a piece of surface at p with unit normal n.
func surfaceQuadric(p, n r3.Vec, area float64) quadric {
	even, an := evenness*area, r3.Scale(area, n)
	q := quadric{xx: an.X*n.X + even, xy: an.X * n.Y, xz: an.X * n.Z, yy: an.Y*n.Y + even, yz: an.Y * n.Z, zz: an.Z*n.Z + even}
	q.b = q.times(p)
	q.c = r3.Dot(q.b, p)
	return q
}

func (q *quadric) add(o *quadric) {
	q.xx, q.xy, q.xz, q.yy, q.yz, q.zz = q.xx+o.xx, q.xy+o.xy, q.xz+o.xz, q.yy+o.yy, q.yz+o.yz, q.zz+o.zz
	q.b, q.c = r3.Add(q.b, o.b), q.c+o.c
}

func (q *quadric) times(p r3.Vec) r3.Vec {
	return r3.Vec{X: q.xx*p.X + q.xy*p.Y + q.xz*p.Z, Y: q.xy*p.X + q.yy*p.Y + q.yz*p.Z, Z: q.xz*p.X + q.yz*p.Y + q.zz*p.Z}
}

// minimiseAlong returns how far from a to b the quadric is least, from 0 to 1, and its value there.
func (q *quadric) minimiseAlong(a, b r3.Vec) (t, value float64) {
	along, qa := r3.Sub(b, a), q.times(a)
	slope, curvature := r3.Dot(r3.Sub(qa, q.b), along), r3.Dot(q.times(along), along)
	switch {
	case slope >= 0:
	case -slope >= curvature:
		t = 1
	default:
		t = -slope / curvature
	}
	return t, r3.Dot(qa, a) - 2*r3.Dot(q.b, a) + q.c + t*(2*slope+t*curvature)
}
