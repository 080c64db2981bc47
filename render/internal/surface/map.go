package surface

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// Map takes the points of a target mesh to a source mesh.
type Map struct {
	Target, Source *Surface
	// Layers is nil for a source of one part.
	Layers *Layers
	// Images holds the image of each welded vertex of the target.
	Images []mesh.SurfacePoint
	// Anchors starts with those of Images, and goes on with the points that cut faces into pieces.
	Anchors []Anchor
	// Common is nil, unless the map is one-to-one. The faces that it covers have its triangles as their pieces.
	Common *Common
	// Pieces cover the target's faces, in their order.
	Pieces []Piece
}

// Piece is a part of a target face that is small enough for its image to be nearly flat.
type Piece struct {
	Face    int32
	Matched bool
	// Anchors indexes the images of its corners, if it is matched.
	Anchors [3]int32
	// Corners holds the barycentric weights of its corners in the face.
	Corners [3][3]float32
}

// NewMap extends images, which holds a point of source for each vertex of target. A face
// is matched if all its corners are. No point between goes to an absent face of the source.
func NewMap(ctx context.Context, target, source *mesh.Mesh, images []mesh.SurfacePoint, common *solver.Common, absent []bool) (m *Map, err error) {
	m = &Map{Common: NewCommon(common, target, source)}
	if m.Target, err = New(ctx, target); err != nil {
		return nil, err
	}
	if m.Source, err = New(ctx, source); err != nil {
		return nil, err
	}
	m.Source.Absent = absent
	m.Images, m.Anchors = make([]mesh.SurfacePoint, len(m.Target.Vertices)), make([]Anchor, len(m.Target.Vertices))
	for v := range m.Images {
		m.Images[v] = mesh.Nowhere()
	}
	for v, image := range images {
		if welded := m.Target.Welded[v]; image.Exists() && !m.Images[welded].Exists() {
			m.Images[welded], m.Anchors[welded] = image, m.Source.Anchor(image)
		}
	}
	if m.Layers, err = newLayers(ctx, m.Source); err != nil {
		return nil, err
	}
	if m.Layers != nil {
		m.Layers.steady(m)
	}
	m.Pieces = make([]Piece, 0, len(target.Faces))
	for f, face := range m.Target.Faces {
		if f%facesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if facets := m.Common.Facets(f); facets != nil && m.IsMatched(f) {
			m.addFacets(f, facets)
			continue
		}
		m.divide(Piece{
			Face: int32(f), Matched: m.IsMatched(f), Anchors: [3]int32{int32(face[0]), int32(face[1]), int32(face[2])},
			Corners: [3][3]float32{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		}, [3]int{})
	}
	return m, nil
}

// addFacets makes pieces whose images are flat, and so exact. Their rays stand square on the source's face.
func (m *Map) addFacets(face int, facets []Facet) {
	const leastShare = 1e-7 // the precision of a piece's corners
	for _, f := range facets {
		if f.Share() < leastShare {
			continue
		}
		piece, on := Piece{Face: int32(face), Matched: true}, f.Images[0].Face
		normal := r3.Scale(m.Source.Sign(on)/max(m.Source.FaceArea(on), math.SmallestNonzeroFloat32), m.Source.AreaNormal(on))
		for k, w := range f.Weights {
			piece.Anchors[k], piece.Corners[k] = int32(len(m.Anchors)), [3]float32{float32(w[0]), float32(w[1]), float32(w[2])}
			m.Anchors = append(m.Anchors, Anchor{Ray{m.Source.Position(f.Images[k]), normal}, on})
		}
		m.Pieces = append(m.Pieces, piece)
	}
}

// IsMatched reports whether a face of the target has an image.
func (m *Map) IsMatched(face int) bool {
	corners := m.Target.Faces[face]
	return m.Images[corners[0]].Exists() && m.Images[corners[1]].Exists() && m.Images[corners[2]].Exists()
}

// IsExact reports whether each corner of a matched face goes to a vertex, as between copies of one mesh.
func (m *Map) IsExact(face int) bool {
	return !slices.ContainsFunc(m.Target.Faces[face][:], func(v int) bool { return !slices.Contains(m.Images[v].Weights[:], 1) })
}

// divide halves a piece across its most bowed edge, again and again. Whether an edge is halved depends
// on its ends alone, so the faces on both sides agree. A corner's level is the halvings that it took.
func (m *Map) divide(piece Piece, levels [3]int) {
	const deepestLevel, leastBow = 3, 0.1
	edge, most := -1, leastBow
	var middle Anchor
	for k := 0; k < 3 && piece.Matched; k++ {
		if next := (k + 1) % 3; max(levels[k], levels[next]) < deepestLevel {
			if anchor, bow := m.halve(m.Anchors[piece.Anchors[k]], m.Anchors[piece.Anchors[next]]); bow > most {
				edge, most, middle = k, bow, anchor
			}
		}
	}
	if edge < 0 {
		m.Pieces = append(m.Pieces, piece)
		return
	}
	from, to, anchor := edge, (edge+1)%3, int32(len(m.Anchors))
	m.Anchors = append(m.Anchors, middle)
	for _, replaced := range [2]int{from, to} {
		half, halfLevels := piece, levels
		half.Anchors[replaced], halfLevels[replaced] = anchor, max(levels[from], levels[to])+1
		for k := range 3 {
			half.Corners[replaced][k] = (piece.Corners[from][k] + piece.Corners[to][k]) / 2
		}
		m.divide(half, halfLevels)
	}
}

// halve returns the point of the source halfway between two others, and how far that lies from
// the straight line, over its length. Within a face or two there is nothing to gain, and that is zero.
func (m *Map) halve(a, b Anchor) (middle Anchor, bow float64) {
	const flat = 0.95 // the cosine between normals
	length := r3.Norm(r3.Sub(a.Position, b.Position))
	if a.Face == b.Face || length == 0 || r3.Cos(a.Normal, b.Normal) > flat {
		return a, 0
	}
	if a.Face > b.Face {
		a, b = b, a
	}
	ray := a.Between(b.Ray, 0.5)
	point, _ := m.Source.Project(a.Face, ray, length)
	if middle = m.Source.Anchor(point); m.Layers != nil && m.Layers.layered[point.Face] {
		middle.Normal = ray.Normal
	}
	return middle, r3.Norm(r3.Sub(middle.Position, ray.Position)) / length
}

// Reach returns how far from the straight triangle of some anchors its image may lie.
func Reach(a, b, c Anchor) float64 {
	squared := func(p, q Anchor) float64 { return r3.Norm2(r3.Sub(p.Position, q.Position)) }
	return math.Sqrt(max(squared(a, b), squared(b, c), squared(c, a)))
}

// Blend returns the ray at barycentric weights between three anchors.
func Blend(anchors *[3]Anchor, weights *[3]float64) Ray {
	return Ray{mix(anchors[0].Position, anchors[1].Position, anchors[2].Position, weights), mix(anchors[0].Normal, anchors[1].Normal, anchors[2].Normal, weights)}
}

func mix(a, b, c r3.Vec, w *[3]float64) r3.Vec {
	return r3.Vec{X: w[0]*a.X + w[1]*b.X + w[2]*c.X, Y: w[0]*a.Y + w[1]*b.Y + w[2]*c.Y, Z: w[0]*a.Z + w[1]*b.Z + w[2]*c.Z}
}
