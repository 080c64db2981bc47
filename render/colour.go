package render

import "image/color"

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
