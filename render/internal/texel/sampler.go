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
type Value struct{ R, G, B, A float32 }

// Channel returns red, green, blue or alpha by its number.
func (v Value) Channel(i int) float32 { return [4]float32{v.R, v.G, v.B, v.A}[i] }

// Times multiplies two values channel by channel.
func (v Value) Times(w Value) Value { return Value{v.R * w.R, v.G * w.G, v.B * w.B, v.A * w.A} }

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
		colorWeight *= v.A + leastAlpha
	}
	s.total.R += colorWeight * v.R
	s.total.G += colorWeight * v.G
	s.total.B += colorWeight * v.B
	s.total.A += weight * v.A
	s.weight, s.colorWeight = s.weight+weight, s.colorWeight+colorWeight
}

// Mean returns the weighted mean. Something must have been added.
func (s *Sum) Mean() Value {
	scale := 1 / s.colorWeight
	return Value{s.total.R * scale, s.total.G * scale, s.total.B * scale, s.total.A / s.weight}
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

// Sampler looks up a texture with bilinear filtering, unless it asks for none. It is safe for concurrent use.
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

// Footprint is a parallelogram of texture coordinates, and how many samples to take along each side.
type Footprint struct {
	Centre, Across, Down r2.Vec
	Samples              int
}

// At returns the value at a texture coordinate.
func (s *Sampler) At(uv r2.Vec) Value { return s.Mean(&Footprint{Centre: uv, Samples: 1}) }

// Mean returns the mean value over a footprint.
func (s *Sampler) Mean(f *Footprint) Value {
	spacing := 1 / float64(f.Samples)
	across, down := r2.Scale(spacing, f.Across), r2.Scale(spacing, f.Down)
	start := r2.Add(f.Centre, r2.Scale((spacing-1)/2, r2.Add(f.Across, f.Down)))
	plain := !s.deep && !s.translucent
	var sum Sum
	var red, green, blue, alpha float32 // a plain image is summed in these, which is much faster
	for range f.Samples {
		next := start
		for range f.Samples {
			uv := next
			if s.texture.Transform != nil || !(uv.X >= 0 && uv.X <= 1 && uv.Y >= 0 && uv.Y <= 1) {
				uv = s.texture.Place(uv)
			}
			left, right, x := straddle(uv.X, s.width, s.texture.Wrap[0])
			top, bottom, y := straddle(1-uv.Y, s.height, s.texture.Wrap[1])
			if s.texture.Nearest {
				x, y = float32(int(x+0.5)), float32(int(y+0.5))
			}
			wa, wb, wc, wd := (1-x)*(1-y), x*(1-y), (1-x)*y, x*y
			switch {
			case plain && s.grey:
				table, upper, lower := (*[1 << 8]float32)(s.color), s.data[top*s.stride:], s.data[bottom*s.stride:]
				red += wa*table[upper[left]] + wb*table[upper[right]] + wc*table[lower[left]] + wd*table[lower[right]]
				green, blue, alpha = red, red, alpha+1
			case plain:
				table, upper, lower := (*[1 << 8]float32)(s.color), s.data[top*s.stride:], s.data[bottom*s.stride:]
				a, b, c, d := (*[4]byte)(upper[4*left:]), (*[4]byte)(upper[4*right:]), (*[4]byte)(lower[4*left:]), (*[4]byte)(lower[4*right:])
				red += wa*table[a[0]] + wb*table[b[0]] + wc*table[c[0]] + wd*table[d[0]]
				green += wa*table[a[1]] + wb*table[b[1]] + wc*table[c[1]] + wd*table[d[1]]
				blue += wa*table[a[2]] + wb*table[b[2]] + wc*table[c[2]] + wd*table[d[2]]
				table = (*[1 << 8]float32)(s.alpha)
				alpha += wa*table[a[3]] + wb*table[b[3]] + wc*table[c[3]] + wd*table[d[3]]
			default:
				s.add(&sum, left, top, wa)
				s.add(&sum, right, top, wb)
				s.add(&sum, left, bottom, wc)
				s.add(&sum, right, bottom, wd)
			}
			next = r2.Add(next, across)
		}
		start = r2.Add(start, down)
	}
	if share := float32(spacing * spacing); plain {
		return Value{red * share, green * share, blue * share, alpha * share}
	}
	return sum.Mean()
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

func (s *Sampler) add(sum *Sum, x, y int, weight float32) {
	row := s.data[y*s.stride:]
	number := func(i int) int {
		if s.deep {
			return int(row[2*i])<<8 | int(row[2*i+1])
		}
		return int(row[i])
	}
	if s.grey {
		grey := s.color[number(x)]
		sum.Add(Value{grey, grey, grey, 1}, weight, false)
		return
	}
	sum.Add(Value{s.color[number(4*x)], s.color[number(4*x+1)], s.color[number(4*x+2)], s.alpha[number(4*x+3)]}, weight, s.translucent)
}

// FromColor returns the value of an sRGB colour.
func FromColor(c color.NRGBA) Value {
	linear := color8()
	return Value{linear[c.R], linear[c.G], linear[c.B], float32(c.A) / math.MaxUint8}
}
