package render

import (
	"image"
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// unmatched is the colour of surface without a partner.
var unmatched = color.NRGBA{R: 135, G: 137, B: 142, A: 255}

// CorrespondenceColours returns a colour for each vertex of a and of b. Those of a follow from
// position, those of b come through the map, and a vertex without a partner is grey.
func CorrespondenceColours(a, b *mesh.Mesh, aToB, bToA []mesh.SurfacePoint) (onA, onB []color.NRGBA) {
	places := colourPlaces(a)
	onA, onB = make([]color.NRGBA, len(a.Vertices)), make([]color.NRGBA, len(b.Vertices))
	for v := range onA {
		if onA[v] = unmatched; aToB[v].Exists() {
			onA[v] = placeColour(places[v])
		}
	}
	for v := range onB {
		if onB[v] = unmatched; bToA[v].Exists() {
			onB[v] = placeColour(a.Interpolate(places, bToA[v]))
		}
	}
	return onA, onB
}

// colourPlaces puts each vertex into the cube from -1 to 1, along the shape's principal axes.
// The middle is spread out, so that legs that stand close together still differ.
func colourPlaces(m *mesh.Mesh) []r3.Vec {
	const contrast = 0.85
	areas := m.VertexAreas()
	centre, area := weightedMean(m.Vertices, areas), m.Area()
	axes := principalAxes(m)
	for k, axis := range axes {
		variance := 0.0
		for v, p := range m.Vertices {
			along := r3.Dot(r3.Sub(p, centre), axis)
			variance += areas[v] * along * along
		}
		if variance > 0 {
			axes[k] = r3.Scale(contrast*math.Sqrt(area/variance), axis)
		}
	}
	places := make([]r3.Vec, len(m.Vertices))
	for v, p := range m.Vertices {
		d := r3.Sub(p, centre)
		places[v] = r3.Vec{X: math.Tanh(r3.Dot(d, axes[0])), Y: math.Tanh(r3.Dot(d, axes[1])), Z: math.Tanh(r3.Dot(d, axes[2]))}
	}
	return places
}

// placeColour gives the two widest axes to green and blue, which red-green blindness leaves apart.
// Dark colours are lifted and neutral ones made warm, so that none can pass for grey.
func placeColour(p r3.Vec) color.NRGBA {
	const middle, reach, dimmest = 0.57, 0.43, 0.84
	c := rgb{middle + reach*float32(p.Z), middle + reach*float32(p.X), middle + reach*float32(p.Y)}
	brightest := max(c.r, c.g, c.b)
	neutrality := min(c.r, c.g, c.b) / brightest
	return c.times(255*(dimmest+(1-dimmest)*brightest)/brightest).towards(rgb{255, 200, 135}, neutrality*neutrality).opaque()
}

// SideBySide draws a matched pair in correspondence colours, with b turned to stand as a does.
func SideBySide(a, b *mesh.Mesh, aToB, bToA []mesh.SurfacePoint, width, height int) *image.RGBA {
	meshes := [2]*mesh.Mesh{a, b}
	var surfaces [2]*Surface
	var preparing sync.WaitGroup
	for side, m := range meshes {
		preparing.Go(func() { surfaces[side] = NewSurface(m) })
	}
	cameras := [2]Camera{NewCamera(a), NewCamera(b)}
	cameras[1].Follow(cameras[0], a, b, aToB)
	var colours [2][]color.NRGBA
	colours[0], colours[1] = CorrespondenceColours(a, b, aToB, bToA)
	preparing.Wait()

	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	frame := Frame{Smooth: true}
	for side, m := range meshes {
		left, right := side*width/2, (side+1)*width/2
		half := &image.RGBA{Pix: picture.Pix[4*left:], Stride: picture.Stride, Rect: image.Rect(0, 0, right-left, height)}
		cameras[side].Fit(m, float64(right-left)/float64(height))
		frame.Draw(half, &Scene{
			Layers:     []Layer{{Surface: surfaces[side], Paint: Paint{Vertices: colours[side]}}},
			Background: color.NRGBA{R: 255, G: 255, B: 255, A: 255},
		}, cameras[side])
	}
	return picture
}
