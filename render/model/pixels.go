package model

import (
	"image"
	"image/color"
)

// IsDeep reports whether an image has 16 bits a channel.
func IsDeep(pixels image.Image) bool {
	switch pixels.(type) {
	case *image.Gray16, *image.NRGBA64, *image.RGBA64:
		return true
	}
	return false
}

// NewPixels returns a black image and its bytes: row by row, one channel if grey and otherwise
// four with straight alpha, each of two big-endian bytes if deep and otherwise of one.
func NewPixels(size image.Point, grey, deep bool) (image.Image, []byte) {
	bounds := image.Rectangle{Max: size}
	switch {
	case grey && deep:
		pixels := image.NewGray16(bounds)
		return pixels, pixels.Pix
	case grey:
		pixels := image.NewGray(bounds)
		return pixels, pixels.Pix
	case deep:
		pixels := image.NewNRGBA64(bounds)
		return pixels, pixels.Pix
	}
	pixels := image.NewNRGBA(bounds)
	return pixels, pixels.Pix
}

// StraightPixels returns a function that gives red, green, blue and alpha of a pixel, counted from
// the top left. Unlike At, it keeps the colour of a transparent pixel and does not allocate.
func StraightPixels(pixels image.Image) func(x, y int) [4]uint16 {
	origin := pixels.Bounds().Min
	widen := func(c color.NRGBA) [4]uint16 {
		return [4]uint16{uint16(c.R) * 0x101, uint16(c.G) * 0x101, uint16(c.B) * 0x101, uint16(c.A) * 0x101}
	}
	switch p := pixels.(type) {
	case *image.NRGBA:
		return func(x, y int) [4]uint16 { return widen(p.NRGBAAt(origin.X+x, origin.Y+y)) }
	case *image.NRGBA64:
		return func(x, y int) [4]uint16 {
			c := p.NRGBA64At(origin.X+x, origin.Y+y)
			return [4]uint16{c.R, c.G, c.B, c.A}
		}
	case *image.Paletted:
		var palette [256][4]uint16
		for i, c := range p.Palette[:min(len(p.Palette), len(palette))] {
			straight, _ := color.NRGBAModel.Convert(c).(color.NRGBA)
			palette[i] = widen(straight)
		}
		return func(x, y int) [4]uint16 { return palette[p.ColorIndexAt(origin.X+x, origin.Y+y)] }
	case image.RGBA64Image:
		return func(x, y int) [4]uint16 { return straighten(p.RGBA64At(origin.X+x, origin.Y+y).RGBA()) }
	}
	return func(x, y int) [4]uint16 { return straighten(pixels.At(origin.X+x, origin.Y+y).RGBA()) }
}

func straighten(r, g, b, a uint32) [4]uint16 {
	if a != 0xffff && a != 0 {
		r, g, b = min(r*0xffff/a, 0xffff), min(g*0xffff/a, 0xffff), min(b*0xffff/a, 0xffff)
	}
	return [4]uint16{uint16(r), uint16(g), uint16(b), uint16(a)}
}

func turn(pixels image.Image, upsideDown, invertGreen bool) image.Image {
	size, read, deep := pixels.Bounds().Size(), StraightPixels(pixels), IsDeep(pixels)
	turned, data := NewPixels(size, false, deep)
	data = data[:0]
	for y := range size.Y {
		if upsideDown {
			y = size.Y - 1 - y
		}
		for x := range size.X {
			values := read(x, y)
			if invertGreen {
				values[1] = ^values[1]
			}
			for _, value := range values {
				if data = append(data, byte(value>>8)); deep {
					data = append(data, byte(value))
				}
			}
		}
	}
	return turned
}
