package meshfile

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"meshmatch/internal/affine"
	"meshmatch/project/internal/gltfdoc"
	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
)

type gltfReader struct {
	*builder
	doc  gltfDocument
	text string
	// chunk is the binary part of a GLB file.
	chunk   []byte
	buffers map[int][]byte
	// unpacked holds the content of each compressed buffer view.
	unpacked map[int][]byte
	pictures map[int]*model.Image
	// uvSets holds the set of UVs of each material whose maps were read.
	uvSets map[int]int
	// world holds each node's transform.
	world []affine.Map
	// fileBytes bounds an accessor that has no data to bound it.
	fileBytes int
	// survey is nil unless the scene is read to be written back or posed.
	survey *survey
}

func parseGLTF(b *builder, data []byte) error { return readGLTF(b, data, nil, nil) }

func parseGLB(b *builder, data []byte) error {
	description, chunk, err := splitGLB(data)
	if err != nil {
		return err
	}
	return readGLTF(b, description, chunk, data)
}

// splitGLB returns the JSON and the binary part.
func splitGLB(data []byte) (description, chunk []byte, err error) {
	if len(data) < gltfdoc.HeaderBytes {
		return nil, nil, fmt.Errorf("offset %d: it ends in the header; %w", len(data), errCutOff)
	}
	if string(data[:len(gltfdoc.Magic)]) != gltfdoc.Magic {
		return nil, nil, errors.New("offset 0: a GLB file starts with \"glTF\"; check that the extension fits the format")
	}
	if version := binary.LittleEndian.Uint32(data[4:]); version != 2 {
		return nil, nil, fmt.Errorf("this is glTF version %d; export it as glTF 2.0", version)
	}
	length := int(binary.LittleEndian.Uint32(data[8:]))
	if length > len(data) {
		return nil, nil, fmt.Errorf("offset %d: it ends before the %d bytes that its header claims; %w", len(data), length, errCutOff)
	}
	chunks := map[string][]byte{}
	for offset := gltfdoc.HeaderBytes; offset+gltfdoc.ChunkHeaderBytes <= length; {
		start := offset + gltfdoc.ChunkHeaderBytes
		kind, end := string(data[offset+4:start]), start+int(binary.LittleEndian.Uint32(data[offset:]))
		if end > len(data) {
			return nil, nil, fmt.Errorf("offset %d: a chunk runs past the end; %w", offset, errCutOff)
		}
		if (kind == gltfdoc.JSONChunk || kind == gltfdoc.BinaryChunk) && chunks[kind] == nil {
			chunks[kind] = data[start:end]
		}
		offset = end
	}
	return chunks[gltfdoc.JSONChunk], chunks[gltfdoc.BinaryChunk], nil
}

// readGLTF is also given the whole file if that is a GLB.
func readGLTF(b *builder, description, chunk, glb []byte) error {
	r, err := newGLTFReader(b, description, chunk)
	if err != nil {
		return err
	}
	if slices.Contains(r.doc.ExtensionsRequired, dracoExtension) {
		return r.readDraco()
	}
	if err := r.readScene(); err != nil {
		return err
	}
	return r.keepScene(glb)
}

func newGLTFReader(b *builder, description, chunk []byte) (*gltfReader, error) {
	r := &gltfReader{
		builder: b, chunk: chunk, fileBytes: len(description) + len(chunk),
		buffers: map[int][]byte{}, unpacked: map[int][]byte{}, pictures: map[int]*model.Image{}, uvSets: map[int]int{},
	}
	text := textfile.Readable(textfile.Decode(description))
	err := json.Unmarshal([]byte(text), &r.doc)
	if _, mismatch := errors.AsType[*json.UnmarshalTypeError](err); mismatch {
		text, r.doc = withPlainIntegers(text), gltfDocument{}
		err = json.Unmarshal([]byte(text), &r.doc)
	}
	if version := r.doc.Asset.Version; version != "" && !strings.HasPrefix(version, "2") {
		return nil, fmt.Errorf("this is glTF version %s; export it as glTF 2.0", textfile.Quote(version))
	}
	if err != nil {
		return nil, describeJSONError(text, err)
	}
	if err := r.checkExtensions(); err != nil {
		return nil, err
	}
	for i := range r.doc.Materials {
		r.addMaterial(&r.doc.Materials[i])
	}
	r.text = text
	return r, nil
}

// withPlainIntegers rewrites whole numbers such as 4.0 and 1e3, which glTF allows for an integer and Go does not.
func withPlainIntegers(text string) string {
	var plain strings.Builder
	decoder, copied := json.NewDecoder(strings.NewReader(text)), 0
	decoder.UseNumber()
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		number, _ := token.(json.Number)
		if whole, err := textfile.Int(string(number)); err == nil {
			end := int(decoder.InputOffset())
			fmt.Fprintf(&plain, "%s%*d", text[copied:end-len(number)], len(number), whole) // padded, so that offsets stay
			copied = end
		}
	}
	return plain.String() + text[copied:]
}

func describeJSONError(text string, err error) error {
	offset := len(text)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = int(syntax.Offset)
	} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset, err = int(mismatch.Offset), fmt.Errorf("%q cannot be of type %s", mismatch.Field, mismatch.Value)
	}
	line := 1 + strings.Count(text[:min(offset, len(text))], "\n")
	return fmt.Errorf("line %d, offset %d of the JSON: %w; %w", line, offset, err, errCutOff)
}

func (r *gltfReader) checkExtensions() error {
	for _, name := range r.doc.ExtensionsRequired {
		switch {
		case name == dracoExtension, slices.Contains(meshoptExtensions, name):
		case name == "KHR_mesh_quantization", strings.Contains(name, "_materials_"), strings.Contains(name, "_texture_"),
			strings.Contains(name, "_lights_"), strings.HasPrefix(name, "VRM"): // read, or without bearing on the shape
		default:
			return fmt.Errorf("it needs the extension %s, which cannot be read; export it again with that turned off", textfile.Quote(name))
		}
	}
	return nil
}

// element returns list[index], or an error that names what is missing.
func element[T any](what string, list []T, index int) (*T, error) {
	if index < 0 || index >= len(list) {
		return nil, fmt.Errorf("%s %d does not exist; %w", what, index, errCutOff)
	}
	return &list[index], nil
}
