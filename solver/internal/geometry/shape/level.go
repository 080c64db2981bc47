package shape

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/spectral"
	"meshmatch/solver/internal/lazy"
	"meshmatch/solver/mesh"
)

// Level is one resolution of a shape.
type Level struct {
	Shape *Shape
	// Source is the level in the input's coordinates.
	Source *prepare.Level
	// Mesh is Source.Mesh centred and scaled to unit area.
	Mesh     *mesh.Mesh
	Topology *mesh.Topology
	// Normals, Areas and Points describe each vertex of Mesh.
	Normals []r3.Vec
	Areas   []float64
	Points  []mesh.SurfacePoint

	walker    decimate.Walker
	laplacian lazy.Value[*spectral.Laplacian]
	geodesics lazy.Value[*Geodesics]
	basis     lazy.Value[*Basis]
	// places holds where the vertices of other levels lie on this one.
	places sync.Map
}

func newLevel(s *Shape, source *prepare.Level) *Level {
	m, walker := normalised(source.Mesh), *source.Walker
	walker.Mesh = m
	return &Level{
		Shape: s, Source: source, Mesh: m, Topology: walker.Topology, walker: walker,
		Normals: m.VertexNormals(), Areas: m.VertexAreas(), Points: m.VertexPoints(),
	}
}

// normalised returns m with unit area and its centre of mass at the origin.
func normalised(m *mesh.Mesh) *mesh.Mesh {
	var centre r3.Vec
	total := 0.0
	for v, area := range m.VertexAreas() {
		centre, total = r3.Add(centre, r3.Scale(area, m.Vertices[v])), total+area
	}
	centre = r3.Scale(1/total, centre)
	unit := &mesh.Mesh{Vertices: make([]r3.Vec, len(m.Vertices)), Faces: m.Faces}
	for v, p := range m.Vertices {
		unit.Vertices[v] = r3.Scale(1/math.Sqrt(total), r3.Sub(p, centre))
	}
	return unit
}

// Laplacian returns the Laplacian of l.Mesh.
func (l *Level) Laplacian(ctx context.Context) (*spectral.Laplacian, error) {
	return l.laplacian.Get(ctx, func() (*spectral.Laplacian, error) { return spectral.NewLaplacian(l.Mesh), nil })
}

// Closest walks over l.Mesh from a face to a point that is locally closest to q.
// It shuns faces that look against normal, which may be zero.
func (l *Level) Closest(start int, q, normal r3.Vec) mesh.SurfacePoint {
	return l.walker.Closest(start, q, normal)
}

// Heaviest returns the vertex that has the greatest weight in p.
func (l *Level) Heaviest(p mesh.SurfacePoint) int { return decimate.Heaviest(l.Mesh, p) }

// Value interpolates a function on the vertices at p.
func (l *Level) Value(values []float64, p mesh.SurfacePoint) float64 {
	f := &l.Mesh.Faces[p.Face]
	return p.Weights[0]*values[f[0]] + p.Weights[1]*values[f[1]] + p.Weights[2]*values[f[2]]
}

// Carry returns the image of p under a map that takes each vertex of l to a point of target.
// It interpolates the images of p's corners and walks there over the surface, so it cannot jump
// between parts that touch. There is no image where the corner nearest to p has none.
func (l *Level) Carry(p mesh.SurfacePoint, images []mesh.SurfacePoint, target *Level) mesh.SurfacePoint {
	if !p.Exists() {
		return p
	}
	start := images[l.Heaviest(p)]
	if !start.Exists() {
		return start
	}
	var position, normal r3.Vec
	total, used := 0.0, 0
	for k, v := range l.Mesh.Faces[p.Face] {
		if w := p.Weights[k]; w > 0 && images[v].Exists() {
			position = r3.Add(position, r3.Scale(w, target.Mesh.Position(images[v])))
			normal = r3.Add(normal, r3.Scale(w, target.Mesh.Interpolate(target.Normals, images[v])))
			total, used = total+w, used+1
		}
	}
	if used <= 1 {
		return start
	}
	return target.Closest(start.Face, r3.Scale(1/total, position), normal)
}

// Locate returns the point of l that lies at point p of another level of the same shape.
func (l *Level) Locate(p mesh.SurfacePoint, on *Level) mesh.SurfacePoint {
	return l.Source.Locate(p, on.Source)
}

// placesOf returns where each vertex of another level of the same shape lies on l.
func (l *Level) placesOf(other *Level) func(v int) mesh.SurfacePoint {
	place := func(v int) mesh.SurfacePoint { return l.Source.PlaceOf(v, other.Source) }
	// A large level is asked about once or twice, and its loop must be able to stop.
	if len(other.Mesh.Faces) > FineFaces {
		return place
	}
	known, _ := l.places.LoadOrStore(other, sync.OnceValue(func() []mesh.SurfacePoint {
		places := make([]mesh.SurfacePoint, len(other.Points))
		for v := range places {
			places[v] = place(v)
		}
		return places
	}))
	places := known.(func() []mesh.SurfacePoint)()
	return func(v int) mesh.SurfacePoint { return places[v] }
}

// Sample returns functions on the vertices of another level of the same shape at the vertices of l.
func (l *Level) Sample(on *Level, functions ...[]float64) [][]float64 {
	samples := l.NewFunctions(len(functions))
	placeOf := on.placesOf(l)
	for v := range l.Points {
		p := placeOf(v)
		for k, function := range functions {
			samples[k][v] = on.Value(function, p)
		}
	}
	return samples
}
