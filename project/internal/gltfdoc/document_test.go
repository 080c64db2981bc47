package gltfdoc

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"
)

// reread parses a file that GLB wrote.
func reread(t *testing.T, file []byte) *Document {
	t.Helper()
	textBytes := int(binary.LittleEndian.Uint32(file[HeaderBytes:]))
	text, data := file[HeaderBytes+ChunkHeaderBytes:][:textBytes], file[HeaderBytes+2*ChunkHeaderBytes+textBytes:]
	d, err := Parse(string(text), func(int) ([]byte, error) { return nil, nil })
	if err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	for i, view := range Objects(d.Root, "bufferViews") {
		if start := Index(view["byteOffset"]); start >= 0 {
			d.Views[i] = data[start:][:Index(view["byteLength"])]
		}
	}
	return d
}

// imageData follows the colour texture of each material to its data.
func imageData(d *Document) (found [][]byte) {
	for _, material := range Objects(d.Root, "materials") {
		texture := At(d.Root, "textures", Index(Child(material, "pbrMetallicRoughness", "baseColorTexture")["index"]))
		view := Index(At(d.Root, "images", Index(texture["source"]))["bufferView"])
		var data []byte
		if len(At(d.Root, "bufferViews", view)) > 0 {
			data = d.Views[view]
		}
		found = append(found, data)
	}
	return found
}

// FuzzDocument checks that a material still has its image after pruning, writing and reading.
func FuzzDocument(f *testing.F) {
	f.Add(`{"extensionsUsed":["KHR_texture_transform","VRM","gone"],"extensions":{"gone":{},"VRM":{"meta":{"texture":2}}},
"materials":[{"pbrMetallicRoughness":{"baseColorTexture":{"index":1}},"normalTexture":{"index":2.0}}],
"textures":[{"source":0},{"source":2,"sampler":1},{"source":1}],"samplers":[{},{"wrapS":33071}],
"images":[{"bufferView":0},{"bufferView":1},{"bufferView":3}],"accessors":[{"bufferView":0},{"bufferView":2}],
"meshes":[{"primitives":[{"attributes":{"POSITION":1},"targets":[{"POSITION":1}]}]}],
"bufferViews":[{"buffer":0},{"buffer":0},{"buffer":0},{"buffer":0}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		d, err := Parse(text, func(index int) ([]byte, error) { return fmt.Append(nil, "view ", index), nil })
		if err != nil {
			return
		}
		before := imageData(d)
		d.Remove("gone")
		d.Prune()
		file, err := d.GLB()
		if err != nil || len(file)%4 != 0 {
			t.Fatalf("%d bytes, %v", len(file), err)
		}
		for i, data := range imageData(reread(t, file)) {
			if before[i] != nil && !bytes.Equal(data, before[i]) {
				t.Errorf("material %d had %q and now has %q", i, before[i], data)
			}
		}
	})
}
