package meshfile

import (
	"image"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
)

const (
	maxLibraries = 1000
	// fullShininess is the Ns of a mirror, as Blender writes it.
	fullShininess = 1000
	alphaChannel  = 3
)

// mtlMaps gives the kind of map for each keyword in lower case. Blender writes roughness as map_Ns,
// metalness as map_refl or refl, and a normal map as map_Bump.
var mtlMaps = map[string]model.MapKind{
	"map_kd": model.BaseColor, "map_d": model.Opacity, "map_ks": model.Specular, "map_ke": model.Emission,
	"map_pr": model.Roughness, "map_ns": model.Roughness, "map_pm": model.Metalness, "map_refl": model.Metalness,
	"refl": model.Metalness, "map_ka": model.Occlusion, "map_ao": model.Occlusion,
	"norm": model.Normal, "map_norm": model.Normal, "map_normal": model.Normal, "map_kn": model.Normal,
	"bump": model.Height, "map_bump": model.Height, "disp": model.Height, "map_disp": model.Height,
}

// mtlMaterial is a material's statements: the last of each keyword, in lower case, with its argument.
type mtlMaterial struct {
	folder     string
	statements map[string]string
}

// readMaterials fills in the materials that the OBJ file uses. Nothing about them is fatal.
func (r *objReader) readMaterials() {
	defined, complete := map[string]mtlMaterial{}, len(r.libraries) > 0
	for _, library := range r.libraries {
		complete = r.readLibraries(library, defined) && complete
	}
	if len(r.Materials) == 0 && len(defined) == 1 { // a lone material applies even without usemtl
		for name := range defined {
			r.useMaterial(name)
		}
		for p := range r.polygons {
			r.polygons[p].material = int32(r.material)
		}
	}
	used := map[int]bool{} // the images of the others are not read
	for _, polygon := range r.polygons {
		used[int(polygon.material)] = true
	}
	for i := range r.Materials {
		material := &r.Materials[i]
		if !used[i] {
			continue
		}
		if definition, ok := defined[material.Name]; ok {
			definition.setFactors(material)
			r.setMaps(material, definition)
		} else if complete {
			r.warn("material %s is not in the MTL file, and is left plain", textfile.Quote(material.Name))
		}
	}
}

// readLibraries takes the argument of mtllib for one name with blanks, else for several names.
// A renamed model often still names its old library, so the one of its own name is tried last.
func (r *objReader) readLibraries(argument string, defined map[string]mtlMaterial) bool {
	read := func(name string) error {
		path, data, err := r.readReference(name, materialExtensions)
		if err == nil {
			parseMTL(textfile.Decode(data), filepath.Dir(path), defined)
		}
		return err
	}
	err := read(argument)
	if err == nil {
		return true
	}
	if names := strings.Fields(argument); len(names) > 1 && len(names) <= maxLibraries && extensionOf(names[0]) == "mtl" {
		complete := true
		for _, name := range names {
			complete = r.readLibraries(name, defined) && complete
		}
		return complete
	}
	own := strings.TrimSuffix(filepath.Base(r.Files[0]), filepath.Ext(r.Files[0])) + ".mtl"
	if len(r.Files) == 1 && read(own) == nil {
		r.warn("material file %s is missing, so %s was used", textfile.Quote(argument), own)
		return true
	}
	r.warn("material file %s is left out: %v", textfile.Quote(argument), err)
	return false
}

func parseMTL(text, folder string, defined map[string]mtlMaterial) {
	var current map[string]string
	lines := textfile.NewScanner(text)
	lines.Continued = true
	for lines.Scan() {
		if keyword := strings.ToLower(lines.Fields()[0]); keyword == "newmtl" {
			current = map[string]string{}
			defined[textfile.Readable(lines.Argument())] = mtlMaterial{folder: folder, statements: current}
		} else if current != nil && lines.Argument() != "" {
			current[keyword] = lines.Argument()
		}
	}
}

// numbers returns the numbers that an argument starts with.
func numbers(argument string) (values []float64) {
	for field := range strings.FieldsSeq(argument) {
		x, err := textfile.Float(field)
		if err != nil || !(math.Abs(x) <= math.MaxFloat32) {
			break
		}
		values = append(values, x)
	}
	return values
}

func unit(x float64) float64 { return min(max(x, 0), 1) }

func (d mtlMaterial) setFactors(m *model.Material) {
	set := func(keyword string, factors ...*float64) {
		values := numbers(d.statements[keyword])
		for i := 0; len(values) > 0 && i < len(factors); i++ {
			*factors[i] = unit(values[min(i, len(values)-1)])
		}
	}
	if shininess := numbers(d.statements["ns"]); shininess != nil {
		m.Roughness = 1 - math.Sqrt(unit(shininess[0]/fullShininess))
	}
	set("kd", &m.Color[0], &m.Color[1], &m.Color[2])
	set("ke", &m.Emission[0], &m.Emission[1], &m.Emission[2])
	set("pr", &m.Roughness)
	set("pm", &m.Metalness)
	var transparency float64
	set("tr", &transparency)
	m.Color[3] = 1 - transparency
	set("d", &m.Color[3])
	if m.Color[3] == 0 { // writers disagree on the sense of d and Tr, and nobody means invisible
		m.Color[3] = 1
	}
	m.Opaque = m.Color[3] == 1 && d.statements["map_d"] == ""
}

// setMaps loads the maps. As in Blender, a map replaces its factor: Maya writes a black Kd beside map_Kd.
func (r *objReader) setMaps(m *model.Material, d mtlMaterial) {
	for _, keyword := range slices.Sorted(maps.Keys(d.statements)) { // map_Kd before map_Ns before map_Pr: the later of two for one kind wins
		kind, isMap := mtlMaps[keyword]
		if strings.HasSuffix(keyword, "refl") && (d.statements["map_pm"] != "" || slices.Contains(strings.Fields(d.statements[keyword]), "-type")) {
			isMap = false // a picture of the surroundings, as the format first meant it
		}
		if !isMap {
			if kind != "" || strings.HasPrefix(keyword, "map_") || keyword == "decal" {
				r.warn("the map %s of material %s is left out, as that kind of map is not read", textfile.Quote(keyword), textfile.Quote(m.Name))
			}
			continue
		}
		texture, name, strength := parseMapOptions(d.statements[keyword])
		set := func(m *model.Material, image *model.Image) {
			if texture.Image = image; image == nil {
				return
			}
			if strings.HasSuffix(keyword, "bump") && looksLikeNormalMap(image) {
				kind = model.Normal
			}
			if kind == model.Normal && strength != 1 { // norm often repeats map_Bump without its strength
				m.NormalScale = strength
			}
			m.Maps[kind] = texture
			m.ResetFactor(kind)
		}
		if strings.Contains(tilePattern(name), tileToken) {
			r.tiledMaps[m.Name] = append(r.tiledMaps[m.Name], tiledMap{d.folder, name, set})
		} else {
			set(m, r.image(d.folder, name))
		}
	}
	settleSharedMaps(m)
}

// settleSharedMaps deals with map_Ka and map_d, which often just name the colour image again.
func settleSharedMaps(m *model.Material) {
	colors := m.Maps[model.BaseColor].Image
	if m.Maps[model.Occlusion].Image == colors {
		delete(m.Maps, model.Occlusion)
	}
	opacity := m.Maps[model.Opacity]
	if opacity.Image == colors {
		delete(m.Maps, model.Opacity)
	} else if opacity.Image != nil && opacity.Channel == 0 && hasTransparency(opacity.Image) {
		opacity.Channel = alphaChannel
		m.Maps[model.Opacity] = opacity
	}
}

// parseMapOptions splits the argument of a map statement into options and a file name that may hold blanks.
func parseMapOptions(argument string) (texture model.Texture, name string, strength float64) {
	strength = 1
	transform := [2][3]float64{{1, 0, 0}, {0, 1, 0}}
	unchanged := transform
	for {
		option, rest := cutWord(argument)
		var value string
		var values []float64
		switch option {
		case "-o", "-s", "-t", "-mm", "-bm", "-boost", "-texres":
			for value, after := cutWord(rest); after != "" && numbers(value) != nil; value, after = cutWord(rest) {
				values, rest = append(values, numbers(value)[0]), after
			}
		case "-blendu", "-blendv", "-cc", "-clamp", "-imfchan", "-type", "-colorspace":
			value, rest = cutWord(rest)
		default:
			if transform != unchanged {
				texture.Transform = &transform
			}
			return texture, argument, strength
		}
		for axis, x := range values[:min(len(values), 2)] {
			switch option {
			case "-o":
				transform[axis][2] = x
			case "-s":
				transform[axis][axis] = x
			case "-bm":
				strength = x
			}
		}
		if option == "-clamp" && value == "on" {
			texture.Wrap = [2]model.Wrap{model.Clamp, model.Clamp}
		} else if option == "-imfchan" {
			texture.Channel = max(slices.Index(mtlChannels, value), 0)
		}
		argument = rest
	}
}

// mtlChannels are the values of -imfchan for red, green, blue and alpha.
var mtlChannels = []string{"r", "g", "b", "m"}

func cutWord(s string) (word, rest string) {
	if end := strings.IndexAny(s, " \t"); end >= 0 {
		return s[:end], strings.TrimLeft(s[end:], " \t")
	}
	return s, ""
}

// looksLikeNormalMap tells a normal map, which is bluish, from a height map, which is grey.
func looksLikeNormalMap(picture *model.Image) bool {
	pixels, err := picture.Pixels()
	if err != nil {
		return false
	}
	const samples, leastBlueLead = 16, 0x1000
	bounds, lead := pixels.Bounds(), 0
	for i := range samples * samples {
		at := bounds.Min.Add(image.Pt(i%samples*bounds.Dx()/samples, i/samples*bounds.Dy()/samples))
		red, green, blue, _ := pixels.At(at.X, at.Y).RGBA()
		lead += int(blue) - int(red+green)/2
	}
	return lead > leastBlueLead*samples*samples
}

func hasTransparency(picture *model.Image) bool {
	pixels, _ := picture.Pixels() // a broken image is reported where it is used
	known, ok := pixels.(interface{ Opaque() bool })
	return ok && !known.Opaque()
}
