package meshfile

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"meshmatch/project/internal/gltfdoc"
	"meshmatch/project/internal/rig"
	"meshmatch/render/model"
)

// Asset is a model as a transfer has left it.
type Asset struct {
	*model.Model
	// Original is nil, or the model that it was made from, whose vertices come first in it.
	Original *model.Model
	// FaceOrigins gives the face of Original that each face lies in. It is nil if they are the same.
	FaceOrigins []int
	// Repainted says that its materials and colours are not those of Original.
	Repainted bool
	// Rig is nil, or what was carried to it.
	Rig *rig.Rig
}

// HoldsRigs reports whether the format of a file has a place for skeletons and blend shapes.
func HoldsRigs(name string) bool { return extensionOf(name) == "glb" }

// Encode is the function Encode, but keeps the scene of Original where it can, and names what the format cannot hold.
func (a Asset) Encode(ctx context.Context, name string) (files []File, warnings []string, err error) {
	hasScene := a.Original != nil && a.Original.Scene != nil
	if extensionOf(name) == "glb" {
		var w *glbWriter
		if hasScene {
			w, err = writeScene(ctx, a)
		} else {
			w, err = writePlain(a.Model, a.Rig, Stem(name))
		}
		if err != nil {
			return nil, nil, err
		}
		data, err := w.finish()
		return []File{{name, data}}, append(w.warnings, a.lostIn("GLB", hasScene)...), err
	}
	m := a.Model
	if extensionOf(name) == "obj" && !m.HasSmoothingGroups() {
		m = m.WithNormals()
	}
	format := strings.ToUpper(extensionOf(name))
	if warnings = a.lostIn(format, false); hasScene {
		m = new(*m)
		m.Scene = a.Original.Scene // which makes objects of its groups
		if beyond := BeyondTheMesh(a.Original); beyond != "" {
			warnings = append(warnings, fmt.Sprintf("%s cannot hold the target's %s; write GLB to keep all", format, beyond))
		}
	}
	files, err = Encode(m, name)
	return files, warnings, err
}

// lostIn names what a format leaves out of the mesh and its materials.
func (a Asset) lostIn(format string, keepsScene bool) (warnings []string) {
	note := func(lost bool, warning string) {
		if lost {
			warnings = append(warnings, format+" "+warning)
		}
	}
	some := func(has func(model.Material) bool) bool { return slices.ContainsFunc(a.Materials, has) }
	for _, kind := range model.MapKinds() {
		has := some(func(m model.Material) bool { return m.Maps[kind].Image != nil })
		note(has && format == "GLB" && (kind == model.Specular || kind == model.Height), fmt.Sprintf("has no place for the %s map; write OBJ, or the images alone, to get it", kind))
		note(has && format == "PLY" && kind != model.BaseColor, fmt.Sprintf("cannot name the %s map, which is only written beside it", kind))
	}
	severalGroups := slices.ContainsFunc(a.FaceGroups, func(g int) bool { return g != a.FaceGroups[0] })
	note(format == "GLB" && a.Polygons != nil, "holds only triangles, so polygons are cut up; write OBJ to keep them")
	note(format != "OBJ" && !keepsScene && severalGroups, "gets the objects and groups as one mesh; write OBJ to keep them")
	note(format != "GLB" && some(func(m model.Material) bool { return m.Unlit || m.Maps[model.BaseColor].Nearest }),
		"cannot say that a material is unlit or its texels sharp; write GLB to keep that")
	return warnings
}

// BeyondTheMesh lists in words what a model's scene has besides meshes and materials, or returns "".
func BeyondTheMesh(m *model.Model) string {
	description, _, err := splitGLB(m.Scene)
	if err != nil {
		return ""
	}
	d, err := gltfdoc.Parse(string(description), func(int) ([]byte, error) { return nil, nil })
	if err != nil {
		return ""
	}
	members := map[string]bool{}
	for _, list := range []string{"nodes", "meshes"} {
		gltfdoc.Walk(d.Root[list], func(_ object, key string) { members[key] = true })
	}
	var found []string
	for _, thing := range []struct {
		name    string
		present bool
	}{
		{"skeleton", members["skin"]}, {"animations", len(gltfdoc.Items(d.Root, "animations")) > 0}, {"blend shapes", members["targets"]},
		{"further UV sets", members["TEXCOORD_1"]}, {"cameras", members["camera"]}, {"extensions", len(gltfdoc.Child(d.Root, "extensions")) > 0},
	} {
		if thing.present {
			found = append(found, thing.name)
		}
	}
	if last := len(found) - 1; last > 0 {
		return strings.Join(found[:last], ", ") + " and " + found[last]
	}
	return strings.Join(found, "")
}

// EncodeMaps returns a model's images alone, named as they would be beside an OBJ file.
func EncodeMaps(m *model.Model, name string) ([]File, error) {
	_, files, err := withPlainMaps(m, Stem(name))
	return files, err
}
