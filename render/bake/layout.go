package bake

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/internal/atlas"
	"meshmatch/render/internal/surface"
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
	// mostTiles is how many UDIM tiles are baked.
	mostTiles = 100
	// A layout is replaced if more of the surface than mostShared shows the texels of other places, and more than mostClashing wants other colours.
	mostShared, mostClashing = 0.25, 0.03
)

// layOut settles the UVs to bake into, and which materials share images.
func (b *baker) layOut() error {
	b.baked = new(*b.Target)
	b.baked.Colors, b.baked.FaceColors = nil, nil
	if !b.NewAtlas && b.Target.FaceUVs != nil {
		b.giveMaterials()
		b.chooseTransforms()
		if b.hasTiles() {
			b.baked, b.transforms = b.baked.SplitIntoTiles(func(*model.Material) bool { return true }), nil
		}
		fault := b.checkUVs(b.materialFaces())
		if fault == "" {
			return b.ctx.Err()
		}
		if b.KeepUVs {
			return fmt.Errorf("%s, so they cannot be kept; unwrap it, or let it get a new atlas", fault)
		}
		b.warn("%s, so it got a new atlas", fault)
	} else if b.KeepUVs {
		return errors.New("the target has no UVs to keep; unwrap it, or let it get a new atlas")
	}
	b.giveMaterials()
	b.baked.Tangents, b.transforms = nil, nil
	b.paginate(func(int) int { return 0 })
	b.begin("Making a UV atlas", 0.45, 1)
	var err error
	b.baked.UVs, b.baked.FaceUVs, err = atlas.Build(b.ctx, b.mapping.Target, b.Target.FacePolygons, b.Size, b.Threads)
	return err
}

// paginate lets the materials with the same key share their images.
func (b *baker) paginate(key func(material int) int) {
	numbers := map[int]int{}
	b.pages, b.materialPages = nil, nil
	for material := range b.baked.Materials {
		if _, known := numbers[key(material)]; !known {
			numbers[key(material)], b.pages = len(b.pages), append(b.pages, nil)
		}
		page := numbers[key(material)]
		b.pages[page], b.materialPages = append(b.pages[page], material), append(b.materialPages, page)
	}
}

func (b *baker) materialFaces() [][]int {
	faces := make([][]int, len(b.baked.Materials))
	for f, material := range b.baked.FaceMaterials {
		faces[material] = append(faces[material], f)
	}
	return faces
}

// hasTiles reports whether the target's UVs are UDIM tiles, and not one image that repeats.
func (b *baker) hasTiles() bool {
	tiles, astray := map[int]bool{}, 0.0
	for f := range b.Target.Faces {
		if own := b.Target.Material(f); own != nil && own.Tile == 0 && len(own.Maps) > 0 {
			return false
		}
		if tile := b.Target.FaceTile(f); tile != 0 {
			tiles[tile] = true
		} else {
			astray += b.Target.FaceArea(f)
		}
	}
	return len(tiles) > 1 && len(tiles) <= mostTiles && astray <= negligibleShare*b.Target.Area()
}

// chooseTransforms keeps the way that each of the target's materials lays its images on the UVs, as quantised
// files need. One that only makes an image repeat is dropped.
func (b *baker) chooseTransforms() {
	b.transforms = nil
	transforms := make([]*[2][3]float64, len(b.baked.Materials))
	for material, faces := range b.materialFaces() {
		own, area := b.Target.Material(faces[0]), 0.0
		for _, kind := range model.MapKinds() {
			if own != nil && own.Maps[kind].Image != nil {
				transforms[material] = own.Maps[kind].Transform
				break
			}
		}
		for _, f := range faces {
			area += math.Abs(b.uvArea(f))
		}
		const mirroredHalves, smallest = 2, 0.05 // areas that a layout may have
		if t := transforms[material]; t != nil {
			if growth := math.Abs(t[0][0]*t[1][1] - t[0][1]*t[1][0]); growth > 1 && area > smallest && growth*area > mirroredHalves {
				transforms[material] = nil
			}
		}
	}
	b.transforms = transforms
}

func (b *baker) transform(material int) *[2][3]float64 {
	if b.transforms == nil {
		return nil
	}
	return b.transforms[material]
}

// faceUVs returns where a face lies in the images.
func (b *baker) faceUVs(face int) (uvs [3]r2.Vec, ok bool) {
	uvs, ok = b.baked.CornerUVs(face)
	for k := range uvs {
		uvs[k] = model.Texture{Transform: b.transform(b.baked.FaceMaterials[face])}.Transformed(uvs[k])
	}
	return uvs, ok
}

func (b *baker) pieceUVs(piece *surface.Piece) (uvs [3]r2.Vec, ok bool) {
	whole, ok := b.faceUVs(int(piece.Face))
	for k := range uvs {
		uvs[k] = blendUVs(whole[0], whole[1], whole[2], new(widen(piece.Corners[k])))
	}
	return uvs, ok
}

// giveMaterials keeps the materials that are in use, with the tiles of each as one, and adds one for the faces that have none.
func (b *baker) giveMaterials() {
	type identity struct {
		own  *model.Material
		name string
	}
	numbers := map[identity]int{}
	b.baked.Materials, b.baked.FaceMaterials = nil, make([]int, len(b.Target.Faces))
	for f := range b.Target.Faces {
		key := identity{b.Target.Material(f), "transferred"}
		if key.own != nil {
			if key.name = key.own.Name; key.own.Tile != 0 {
				key.own = nil
			}
		}
		if _, known := numbers[key]; !known {
			numbers[key], b.baked.Materials = len(numbers), append(b.baked.Materials, model.NewMaterial(key.name))
		}
		b.baked.FaceMaterials[f] = numbers[key]
	}
}

// uvArea returns the signed area of a face in the target's layout, or zero if it has no UVs.
func (b *baker) uvArea(face int) float64 {
	uvs, ok := b.faceUVs(face)
	if !ok {
		return 0
	}
	return b.mapping.Target.Sign(face) * (*texel.Triangle)(&uvs).Area()
}

// checkUVs says why the target's UVs cannot be used. If they can, it settles the pages and warns of lesser faults.
func (b *baker) checkUVs(materialFaces [][]int) (fault string) {
	bare, tiled := 0.0, false
	for _, faces := range materialFaces {
		repeats := 0.0
		for _, f := range faces {
			uvs, _ := b.faceUVs(f)
			low, high := texel.Bounds(uvs[:])
			const farthestUV = 1e6
			tiled = tiled || r2.Norm(r2.Sub(high, low)) > mostRepeats || r2.Norm(low) > farthestUV
			if repeats += math.Abs(b.uvArea(f)); b.uvArea(f) == 0 {
				bare += b.Target.FaceArea(f)
			}
		}
		tiled = tiled || repeats > mostRepeats
	}
	if bare /= b.Target.Area(); bare > mostBareShare && (!b.KeepUVs || bare > 0.5) {
		return percent(bare) + " of the target has no UVs, or UVs without area"
	} else if tiled {
		return "the target's UVs repeat their texture many times"
	}
	b.choosePages(materialFaces)
	found := b.measureSharing()
	if found.shared > mostShared && found.clashing > mostClashing && !b.KeepUVs {
		return fmt.Sprintf("the target's UVs overlap, and %s of its surface would get the colours of another place", percent(found.clashing))
	}
	b.warnOfFaults(bare, found)
	return ""
}

// choosePages gives each tile a set of images, or each material if they overlap each other.
func (b *baker) choosePages(materialFaces [][]int) {
	b.paginate(func(material int) int { return b.baked.Materials[material].Tile })
	overlapsOthers := func(page []int) bool {
		var all []int
		within := 0.0
		for _, material := range page {
			all, within = append(all, materialFaces[material]...), within+b.overlappedArea(materialFaces[material])
		}
		return b.overlappedArea(all) > within
	}
	if slices.ContainsFunc(b.pages, func(page []int) bool { return len(page) > 1 && overlapsOthers(page) }) {
		b.paginate(func(material int) int { return material })
	}
}

func (b *baker) warnOfFaults(bare float64, found sharing) {
	offer := func(share float64, fault string) {
		b.warn("%s of the target%s; a new atlas cures that", percent(share), fault)
		b.result.AtlasOffered = true
	}
	if bare > negligibleShare/10 {
		offer(bare, " has no UVs, or UVs without area, and is not textured")
	}
	if found.shared > mostShared && found.clashing <= mostClashing {
		b.warn("%s of the target shares its texels with places that want much the same colours, so its UVs were kept", percent(found.shared))
		b.result.AtlasOffered = true
		return
	}
	if found.shared > negligibleShare {
		offer(found.shared, "'s UVs lies on top of others, where only one surface gets its right colours")
	}
	if forwards, backwards := b.orientedAreas(); min(forwards, backwards) > negligibleShare*(forwards+backwards) {
		offer(min(forwards, backwards)/(forwards+backwards), "'s UVs is mirrored, which some tools shade wrongly")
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
