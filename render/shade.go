package render

import (
	"encoding/binary"
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"
)

// The lights move with the camera. As they come from different sides, they never add up to more than 1.
const (
	ambientLight, headLight, keyLight = 0.40, 0.27, 0.36
	insideDimming                     = 0.5
	checkerDimming                    = 0.55
	wireDimming                       = 0.6
)

var clay = color.NRGBA{R: 214, G: 200, B: 182, A: 255}

const (
	// A shader remembers 2^slotBits faces, which is more than a row of samples meets.
	slotBits = 11
	// rampReach is the farthest, in samples, that the corners of a face may lie apart for a ramp to shade it.
	rampReach = 48
	// A ramp holds three channels in one word, each in rampBits with rampPoint of them after the point.
	rampBits, rampPoint = 21, 12
)

// shader colours samples. It works a face out once, when it first meets it.
type shader struct {
	frame      *Frame
	background rgb
	head, key  [3]float32
	ramps      [1 << slotBits]ramp
	details    [1 << slotBits]faceDetail
	tracers    [1 << slotBits]tracer
}

var shaders = sync.Pool{New: func() any { return new(shader) }}

// ramp is the colour of a small, plain face: linear in the picture, as perspective cannot be seen across it.
type ramp struct {
	face                 int32
	detailed             bool // the face needs its faceDetail instead
	origin, across, down int64
}

// faceDetail is all that decides the colours on a face.
type faceDetail struct {
	triangle  screenTriangle
	colours   [3]rgb
	lights    [3]float32
	tint      color.NRGBA
	texture   faceTexture
	tracer    *tracer
	checker   [3]r3.Vec
	chequered bool
	wired     bool
	// heights are those of the triangle over each edge, in pixels.
	heights [3]float32
}

func (s *shader) begin(f *Frame, background color.NRGBA) {
	l := &f.lens
	key := r3.Unit(r3.Add(r3.Scale(0.65, l.back), r3.Sub(r3.Scale(0.6, l.up), r3.Scale(0.45, l.right))))
	s.frame, s.background, s.head, s.key = f, rgbOf(background), single(r3.Scale(1.0/normalUnit, l.back)), single(r3.Scale(1.0/normalUnit, key))
	for slot := range s.ramps {
		s.ramps[slot].face = -1
	}
}

func (s *shader) shadeRow(pixels []uint8, y int) {
	const goldenRatio = 0x9e3779b9 // spreads neighbouring numbers over the slots
	for x, c := range s.frame.cells[y*s.frame.width:][:s.frame.width] {
		slot := uint32(c.face()) * goldenRatio >> (32 - slotBits)
		r := &s.ramps[slot]
		if r.face != c.face() {
			s.load(slot, c.face())
		}
		lanes := (r.origin + int64(x)*r.across + int64(y)*r.down) >> rampPoint
		pixel := uint32(lanes&0xff|lanes>>(rampBits-8)&0xff00|lanes>>(2*rampBits-16)&0xff0000) | 0xff000000
		if r.detailed {
			pixel = s.details[slot].shade(float32(x), float32(y)).packed()
		}
		binary.LittleEndian.PutUint32(pixels[4*x:], pixel)
	}
}

func (s *shader) load(slot uint32, id int32) {
	if id == 0 {
		s.ramps[slot] = ramp{origin: s.background.lanes()}
		return
	}
	layers := s.frame.layers
	for layers[len(layers)-1].firstFace > id {
		layers = layers[:len(layers)-1]
	}
	layer := &layers[len(layers)-1]
	f, paint := int(id-layer.firstFace), &layer.Paint
	face := &layer.Surface.facets[f].vertices
	a, b, c := &layer.vertices[face[0]], &layer.vertices[face[1]], &layer.vertices[face[2]]

	var d faceDetail
	d.triangle.set(a, b, c)
	s.light(&d, layer.Surface, f)
	d.setColours(paint, f, face)
	if paint.projection.covers(face) {
		d.tracer = &s.tracers[slot]
		d.tracer.begin(paint.projection, face, d.triangle.area)
	}
	extent := max(max(a.x, b.x, c.x)-min(a.x, b.x, c.x), max(a.y, b.y, c.y)-min(a.y, b.y, c.y))
	sliver := d.triangle.area*4*subSamples < float32(extent) // whose slopes are too steep to add up exactly
	if d.texture.level == nil && d.tracer == nil && paint.checker == nil && !layer.Wireframe && extent < rampReach*subSamples && !sliver {
		s.ramps[slot] = d.ramp(id, int(a.x>>subBits), int(a.y>>subBits))
		return
	}
	d.setPatterns(layer, face, s.frame.samples)
	s.ramps[slot], s.details[slot] = ramp{face: id, detailed: true}, d
}

func (s *shader) light(d *faceDetail, surface *Surface, f int) {
	side, strength := float32(1), float32(1)
	if !d.triangle.facesTheViewer {
		side = -1
	}
	if side*surface.outward < 0 {
		strength = insideDimming
	}
	for k := range d.lights {
		n := &surface.facets[f].normals[k]
		x, y, z := float32(n[0]), float32(n[1]), float32(n[2])
		head, key := x*s.head[0]+y*s.head[1]+z*s.head[2], x*s.key[0]+y*s.key[1]+z*s.key[2]
		d.lights[k] = strength * (ambientLight + headLight*abs32(head) + keyLight/2*(side*key+abs32(key)))
	}
}

func (d *faceDetail) setColours(paint *Paint, f int, face *[3]int32) {
	base, byVertex, filters := rgbOf(clay), paint.Vertices != nil, false
	if material, texture := paint.skin.on(f, d.triangle.area); material != nil {
		base, d.texture = material.colour, texture
		filters = material.vertexTint
		byVertex = byVertex && (filters || d.texture.level == nil)
	}
	for k, v := range face {
		switch {
		case !byVertex:
			d.colours[k] = base
		case filters:
			d.colours[k] = base.filtered(rgbOf(paint.Vertices[v]))
		default:
			d.colours[k] = rgbOf(paint.Vertices[v])
		}
	}
	if paint.Faces != nil {
		d.tint = paint.Faces[f]
	}
}

func (d *faceDetail) setPatterns(layer *projectedLayer, face *[3]int32, samples int) {
	if places := layer.Paint.checker; places != nil {
		d.checker = [3]r3.Vec{places[face[0]], places[face[1]], places[face[2]]}
		d.chequered = !math.IsNaN(d.checker[0].X + d.checker[1].X + d.checker[2].X)
	}
	if d.wired = layer.Wireframe; d.wired {
		for k, across := range d.triangle.across {
			down := d.triangle.down[k]
			d.heights[k] = 1 / (sqrt32(across*across+down*down) * float32(samples))
		}
	}
}

func (d *faceDetail) tinted(colour rgb) rgb {
	if d.tint.A == 0 {
		return colour
	}
	return colour.towards(rgbOf(d.tint), float32(d.tint.A)/255)
}

// ramp fits the lit colours of the corners. It is exact at the sample (x, y), which must lie by the face.
func (d *faceDetail) ramp(id int32, x, y int) ramp {
	t := &d.triangle
	first := d.tinted(d.colours[0]).times(d.lights[0])
	second := d.tinted(d.colours[1]).times(d.lights[1]).plus(first.times(-1))
	third := d.tinted(d.colours[2]).times(d.lights[2]).plus(first.times(-1))
	change := func(v, w float32) int64 { return second.times(v).plus(third.times(w)).lanes() }
	_, v, w := t.flatWeights(float32(x), float32(y))
	r := ramp{face: id, across: change(t.across[1], t.across[2]), down: change(t.down[1], t.down[2])}
	r.origin = first.plus(rgb{0.5, 0.5, 0.5}).lanes() + change(v, w) - int64(x)*r.across - int64(y)*r.down
	return r
}

// lanes returns the channels as a ramp holds them. They may be negative, and still add up lane by lane.
func (c rgb) lanes() int64 {
	const one = 1 << rampPoint
	return int64(c.r*one) + int64(c.g*one)<<rampBits + int64(c.b*one)<<(2*rampBits)
}

func (d *faceDetail) shade(x, y float32) rgb {
	flatU, flatV, flatW := d.triangle.flatWeights(x, y)
	u, v, w := d.triangle.inPerspective(flatU, flatV, flatW)
	var colour rgb
	if d.tracer != nil {
		colour = d.tracer.colour(u, v, w)
	} else {
		colour = blend(&d.colours, &d.texture, u, v, w)
	}
	if d.chequered && d.onDarkCell(float64(u), float64(v), float64(w)) {
		colour = colour.times(checkerDimming)
	}
	light := u*d.lights[0] + v*d.lights[1] + w*d.lights[2]
	if d.wired {
		const halfWidth = 0.9
		if toEdge := min(flatU*d.heights[0], flatV*d.heights[1], flatW*d.heights[2]); toEdge < halfWidth {
			light *= 1 - wireDimming*(1-toEdge/halfWidth)
		}
	}
	return d.tinted(colour).times(light)
}

func blend(colours *[3]rgb, texture *faceTexture, u, v, w float32) rgb {
	colour := colours[0].times(u).plus(colours[1].times(v)).plus(colours[2].times(w))
	if texture.level != nil {
		colour = colour.filtered(texture.at(u, v, w))
	}
	return colour
}

func (d *faceDetail) onDarkCell(u, v, w float64) bool {
	p := r3.Add(r3.Scale(u, d.checker[0]), r3.Add(r3.Scale(v, d.checker[1]), r3.Scale(w, d.checker[2])))
	return int64(math.Floor(p.X)+math.Floor(p.Y)+math.Floor(p.Z))&1 != 0
}
