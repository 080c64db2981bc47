package assembly

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// Side is a body in a match.
type Side struct {
	*Body
	// Matched is the body's Surface, or a copy of it with fewer handles.
	Matched *prepare.Surface
}

// ToModel returns the point of the model that is seen at a point of the matched surface. A patch over missing surface has none.
func (s Side) ToModel(p mesh.SurfacePoint) mesh.SurfacePoint {
	if !p.Exists() {
		return p
	}
	return s.land(p, r3.Vec{}, r3.Vec{})
}

// land is ToModel for a place at an offset from the surface, whose normal differs from the surface's by tilt.
func (s Side) land(p mesh.SurfacePoint, offset, tilt r3.Vec) mesh.SurfacePoint {
	place := r3.Add(s.Matched.Mesh.Position(p), offset)
	if s.cover == nil {
		if offset != (r3.Vec{}) && s.Matched.Hole[p.Face] < 0 {
			p = s.Matched.Closest(p.Face, place, r3.Add(unit(s.Matched.Mesh.AreaNormal(p.Face)), tilt))
		}
		return s.Matched.PointToInput(p)
	}
	if p = s.Matched.PointToInput(p); !p.Exists() {
		return p
	}
	c, usable := s.cover, func(f int) bool { return s.showing(f) && !s.welded.Painted[f] }
	// A ray keeps the map even where the nearest point would crowd onto the edge of a layer.
	// It also finds the wall of the right finger, where that of the next is nearer.
	if normal := unit(r3.Add(unit(c.Interpolate(c.normals, p)), tilt)); normal != (r3.Vec{}) {
		facing := func(f int) bool { return usable(f) && r3.Dot(s.outwardOf(f), normal) > 0 }
		if hit, _ := s.locator.Cast(vec.AddScaled(place, c.cell, normal), r3.Scale(-1, normal), drawingHeight*c.cell, facing); hit.Exists() {
			return hit
		}
	}
	return s.locator.Nearest(place, usable)
}

// beneath returns the hidden surface at an offset from a point of the shell, if there is any: a scalp under a hat.
func (s Side) beneath(p mesh.SurfacePoint, offset r3.Vec) mesh.SurfacePoint {
	if !s.Matched.PointToInput(p).Exists() {
		return mesh.Nowhere()
	}
	nearest := s.locator.Nearest(r3.Add(s.Matched.Mesh.Position(p), offset), func(f int) bool {
		return s.usable(f) && s.PartOf(f).Role == Matched && s.BodyOf(s.PartOf(f)) == s.Body
	})
	if nearest.Exists() && s.exposure[nearest.Face] != 0 {
		return mesh.Nowhere()
	}
	return nearest
}

// Images turns a map from the vertices of the matched surface to that of another side into the map between the models.
// What a shell smooths over keeps its offset from the shell, so that creases and fingers do not collapse.
func (s Side) Images(ctx context.Context, images []mesh.SurfacePoint, onto Side) ([]mesh.SurfacePoint, error) {
	var turns []rigid.Similarity
	if s.cover != nil {
		turns = localTurns(s.Matched.Mesh, images, onto.Matched.Mesh)
	}
	result := make([]mesh.SurfacePoint, len(s.Places))
	return result, each(ctx, len(result), func(v int) {
		place := s.Places[v]
		if result[v] = s.Matched.ImageOf(place, images, onto.Matched); !result[v].Exists() {
			return
		}
		var offset, tilt r3.Vec
		if s.cover != nil {
			turn := turns[s.Matched.Mesh.NearestVertex(place)]
			if !s.hidden(v) {
				offset, tilt = s.offShell(v)
				offset, tilt = r3.Scale(turn.Scale, turn.Rotation.Apply(offset)), turn.Rotation.Apply(tilt)
			} else if depth := r3.Sub(s.Model.Vertices[s.welded.Vertex[v]], s.Matched.Mesh.Position(place)); onto.cover != nil {
				if p := onto.beneath(result[v], r3.Scale(turn.Scale, turn.Rotation.Apply(depth))); p.Exists() {
					result[v] = p
					return
				}
			}
		}
		result[v] = onto.land(result[v], offset, tilt)
	})
}

// offShell returns how a seen vertex lies off its place on the shell, and how its normal differs.
// A vertex on which the shell rests has no tilt, as its normal may be that of some small bump.
func (s Side) offShell(vertex int) (offset, tilt r3.Vec) {
	c, welded := s.cover, s.welded.Vertex[vertex]
	place := s.Matched.PointToInput(s.Places[vertex])
	if !place.Exists() {
		return offset, tilt
	}
	offset = r3.Sub(vec.AddScaled(s.Model.Vertices[welded], restingHeight*c.cell, s.outward[welded]), c.Position(place))
	cells := r3.Norm(offset) / c.cell
	return r3.Scale(min(1, drawingHeight/cells), offset), r3.Scale(min(1, cells*cells), r3.Sub(s.outward[welded], unit(c.Interpolate(c.normals, place))))
}

// localTurns returns how a map turns and scales the surroundings of each vertex of a closed mesh.
func localTurns(from *mesh.Mesh, images []mesh.SurfacePoint, to *mesh.Mesh) []rigid.Similarity {
	const rings, greatestScale = 4, 2
	type moments struct {
		covariance    rigid.Matrix
		before, after float64
	}
	add := func(sum, term *moments) {
		for k, column := range term.covariance {
			sum.covariance[k] = r3.Add(sum.covariance[k], column)
		}
		sum.before, sum.after = sum.before+term.before, sum.after+term.after
	}
	sums, whole := make([]moments, len(images)), moments{}
	for _, face := range from.Faces {
		for k, v := range face {
			if u := face[(k+1)%3]; images[u].Exists() && images[v].Exists() {
				before, after := r3.Sub(from.Vertices[u], from.Vertices[v]), r3.Sub(to.Position(images[u]), to.Position(images[v]))
				edge := moments{before: r3.Norm(before), after: r3.Norm(after)}
				edge.covariance.AddOuter(after, before)
				add(&sums[v], &edge)
				add(&whole, &edge)
			}
		}
	}
	for range rings {
		wider := make([]moments, len(sums))
		for _, face := range from.Faces {
			for k, v := range face {
				add(&wider[v], &sums[face[(k+1)%3]])
			}
		}
		sums = wider
	}
	turns := make([]rigid.Similarity, len(sums))
	for v, sum := range sums {
		if turns[v].Rotation = sum.covariance.Rotation(); sum.before > 0 {
			turns[v].Scale = min(sum.after/sum.before, greatestScale*whole.after/whole.before)
		}
	}
	return turns
}

// Values turns a value at each vertex of the matched surface into one at each vertex of the model: zero where that has no image.
func (s Side) Values(values []float32, images []mesh.SurfacePoint) []float32 {
	result := make([]float32, len(s.Places))
	for v, p := range s.Places {
		if p.Exists() && images[v].Exists() {
			for k, corner := range s.Matched.Mesh.Faces[p.Face] {
				result[v] += float32(p.Weights[k]) * values[corner]
			}
		}
	}
	return result
}
