package render

import (
	"context"
	"image/color"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/surface"
	"meshmatch/solver/mesh"
)

// Projector shows the paint of one mesh on another, through a map that may change with every frame. Nothing is baked:
// each pixel finds its own point of the source. It is safe for concurrent use.
type Projector struct {
	source *mesh.Mesh
	welded *surface.Surface
}

// NewProjector takes time linear in the source's faces.
func NewProjector(ctx context.Context, source *mesh.Mesh) (*Projector, error) {
	welded, err := surface.New(ctx, source)
	return &Projector{source, welded}, err
}

// Paint returns the target's own paint with that of the source over it. Images has a point of the source for each vertex of the target.
// A face keeps its own paint if a corner has none.
func (p *Projector) Paint(own, ofSource Paint, images []mesh.SurfacePoint) Paint {
	own.Faces, own.projection = nil, &projection{p, ofSource, images}
	return own
}

type projection struct {
	*Projector
	paint  Paint
	images []mesh.SurfacePoint
}

func (p *projection) covers(face *[3]int32) bool {
	return p != nil && p.images[face[0]].Exists() && p.images[face[1]].Exists() && p.images[face[2]].Exists()
}

// tracer follows the samples of one face over the source.
type tracer struct {
	*projection
	anchors [3]surface.Anchor
	// density is the number of samples to a unit of the source's area.
	density float64
	// face is where the last sample fell, and the rest is its paint.
	face    int
	colours [3]rgb
	texture faceTexture
	tint    color.NRGBA
}

func (t *tracer) begin(p *projection, face *[3]int32, samples float32) {
	t.projection, t.face = p, -1
	for k, v := range face {
		t.anchors[k] = p.welded.Anchor(p.images[v])
	}
	t.density = float64(samples) / max(r3.Triangle{t.anchors[0].Position, t.anchors[1].Position, t.anchors[2].Position}.Area(), 1e-300)
}

func (t *tracer) colour(u, v, w float32) rgb {
	ray := surface.Blend(&t.anchors, &[3]float64{float64(u), float64(v), float64(w)})
	p, outcome := mesh.Nowhere(), surface.Lost
	if t.face >= 0 {
		p, outcome = t.welded.Walk(t.face, ray, nil)
	}
	if outcome != surface.Arrived {
		nearest := 0
		if max(v, w) > u {
			if nearest = 1; w > v {
				nearest = 2
			}
		}
		p, _ = t.welded.Walk(t.anchors[nearest].Face, ray, nil)
	}
	if p.Face != t.face {
		t.load(p.Face)
	}
	u, v, w = float32(p.Weights[0]), float32(p.Weights[1]), float32(p.Weights[2])
	colour := blend(&t.colours, &t.texture, u, v, w)
	return colour.towards(rgbOf(t.tint), float32(t.tint.A)/255)
}

func (t *tracer) load(face int) {
	corners := t.source.Faces[face]
	var d faceDetail
	d.triangle.area = float32(min(t.density*t.source.FaceArea(face), 1e12))
	d.setColours(&t.paint, face, &[3]int32{int32(corners[0]), int32(corners[1]), int32(corners[2])})
	t.face, t.colours, t.texture, t.tint = face, d.colours, d.texture, d.tint
}
