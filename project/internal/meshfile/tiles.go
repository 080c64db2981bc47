package meshfile

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
)

// tileToken stands for the number of a UDIM tile in the name of an image.
const tileToken = "<UDIM>"

var numberedTile = regexp.MustCompile(`([._])(1\d\d\d)(\.\w+)$`)

// tilePattern returns the name of one tile, such as skin.1001.png, with the token for its number.
func tilePattern(name string) string {
	return numberedTile.ReplaceAllString(strings.Replace(name, "<udim>", tileToken, 1), "${1}"+tileToken+"${3}")
}

func tileName(pattern string, tile int) string {
	return strings.Replace(pattern, tileToken, strconv.Itoa(tile), 1)
}

// namesTiles reports whether a name has the token, or is that of one tile while another that the model needs lies beside it.
func namesTiles(folder, name string, tiles []int) bool {
	pattern := tilePattern(name)
	if !strings.Contains(pattern, tileToken) || !numberedTile.MatchString(name) {
		return strings.Contains(pattern, tileToken)
	}
	return slices.ContainsFunc(tiles, func(tile int) bool {
		_, err := locate(folder, tileName(pattern, tile), ImageExtensions())
		return err == nil && tileName(pattern, tile) != name
	})
}

// tilesOf returns the tiles that the faces of a material lie in, or with none all faces.
func tilesOf(m *model.Model, material int) (tiles []int) {
	for f := range m.Faces {
		if material == none || atFace(m.FaceMaterials, f) == material {
			if tile := m.FaceTile(f); tile != 0 && !slices.Contains(tiles, tile) {
				tiles = append(tiles, tile)
			}
		}
	}
	slices.Sort(tiles)
	return tiles
}

// ReadTiles reads those UDIM tiles of an image that a model needs. It returns nil if path names a single image.
func ReadTiles(path string, m *model.Model) (images map[int]*model.Image, warnings []string, err error) {
	folder, name, tiles := filepath.Dir(path), filepath.Base(path), tilesOf(m, none)
	if !namesTiles(folder, name, tiles) {
		return nil, nil, nil
	}
	images = map[int]*model.Image{}
	for _, tile := range tiles {
		file := tileName(tilePattern(name), tile)
		if found, exists := findIgnoringCase(folder, file); !exists {
			warnings = append(warnings, fmt.Sprintf("the tile %s was not found, so its faces are left without it", textfile.Quote(file)))
		} else if images[tile], err = ReadImage(found); err != nil {
			return nil, nil, err
		}
	}
	if len(images) == 0 {
		return nil, nil, fmt.Errorf("%s: none of the model's tiles %v was found; check the name", path, tiles)
	}
	return images, warnings, nil
}

// tiledMap is a map whose images are read once it is known which tiles its faces lie in.
type tiledMap struct {
	folder, name string
	// set gives a material the map with one tile's image.
	set func(m *model.Material, image *model.Image)
}

// readTiledMaps splits the materials that have tiles. Their names tell them apart, as in any OBJ file.
func (b *builder) readTiledMaps() {
	if len(b.tiledMaps) == 0 {
		return
	}
	tiled := map[string]bool{}
	for i, material := range b.Materials {
		for _, t := range b.tiledMaps[material.Name] {
			tiled[material.Name] = tiled[material.Name] || namesTiles(t.folder, t.name, tilesOf(b.Model, i))
		}
	}
	b.Model = b.SplitIntoTiles(func(m *model.Material) bool { return tiled[m.Name] })
	for i := range b.Materials {
		material := &b.Materials[i]
		for _, t := range b.tiledMaps[material.Name] {
			if material.Tile != 0 {
				t.name = tileName(tilePattern(t.name), material.Tile)
			}
			t.set(material, b.image(t.folder, t.name))
		}
		settleSharedMaps(material)
	}
}
