// Package gltfdoc edits a glTF file as plain JSON, so that whatever an edit does not touch stays as it is.
package gltfdoc

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"slices"
	"strings"
)

// The layout of a GLB file.
const (
	Magic            = "glTF"
	HeaderBytes      = 12
	ChunkHeaderBytes = 8
	JSONChunk        = "JSON"
	BinaryChunk      = "BIN\x00"
)

// Document is a glTF file with all its data.
type Document struct {
	Root Object
	// Views holds the content of each buffer view.
	Views [][]byte
}

// New returns a file with nothing in it.
func New(generator string) *Document {
	return &Document{Root: Object{"asset": Object{"version": "2.0", "generator": generator}}}
}

// Parse reads the JSON of a file, and asks for the content of each buffer view.
func Parse(text string, view func(index int) ([]byte, error)) (*Document, error) {
	d, decoder := &Document{}, json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&d.Root); err != nil {
		return nil, err
	}
	if d.Root == nil {
		return nil, errors.New("the JSON is empty")
	}
	for i := range Items(d.Root, "bufferViews") {
		data, err := view(i)
		if err != nil {
			return nil, err
		}
		d.Views = append(d.Views, data)
	}
	return d, nil
}

// AddView adds data with the further members of its buffer view, and returns the view's index.
func (d *Document) AddView(data []byte, view Object) int {
	d.Views = append(d.Views, data)
	return Append(d.Root, "bufferViews", view)
}

// Extensions returns the names in a list such as extensionsUsed.
func (d *Document) Extensions(list string) (names []string) {
	for _, item := range Items(d.Root, list) {
		if name, ok := item.(string); ok {
			names = append(names, name)
		}
	}
	return names
}

// Use lists an extension as used.
func (d *Document) Use(extension string) {
	if !slices.Contains(d.Extensions("extensionsUsed"), extension) {
		Append(d.Root, "extensionsUsed", extension)
	}
}

// Remove deletes an extension wherever it stands.
func (d *Document) Remove(extension string) {
	Walk(d.Root, func(owner Object, key string) {
		if key == "extensions" {
			delete(Child(owner, key), extension)
			Tidy(owner, key)
		}
	})
	d.unlist(func(name string) bool { return name == extension })
}

func (d *Document) unlist(gone func(extension string) bool) {
	for _, list := range []string{"extensionsUsed", "extensionsRequired"} {
		d.Root[list] = slices.DeleteFunc(Items(d.Root, list), func(item any) bool {
			name, _ := item.(string)
			return gone(name)
		})
	}
}

// GLB returns the file, with all data in one buffer.
func (d *Document) GLB() ([]byte, error) {
	size := 0
	for i, view := range Objects(d.Root, "bufferViews") {
		view["buffer"], view["byteOffset"], view["byteLength"] = 0, size, len(d.Views[i])
		size += aligned(len(d.Views[i]))
	}
	d.Root["buffers"] = []any{Object{"byteLength": size}}
	Tidy(d.Root, slices.Collect(maps.Keys(d.Root))...)
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(d.Root); err != nil {
		return nil, err
	}
	text.WriteString(strings.Repeat(" ", aligned(text.Len())-text.Len()))
	length := HeaderBytes + 2*ChunkHeaderBytes + text.Len() + size
	if length > math.MaxUint32 {
		return nil, errors.New("a GLB file cannot hold more than 4 GiB; write OBJ, or choose a smaller texture size")
	}
	put := func(file []byte, number int) []byte { return binary.LittleEndian.AppendUint32(file, uint32(number)) }
	file := put(put(append(make([]byte, 0, length), Magic...), 2), length)
	file = append(append(put(file, text.Len()), JSONChunk...), text.Bytes()...)
	file = append(put(file, size), BinaryChunk...)
	for _, data := range d.Views {
		file = append(file, data...)
		file = file[:aligned(len(file))]
	}
	return file, nil
}

func aligned(size int) int { return (size + 3) &^ 3 }
