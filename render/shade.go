package render

import (
	"encoding/binary"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// The lights move with the camera.
const (
	ambientLight, headLight, keyLight = 0.36, 0.30, 0.40
	insideDimming                     = 0.5
	checkerDimming                    = 0.55
	wireDimming                       = 0.6
)

var clay = color.NRGBA{R: 214, G: 200, B: 182, A: 255}

// rgb is a colour with channels from 0 to 255.
type rgb struct{ r, g, b float32 }

func rgbOf(c color.NRGBA) rgb { return rgb{float32(c.R), float32(c.G), float32(c.B)} }

func (c rgb) times(k float32) rgb { return rgb{c.r * k, c.g * k, c.b * k} }

func (c rgb) plus(d rgb) rgb { return rgb{c.r + d.r, c.g + d.g, c.b + d.b} }

func (c rgb) filtered(d rgb) rgb { return rgb{c.r * d.r, c.g * d.g, c.b * d.b}.times(1.0 / 255) }

func (c rgb) towards(d rgb, share float32) rgb { return c.times(1 - share).plus(d.times(share)) }

// packed returns the bytes of an opaque pixel, lowest first.
func (c rgb) packed() uint32 {
	channel := func(x float32) uint32 { return uint32(min(max(int32(x+0.5), 0), 255)) }
	return channel(c.r) | channel(c.g)<<8 | channel(c.b)<<16 | 255<<24
}

func (c rgb) opaque() color.NRGBA {
	p := c.packed()
	return color.NRGBA{R: uint8(p), G: uint8(p >> 8), B: uint8(p >> 16), A: 255}
}

// shader colours samples. It holds what it knows of the last face, as neighbours mostly share one.
type shader struct {
	frame      *Frame
	background uint32
	head, key  [3]float32

	loaded    int32
	layer     *projectedLayer
	triangle  screenTriangle
	colours   [3]rgb
	texture   faceTexture
	lights    [3]float32
	tint      color.NRGBA
	checker   [3]r3.Vec
	chequered bool
	// heights are those of the triangle over each edge, in wire widths.
	heights [3]float32
}

func newShader(f *Frame, scene *Scene) *shader {
	l := &f.lens
	key := r3.Unit(r3.Add(r3.Scale(0.65, l.back), r3.Sub(r3.Scale(0.6, l.up), r3.Scale(0.45, l.right))))
	return &shader{frame: f, background: rgbOf(scene.Background).packed(), head: single(l.back), key: single(key)}
}

func (s *shader) shadeRow(pixels []uint8, y int) {
	for x, c := range s.frame.cells[y*s.frame.width:][:s.frame.width] {
		pixel := s.background
		if c.face != 0 {
			if c.face != s.loaded {
				s.load(c.face)
			}
			pixel = s.shade(float32(x), float32(y)).packed()
		}
		binary.LittleEndian.PutUint32(pixels[4*x:], pixel)
	}
}

func (s *shader) load(id int32) {
	layers := s.frame.layers
	for layers[len(layers)-1].firstFace > id {
		layers = layers[:len(layers)-1]
	}
	layer := &layers[len(layers)-1]
	s.loaded, s.layer = id, layer
	f, paint := int(id-layer.firstFace), &layer.Paint
	face := &layer.Surface.mesh.Faces[f]
	s.triangle.set(&layer.vertices[face[0]], &layer.vertices[face[1]], &layer.vertices[face[2]])
	for k := range face {
		s.lights[k] = s.light(&layer.Surface.normals[3*f+k])
	}
	s.loadColours(paint, f, face)
	if s.chequered = paint.checker != nil; s.chequered {
		s.checker = [3]r3.Vec{paint.checker[face[0]], paint.checker[face[1]], paint.checker[face[2]]}
		s.chequered = !math.IsNaN(s.checker[0].X + s.checker[1].X + s.checker[2].X)
	}
	if s.tint = (color.NRGBA{}); paint.Faces != nil {
		s.tint = paint.Faces[f]
	}
	if layer.Wireframe {
		for k, across := range s.triangle.across {
			down := s.triangle.down[k]
			s.heights[k] = 1 / (sqrt32(across*across+down*down) * float32(s.frame.samples))
		}
	}
}

func (s *shader) loadColours(paint *Paint, f int, face *[3]int) {
	base, byVertex, filters := rgbOf(clay), paint.Vertices != nil, false
	s.texture.level = nil
	if material := paint.skin.material(f); material != nil {
		base, s.texture = material.colour, paint.skin.texture(material, f, s.triangle.area)
		filters = material.vertexTint
		byVertex = byVertex && (filters || s.texture.level == nil)
	}
	for k, v := range face {
		switch {
		case !byVertex:
			s.colours[k] = base
		case filters:
			s.colours[k] = base.filtered(rgbOf(paint.Vertices[v]))
		default:
			s.colours[k] = rgbOf(paint.Vertices[v])
		}
	}
}

func (s *shader) light(n *[3]float32) float32 {
	side := float32(1)
	if !s.triangle.facesTheViewer {
		side = -1
	}
	head := side * (n[0]*s.head[0] + n[1]*s.head[1] + n[2]*s.head[2])
	key := side * (n[0]*s.key[0] + n[1]*s.key[1] + n[2]*s.key[2])
	light := ambientLight + headLight*abs32(head) + keyLight*(key+abs32(key))/2
	if side*s.layer.Surface.outward < 0 {
		return light * insideDimming
	}
	return light
}

func (s *shader) shade(x, y float32) rgb {
	flatU, flatV, flatW := s.triangle.flatWeights(x, y)
	u, v, w := s.triangle.inPerspective(flatU, flatV, flatW)
	colour := s.colours[0].times(u).plus(s.colours[1].times(v)).plus(s.colours[2].times(w))
	if s.texture.level != nil {
		colour = colour.filtered(s.texture.at(float64(u), float64(v), float64(w)))
	}
	if s.chequered && s.onDarkCell(float64(u), float64(v), float64(w)) {
		colour = colour.times(checkerDimming)
	}
	if s.tint.A != 0 {
		colour = colour.towards(rgbOf(s.tint), float32(s.tint.A)/255)
	}
	light := u*s.lights[0] + v*s.lights[1] + w*s.lights[2]
	if s.layer.Wireframe {
		const halfWidth = 0.9
		if toEdge := min(flatU*s.heights[0], flatV*s.heights[1], flatW*s.heights[2]); toEdge < halfWidth {
			light *= 1 - wireDimming*(1-toEdge/halfWidth)
		}
	}
	return colour.times(light)
}

func (s *shader) onDarkCell(u, v, w float64) bool {
	p := r3.Add(r3.Scale(u, s.checker[0]), r3.Add(r3.Scale(v, s.checker[1]), r3.Scale(w, s.checker[2])))
	return int64(math.Floor(p.X)+math.Floor(p.Y)+math.Floor(p.Z))&1 != 0
}
