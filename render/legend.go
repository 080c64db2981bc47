package render

import (
	"image"
	"image/color"
	"math"
)

// Legend explains the colours of an overlay.
type Legend struct {
	title string
	// ticks label a colour scale at even steps. There is no scale without them.
	ticks []string
	keys  []legendKey
}

type legendKey struct {
	colour  color.NRGBA
	meaning string
}

// viridis holds even steps of the colour map by Smith and van der Walt. Its lightness
// rises steadily, so it can be read with any colour vision.
var viridis = [...]rgb{{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}

// scaleColour returns the colour of a share from 0 to 1, and grey for NaN.
func scaleColour(share float64) color.NRGBA {
	if math.IsNaN(share) {
		return unmatched
	}
	place := clamp(share, 0, 1) * float64(len(viridis)-1)
	step := min(int(place), len(viridis)-2)
	return viridis[step].towards(viridis[step+1], float32(place)-float32(step)).opaque()
}

// The legend's layout, in points.
const (
	legendMargin, legendPadding = 8, 8
	legendRow, legendSwatch     = 17, 10
	legendScaleWidth            = 128
)

// legend draws a card at the bottom left.
func (p *pen) legend(l *Legend, background color.NRGBA) {
	const cardOpacity, rimOpacity = 0.8, 0.5
	row, swatch, ink := p.pixels(legendRow), p.pixels(legendSwatch), inkOn(background)
	width, rows := p.textWidth(l.title), len(l.keys)
	if l.title != "" {
		rows++
	}
	if l.ticks != nil {
		width, rows = max(width, p.pixels(legendScaleWidth)), rows+2
	}
	for _, key := range l.keys {
		width = max(width, row+p.textWidth(key.meaning))
	}
	inset := p.pixels(legendMargin + legendPadding)
	left, top := inset, p.picture.Rect.Dy()-inset-rows*row
	p.fill(image.Rect(left, top, left+width, top+rows*row).Inset(-p.pixels(legendPadding)), background, cardOpacity)

	y := top - row/2
	if l.title != "" {
		y += row
		p.text(l.title, left, y, ink)
	}
	if l.ticks != nil {
		for x := range width {
			p.fill(image.Rect(left+x, y+row-swatch/2, left+x+1, y+row+swatch/2), scaleColour(float64(x)/float64(width-1)), 1)
		}
		y += 2 * row
		for i, tick := range l.ticks {
			p.text(tick, left+(width-p.textWidth(tick))*i/(len(l.ticks)-1), y, ink)
		}
	}
	for _, key := range l.keys {
		y += row
		box := image.Rect(left, y-swatch/2, left+swatch, y+swatch/2)
		p.fill(box.Inset(-1), ink, rimOpacity)
		p.fill(box, key.colour, 1)
		p.text(key.meaning, left+row, y, ink)
	}
}

func (p *pen) fill(box image.Rectangle, colour color.NRGBA, opacity float64) {
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			p.blend(x, y, colour, opacity)
		}
	}
}
