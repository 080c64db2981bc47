package meshfile

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
)

// WritePLY writes a model's vertices and polygons, with their colours and UVs, as binary PLY and without rounding.
func WritePLY(w io.Writer, m *model.Model) error { return writePLY(w, m, false) }

type plyWriter struct {
	*model.Model
	doubles, longLists bool
	// vertexUVs is nil unless each vertex has one UV. More tools read those than the UVs of corners.
	vertexUVs []r2.Vec
	textures  []string
	// textureNumbers holds the texture of each material, or none.
	textureNumbers []int
}

func writePLY(w io.Writer, m *model.Model, namesTextures bool) error {
	const mostShortListCorners = math.MaxUint8 / 2
	p := plyWriter{
		Model: m, vertexUVs: vertexUVs(m),
		doubles:   slices.ContainsFunc(m.Vertices, func(v r3.Vec) bool { return v != roundedToFloat32(v) }),
		longLists: slices.ContainsFunc(m.Polygons, func(corners []int) bool { return len(corners) > mostShortListCorners }),
	}
	for _, material := range m.Materials {
		number := none
		if texture, ok := material.Maps[model.BaseColor]; ok && namesTextures {
			number, p.textures = len(p.textures), append(p.textures, texture.Image.Name)
		}
		p.textureNumbers = append(p.textureNumbers, number)
	}
	out := bufio.NewWriter(w)
	put(out, p.header())
	for v := range m.Vertices {
		put(out, p.appendVertex(out.AvailableBuffer(), v))
	}
	eachPolygon(m, func(corners []int) { put(out, p.appendFace(out.AvailableBuffer(), corners)) })
	return out.Flush()
}

func roundedToFloat32(v r3.Vec) r3.Vec {
	return r3.Vec{X: float64(float32(v.X)), Y: float64(float32(v.Y)), Z: float64(float32(v.Z))}
}

func vertexUVs(m *model.Model) []r2.Vec {
	if m.FaceUVs == nil {
		return nil
	}
	uvs, seen := make([]r2.Vec, len(m.Vertices)), make([]bool, len(m.Vertices))
	for c := range 3 * len(m.Faces) {
		v, uv := atCorner(m.Faces, c), cornerUV(m, c)
		if seen[v] && uvs[v] != uv {
			return nil
		}
		uvs[v], seen[v] = uv, true
	}
	return uvs
}

func cornerUV(m *model.Model, corner int) r2.Vec {
	if index := atCorner(m.FaceUVs, corner); index >= 0 {
		return m.UVs[index]
	}
	return r2.Vec{}
}

func (p *plyWriter) hasCornerUVs() bool      { return p.FaceUVs != nil && p.vertexUVs == nil }
func (p *plyWriter) hasTextureNumbers() bool { return len(p.textures) > 0 && len(p.Materials) > 1 }

func (p *plyWriter) header() []byte {
	text := []byte("ply\nformat binary_little_endian 1.0\n")
	for _, name := range p.textures {
		text = fmt.Appendf(text, "comment TextureFile %s\n", name)
	}
	properties := func(present bool, kind string, names ...string) {
		for i := 0; present && i < len(names); i++ {
			text = fmt.Appendf(text, "property %s %s\n", kind, names[i])
		}
	}
	text = fmt.Appendf(text, "element vertex %d\n", len(p.Vertices))
	properties(p.doubles, "double", "x", "y", "z")
	properties(!p.doubles, "float", "x", "y", "z")
	properties(p.vertexUVs != nil, "float", "s", "t")
	properties(p.Colors != nil, "uchar", "red", "green", "blue", "alpha")
	polygons, list := len(p.Faces), "list uchar "
	if p.Polygons != nil {
		polygons = len(p.Polygons)
	}
	if p.longLists {
		list = "list int "
	}
	text = fmt.Appendf(text, "element face %d\n", polygons)
	properties(true, list+"int", "vertex_indices")
	properties(p.hasCornerUVs(), list+"float", "texcoord")
	properties(p.hasTextureNumbers(), "int", "texnumber")
	properties(p.FaceColors != nil, "uchar", "red", "green", "blue", "alpha")
	return append(text, "end_header\n"...)
}

func (p *plyWriter) appendVertex(data []byte, v int) []byte {
	for _, x := range [3]float64{p.Vertices[v].X, p.Vertices[v].Y, p.Vertices[v].Z} {
		if p.doubles {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		} else {
			data = appendFloat32s(data, x)
		}
	}
	if p.vertexUVs != nil {
		data = appendFloat32s(data, p.vertexUVs[v].X, p.vertexUVs[v].Y)
	}
	return appendColor(data, p.Colors, v)
}

func (p *plyWriter) appendFace(data []byte, corners []int) []byte {
	data = p.appendLength(data, len(corners))
	for _, c := range corners {
		data = appendInt32(data, atCorner(p.Faces, c))
	}
	if p.hasCornerUVs() {
		data = p.appendLength(data, 2*len(corners))
		for _, c := range corners {
			uv := cornerUV(p.Model, c)
			data = appendFloat32s(data, uv.X, uv.Y)
		}
	}
	if p.hasTextureNumbers() {
		number := atFace(p.FaceMaterials, corners[0]/3)
		if number != none {
			number = p.textureNumbers[number]
		}
		data = appendInt32(data, number)
	}
	return appendColor(data, p.FaceColors, corners[0]/3)
}

func (p *plyWriter) appendLength(data []byte, length int) []byte {
	if p.longLists {
		return appendInt32(data, length)
	}
	return append(data, byte(length))
}

func appendInt32(data []byte, n int) []byte { return binary.LittleEndian.AppendUint32(data, uint32(n)) }

func appendFloat32s(data []byte, values ...float64) []byte {
	for _, x := range values {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(float32(x)))
	}
	return data
}

func appendColor(data []byte, colors []color.NRGBA, i int) []byte {
	if colors == nil {
		return data
	}
	return append(data, colors[i].R, colors[i].G, colors[i].B, colors[i].A)
}
