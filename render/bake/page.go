package bake

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/surface"
	"meshmatch/render/internal/texel"
	"meshmatch/render/model"
)

// rowsPerBand sets the jobs that threads take. Results do not depend on who takes which.
const rowsPerBand = 16

// page is a set of images being baked.
type page struct {
	*baker
	stamps []stamp
	// bands lists the stamps that touch each band of rows.
	bands    [][]int32
	canvases []*texel.Canvas // one for each layer
	mask     *texel.Canvas   // nil unless the match is partial
	padding  *texel.Padding
	// typicalStep is the distance on the source that a texel spans, on average.
	typicalStep float64
}

// stamp is a piece of the target at its place in the image.
type stamp struct {
	texel.Triangle
	piece int
}

// bakePage returns the maps of some materials, and takes the progress up to end.
func (b *baker) bakePage(materials []int, end float64) (map[model.MapKind]model.Texture, error) {
	p := &page{baker: b, padding: texel.NewPadding(b.Size), bands: make([][]int32, (b.Size+rowsPerBand-1)/rowsPerBand)}
	p.placeStamps(materials)
	for _, l := range b.layers {
		p.canvases = append(p.canvases, texel.NewCanvas(b.Size, l.kind.isGrey(), l.deep, l.encoding))
	}
	all := p.canvases
	if b.isPartial() {
		p.mask = texel.NewCanvas(b.Size, true, false, texel.Encoding{})
		all = append(slices.Clone(all), p.mask)
	}
	const bakingShare = 0.9
	b.begin(fmt.Sprintf("Baking %d × %d", b.Size, b.Size), b.to+bakingShare*(end-b.to), len(p.bands))
	shaders := sync.Pool{New: func() any { return &shader{page: p} }}
	err := b.forEach(len(p.bands), func(band int) {
		s, _ := shaders.Get().(*shader)
		s.shadeBand(band)
		shaders.Put(s)
	})
	if err != nil {
		return nil, err
	}
	b.begin("Padding the islands", end, len(p.bands))
	if err := p.pad(all); err != nil {
		return nil, err
	}
	if p.mask != nil {
		b.result.Masks = append(b.result.Masks, model.NewImageFromPixels(b.imageName(materials, "mask"), p.mask.Image))
	}
	maps := map[model.MapKind]model.Texture{}
	for i, l := range b.layers {
		name := b.imageName(materials, string(l.kind.mapKind()))
		maps[l.kind.mapKind()] = model.Texture{Image: model.NewImageFromPixels(name, p.canvases[i].Image)}
	}
	return maps, nil
}

func (p *page) placeStamps(materials []int) {
	onPage := p.materialPages[materials[0]]
	var sourceArea, texels float64
	for i := range p.mapping.Pieces {
		piece := &p.mapping.Pieces[i]
		uvs, ok := p.pieceUVs(piece)
		if !ok || p.materialPages[p.baked.FaceMaterials[piece.Face]] != onPage {
			continue
		}
		copies := texel.Tiles(uvs, p.Size)
		for _, t := range copies {
			first, end := t.Rows(texel.Margin, p.Size)
			for band := first / rowsPerBand; band*rowsPerBand < end; band++ {
				p.bands[band] = append(p.bands[band], int32(len(p.stamps)))
			}
			p.stamps = append(p.stamps, stamp{t, i})
		}
		if piece.Matched && len(copies) > 0 {
			a := p.anchors(piece)
			sourceArea += r3.Norm(r3.Cross(r3.Sub(a[1].Position, a[0].Position), r3.Sub(a[2].Position, a[0].Position))) / 2
			texels += math.Abs(copies[0].Area())
		}
	}
	p.typicalStep = math.Sqrt(sourceArea / max(texels, 1))
}

func (t *transfer) anchors(piece *surface.Piece) [3]surface.Anchor {
	all := t.mapping.Anchors
	return [3]surface.Anchor{all[piece.Anchors[0]], all[piece.Anchors[1]], all[piece.Anchors[2]]}
}

func widen(w [3]float32) [3]float64 { return [3]float64{float64(w[0]), float64(w[1]), float64(w[2])} }

// pad fills all space between the islands, so that no mipmap level shows their edges.
func (p *page) pad(canvases []*texel.Canvas) error {
	if err := p.padding.Spread(p.ctx); err != nil {
		return err
	}
	return p.forEach(len(p.bands), func(band int) {
		for y := band * rowsPerBand; y < min((band+1)*rowsPerBand, p.Size); y++ {
			for _, canvas := range canvases {
				p.padding.PadRow(canvas, y)
			}
		}
	})
}
