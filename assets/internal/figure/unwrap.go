package figure

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// view is a direction that charts are projected along, and the scale that they get.
type view struct {
	right, up r3.Vec
	scale     float64
}

func (v view) project(p r3.Vec) r2.Vec {
	return r2.Scale(v.scale, r2.Vec{X: r3.Dot(p, v.right), Y: r3.Dot(p, v.up)})
}

// viewOf returns the one of six views that sees a quad best. It favours front and back, so that
// few seams cross the face, and gives the head more texels.
func viewOf(m *mesh.Mesh, quad int) view {
	const frontBias, headScale = 1.6, 1.8
	n := r3.Add(m.AreaNormal(2*quad), m.AreaNormal(2*quad+1))
	v := view{up: vec(0, 1, 0), scale: 1}
	switch x, y, z := math.Abs(n.X), math.Abs(n.Y), frontBias*math.Abs(n.Z); max(x, y, z) {
	case z:
		v.right = vec(math.Copysign(1, n.Z), 0, 0)
	case x:
		v.right = vec(0, 0, -math.Copysign(1, n.X))
	default:
		v.right, v.up = vec(math.Copysign(1, n.Y), 0, 0), vec(0, 0, -1)
	}
	if m.Vertices[m.Faces[2*quad][0]].Y > neck.Y {
		v.scale = headScale
	}
	return v
}

// chart is a range of a model's UVs, and the box around them.
type chart struct {
	first, end int
	low, size  r2.Vec
}

// unwrap gives a model of quads UVs: each connected patch of quads with the same view is a chart.
// gap is the room between charts, as a share of the texture's side.
func unwrap(m *model.Model, gap float64) {
	topology := mesh.NewTopology(m.Mesh)
	m.FaceUVs = make([][3]int, len(m.Faces))
	done := make([]bool, len(m.Faces))
	var charts []chart
	for seed := range m.Faces {
		if done[seed] {
			continue
		}
		v, first, uvs := viewOf(m.Mesh, seed/2), len(m.UVs), map[int]int{}
		done[seed] = true
		for queue := []int{seed}; len(queue) > 0; queue = queue[1:] {
			face := queue[0]
			for k, vertex := range m.Faces[face] {
				if _, ok := uvs[vertex]; !ok {
					uvs[vertex], m.UVs = len(m.UVs), append(m.UVs, v.project(m.Vertices[vertex]))
				}
				m.FaceUVs[face][k] = uvs[vertex]
				if twin := topology.Twin(3*face + k); twin >= 0 && !done[twin/3] && viewOf(m.Mesh, twin/6) == v {
					done[twin/3], queue = true, append(queue, twin/3)
				}
			}
		}
		charts = append(charts, newChart(m.UVs, first))
	}
	pack(m.UVs, charts, gap)
}

func newChart(uvs []r2.Vec, first int) chart {
	low, high := uvs[first], uvs[first]
	for _, uv := range uvs[first:] {
		low, high = r2.Vec{X: min(low.X, uv.X), Y: min(low.Y, uv.Y)}, r2.Vec{X: max(high.X, uv.X), Y: max(high.Y, uv.Y)}
	}
	return chart{first, len(uvs), low, r2.Sub(high, low)}
}

// pack puts the charts on shelves in the unit square, tallest first, as large as they fit.
func pack(uvs []r2.Vec, charts []chart, gap float64) {
	const shrink = 0.98
	slices.SortStableFunc(charts, func(a, b chart) int { return cmp.Compare(b.size.Y, a.size.Y) })
	scale := 1 / charts[0].size.Y
	places, fits := shelve(charts, scale, gap)
	for !fits {
		scale *= shrink
		places, fits = shelve(charts, scale, gap)
	}
	for i, c := range charts {
		for k := c.first; k < c.end; k++ {
			uvs[k] = r2.Add(places[i], r2.Scale(scale, r2.Sub(uvs[k], c.low)))
		}
	}
}

func shelve(charts []chart, scale, gap float64) (places []r2.Vec, fits bool) {
	at, top := r2.Vec{X: gap, Y: gap}, 0.0
	for _, c := range charts {
		size := r2.Scale(scale, c.size)
		if at.X+size.X+gap > 1 {
			at = r2.Vec{X: gap, Y: top}
		}
		places, top = append(places, at), max(top, at.Y+size.Y+gap)
		at.X += size.X + gap
	}
	return places, top <= 1
}
