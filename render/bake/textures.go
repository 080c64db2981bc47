package bake

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"slices"
	"sync/atomic"

	"meshmatch/render/internal/texel"
	"meshmatch/render/model"
)

// Textures bakes every map of the source into the target's own UVs, or into a new atlas if it has
// none that can be used. The target keeps its vertices, polygons and materials' names.
func Textures(ctx context.Context, pair Pair, options Options) (*Result, error) {
	t, err := newTransfer(ctx, pair, options)
	if err != nil {
		return nil, err
	}
	b := &baker{transfer: t}
	if err := b.readLooks(); err != nil {
		return nil, err
	}
	b.chooseLayers()
	b.Size = cmp.Or(b.Size, b.defaultSize())
	if err := b.layOut(); err != nil {
		return nil, err
	}
	if err := b.prepareLayers(); err != nil {
		return nil, err
	}
	b.seeThrough = make([]atomic.Bool, len(b.baked.Materials)*len(b.paints))
	start, maps := b.to, make([]map[model.MapKind]model.Texture, len(b.pages))
	for i, page := range b.pages {
		if maps[i], err = b.bakePage(page, start+(1-start)*float64(i+1)/float64(len(b.pages))); err != nil {
			return nil, err
		}
	}
	for i := range b.baked.Materials {
		b.baked.Materials[i] = b.material(i, maps[b.materialPages[i]])
	}
	return t.finish(b.baked)
}

type baker struct {
	*transfer
	// source is the source's look. own is the target's where it is kept, or nil.
	source, own *look
	// paints lists those of both that are in use.
	paints []*paint
	layers []layer

	// baked is the target with the UVs that are baked into. Each of its faces has a material.
	baked *model.Model
	// pages lists the materials of each set of images, and materialPages the set of each material.
	pages         [][]int
	materialPages []int
	// transforms is nil, or holds the way that each material's images lie on its UVs.
	transforms []*[2][3]float64
	// seeThrough tells, for each material and within that each paint, whether the one got alpha from the other.
	seeThrough []atomic.Bool

	// touchesSeam marks the faces of the source that have a corner on one.
	touchesSeam []bool
	normals     *normalCarrier
}

// layer is a map to be baked.
type layer struct {
	kind     kind
	deep     bool
	encoding texel.Encoding
	// fill holds a value for each welded vertex of the target, if unmatched surface is filled.
	fill []texel.Value
}

func (b *baker) readLooks() (err error) {
	b.begin("Reading the textures", 0.15, 1)
	if b.source, err = b.sourceLook(true); err != nil {
		return err
	}
	if b.keepsAny() {
		b.own, err = b.ownLook(true)
	}
	for _, l := range []*look{b.source, b.own} {
		for i := 0; l != nil && i < len(l.paints); i++ {
			if l.paints[i].Material != nil {
				l.paints[i].number, b.paints = len(b.paints), append(b.paints, &l.paints[i])
			}
		}
	}
	return err
}

// chooseLayers bakes the base colour and whatever else varies over the surface.
func (b *baker) chooseLayers() {
	translucent := slices.ContainsFunc(b.paints, func(p *paint) bool { return !p.Opaque })
	for k := range kindCount {
		l, varies := layer{kind: k, encoding: texel.Encoding{SRGB: k.isColor(), Translucent: k == baseColor && translucent}}, false
		for _, p := range b.paints {
			varies = varies || p.samplers[k] != nil || p.factors[k] != b.paints[0].factors[k]
			l.deep = l.deep || p.samplers[k] != nil && p.samplers[k].Deep()
		}
		if k == opacity {
			b.layers[baseColor].deep = b.layers[baseColor].deep || l.deep
		} else if k == baseColor || varies {
			b.layers = append(b.layers, l)
		}
	}
}

func (b *baker) defaultSize() int {
	size := 0
	for _, p := range b.source.paints {
		for _, sampler := range p.samplers {
			if sampler != nil {
				size = max(size, sampler.Size().X, sampler.Size().Y)
			}
		}
	}
	// Where colours or the outlines of parts are the detail, take a power of two with some texels for each face.
	if size == 0 || b.mapping.Layers != nil {
		const texelsPerFace, smallest, largest = 16, 1024, 4096
		size = max(size, min(max(1<<((bits.Len(uint(texelsPerFace*len(b.Source.Faces)))+1)/2), smallest), largest))
	}
	return min(max(size, MinSize), MaxSize)
}

func (b *baker) prepareLayers() (err error) {
	b.touchesSeam = findSeams(b.Source, b.mapping.Source).touchingFaces()
	for i := range b.layers {
		l := &b.layers[i]
		if l.kind == normal {
			b.baked = b.baked.WithNormals() // a normal map holds only for the normals that it was baked for
			b.normals, err = await(b.ctx, func() (*normalCarrier, error) { return b.newNormalCarrier(), nil })
		} else if b.isPartial() && !b.Keep {
			l.fill = b.vertexValues(b.source, l.kind)
		}
		if err = cmp.Or(err, b.ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// material returns one with the baked maps, and with the source's factors where nothing was baked.
func (b *baker) material(number int, maps map[model.MapKind]model.Texture) model.Material {
	m, first := b.baked.Materials[number], b.paints[0]
	m.Roughness, m.Metalness, m.Emission, m.Unlit = first.Roughness, first.Metalness, first.Emission, true
	blended := false
	for i, p := range b.paints {
		m.DoubleSided, m.Unlit = m.DoubleSided || p.DoubleSided, m.Unlit && p.Unlit
		if b.seeThrough[number*len(b.paints)+i].Load() {
			m.Opaque, m.AlphaCutoff, blended = false, p.AlphaCutoff, blended || p.AlphaCutoff == 0
		}
	}
	if blended {
		m.AlphaCutoff = 0
	}
	m.Maps = map[model.MapKind]model.Texture{}
	for kind, texture := range maps {
		texture.Transform = b.transform(number)
		m.Maps[kind] = texture
		m.ResetFactor(kind)
	}
	return m
}

func (b *baker) imageName(page []int, what string) string {
	first := b.baked.Materials[page[0]]
	if slices.ContainsFunc(b.pages, func(other []int) bool { return other[0] != page[0] && b.baked.Materials[other[0]].Tile == first.Tile }) {
		what = first.Name + "_" + what
	}
	if first.Tile != 0 {
		return fmt.Sprintf("%s.%d.png", what, first.Tile)
	}
	return what + ".png"
}
