package render

import (
	"image"
	"image/color"
	"math"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gomedium"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/gonum/spatial/r3"
)

// Sizes are in points, which Scene.Density turns into pixels.
const (
	textSize                         = 12
	dotRadius, headRadius, tipRadius = 4, 9, 1.5
	rimWidth                         = 1.25
	hiddenOpacity                    = 0.28
)

var typeface = sync.OnceValue(func() *opentype.Font { return must(opentype.Parse(gomedium.TTF)) })

// must is for the embedded font, which cannot fail to load.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// pen draws flat things over a finished frame.
type pen struct {
	frame   *Frame
	picture *image.RGBA
	density float64
	face    font.Face
}

func (f *Frame) annotate(picture *image.RGBA, scene *Scene) {
	p := pen{frame: f, picture: picture, density: max(scene.Density, 1)}
	for _, line := range scene.Lines {
		for i := 1; i < len(line.Points); i++ {
			p.segment(line.Points[i-1], line.Points[i], line)
		}
	}
	if len(scene.Markers) == 0 && scene.Legend == nil {
		return
	}
	p.face = must(opentype.NewFace(typeface(), &opentype.FaceOptions{Size: textSize * p.density, DPI: 72}))
	for _, marker := range scene.Markers {
		p.marker(marker)
	}
	if scene.Legend != nil {
		p.legend(scene.Legend, scene.Background)
	}
}

// segment walks along the longer direction, and at each step draws a short run across it.
func (p *pen) segment(from, to r3.Vec, line Line) {
	samples := float64(p.frame.samples)
	x0, y0, near0 := p.frame.lens.project(from)
	x1, y1, near1 := p.frame.lens.project(to)
	x0, y0, x1, y1 = x0/samples, y0/samples, x1/samples, y1/samples
	steep, extent := math.Abs(y1-y0) > math.Abs(x1-x0), float64(p.picture.Rect.Dx())
	if steep {
		x0, y0, x1, y1, extent = y0, x0, y1, x1, float64(p.picture.Rect.Dy())
	}
	if near0 == 0 || near1 == 0 || x0 == x1 {
		return
	}
	reach := line.Width*p.density/2*math.Hypot(1, (y1-y0)/(x1-x0)) + 0.5
	for x := math.Floor(max(min(x0, x1), 0)); x < min(max(x0, x1), extent); x++ {
		t := clamp((x+0.5-x0)/(x1-x0), 0, 1)
		middle := y0 + t*(y1-y0)
		column, row := swapIf(steep, x+0.5, middle)
		opacity := 1.0
		if !p.frame.sees(int(column*samples), int(row*samples), float32(near0+t*(near1-near0))) {
			opacity = hiddenOpacity / 2
		}
		for y := math.Floor(middle - reach); y < middle+reach; y++ {
			column, row = swapIf(steep, x, y)
			p.blend(int(column), int(row), line.Colour, opacity*min(1, reach-math.Abs(y+0.5-middle)))
		}
	}
}

func swapIf(swap bool, a, b float64) (_, _ float64) {
	if swap {
		return b, a
	}
	return a, b
}

func (p *pen) marker(m Marker) {
	at, visible := p.frame.Locate(m.Position)
	opacity, ink := 1.0, inkOn(m.Colour)
	if !visible {
		opacity = hiddenOpacity
	}
	rimmed := func(centre image.Point, radius float64) {
		p.disc(centre, radius+rimWidth*p.density, ink, opacity)
		p.disc(centre, radius, m.Colour, opacity)
	}
	if m.Label == "" {
		rimmed(at, dotRadius*p.density)
		return
	}
	head, width := at.Sub(image.Pt(0, p.pixels(LabelLift))), p.textWidth(m.Label)
	p.fill(image.Rect(at.X-p.pixels(1), head.Y+p.pixels(headRadius), at.X+p.pixels(1), at.Y), ink, opacity)
	rimmed(at, tipRadius*p.density)
	rimmed(head, max(headRadius*p.density, float64(width)/2+2*p.density))
	if !visible {
		ink.A /= 2
	}
	p.text(m.Label, head.X-width/2, head.Y, ink)
}

func (p *pen) disc(centre image.Point, radius float64, colour color.NRGBA, opacity float64) {
	reach := int(radius) + 1
	for y := -reach; y < reach; y++ {
		for x := -reach; x < reach; x++ {
			p.blend(centre.X+x, centre.Y+y, colour, opacity*min(1, radius+0.5-math.Hypot(float64(x)+0.5, float64(y)+0.5)))
		}
	}
}

func (p *pen) blend(x, y int, colour color.NRGBA, opacity float64) {
	if opacity > 0 && image.Pt(x, y).In(p.picture.Rect) {
		under := rgbOf(color.NRGBA(p.picture.RGBAAt(x, y)))
		p.picture.SetRGBA(x, y, color.RGBA(under.towards(rgbOf(colour), float32(opacity)).opaque()))
	}
}

// text writes from x, centred on the row y.
func (p *pen) text(s string, x, y int, colour color.NRGBA) {
	const halfCapital = 0.37 * textSize
	drawer := font.Drawer{Dst: p.picture, Src: image.NewUniform(colour), Face: p.face, Dot: fixed.P(x, y+p.pixels(halfCapital))}
	drawer.DrawString(s)
}

func (p *pen) textWidth(s string) int { return font.MeasureString(p.face, s).Round() }

func (p *pen) pixels(points float64) int { return int(math.Round(points * p.density)) }

// inkOn returns a colour that can be read on another.
func inkOn(c color.NRGBA) color.NRGBA {
	if 0.3*float64(c.R)+0.6*float64(c.G)+0.1*float64(c.B) > 140 {
		return color.NRGBA{R: 28, G: 28, B: 32, A: 255}
	}
	return color.NRGBA{R: 245, G: 245, B: 245, A: 255}
}
