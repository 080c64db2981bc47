// Package mipmap filters a texture for the screen. It favours speed, and so filters sRGB values as they are.
package mipmap

import (
	"image"
	"image/draw"
	"math"
)

// maxSide bounds the memory that a texture keeps. No view has more pixels.
const maxSide = 4096

// Pyramid is a picture at falling resolutions, each half the one before.
type Pyramid []Level

// Level is one resolution of a picture.
type Level struct {
	width, height int
	pixels        []uint8
}

// New builds the pyramid of a picture. With opaque set, its alpha is ignored.
func New(picture image.Image, opaque bool) Pyramid {
	level := flatten(picture, opaque)
	var levels Pyramid
	for {
		if max(level.width, level.height) <= maxSide {
			levels = append(levels, level)
		}
		if level.width == 1 && level.height == 1 {
			return levels
		}
		level = level.halved()
	}
}

// flatten lays a picture over grey, as the views have no transparency.
func flatten(picture image.Image, opaque bool) Level {
	const backdrop = 190
	flat := image.NewNRGBA(image.Rectangle{Max: picture.Bounds().Size()})
	if solid, ok := picture.(interface{ Opaque() bool }); ok && solid.Opaque() {
		draw.Draw((*image.RGBA)(flat), flat.Rect, picture, picture.Bounds().Min, draw.Src) // has fast paths
		return Level{flat.Rect.Dx(), flat.Rect.Dy(), flat.Pix}
	}
	draw.Draw(flat, flat.Rect, picture, picture.Bounds().Min, draw.Src)
	for i := 0; i < len(flat.Pix) && !opaque; i += 4 {
		alpha := int(flat.Pix[i+3])
		for k := i; k < i+3; k++ {
			flat.Pix[k] = uint8((int(flat.Pix[k])*alpha + backdrop*(255-alpha)) / 255)
		}
	}
	return Level{flat.Rect.Dx(), flat.Rect.Dy(), flat.Pix}
}

func (l *Level) halved() Level {
	half := Level{width: max(1, l.width/2), height: max(1, l.height/2)}
	half.pixels = make([]uint8, 4*half.width*half.height)
	for y := range half.height {
		for x := range half.width {
			a, b, c, d := l.quad(2*x, 2*y)
			for k := range 3 {
				half.pixels[4*(y*half.width+x)+k] = uint8((int(a[k]) + int(b[k]) + int(c[k]) + int(d[k]) + 2) / 4)
			}
		}
	}
	return half
}

// quad returns the texel at (x, y) and those to its right and below, held within the picture.
func (l *Level) quad(x, y int) (a, b, c, d *[4]uint8) {
	left, right := 4*max(x, 0), 4*min(x+1, l.width-1)
	upper, lower := l.pixels[4*l.width*max(y, 0):], l.pixels[4*l.width*min(y+1, l.height-1):]
	return (*[4]uint8)(upper[left:]), (*[4]uint8)(upper[right:]), (*[4]uint8)(lower[left:]), (*[4]uint8)(lower[right:])
}

// For returns the level to use where one sample covers the given share of the picture.
func (p Pyramid) For(share float64) *Level {
	const texelsPerSample = 2.5
	level := 0
	for level < len(p)-1 && share*float64(p[level].width*p[level].height) > texelsPerSample {
		level++
	}
	return &p[level]
}

// Centre returns the middle of the texel that a point of the unit square lies in.
func (l *Level) Centre(u, v float64) (float64, float64) {
	width, height := float64(l.width), float64(l.height)
	return (min(math.Floor(u*width), width-1) + 0.5) / width, (min(math.Floor(v*height), height-1) + 0.5) / height
}

// At filters bilinearly at a point of the unit square, with v pointing up. Channels run from 0 to 255.
func (l *Level) At(u, v float64) (red, green, blue float32) {
	x, y := u*float64(l.width)-0.5, (1-v)*float64(l.height)-0.5
	left, top := math.Floor(x), math.Floor(y)
	a, b, c, d := l.quad(int(left), int(top))
	s, t := float32(x-left), float32(y-top)
	wa, wb, wc, wd := (1-s)*(1-t), s*(1-t), (1-s)*t, s*t
	mix := func(k int) float32 { return wa*float32(a[k]) + wb*float32(b[k]) + wc*float32(c[k]) + wd*float32(d[k]) }
	return mix(0), mix(1), mix(2)
}
