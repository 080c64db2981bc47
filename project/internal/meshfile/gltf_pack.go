package meshfile

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"meshmatch/project/internal/assimp"
	"meshmatch/project/internal/gltfdoc"
	"meshmatch/project/internal/meshopt"
	"meshmatch/project/internal/textfile"
)

const dracoExtension = "KHR_draco_mesh_compression"

var meshoptExtensions = []string{"EXT_meshopt_compression", "KHR_meshopt_compression"}

// keepScene stores the file in the model, so that it can be written back whole when its sources are gone.
func (r *gltfReader) keepScene(glb []byte) error {
	needsFiles := slices.ContainsFunc(r.doc.Buffers, func(b gltfBuffer) bool { return b.URI != "" }) ||
		slices.ContainsFunc(r.doc.Images, func(i gltfImage) bool { return i.URI != "" })
	if glb != nil && !needsFiles && !r.converted && len(r.unpacked) == 0 {
		r.Scene = glb
		return nil
	}
	var err error
	if r.Scene, err = r.pack(); err != nil {
		r.warn("only its meshes and materials are kept: %v", err)
	}
	return r.ctx.Err()
}

// document returns the file for editing, with its data unpacked.
func (r *gltfReader) document() (*gltfdoc.Document, error) {
	d, err := gltfdoc.Parse(r.text, func(index int) ([]byte, error) {
		data, _, err := r.bufferView(index)
		return data, err
	})
	if err != nil {
		return nil, err
	}
	for _, name := range append([]string{"FB_ngon_encoding"}, meshoptExtensions...) { // assimp adds the first, which no edit would keep true
		if slices.Contains(r.doc.ExtensionsUsed, name) || slices.Contains(r.doc.ExtensionsRequired, name) {
			d.Remove(name)
		}
	}
	return d, nil
}

// pack returns the file as one GLB. It takes in no image file that only unused materials name.
func (r *gltfReader) pack() ([]byte, error) {
	d, err := r.document()
	if err != nil {
		return nil, err
	}
	for i, material := range gltfdoc.Objects(d.Root, "materials") {
		_, used := r.uvSets[i]
		gltfdoc.EachTexture(material, func(owner gltfdoc.Object, key string) {
			index := gltfdoc.Index(gltfdoc.Child(owner, key)["index"])
			source := valueOr(elementOrNil(r.doc.Textures, &index), gltfTexture{}).source()
			if image := elementOrNil(r.doc.Images, source); image != nil && image.isFile() && (!used || r.picture(*source) == nil) {
				delete(owner, key)
			}
		})
	}
	for i, image := range gltfdoc.Objects(d.Root, "images") {
		if err := r.embed(d, image, i); err != nil {
			return nil, err
		}
	}
	d.Prune()
	return d.GLB()
}

func (r *gltfReader) embed(d *gltfdoc.Document, image gltfdoc.Object, index int) error {
	g := valueOr(elementOrNil(r.doc.Images, &index), gltfImage{})
	if g.URI == "" || g.isFile() && r.pictures[index] == nil || r.picture(index) == nil {
		return nil
	}
	picture := r.picture(index)
	if picture.Path != "" && !slices.Contains(r.Files, picture.Path) && !slices.Contains(r.Images(), picture) {
		r.Files = append(r.Files, picture.Path) // only an extension shows it, but it must not be overwritten
	}
	if portable, err := portableImage(picture); err == nil && formatOf(picture) != "webp" {
		picture = portable
	}
	data, err := picture.Bytes()
	if g.isFile() && g.Name == "" {
		image["name"] = Stem(picture.Name)
	}
	delete(image, "uri")
	image["bufferView"], image["mimeType"] = d.AddView(data, gltfdoc.Object{}), "image/"+formatOf(picture)
	return err
}

// unpack returns the content of a buffer view that meshopt has compressed.
func (r *gltfReader) unpack(index int, packed *gltfMeshopt) ([]byte, error) {
	if data, known := r.unpacked[index]; known {
		return data, nil
	}
	data, err := r.slice(packed.Buffer, packed.ByteOffset, packed.ByteLength)
	if err != nil {
		return nil, err
	}
	size, err := packed.Size(data)
	if err == nil {
		err = r.setAside(size)
	}
	if err == nil {
		data, err = packed.Decode(data)
	}
	if err != nil {
		return nil, fmt.Errorf("buffer view %d: %w", index, err)
	}
	r.unpacked[index], r.fileBytes = data, r.fileBytes+len(data)
	return data, r.ctx.Err()
}

type gltfMeshopt struct {
	Buffer     int `json:"buffer"`
	ByteOffset int `json:"byteOffset"`
	ByteLength int `json:"byteLength"`
	meshopt.View
}

// convertedParser reads a format that assimp knows.
func convertedParser(extension, format string) parser {
	return func(b *builder, data []byte) error {
		if b.converted || b.sealed {
			return errors.New("its compression cannot be read; export it again with compression off")
		}
		glb, err := assimp.Convert(b.ctx, data, extension, assimp.LimitsFor(len(data)))
		if err != nil {
			return fmt.Errorf("it is %s: %w", format, err)
		}
		b.converted = true
		return parseGLB(b, glb)
	}
}

// readDraco has assimp unpack the file. It is given one GLB, so that it has no other file to look for.
func (r *gltfReader) readDraco() error {
	for _, mesh := range r.doc.Meshes {
		for _, p := range mesh.Primitives {
			if elementOrNil(r.Materials, p.Material) != nil {
				r.useMaterial(*p.Material)
			}
		}
	}
	glb, err := r.pack()
	if err != nil {
		return err
	}
	r.Files = append(r.Files, slices.Sorted(maps.Keys(r.images))...)
	for _, name := range r.doc.ExtensionsUsed {
		if name != dracoExtension && name != textureTransformExtension {
			r.warn("unpacking Draco may lose what the extension %s says; export without compression to keep it", textfile.Quote(name))
		}
	}
	r.Materials = nil
	return convertedParser("glb", "compressed with Draco")(r.builder, glb)
}
