package refine

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// nearRim is about how exactly the fit places a point, over √area.
const nearRim = 0.008

// keepOnRims moves the images of real vertices to the rim of the hole that they lie in, if that
// is an opening, or if they are so near that the fit cannot tell on which side they belong.
func (d *direction) keepOnRims(opening func(hole int) bool) {
	onto := d.to.Shape.Surface
	if !onto.Partial() {
		return
	}
	near := nearRim * math.Sqrt(onto.RealArea())
	for v, image := range d.images {
		if !image.Exists() || onto.Hole[image.Face] < 0 || d.from.Source.Hole[d.from.Points[v].Face] >= 0 {
			continue
		}
		place := onto.Mesh.Position(image)
		if rim := onto.NearestReal(place); opening(onto.Hole[image.Face]) || r3.Norm(r3.Sub(onto.Mesh.Position(rim), place)) < near {
			d.images[v] = rim
		}
	}
}
