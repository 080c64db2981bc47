// Package texel reads and writes the pixels of textures: filtered look-ups, the texels that
// triangles cover, and padding.
package texel

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/model"
)

// Value is red, green, blue and straight alpha from 0 to 1. A colour is in linear light.
type Value [4]float32

// Encoding says how the values of an image are stored.
type Encoding struct {
	// SRGB is set for colours, and not for data.
	SRGB bool
	// Translucent makes alpha weigh the colours in filtering, so that hidden ones do not bleed.
	Translucent bool
}

// Sum is a weighted sum of values.
type Sum struct {
	total               Value
	weight, colorWeight float32
}

// Add adds a value.
func (s *Sum) Add(v Value, weight float32, translucent bool) {
	const leastAlpha = 1e-4 // keeps the colour where all is transparent
	colorWeight := weight
	if translucent {
		colorWeight *= v[3] + leastAlpha
	}
	s.total[0] += colorWeight * v[0]
	s.total[1] += colorWeight * v[1]
	s.total[2] += colorWeight * v[2]
	s.total[3] += weight * v[3]
	s.weight, s.colorWeight = s.weight+weight, s.colorWeight+colorWeight
}

// Mean returns the weighted mean. Something must have been added.
func (s *Sum) Mean() Value {
	scale := 1 / s.colorWeight
	return Value{s.total[0] * scale, s.total[1] * scale, s.total[2] * scale, s.total[3] / s.weight}
}

// Pixels is an image whose bytes can be read directly.
type Pixels struct {
	data                  []byte
	width, height, stride int
	grey, deep            bool
}

// NewPixels shares the bytes of an image, or converts them if they have another layout.
func NewPixels(picture image.Image) *Pixels {
	bounds := picture.Bounds()
	p := &Pixels{width: bounds.Dx(), height: bounds.Dy(), deep: model.IsDeep(picture)}
	switch known := picture.(type) {
	case *image.NRGBA:
		p.data, p.stride = known.Pix, known.Stride
	case *image.NRGBA64:
		p.data, p.stride = known.Pix, known.Stride
	case *image.Gray:
		p.data, p.stride, p.grey = known.Pix, known.Stride, true
	case *image.Gray16:
		p.data, p.stride, p.grey = known.Pix, known.Stride, true
	case *image.RGBA:
		if known.Opaque() {
			p.data, p.stride = known.Pix, known.Stride
		}
	case *image.YCbCr:
		converted := image.NewRGBA(bounds)
		draw.Draw(converted, bounds, known, bounds.Min, draw.Src)
		p.data, p.stride = converted.Pix, converted.Stride
	}
	if p.data == nil {
		p.convert(picture)
	}
	return p
}

func (p *Pixels) convert(picture image.Image) {
	_, p.data = model.NewPixels(picture.Bounds().Size(), false, p.deep)
	p.stride = len(p.data) / p.height
	read, data := model.StraightPixels(picture), p.data[:0]
	for y := range p.height {
		for x := range p.width {
			for _, value := range read(x, y) {
				if data = append(data, byte(value>>8)); p.deep {
					data = append(data, byte(value))
				}
			}
		}
	}
}

// Size returns the width and the height.
func (p *Pixels) Size() image.Point { return image.Pt(p.width, p.height) }

// Deep reports whether a channel has 16 bits.
func (p *Pixels) Deep() bool { return p.deep }

// Sampler looks up a texture with bilinear filtering. It is safe for concurrent use.
type Sampler struct {
	*Pixels
	texture     model.Texture
	translucent bool
	// color and alpha give the value of each stored number.
	color, alpha []float32
}

func decodingTable(count int, decode func(float64) float64) func() []float32 {
	return sync.OnceValue(func() []float32 {
		table := make([]float32, count)
		for i := range table {
			table[i] = float32(decode(float64(i) / float64(count-1)))
		}
		return table
	})
}

func unchanged(x float64) float64 { return x }

var (
	data8, color8   = decodingTable(1<<8, unchanged), decodingTable(1<<8, model.ToLinear)
	data16, color16 = decodingTable(1<<16, unchanged), decodingTable(1<<16, model.ToLinear)
)

// NewSampler reads pixels with the wrapping and the transform of a texture.
func NewSampler(pixels *Pixels, texture model.Texture, encoding Encoding) *Sampler {
	data, colors := data8, color8
	if pixels.deep {
		data, colors = data16, color16
	}
	if !encoding.SRGB {
		colors = data
	}
	return &Sampler{Pixels: pixels, texture: texture, translucent: encoding.Translucent, color: colors(), alpha: data()}
}

// Density returns how many texels a unit of UV spans.
func (s *Sampler) Density() float64 {
	origin := s.texture.Transformed(r2.Vec{})
	u, v := r2.Sub(s.texture.Transformed(r2.Vec{X: 1}), origin), r2.Sub(s.texture.Transformed(r2.Vec{Y: 1}), origin)
	return math.Sqrt(math.Abs(r2.Cross(u, v)) * float64(s.width*s.height))
}

// At returns the value at a texture coordinate.
func (s *Sampler) At(uv r2.Vec) Value {
	if s.texture.Transform != nil || !(uv.X >= 0 && uv.X <= 1 && uv.Y >= 0 && uv.Y <= 1) {
		uv = s.texture.Place(uv)
	}
	left, right, across := straddle(uv.X, s.width, s.texture.Wrap[0])
	top, bottom, down := straddle(1-uv.Y, s.height, s.texture.Wrap[1])
	weights := [4]float32{(1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down}
	if !s.grey && !s.deep && !s.translucent {
		return s.blend8(s.data[top*s.stride:], s.data[bottom*s.stride:], 4*left, 4*right, &weights)
	}
	var sum Sum
	sum.Add(s.texel(left, top), weights[0], s.translucent)
	sum.Add(s.texel(right, top), weights[1], s.translucent)
	sum.Add(s.texel(left, bottom), weights[2], s.translucent)
	sum.Add(s.texel(right, bottom), weights[3], s.translucent)
	return sum.Mean()
}

// blend8 is the fast way for the usual kind of image.
func (s *Sampler) blend8(top, bottom []byte, left, right int, w *[4]float32) Value {
	a, b, c, d := (*[4]byte)(top[left:]), (*[4]byte)(top[right:]), (*[4]byte)(bottom[left:]), (*[4]byte)(bottom[right:])
	table := (*[1 << 8]float32)(s.color)
	return Value{
		w[0]*table[a[0]] + w[1]*table[b[0]] + w[2]*table[c[0]] + w[3]*table[d[0]],
		w[0]*table[a[1]] + w[1]*table[b[1]] + w[2]*table[c[1]] + w[3]*table[d[1]],
		w[0]*table[a[2]] + w[1]*table[b[2]] + w[2]*table[c[2]] + w[3]*table[d[2]],
		(w[0]*float32(a[3]) + w[1]*float32(b[3]) + w[2]*float32(c[3]) + w[3]*float32(d[3])) * (1.0 / 255),
	}
}

// straddle returns the texels whose centres lie on either side of x, from 0 to 1, and the weight of the second.
func straddle(x float64, count int, wrap model.Wrap) (first, second int, weight float32) {
	x = x*float64(count) + 0.5
	second = int(x)
	first, weight = second-1, float32(x-float64(second))
	switch {
	case first >= 0 && second < count:
		return first, second, weight
	case wrap == model.Repeat:
		return count - 1, 0, weight
	}
	return max(first, 0), min(second, count-1), weight
}

func (s *Sampler) texel(x, y int) Value {
	row := s.data[y*s.stride:]
	number := func(i int) int {
		if s.deep {
			return int(row[2*i])<<8 | int(row[2*i+1])
		}
		return int(row[i])
	}
	if s.grey {
		grey := s.color[number(x)]
		return Value{grey, grey, grey, 1}
	}
	return Value{s.color[number(4*x)], s.color[number(4*x+1)], s.color[number(4*x+2)], s.alpha[number(4*x+3)]}
}

// FromColor returns the value of an sRGB colour.
func FromColor(c color.NRGBA) Value {
	linear := color8()
	return Value{linear[c.R], linear[c.G], linear[c.B], float32(c.A) / math.MaxUint8}
}
