package detail

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/spectral"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// side is a level, of unit area, with the images of its vertices.
type side struct {
	*shape.Level
	images []mesh.SurfacePoint
	// held lists the pins, and after them the points along curves.
	held, pins []mesh.SurfacePoint
	// rims are the paired ones, in the order of their partners on the other side.
	rims []*rim
	// open marks the faces that close missing surface or a paired opening. Whole says that every opening is paired, and that their rims hold the whole surface.
	open  []bool
	whole bool

	// skin holds the other faces, and faces their numbers in the level. Skins leads back, or is -1.
	skin         *decimate.Walker
	faces, skins []int
	normals      []r3.Vec
	// edges is the mean length of those at each vertex, and scales the size of the features there.
	edges, scales []float64
	// active marks the vertices that are fitted.
	active []bool
}

func newSide(level *shape.Level, images []mesh.SurfacePoint) *side {
	s := &side{Level: level, images: images, open: make([]bool, len(level.Mesh.Faces))}
	for f, hole := range level.Source.Hole {
		s.open[f] = hole >= 0
	}
	return s
}

// measure takes the skin, once the openings are known, and finds the size of its features.
func (s *side) measure() {
	skin := &mesh.Mesh{Vertices: s.Mesh.Vertices}
	s.skins = slices.Repeat([]int{-1}, len(s.open))
	for f, face := range s.Mesh.Faces {
		if !s.open[f] {
			s.skins[f], s.faces, skin.Faces = len(s.faces), append(s.faces, f), append(skin.Faces, face)
		}
	}
	s.skin, s.normals = decimate.NewWalker(skin), skin.VertexNormals()
	turns := make([]float64, len(skin.Vertices))
	s.edges, s.scales = make([]float64, len(turns)), make([]float64, len(turns))
	for v, p := range skin.Vertices {
		around := s.skin.Topology.Outgoing(v)
		for _, h := range around {
			u := s.skin.Topology.To(int(h))
			s.edges[v] += vec.Distance(p, skin.Vertices[u]) / float64(len(around))
			turns[v] += vec.Distance(s.normals[v], s.normals[u]) / float64(len(around))
		}
	}
	s.edges, turns = s.blurred(s.edges, 3), s.blurred(turns, 3)
	for v, edge := range s.edges {
		s.scales[v] = min(max(edge/(turns[v]+tiny), edge, tiny), largestScale)
	}
}

// tiny keeps a sum of lengths from being zero.
const tiny = 1e-12

// blurred averages a function over some rings of neighbours.
func (s *side) blurred(values []float64, rings int) []float64 {
	for range rings {
		sums := slices.Clone(values)
		for v := range sums {
			around := s.skin.Topology.Outgoing(v)
			for _, h := range around {
				sums[v] += values[s.skin.Topology.To(int(h))]
			}
			sums[v] /= float64(1 + len(around))
		}
		values = sums
	}
	return values
}

func (s *side) onSkin(v int) bool { return len(s.skin.Topology.Outgoing(v)) > 0 }

// amidImages reports whether all corners of the faces at a vertex have an image. At the edge of an overlap they do not.
func (s *side) amidImages(v int) bool {
	return !slices.ContainsFunc(s.skin.Topology.Outgoing(v), func(h int32) bool {
		face := s.skin.Mesh.Faces[h/3]
		return !s.images[face[0]].Exists() || !s.images[face[1]].Exists() || !s.images[face[2]].Exists()
	})
}

// pointAt returns a vertex of the skin as a point of one of the skin's faces.
func (s *side) pointAt(v int) mesh.SurfacePoint {
	h := s.skin.Topology.Outgoing(v)[0]
	p := mesh.SurfacePoint{Face: s.faces[h/3]}
	p.Weights[h%3] = 1
	return p
}

// relief returns the mean curvature at about the scale of the edges.
func (s *side) relief() []float64 {
	const rings = 3
	masses := slices.Clone(s.Areas)
	for v := range masses {
		masses[v] += tiny
	}
	bends := spectral.MeanCurvature(s.skin.Mesh, s.skin.Topology, masses)
	for v := range bends {
		bends[v] *= masses[v]
	}
	bends, masses = s.blurred(bends, rings), s.blurred(masses, rings)
	for v := range bends {
		bends[v] /= masses[v]
	}
	return bends
}

// closest walks over the skin, which may have been bent, from a point of the level.
func (s *side) closest(walker *decimate.Walker, from mesh.SurfacePoint, q, normal r3.Vec) mesh.SurfacePoint {
	if s.skins[from.Face] < 0 {
		return from
	}
	p := walker.Closest(s.skins[from.Face], q, normal)
	p.Face = s.faces[p.Face]
	return p
}

// complete gives every vertex of the skin an image on the other's: that of the nearest which has one.
func (s *side) complete(other *side) {
	var queue []int
	for v, image := range s.images {
		if image.Exists() && !other.open[image.Face] {
			queue = append(queue, v)
		} else if s.onSkin(v) {
			s.images[v] = mesh.Nowhere()
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, h := range s.skin.Topology.Outgoing(queue[0]) {
			if u := s.skin.Topology.To(int(h)); !s.images[u].Exists() {
				s.images[u], queue = s.images[queue[0]], append(queue, u)
			}
		}
	}
}

// within returns for each vertex how much of a reach is left on the way there from the nearest seed, or zero.
func (s *side) within(seeds []int, reach float64) []float64 {
	left := make([]float64, len(s.images))
	for _, v := range seeds {
		left[v] = reach
	}
	for queue := slices.Clone(seeds); len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for _, h := range s.skin.Topology.Outgoing(v) {
			u := s.skin.Topology.To(int(h))
			if rest := left[v] - vec.Distance(s.Mesh.Vertices[v], s.Mesh.Vertices[u]); rest > left[u] {
				left[u], queue = rest, append(queue, u)
			}
		}
	}
	return left
}

// nearPins is within for the corners of the pins' faces.
func (s *side) nearPins(reach float64) []float64 {
	var corners []int
	for _, pin := range s.pins {
		corners = append(corners, s.Mesh.Faces[pin.Face][:]...)
	}
	return s.within(corners, reach)
}
