package model

import (
	"maps"
	"math"
	"slices"
)

// UDIM numbers count the unit squares of UV space from the origin, in rows of ten.
const (
	firstTile   = 1001
	tilesPerRow = 10
	tileRows    = 100
)

// FaceTile returns the UDIM number of the square that holds a triangle's UVs, or zero if no one square does.
func (m *Model) FaceTile(face int) int {
	const onBorder = 0.01
	uvs, ok := m.CornerUVs(face)
	u, v := math.Floor((uvs[0].X+uvs[1].X+uvs[2].X)/3), math.Floor((uvs[0].Y+uvs[1].Y+uvs[2].Y)/3)
	for _, uv := range uvs {
		ok = ok && max(math.Abs(uv.X-u-0.5), math.Abs(uv.Y-v-0.5)) <= 0.5+onBorder
	}
	if !ok || u < 0 || u >= tilesPerRow || v < 0 || v >= tileRows {
		return 0
	}
	return firstTile + int(u) + tilesPerRow*int(v)
}

// SplitIntoTiles returns a copy in which each chosen material has become one for each tile that its faces lie in.
// A face in no tile goes with the first.
func (m *Model) SplitIntoTiles(chosen func(*Material) bool) *Model {
	split, numbers, taken := *m, map[[2]int]int{}, map[int]bool{}
	split.Materials, split.FaceMaterials = slices.Clone(m.Materials), slices.Clone(m.FaceMaterials)
	for f, own := range m.FaceMaterials {
		if own < 0 || m.Materials[own].Tile != 0 || !chosen(&m.Materials[own]) {
			continue
		}
		key := [2]int{own, max(m.FaceTile(f), firstTile)}
		if _, known := numbers[key]; !known {
			material := m.Materials[own]
			material.Tile, material.Maps = key[1], maps.Clone(material.Maps)
			if numbers[key] = own; taken[own] {
				numbers[key], split.Materials = len(split.Materials), append(split.Materials, Material{})
			}
			split.Materials[numbers[key]], taken[own] = material, true
		}
		split.FaceMaterials[f] = numbers[key]
	}
	return &split
}
