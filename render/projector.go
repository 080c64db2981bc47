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
	// reach is how far the source may lie from the flat triangle of the anchors.
	reach float64
	// face is where the last sample fell, and the rest is its paint.
	face    int
	colours [3]rgb
	texture faceTexture
	tint    color.NRGBA
}

func (t *tracer) begin(p *projection, face *[3]int32, samples float32) {
	t.projection = p
	for k, v := range face {
		t.anchors[k] = p.welded.Anchor(p.images[v])
	}
	t.reach = surface.Reach(t.anchors[0], t.anchors[1], t.anchors[2])
	t.density = float64(samples) / max(r3.Triangle{t.anchors[0].Position, t.anchors[1].Position, t.anchors[2].Position}.Area(), 1e-300)
	t.load(t.anchors[0].Face)
}

func (t *tracer) colour(u, v, w float32) rgb {
	p, _ := t.welded.Project(t.face, surface.Blend(&t.anchors, &[3]float64{float64(u), float64(v), float64(w)}), t.reach)
	if p.Face != t.face {
		t.load(p.Face)
	}
	colour := blend(&t.colours, &t.texture, float32(p.Weights[0]), float32(p.Weights[1]), float32(p.Weights[2]))
	return colour.towards(rgbOf(t.tint), float32(t.tint.A)/255)
}

func (t *tracer) load(face int) {
	corners := t.source.Faces[face]
	var d faceDetail
	d.triangle.area = float32(min(t.density*t.source.FaceArea(face), 1e12))
	d.setColours(&t.paint, face, &[3]int32{int32(corners[0]), int32(corners[1]), int32(corners[2])})
	t.face, t.colours, t.texture, t.tint = face, d.colours, d.texture, d.tint
}
