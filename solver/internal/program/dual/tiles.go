package dual

import (
	"slices"

	"meshmatch/solver/internal/program/product"
)

// tile is a small patch of A whose rows are updated one after the other, while its variables are in the cache.
type tile struct{ faces, edges, vertices []int32 }

// The cells of a tile take about 600 kB when B has 1,000 faces.
const facesPerTile = 8

// colourTiles cuts A into tiles, and groups them so that those of one group share no cell.
func colourTiles(a *product.Side, leaving [][]int32) [][]tile {
	faces := int32(len(a.Mesh.Faces))
	tiles, tileOf := growTiles(a)
	for _, arc := range a.Edges {
		t := &tiles[tileOf[arc%faces]]
		t.edges = append(t.edges, arc)
	}
	for vertex, arcs := range leaving {
		t := &tiles[tileOf[arcs[0]%faces]]
		t.vertices = append(t.vertices, int32(vertex))
	}
	var groups [][]tile
	groupsAt := make([][]int, 4*faces)
	for _, t := range tiles {
		cells := slices.Clone(t.faces)
		for _, arc := range t.edges {
			cells = append(cells, arc%faces, a.Reverse[arc]%faces, faces+arc, faces+a.Reverse[arc])
		}
		for _, vertex := range t.vertices {
			for _, arc := range leaving[vertex] {
				cells = append(cells, faces+arc)
			}
		}
		group := 0
		for slices.ContainsFunc(cells, func(c int32) bool { return slices.Contains(groupsAt[c], group) }) {
			group++
		}
		for _, c := range cells {
			groupsAt[c] = append(groupsAt[c], group)
		}
		if group == len(groups) {
			groups = append(groups, nil)
		}
		groups[group] = append(groups[group], t)
	}
	return groups
}

// growTiles gathers neighbouring faces breadth first.
func growTiles(a *product.Side) (tiles []tile, tileOf []int) {
	faces := int32(len(a.Mesh.Faces))
	tileOf = slices.Repeat([]int{-1}, int(faces))
	for seed := range faces {
		if tileOf[seed] >= 0 {
			continue
		}
		members := []int32{seed}
		tileOf[seed] = len(tiles)
		for i := 0; i < len(members); i++ {
			for corner := range int32(3) {
				if next := a.Reverse[corner*faces+members[i]] % faces; tileOf[next] < 0 && len(members) < facesPerTile {
					members, tileOf[next] = append(members, next), len(tiles)
				}
			}
		}
		tiles = append(tiles, tile{faces: members})
	}
	return tiles, tileOf
}
