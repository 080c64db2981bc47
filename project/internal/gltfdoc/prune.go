package gltfdoc

import (
	"slices"
	"strings"
)

// reference is a member that holds an index.
type reference struct {
	owner Object
	key   string
}

// knownExtensions begin the names of those whose references Prune can follow.
var knownExtensions = []string{
	"KHR_materials_", "KHR_texture_", "EXT_texture_", "KHR_lights_", "KHR_mesh_quantization", "KHR_xmp", "KHR_node_", "VRM", "MSFT_lod",
}

// Prune drops the textures, images, samplers, accessors and data that nothing refers to, and unlists the extensions
// that went with them. It leaves a file alone if an extension that it does not know might refer to them.
func (d *Document) Prune() {
	for _, name := range d.Extensions("extensionsUsed") {
		if !slices.ContainsFunc(knownExtensions, func(known string) bool { return strings.HasPrefix(name, known) }) {
			return
		}
	}
	d.keep("textures", d.textureReferences())
	d.keep("images", append(d.named("source", "textures"), reference{Child(d.Root, "extensions", "VRMC_vrm", "meta"), "thumbnailImage"}))
	d.keep("samplers", d.named("sampler", "textures"))
	d.keep("accessors", d.accessorReferences())
	var views [][]byte
	for _, i := range d.keep("bufferViews", d.named("bufferView", "accessors", "images")) {
		views = append(views, d.Views[i])
	}
	d.Views = views
	present := map[string]bool{"KHR_mesh_quantization": true} // which has no object of its own
	Walk(d.Root, func(_ Object, key string) { present[key] = true })
	d.unlist(func(name string) bool { return !present[name] })
}

// keep cuts a list down to the items that are referred to, and returns their old indices.
func (d *Document) keep(list string, references []reference) (kept []int) {
	items := Items(d.Root, list)
	references = slices.DeleteFunc(references, func(r reference) bool { return Index(r.owner[r.key]) < 0 || Index(r.owner[r.key]) >= len(items) })
	old := make([]int, len(references))
	for i, r := range references {
		old[i] = Index(r.owner[r.key])
	}
	kept = slices.Compact(slices.Sorted(slices.Values(old)))
	for i, r := range references {
		r.owner[r.key], _ = slices.BinarySearch(kept, old[i])
	}
	d.Root[list] = []any{}
	for _, i := range kept {
		Append(d.Root, list, items[i])
	}
	return kept
}

// named returns the members of a name, at any depth within some lists.
func (d *Document) named(name string, lists ...string) (references []reference) {
	for _, list := range lists {
		Walk(d.Root[list], func(owner Object, key string) {
			if key == name {
				references = append(references, reference{owner, key})
			}
		})
	}
	return references
}

func members(o Object) (references []reference) {
	for key := range o {
		references = append(references, reference{o, key})
	}
	return references
}

// EachTexture calls visit with each member of a material, or of its extensions, that shows a texture.
func EachTexture(material Object, visit func(owner Object, key string)) {
	Walk(material, func(owner Object, key string) {
		if strings.HasSuffix(key, "Texture") && Index(Child(owner, key)["index"]) >= 0 {
			visit(owner, key)
		}
	})
}

func (d *Document) textureReferences() []reference {
	vrm := Child(d.Root, "extensions", "VRM")
	references := []reference{{Child(vrm, "meta"), "texture"}}
	for _, toon := range Objects(vrm, "materialProperties") {
		references = append(references, members(Child(toon, "textureProperties"))...)
	}
	for _, material := range Objects(d.Root, "materials") {
		EachTexture(material, func(owner Object, key string) { references = append(references, reference{Child(owner, key), "index"}) })
	}
	return references
}

func (d *Document) accessorReferences() []reference {
	references := slices.Concat(d.named("inverseBindMatrices", "skins"), d.named("input", "animations"), d.named("output", "animations"))
	for _, mesh := range Objects(d.Root, "meshes") {
		for _, primitive := range Objects(mesh, "primitives") {
			references = append(references, reference{primitive, "indices"})
			for _, attributes := range append(Objects(primitive, "targets"), Child(primitive, "attributes")) {
				references = append(references, members(attributes)...)
			}
		}
	}
	return references
}
