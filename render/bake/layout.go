package bake

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/internal/atlas"
	"meshmatch/render/internal/texel"
	"meshmatch/render/model"
)

const (
	// negligibleShare is the share of a layout whose faults are not worth a word.
	negligibleShare = 0.005
	// mostBareShare is the share of the surface that may lack UVs before it gets an atlas.
	mostBareShare = 0.02
	// mostRepeats is how often a layout may cover its texture before it counts as tiled.
	mostRepeats = 16
)

// layOut settles the UVs to bake into, and which materials share images.
func (b *baker) layOut() error {
	b.baked = new(*b.Target)
	b.baked.Colors, b.baked.FaceColors = nil, nil
	b.giveMaterials()
	faces := make([][]int, len(b.baked.Materials))
	for f, material := range b.baked.FaceMaterials {
		faces[material] = append(faces[material], f)
	}
	b.pages, b.materialPages = make([][]int, 1), make([]int, len(faces))
	for material := range faces {
		b.pages[0] = append(b.pages[0], material)
	}
	if !b.NewAtlas && b.hasUsableUVs(faces) {
		b.checkOverlap(faces)
		return b.ctx.Err()
	}
	b.begin("Making a UV atlas", 0.45, 1)
	var err error
	b.baked.UVs, b.baked.FaceUVs, err = atlas.Build(b.ctx, b.mapping.Target, b.Target.FacePolygons, b.Size, b.Threads)
	return err
}

// giveMaterials keeps the materials that are in use, and adds one for the faces that have none.
func (b *baker) giveMaterials() {
	numbers := map[*model.Material]int{}
	b.baked.Materials, b.baked.FaceMaterials = nil, make([]int, len(b.Target.Faces))
	for f := range b.Target.Faces {
		own := b.Target.Material(f)
		if _, known := numbers[own]; !known {
			name := "transferred"
			if own != nil {
				name = own.Name
			}
			numbers[own], b.baked.Materials = len(numbers), append(b.baked.Materials, model.NewMaterial(name))
		}
		b.baked.FaceMaterials[f] = numbers[own]
	}
}

// uvArea returns the signed area of a face in the target's layout, or zero if it has no UVs.
func (b *baker) uvArea(face int) float64 {
	uvs, ok := b.baked.CornerUVs(face)
	if !ok {
		return 0
	}
	return b.mapping.Target.Sign(face) * (*texel.Triangle)(&uvs).Area()
}

func (b *baker) hasUsableUVs(materialFaces [][]int) bool {
	if b.baked.FaceUVs == nil {
		return false
	}
	bare, tiled := 0.0, false
	for _, faces := range materialFaces {
		repeats := 0.0
		for _, f := range faces {
			uvs, _ := b.baked.CornerUVs(f)
			low, high := texel.Bounds(uvs[:])
			const farthestUV = 1e6
			tiled = tiled || r2.Norm(r2.Sub(high, low)) > mostRepeats || r2.Norm(low) > farthestUV
			if repeats += math.Abs(b.uvArea(f)); b.uvArea(f) == 0 {
				bare += b.Target.FaceArea(f)
			}
		}
		tiled = tiled || repeats > mostRepeats
	}
	switch bare /= b.Target.Area(); {
	case bare > mostBareShare:
		b.warn("%s of the target has no UVs, or UVs without area, so it got a new atlas", percent(bare))
	case tiled:
		b.warn("the target's UVs repeat their texture many times, so it got a new atlas")
	case bare > negligibleShare/10:
		b.warn("%s of the target has no UVs, or UVs without area, and is not textured; a new atlas cures that", percent(bare))
		b.result.AtlasOffered = true
	}
	return bare <= mostBareShare && !tiled
}

// checkOverlap warns of overlapping and mirrored UVs. Materials that overlap each other get images of their own.
func (b *baker) checkOverlap(materialFaces [][]int) {
	forwards, backwards := b.orientedAreas()
	overlapped := 0.0
	for _, faces := range materialFaces {
		overlapped += b.overlappedArea(faces)
	}
	total := forwards + backwards
	if share := overlapped / total; share > negligibleShare {
		b.warn("%s of the target's UVs lies on top of others, where only one surface gets its right colours; a new atlas cures that", percent(share))
		b.result.AtlasOffered = true
	}
	if share := min(forwards, backwards) / total; share > negligibleShare {
		b.warn("%s of the target's UVs is mirrored, which some tools shade wrongly; a new atlas cures that", percent(share))
		b.result.AtlasOffered = true
	}
	if len(materialFaces) > 1 && b.overlappedArea(slices.Concat(materialFaces...)) > overlapped {
		b.pages = nil
		for material := range materialFaces {
			b.pages, b.materialPages[material] = append(b.pages, []int{material}), material
		}
	}
}

// orientedAreas sums the UV areas of the polygons that are the right way round, and of those that
// are mirrored. Whole polygons count, as one that is concave in the layout has a triangle turned over.
func (b *baker) orientedAreas() (forwards, backwards float64) {
	area, polygons := 0.0, b.baked.FacePolygons
	for f := range b.baked.Faces {
		if area += b.uvArea(f); f+1 >= len(polygons) || polygons[f+1] != polygons[f] {
			forwards, backwards, area = forwards+max(area, 0), backwards+max(-area, 0), 0
		}
	}
	return forwards, backwards
}

// overlappedArea returns the UV area of some faces that falls where one of them already lies.
func (b *baker) overlappedArea(faces []int) float64 {
	const size = 1 << 9
	var taken [size][size]bool
	overlapped := 0
	for i := 0; i < len(faces) && b.ctx.Err() == nil; i++ {
		uvs, ok := b.baked.CornerUVs(faces[i])
		if !ok {
			continue
		}
		for _, t := range texel.Tiles(uvs, size) {
			firstRow, endRow := t.Rows(0, size)
			for y := firstRow; y < endRow; y++ {
				for x, end := t.Span(y, 0, size); x < end; x++ {
					if taken[y][x] {
						overlapped++
					}
					taken[y][x] = true
				}
			}
		}
	}
	return float64(overlapped) / (size * size)
}
