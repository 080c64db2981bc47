package meshfile

import (
	"maps"
	"slices"
	"strings"

	"meshmatch/project/internal/gltfdoc"
	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
)

// lookKeys are the members of a material that a transfer replaces, and lookExtensions the extensions that would override them.
var (
	lookKeys       = []string{"pbrMetallicRoughness", "normalTexture", "occlusionTexture", "emissiveTexture", "emissiveFactor", "alphaMode", "alphaCutoff"}
	lookExtensions = []string{"KHR_materials_pbrSpecularGlossiness", "KHR_materials_emissive_strength"}
)

// slot returns where in the file a material of the model stands, on faces that had the old one.
// The first to replace an old material takes its place, so that whatever refers to it still does.
func (w *sceneWriter) slot(material, old, uvSet int) (int, error) {
	if w.newUVs {
		uvSet = 0
	}
	if slot, known := w.slots[[2]int{material, old}]; known {
		return slot, nil
	}
	m := valueOr(elementOrNil(w.Materials, &material), model.NewMaterial("default"))
	before, list := gltfdoc.At(w.original, "materials", old), gltfdoc.Items(w.doc.Root, "materials")
	if name, named := before["name"].(string); named {
		m.Name = name
	}
	look, err := w.material(m, uvSet)
	if err != nil {
		return 0, err
	}
	slot, merged := old, w.merge(before, look)
	if old < 0 || old >= len(gltfdoc.Items(w.original, "materials")) || slices.Contains(slices.Collect(maps.Values(w.slots)), old) {
		slot = gltfdoc.Append(w.doc.Root, "materials", merged)
	} else {
		list[slot] = merged
	}
	w.slots[[2]int{material, old}] = slot
	w.repaintToon(slot, old, look)
	return slot, nil
}

// merge returns an old material with a new look. Its extensions and extras stay.
func (w *sceneWriter) merge(before, look object) object {
	merged := gltfdoc.Clone(before)
	for _, key := range lookKeys {
		delete(merged, key)
	}
	extensions := gltfdoc.Ensure(merged, "extensions")
	for _, name := range lookExtensions {
		delete(extensions, name)
	}
	if !slices.ContainsFunc(w.doc.Extensions("extensionsUsed"), func(name string) bool { return strings.HasPrefix(name, "VRM") }) {
		delete(extensions, unlitExtension) // an avatar has it to stand in for its toon shading
	}
	gltfdoc.EachTexture(extensions, func(owner object, key string) {
		switch {
		case key == "matcapTexture": // which needs no UVs
		case key == "shadeMultiplyTexture":
			owner[key] = gltfdoc.Clone(gltfdoc.Child(look, "pbrMetallicRoughness")["baseColorTexture"])
		case w.newUVs:
			owner[key] = nil
			w.warn("the target's %s is left out, as it was painted for the old UVs", textfile.Quote(key))
		}
		if owner[key] == nil {
			delete(owner, key)
		}
	})
	maps.Copy(extensions, gltfdoc.Child(look, "extensions"))
	maps.Copy(merged, look)
	merged["extensions"] = extensions
	gltfdoc.Tidy(merged, "extensions")
	return merged
}

// repaintToon updates the second description that VRM 0 has of each material.
func (w *sceneWriter) repaintToon(slot, old int, look object) {
	vrm := gltfdoc.Child(w.doc.Root, "extensions", "VRM")
	if len(gltfdoc.Items(vrm, "materialProperties")) == 0 {
		return
	}
	toon := gltfdoc.Clone(gltfdoc.At(gltfdoc.Child(w.original, "extensions", "VRM"), "materialProperties", max(old, 0)))
	textures, pbr := gltfdoc.Ensure(toon, "textureProperties"), gltfdoc.Child(look, "pbrMetallicRoughness")
	for name := range textures {
		if w.newUVs && name != "_SphereAdd" {
			delete(textures, name)
		}
	}
	for name, info := range map[string]object{
		"_MainTex": gltfdoc.Child(pbr, "baseColorTexture"), "_ShadeTexture": gltfdoc.Child(pbr, "baseColorTexture"),
		"_BumpMap": gltfdoc.Child(look, "normalTexture"), "_EmissionMap": gltfdoc.Child(look, "emissiveTexture"),
	} {
		if delete(textures, name); info != nil {
			textures[name] = info["index"]
		}
	}
	toon["name"], gltfdoc.Ensure(toon, "vectorProperties")["_Color"] = look["name"], pbr["baseColorFactor"]
	for len(gltfdoc.Items(vrm, "materialProperties")) <= slot {
		gltfdoc.Append(vrm, "materialProperties", object{})
	}
	gltfdoc.Items(vrm, "materialProperties")[slot] = toon
}
