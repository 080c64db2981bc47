package bake

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/texel"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// normalCarrier turns tangent-space normals so that a bump leans the same way, relative to the
// surface around it, on the target as on the source.
type normalCarrier struct {
	source, own, baked []model.Frame
	faces              [][3]int
	// derivatives holds for each welded vertex of the target the images of the three axes under the
	// match, summed over its faces. Interpolating them keeps the faces from showing in the result.
	derivatives [][3]r3.Vec
}

func (b *baker) newNormalCarrier() *normalCarrier {
	target := b.mapping.Target
	c := &normalCarrier{faces: target.Faces, derivatives: make([][3]r3.Vec, len(target.Vertices))}
	c.source, c.baked = b.Source.Frames(), b.baked.Frames()
	if b.own != nil {
		c.own = b.Target.Frames()
	}
	for f, face := range target.Faces {
		if !b.mapping.IsMatched(f) || target.FaceArea(f) == 0 {
			continue
		}
		unit, origin := r3.Unit(target.AreaNormal(f)), b.mapping.Anchors[face[0]].Position
		for k, v := range face {
			// The gradient of a corner's weight, times twice the area.
			gradient := r3.Cross(unit, r3.Sub(target.Vertices[face[(k+2)%3]], target.Vertices[face[(k+1)%3]]))
			image := r3.Sub(b.mapping.Anchors[v].Position, origin)
			for _, around := range face {
				d := &c.derivatives[around]
				d[0], d[1], d[2] = r3.Add(d[0], r3.Scale(gradient.X, image)), r3.Add(d[1], r3.Scale(gradient.Y, image)), r3.Add(d[2], r3.Scale(gradient.Z, image))
			}
		}
	}
	return c
}

// tangents returns the unit vectors along u and v at a point.
func tangents(frames []model.Frame, p mesh.SurfacePoint) (alongU, alongV r3.Vec) {
	var up r3.Vec
	for k, weight := range p.Weights {
		frame := &frames[3*p.Face+k]
		up, alongU = r3.Add(up, r3.Scale(weight, frame.Normal)), r3.Add(alongU, r3.Scale(weight, frame.Tangent))
	}
	alongV = r3.Cross(up, alongU)
	alongU = r3.Cross(alongV, up)
	return r3.Scale(1/math.Sqrt(r3.Norm2(alongU)), alongU), r3.Scale(frames[3*p.Face].Sign/math.Sqrt(r3.Norm2(alongV)), alongV)
}

// carry takes the value of a normal map at a point of the source, or if not matched of the target
// with its old UVs, to a point of the target.
func (c *normalCarrier) carry(value texel.Value, from, to mesh.SurfacePoint, matched bool) texel.Value {
	frames := c.own
	u, v := tangents(c.baked, to)
	if matched {
		frames, u, v = c.source, c.push(to, u), c.push(to, v)
	}
	fromU, fromV := tangents(frames, from)
	uu, uv, vu, vv := r3.Dot(u, fromU), r3.Dot(u, fromV), r3.Dot(v, fromU), r3.Dot(v, fromV)
	// The rotation or reflection nearest to that matrix: a stretch of the surface leaves slopes as they are.
	sign := math.Copysign(1, uu*vv-uv*vu)
	cos, sin := uu+sign*vv, uv-sign*vu
	length := math.Sqrt(cos*cos + sin*sin)
	if !(length > 0) {
		return value
	}
	x, y := float64(value.R-0.5)/length, float64(value.G-0.5)/length
	return texel.Value{R: 0.5 + float32(cos*x+sin*y), G: 0.5 + float32(sign*(cos*y-sin*x)), B: value.B, A: 1}
}

// push returns the direction on the source that a direction at a point of the target matches.
func (c *normalCarrier) push(p mesh.SurfacePoint, direction r3.Vec) (image r3.Vec) {
	for k, vertex := range c.faces[p.Face] {
		d := &c.derivatives[vertex]
		pushed := r3.Add(r3.Add(r3.Scale(direction.X, d[0]), r3.Scale(direction.Y, d[1])), r3.Scale(direction.Z, d[2]))
		image = r3.Add(image, r3.Scale(p.Weights[k], pushed))
	}
	return image
}

// renormalised gives the mean of some encoded normals unit length again.
func renormalised(v texel.Value) texel.Value {
	x, y, z := v.R-0.5, v.G-0.5, v.B-0.5
	length := 2 * float32(math.Sqrt(float64(x*x+y*y+z*z)))
	if !(length > 0) {
		return flatNormal
	}
	return texel.Value{R: 0.5 + x/length, G: 0.5 + y/length, B: 0.5 + z/length, A: 1}
}
