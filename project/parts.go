package project

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
	"meshmatch/solver"
)

// partLabel is the group and the material that cover most of a part. Either may be empty.
type partLabel struct{ group, material string }

// PartNames names each part after the node, object or group that most of it belongs to, or else
// after its material, or else "Part N". Where the parts of one group differ in their material, the
// name is "group/material". Several parts may share a name. No name holds a control character.
func (in Input) PartNames(parts []solver.Part) []string {
	return partNames(in.partLabels(parts))
}

func (in Input) partLabels(parts []solver.Part) []partLabel {
	m := in.Model
	return collect(parts, func(part solver.Part) (label partLabel) {
		if group := in.commonest(m.FaceGroups, part); group >= 0 && m.Groups[group] != "default" { // OBJ's word for no group
			label.group = oneLine(m.Groups[group])
		}
		if material := in.commonest(m.FaceMaterials, part); material >= 0 {
			label.material = oneLine(m.Materials[material].Name)
		}
		return label
	})
}

// commonest returns the value of a list by face that covers the most area of a part, or -1.
func (in Input) commonest(byFace []int, part solver.Part) int {
	if byFace == nil || len(part.Faces) == 0 {
		return -1
	}
	areas := map[int]float64{}
	for _, face := range part.Faces {
		areas[byFace[face]] += in.Model.FaceArea(face)
	}
	return slices.MaxFunc(slices.Sorted(maps.Keys(areas)), func(a, b int) int { return cmp.Compare(areas[a], areas[b]) })
}

func oneLine(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
}

func partNames(labels []partLabel) []string {
	materials, mixed := map[string]string{}, map[string]bool{}
	for _, label := range labels {
		if material, seen := materials[label.group]; seen && material != label.material {
			mixed[label.group] = true
		}
		materials[label.group] = label.material
	}
	names := make([]string, len(labels))
	for i, label := range labels {
		names[i] = cmp.Or(label.group, label.material, fmt.Sprint("Part ", i))
		if mixed[label.group] && label.group != "" && label.material != "" {
			names[i] += "/" + label.material
		}
	}
	return names
}

// FindParts returns, in order, the parts that any of the patterns stands for. A pattern is a part's
// number, a range such as 3-7, or the name of a part, of its group or of its material, in any letter
// case and with the wildcards * and ?. A pattern that stands for no part is an error.
func (in Input) FindParts(ctx context.Context, patterns ...string) ([]int, error) {
	finder, err := in.partFinder(ctx)
	if err != nil {
		return nil, err
	}
	var found []int
	for _, pattern := range patterns {
		parts, err := finder.find(pattern)
		if err != nil {
			return nil, err
		}
		found = sortedSet(append(found, parts...))
	}
	return found, nil
}

type partFinder struct {
	input  Input
	parts  []solver.Part
	labels []partLabel
	names  []string
}

func (in Input) partFinder(ctx context.Context) (partFinder, error) {
	in.Marks = solver.Marks{OnlyPart: true} // the parts are the same under any marks, and these cost least
	shape, err := in.Shape(ctx)
	if err != nil {
		return partFinder{}, err
	}
	parts := shape.Info().Parts
	labels := in.partLabels(parts)
	return partFinder{in, parts, labels, partNames(labels)}, nil
}

var (
	partNumbers = regexp.MustCompile(`^(\d+)(?:-(\d+))?$`)
	wildcards   = strings.NewReplacer(`\*`, ".*", `\?`, ".")
)

func (f partFinder) find(pattern string) (parts []int, err error) {
	pattern = oneLine(pattern)
	if span := partNumbers.FindStringSubmatch(pattern); span != nil {
		from, _ := strconv.Atoi(span[1]) // too many digits give the largest int
		to, _ := strconv.Atoi(cmp.Or(span[2], span[1]))
		if max(from, to) >= len(f.names) {
			return nil, fmt.Errorf("%s has no part %d; its parts are numbered from 0 to %d", f.input.Name, max(from, to), len(f.names)-1)
		}
		return count(max(from, to) + 1)[min(from, to):], nil
	}
	matcher, err := regexp.Compile("(?i)^" + wildcards.Replace(regexp.QuoteMeta(pattern)) + "$")
	matches := func(name string) bool { return err == nil && name != "" && matcher.MatchString(name) }
	for i, label := range f.labels {
		if matches(f.names[i]) || matches(label.group) || matches(label.material) {
			parts = append(parts, i)
		}
	}
	if parts != nil {
		return parts, nil
	}
	if part := f.holder(matches); part >= 0 {
		return nil, fmt.Errorf("%s is joined to the rest of part %d of %s, which is called %s; name that part, or mark the faces as a hole",
			textfile.Quote(pattern), part, f.input.Name, textfile.Quote(f.names[part]))
	}
	return nil, fmt.Errorf("no part of %s is called %s; use * for any letters, or one of %s", f.input.Name, textfile.Quote(pattern), f.listNames())
}

// holder returns the first part with any face of a matching group or material, or -1.
func (f partFinder) holder(matches func(name string) bool) int {
	m := f.input.Model
	groups := collect(m.Groups, matches)
	materials := collect(m.Materials, func(material model.Material) bool { return matches(material.Name) })
	among := func(matching []bool, byFace []int, face int) bool {
		return byFace != nil && byFace[face] >= 0 && matching[byFace[face]]
	}
	return slices.IndexFunc(f.parts, func(part solver.Part) bool {
		return slices.ContainsFunc(part.Faces, func(face int) bool {
			return among(groups, m.FaceGroups, face) || among(materials, m.FaceMaterials, face)
		})
	})
}

// listNames lists the names of the largest parts, once each.
func (f partFinder) listNames() string {
	const most = 24
	var quoted []string
	for _, name := range f.names {
		if name = textfile.Quote(name); slices.Contains(quoted, name) {
			continue
		}
		if len(quoted) == most {
			return strings.Join(quoted, ", ") + " and more, which `meshmatch info` lists"
		}
		quoted = append(quoted, name)
	}
	return strings.Join(quoted, ", ")
}

// checkParts bounds the numbers of parts by the triangles, as only the solver can count the parts.
func (in Input) checkParts(parts []int) error {
	for _, part := range parts {
		if in.checkFace(part) != nil {
			return fmt.Errorf("%s has no part %d", in.Name, part)
		}
	}
	return nil
}

// onlyPart reports whether marks choose one part, rather than the whole model.
func onlyPart(marks solver.Marks) bool { return marks.OnlyPart || marks.Part > 0 }

func sortedSet(numbers []int) []int { return slices.Compact(slices.Sorted(slices.Values(numbers))) }
