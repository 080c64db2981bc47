package meshfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
)

type objReader struct {
	*builder
	lines  *textfile.Scanner
	values []float64
	face   []corner

	// A face may come before its vertices, so indices are checked at the end.
	highest [3]struct{ index, line int }

	libraries                     []string
	materialNumbers, groupNumbers map[string]int
	sectionNumbers                map[model.Section]int
}

func parseOBJ(b *builder, data []byte) error {
	text := textfile.Decode(data)
	r := objReader{
		builder: b, lines: textfile.NewScanner(text),
		materialNumbers: map[string]int{}, groupNumbers: map[string]int{}, sectionNumbers: map[model.Section]int{{}: 0},
	}
	r.lines.Continued = true
	if err := r.reserve(min(strings.Count(text, "\nv "), maxVertices), min(strings.Count(text, "\nf "), maxTriangles)); err != nil {
		return err
	}
	for r.lines.Scan() {
		if err := r.readStatement(r.lines.Fields()); err != nil {
			return r.lines.Errorf("%w", err)
		}
	}
	if len(r.Vertices) == 0 && strings.ContainsRune(text, 0) {
		return errors.New("this is binary data, not a Wavefront OBJ file; " + exportInstead)
	}
	if err := r.checkIndices(); err != nil {
		return err
	}
	r.readPolypaint(text)
	r.readMaterials()
	return nil
}

func (r *objReader) readStatement(fields []string) (err error) {
	switch keyword := fields[0]; keyword {
	case "v", "vt", "vn":
		if r.values, err = parseFloats(r.values, fields[1:]); err != nil {
			return err
		}
		return r.addValues(keyword, r.values)
	case "f":
		return r.readFace(fields[1:])
	case "o", "g":
		r.useGroup(textfile.Readable(r.lines.Argument()))
		r.useSection(keyword, textfile.Readable(r.lines.Argument()))
	case "s":
		r.useSection(keyword, r.lines.Argument())
	case "l", "p":
		r.warn("points and lines are left out")
	case "usemtl":
		r.useMaterial(textfile.Readable(r.lines.Argument()))
	case "mtllib":
		if name := r.lines.Argument(); len(r.libraries) < maxLibraries && !slices.Contains(r.libraries, name) {
			r.libraries = append(r.libraries, name)
		}
	case "surf":
		r.warn("NURBS surfaces are left out; convert them to polygons before exporting")
	}
	return r.step()
}

func (r *objReader) addValues(keyword string, values []float64) error {
	switch {
	case keyword == "vt" && len(values) > 0:
		values = append(values, 0)
		r.addUV(r2.Vec{X: values[0], Y: values[1]})
		return r.step()
	case len(values) < 3:
		return fmt.Errorf("%s has too few numbers; %w", textfile.Quote(r.lines.Line()), errCutOff)
	case keyword == "vn":
		r.addNormal(vec(values))
		return r.step()
	case len(values) == 6 || len(values) == 7:
		r.vertexColors.set(len(r.Vertices), values[3:])
	}
	return r.addVertex(vec(values))
}

func (r *objReader) readFace(fields []string) error {
	if r.lines.Remaining() == 0 && (len(fields) < 3 || strings.Count(fields[len(fields)-1], "/") < strings.Count(fields[0], "/")) {
		return fmt.Errorf("the last face is incomplete; %w", errCutOff)
	}
	r.face = r.face[:0]
	counts := [3]int{len(r.Vertices), len(r.UVs), len(r.Normals)}
	for _, field := range fields {
		indices := [3]int32{none, none, none}
		for kind, rest := 0, field; kind < len(indices) && rest != ""; kind++ {
			var number string
			if number, rest, _ = strings.Cut(rest, "/"); number == "" && kind > 0 {
				continue
			}
			index, err := r.resolve(kind, number, counts[kind])
			if err != nil {
				return err
			}
			indices[kind] = int32(index)
		}
		r.face = append(r.face, corner{vertex: indices[0], uv: indices[1], normal: indices[2]})
	}
	_, err := r.addPolygon(r.face...)
	return err
}

var objIndexNames = [3]string{"vertex", "UV", "normal"}

// resolve turns an index that counts from 1, or back from the count so far, into one that counts from 0.
func (r *objReader) resolve(kind int, number string, count int) (int, error) {
	index, err := textfile.Int(number)
	switch {
	case err != nil:
		return 0, err
	case index == 0 && kind == 0:
		return 0, errors.New("a face uses vertex 0, but OBJ counts from 1; add 1 to each index")
	case index == 0 || index < 0 && count == 0 && kind > 0: // how some writers say "none"
		return none, nil
	case index < -count || index > math.MaxInt32:
		return 0, fmt.Errorf("a face uses %s %d, but only %d come before it", objIndexNames[kind], index, count)
	case index < 0:
		return count + index, nil
	case index > r.highest[kind].index:
		r.highest[kind].index, r.highest[kind].line = index, r.lines.Number()
	}
	return index - 1, nil
}

// checkIndices fails on a missing vertex. The model is of use without a UV or a normal.
func (r *objReader) checkIndices() error {
	for kind, count := range [3]int{len(r.Vertices), len(r.UVs), len(r.Normals)} {
		highest := r.highest[kind]
		if highest.index <= count {
			continue
		}
		fault := fmt.Sprintf("line %d: a face uses %s %d, but the file has %d", highest.line, objIndexNames[kind], highest.index, count)
		if kind == 0 {
			return fmt.Errorf("%s; %w", fault, errCutOff)
		}
		r.warn("%s; the missing ones are left out", fault)
	}
	for i := range r.corners {
		c := &r.corners[i]
		if int(c.uv) >= len(r.UVs) {
			c.uv = none
		}
		if int(c.normal) >= len(r.Normals) {
			c.normal = none
		}
	}
	return nil
}

func (r *objReader) useGroup(name string) {
	if name == "" {
		r.group = none
		return
	}
	if _, known := r.groupNumbers[name]; !known {
		r.groupNumbers[name] = len(r.Groups)
		r.Groups = append(r.Groups, name)
	}
	r.group = r.groupNumbers[name]
}

// useSection applies a statement of an object, a group or a smoothing group.
func (r *objReader) useSection(keyword, argument string) {
	if r.Sections == nil {
		r.Sections = []model.Section{{}}
	}
	section := r.Sections[r.section]
	switch number, err := textfile.Int(argument); {
	case keyword == "o":
		section.Object, section.Group = argument, ""
	case keyword == "g":
		section.Group = argument
	case err == nil && number > 0:
		section.Smoothing = number
	case argument == "on":
		section.Smoothing = 1
	default:
		section.Smoothing = -1
	}
	if _, known := r.sectionNumbers[section]; !known {
		r.sectionNumbers[section], r.Sections = len(r.Sections), append(r.Sections, section)
	}
	r.section = r.sectionNumbers[section]
}

func (r *objReader) useMaterial(name string) {
	if name == "" || name == "(null)" { // Blender's name for no material
		r.material = none
		return
	}
	if _, known := r.materialNumbers[name]; !known {
		r.materialNumbers[name] = len(r.Materials)
		r.Materials = append(r.Materials, model.NewMaterial(name))
	}
	r.material = r.materialNumbers[name]
}

// readPolypaint reads ZBrush's vertex colours, which stand in comments as hexadecimal mask, red, green and blue.
func (r *objReader) readPolypaint(text string) {
	const keyword, digits = "#MRGB ", 8
	start := strings.Index(text, "\n"+keyword)
	if start < 0 || r.vertexColors.colors != nil {
		return
	}
	painted := 0
	for line := range strings.Lines(text[start:]) {
		block, ok := strings.CutPrefix(line, keyword)
		for ; ok && len(block) >= digits && painted < len(r.Vertices); block = block[digits:] {
			value, err := strconv.ParseUint(block[:digits], 16, 32)
			if err != nil {
				break
			}
			channel := func(shift int) float64 { return float64(value>>shift&0xff) / 0xff }
			r.vertexColors.set(painted, []float64{channel(16), channel(8), channel(0)})
			painted++
		}
	}
}
