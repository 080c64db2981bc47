package meshfile

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// File is a file to be written beside a model.
type File struct {
	Name string
	Data []byte
}

// Encode returns the files of a model in the format that the extension of name gives: OBJ, GLB or PLY.
// The first is the model's own. The names of the others start as it does.
func Encode(m *model.Model, name string) ([]File, error) {
	if err := CheckWritable(name); err != nil {
		return nil, err
	}
	if extensionOf(name) == "glb" {
		files, _, err := Asset{Model: m}.Encode(context.Background(), name)
		return files, err
	}
	var content bytes.Buffer
	stem := Stem(name)
	m, images, err := withPlainMaps(m, stem)
	if err != nil {
		return nil, err
	}
	switch {
	case extensionOf(name) == "ply":
		err = writePLY(&content, m, true)
	case len(m.Materials) == 0:
		err = WriteOBJ(&content, m, "")
	default:
		images = append([]File{{stem + ".mtl", encodeMTL(m)}}, images...)
		err = WriteOBJ(&content, m, stem+".mtl")
	}
	return append([]File{{name, content.Bytes()}}, images...), err
}

// EncodeImages returns further images as files to go beside the model of the given name.
func EncodeImages(images []*model.Image, name string) ([]File, error) {
	contents, err := encodeImages(images)
	files, taken := make([]File, len(images)), map[string]bool{}
	for i, image := range images {
		files[i] = File{Name: renamed(image, uniqueName(Stem(name)+"_"+safeName(strings.TrimSuffix(image.Name, ".png")), taken)).Name, Data: contents[i]}
	}
	return files, err
}

// WritableExtensions returns the extensions that Encode knows, in lower case and without the dot.
func WritableExtensions() []string { return []string{"obj", "glb", "ply"} }

// CheckWritable returns an error if Encode does not know the extension of a file.
func CheckWritable(name string) error {
	if !slices.Contains(WritableExtensions(), extensionOf(name)) {
		return fmt.Errorf("%s: a textured model is written as .obj, .glb or .ply; end the name with one of them", name)
	}
	return nil
}

// Stem returns how the names of the files beside a model start.
func Stem(name string) string {
	return safeName(strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)))
}

// safeName makes a name fit to be part of a file name, and one word in any tool's OBJ reader.
func safeName(name string) string {
	const longest = 100
	runes := []rune(name)
	for i, r := range runes {
		if !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r) && (i == 0 || r != '-' && r != '.') {
			runes[i] = '_'
		}
	}
	return cmp.Or(string(runes[:min(len(runes), longest)]), "unnamed")
}

// oneLine keeps a name from ending its statement or running into the next.
func oneLine(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == '\\' || r == '#' {
			return '_'
		}
		return r
	}, strings.TrimSpace(name))
}

// WriteOFF writes a mesh as plain OFF, without rounding.
func WriteOFF(w io.Writer, m *mesh.Mesh) error {
	out := bufio.NewWriter(w)
	put(out, fmt.Appendf(nil, "OFF\n%d %d 0\n", len(m.Vertices), len(m.Faces)))
	for _, p := range m.Vertices {
		put(out, append(appendNumbers(out.AvailableBuffer(), p.X, p.Y, p.Z)[1:], '\n'))
	}
	for _, f := range m.Faces {
		line := append(out.AvailableBuffer(), '3')
		for _, v := range f {
			line = strconv.AppendInt(append(line, ' '), int64(v), 10)
		}
		put(out, append(line, '\n'))
	}
	return out.Flush()
}

// put leaves errors to Flush.
func put(out *bufio.Writer, data []byte) { _, _ = out.Write(data) }

// appendNumbers appends a blank before each number, and the fewest digits that read back exactly.
func appendNumbers(line []byte, values ...float64) []byte {
	for _, x := range values {
		line = strconv.AppendFloat(append(line, ' '), x, 'g', -1, 64)
	}
	return line
}

// eachPolygon calls visit with the corners of each of the file's polygons. Corner c belongs to triangle c/3.
func eachPolygon(m *model.Model, visit func(corners []int)) {
	for _, corners := range m.Polygons {
		visit(corners)
	}
	if m.Polygons == nil {
		corners := make([]int, 3)
		for f := range m.Faces {
			corners[0], corners[1], corners[2] = 3*f, 3*f+1, 3*f+2
			visit(corners)
		}
	}
}

// atCorner and atFace look into a list that may be nil.
func atCorner(list [][3]int, corner int) int {
	if list == nil {
		return none
	}
	return list[corner/3][corner%3]
}

func atFace(list []int, face int) int {
	if list == nil {
		return none
	}
	return list[face]
}
