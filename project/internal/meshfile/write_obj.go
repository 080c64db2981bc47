package meshfile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"meshmatch/render/model"
)

// WriteOBJ writes a model's vertices and polygons in their order and without rounding.
// It names materials only if it is given the name of their MTL file.
func WriteOBJ(w io.Writer, m *model.Model, library string) error {
	out := bufio.NewWriter(w)
	statement := func(keyword string, values ...float64) {
		put(out, append(appendNumbers(append(out.AvailableBuffer(), keyword...), values...), '\n'))
	}
	if library != "" {
		statement("mtllib " + library)
	}
	for v, p := range m.Vertices {
		if m.Colors == nil {
			statement("v", p.X, p.Y, p.Z)
			continue
		}
		fraction := func(channel uint8) float64 { return math.Round(float64(channel)/255*1e4) / 1e4 }
		statement("v", p.X, p.Y, p.Z, fraction(m.Colors[v].R), fraction(m.Colors[v].G), fraction(m.Colors[v].B))
	}
	for _, uv := range m.UVs {
		statement("vt", uv.X, uv.Y)
	}
	for _, n := range m.Normals {
		statement("vn", n.X, n.Y, n.Z)
	}
	materialNames := append([]string{"(null)"}, materialNames(m)...)
	section, material := model.Section{}, materialNames[0]
	eachPolygon(m, func(corners []int) {
		next := sectionOf(m, corners[0]/3)
		if next.Object != section.Object {
			section = model.Section{}
			statement("o " + cmp.Or(oneLine(next.Object), "default"))
		}
		if next.Group != section.Group {
			statement("g " + cmp.Or(oneLine(next.Group), "default"))
		}
		if next.Smoothing != section.Smoothing && next.Smoothing > 0 {
			statement("s " + strconv.Itoa(next.Smoothing))
		} else if next.Smoothing != section.Smoothing {
			statement("s off")
		}
		if name := materialNames[atFace(m.FaceMaterials, corners[0]/3)+1]; name != material && library != "" {
			material = name
			statement("usemtl " + name)
		}
		section = next
		put(out, appendOBJFace(out.AvailableBuffer(), m, corners))
	})
	return out.Flush()
}

// sectionOf makes up a section for a model that was no OBJ file. The groups of a scene are its objects.
func sectionOf(m *model.Model, face int) model.Section {
	group := atFace(m.FaceGroups, face)
	switch {
	case m.FaceSections != nil || group == none:
		return m.Section(face)
	case m.Scene != nil:
		return model.Section{Object: m.Groups[group], Group: m.Groups[group]}
	}
	return model.Section{Group: m.Groups[group]}
}

// appendOBJFace gives UVs or normals only if all corners have them, as readers expect.
func appendOBJFace(line []byte, m *model.Model, corners []int) []byte {
	hasUVs, hasNormals := true, true
	for _, c := range corners {
		hasUVs, hasNormals = hasUVs && atCorner(m.FaceUVs, c) >= 0, hasNormals && atCorner(m.FaceNormals, c) >= 0
	}
	line = append(line, 'f')
	for _, c := range corners {
		line = strconv.AppendInt(append(line, ' '), int64(atCorner(m.Faces, c)+1), 10)
		if hasUVs || hasNormals {
			line = append(line, '/')
		}
		if hasUVs {
			line = strconv.AppendInt(line, int64(atCorner(m.FaceUVs, c)+1), 10)
		}
		if hasNormals {
			line = strconv.AppendInt(append(line, '/'), int64(atCorner(m.FaceNormals, c)+1), 10)
		}
	}
	return append(line, '\n')
}

// materialNames returns a different name for each material, as OBJ tells them apart by name alone.
// The tiles of one material share theirs.
func materialNames(m *model.Model) []string {
	names, taken := make([]string, len(m.Materials)), map[string]bool{"(null)": true}
	tiles := map[string][]int{}
	for i, material := range m.Materials {
		others := tiles[material.Name]
		if material.Tile != 0 && others != nil && !slices.ContainsFunc(others, func(j int) bool { return m.Materials[j].Tile == material.Tile }) {
			names[i] = names[others[0]]
		} else {
			names[i], others = uniqueName(cmp.Or(oneLine(material.Name), "material"), taken), nil
		}
		if material.Tile != 0 {
			tiles[material.Name] = append(others, i)
		}
	}
	return names
}

// mtlKeywords are those that Blender reads.
var mtlKeywords = map[model.MapKind]string{
	model.BaseColor: "map_Kd", model.Opacity: "map_d", model.Roughness: "map_Pr", model.Metalness: "map_Pm",
	model.Occlusion: "map_Ka", model.Emission: "map_Ke", model.Normal: "map_Bump", model.Specular: "map_Ks",
	model.Height: "disp",
}

// encodeMTL describes materials that withPlainMaps has prepared.
func encodeMTL(m *model.Model) (text []byte) {
	statement := func(keyword string, values ...float64) {
		text = append(appendNumbers(append(text, keyword...), values...), '\n')
	}
	names := materialNames(m)
	for i, name := range names {
		if slices.Index(names, name) < i {
			continue
		}
		material := joinTiles(m, names, i)
		statement("newmtl " + name)
		statement("Kd", material.Color[:3]...)
		statement("Ke", material.Emission[:]...)
		statement("Ns", math.Round(fullShininess*(1-material.Roughness)*(1-material.Roughness)))
		statement("Pr", material.Roughness)
		statement("Pm", material.Metalness)
		if !material.Opaque {
			statement("d", material.Color[3])
		}
		for _, kind := range model.MapKinds() {
			if texture, ok := material.Maps[kind]; ok {
				text = appendMTLMap(text, kind, texture, material.NormalScale)
			}
		}
		text = append(text, '\n')
	}
	return text
}

// joinTiles returns a material with the maps of all its tiles, their images named by a pattern.
func joinTiles(m *model.Model, names []string, first int) model.Material {
	joined := m.Materials[first]
	if !slices.Contains(names[first+1:], names[first]) { // more tools find a lone tile by its own name
		return joined
	}
	joined.Maps = map[model.MapKind]model.Texture{}
	for i, tile := range m.Materials {
		if names[i] != names[first] {
			continue
		}
		joined.Opaque = joined.Opaque && tile.Opaque
		for kind, texture := range tile.Maps {
			texture.Image = &model.Image{Name: tilePattern(texture.Image.Name)}
			joined.Maps[kind] = texture
			joined.ResetFactor(kind)
		}
	}
	return joined
}

func appendMTLMap(text []byte, kind model.MapKind, texture model.Texture, normalScale float64) []byte {
	var options []byte
	if t := texture.Transform; t != nil {
		options = fmt.Appendf(options, " -s %g %g 1 -o %g %g 0", t[0][0], t[1][1], t[0][2], t[1][2])
	}
	if texture.Wrap == [2]model.Wrap{model.Clamp, model.Clamp} {
		options = append(options, " -clamp on"...)
	}
	if kind == model.Normal { // for the tools that take map_Bump for heights
		text = fmt.Appendf(text, "norm%s %s\n", options, texture.Image.Name)
		options = fmt.Appendf(options, " -bm %g", normalScale)
	}
	return fmt.Appendf(text, "%s%s %s\n", mtlKeywords[kind], options, texture.Image.Name)
}
