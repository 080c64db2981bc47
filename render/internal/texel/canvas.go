package texel

import (
	"context"
	"encoding/binary"
	"image"
	"math"
	"sync"

	"meshmatch/render/model"
)

// Canvas is a square image being baked. Different texels may be set concurrently.
type Canvas struct {
	Image           image.Image
	data            []byte
	channels, bytes int // of a texel
	deep            bool
	srgb            *[1 << 16]uint8 // nil for data
}

var srgbTable = sync.OnceValue(func() *[1 << 16]uint8 {
	var table [1 << 16]uint8
	for i := range table {
		table[i] = uint8(math.Round(model.ToSRGB(float64(i)/math.MaxUint16) * math.MaxUint8))
	}
	return &table
})

// NewCanvas returns a black canvas. A grey one keeps the first channel of its values.
func NewCanvas(size int, grey, deep bool, encoding Encoding) *Canvas {
	c := &Canvas{channels: 4, deep: deep}
	c.Image, c.data = model.NewPixels(image.Pt(size, size), grey, deep)
	c.bytes = len(c.data) / (size * size)
	if grey {
		c.channels = 1
	}
	if encoding.SRGB {
		c.srgb = srgbTable()
	}
	return c
}

// Set writes a texel. They are counted row by row from the top left.
func (c *Canvas) Set(texel int, v Value) {
	const alpha = 3
	data := c.data[texel*c.bytes:][:c.bytes]
	switch {
	case c.deep:
		for i := range c.channels {
			x := v.Channel(i)
			if c.srgb != nil && i != alpha {
				x = float32(model.ToSRGB(float64(x)))
			}
			binary.BigEndian.PutUint16(data[2*i:], quantise(x, math.MaxUint16))
		}
	case c.channels == 1:
		data[0] = byteOf(v.R)
	case c.srgb != nil:
		data[0], data[1], data[2], data[alpha] = c.srgbOf(v.R), c.srgbOf(v.G), c.srgbOf(v.B), byteOf(v.A)
	default:
		data[0], data[1], data[2], data[alpha] = byteOf(v.R), byteOf(v.G), byteOf(v.B), byteOf(v.A)
	}
}

func (c *Canvas) srgbOf(x float32) byte { return c.srgb[quantise(x, math.MaxUint16)] }

func byteOf(x float32) byte { return byte(quantise(x, math.MaxUint8)) }

// quantise holds x within 0 and 1, and takes NaN for 0.
func quantise(x, largest float32) uint16 {
	switch {
	case x >= 1:
		return uint16(largest)
	case x > 0:
		return uint16(x*largest + 0.5)
	}
	return 0
}

// Padding finds for each texel of a square a covered one that is nearest, or nearly so.
type Padding struct {
	size    int
	nearest []place
}

type place struct{ x, y int16 }

var farAway = place{math.MaxInt16, math.MaxInt16}

// NewPadding returns a padding whose rows are yet to be set.
func NewPadding(size int) *Padding { return &Padding{size: size, nearest: make([]place, size*size)} }

// SetRow takes the owners of a row of texels. Different rows may be set concurrently.
func (p *Padding) SetRow(y int, owners []int32) {
	row, last := p.nearest[y*p.size:][:p.size], farAway
	for x, owner := range owners {
		if owner != Uncovered {
			last = place{int16(x), int16(y)}
		}
		row[x] = last
	}
	for x := p.size - 2; x >= 0; x-- {
		if right := row[x+1]; right.squaredDistance(x, y) < row[x].squaredDistance(x, y) {
			row[x] = right
		}
	}
}

func (p place) squaredDistance(x, y int) int {
	return (int(p.x)-x)*(int(p.x)-x) + (int(p.y)-y)*(int(p.y)-y)
}

// Spread carries the nearest texels down and up the columns, once all rows are set.
func (p *Padding) Spread(ctx context.Context) error {
	carry := func(from, to int) {
		row := p.nearest[to*p.size:][:p.size]
		for x, offered := range p.nearest[from*p.size:][:p.size] {
			if own := row[x].squaredDistance(x, to); own > 0 && offered.squaredDistance(x, to) < own {
				row[x] = offered
			}
		}
	}
	for y := 1; y < p.size && ctx.Err() == nil; y++ {
		carry(y-1, y)
	}
	for y := p.size - 2; y >= 0 && ctx.Err() == nil; y-- {
		carry(y+1, y)
	}
	return ctx.Err()
}

// PadRow gives each uncovered texel in a row of a canvas the value of its nearest covered one.
// Different rows may be padded concurrently.
func (p *Padding) PadRow(c *Canvas, y int) {
	for x, from := range p.nearest[y*p.size:][:p.size] {
		if from != farAway && from != (place{int16(x), int16(y)}) {
			copy(c.data[(y*p.size+x)*c.bytes:][:c.bytes], c.data[(int(from.y)*p.size+int(from.x))*c.bytes:])
		}
	}
}
