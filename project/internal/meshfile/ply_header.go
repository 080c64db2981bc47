package meshfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"meshmatch/project/internal/textfile"
)

var plyTypes = map[string]numberType{
	"char": {size: 1, signed: true}, "int8": {size: 1, signed: true}, "uchar": {size: 1}, "uint8": {size: 1},
	"short": {size: 2, signed: true}, "int16": {size: 2, signed: true}, "ushort": {size: 2}, "uint16": {size: 2},
	"int": {size: 4, signed: true}, "int32": {size: 4, signed: true}, "uint": {size: 4}, "uint32": {size: 4},
	"int64": {size: 8, signed: true}, "uint64": {size: 8},
	"float": {size: 4, float: true}, "float32": {size: 4, float: true},
	"double": {size: 8, float: true}, "float64": {size: 8, float: true},
}

type plyProperty struct {
	name  string
	value numberType
	// length is the type of a list's length, and no type for a single value.
	length numberType
}

func (p plyProperty) isList() bool { return p.length.size > 0 }

type plyElement struct {
	name       string
	count      int
	line       int
	properties []plyProperty
}

// find returns the first property that has one of the names and is or is not a list, or none.
func (e *plyElement) find(list bool, names ...string) int {
	return slices.IndexFunc(e.properties, func(p plyProperty) bool { return p.isList() == list && slices.Contains(names, p.name) })
}

// findAll returns the single-valued properties of the first set of names that is complete, or nil.
func (e *plyElement) findAll(sets ...string) []int {
	for _, set := range sets {
		var columns []int
		for name := range strings.FieldsSeq(set) {
			columns = append(columns, e.find(false, name))
		}
		if !slices.Contains(columns, none) {
			return columns
		}
	}
	return nil
}

// leastBytes returns the size of the shortest record.
func (e *plyElement) leastBytes(isText bool) int {
	size := 0
	for _, p := range e.properties {
		switch {
		case isText:
			size += len("0 ")
		case p.isList():
			size += p.length.size
		default:
			size += p.value.size
		}
	}
	return size
}

type plyHeader struct {
	order    binary.ByteOrder // nil for text
	elements []plyElement
	textures []string
}

// plyBodyOffset returns where the header ends. Binary data may start with a byte that looks like a line end.
func plyBodyOffset(data []byte) int {
	const keyword = "end_header"
	for end := 0; ; {
		at := bytes.Index(data[end:], []byte(keyword))
		if at < 0 {
			return none
		}
		start := end + at
		end = start + len(keyword)
		before := bytes.TrimRight(data[:start], " \t")
		if !bytes.HasSuffix(before, []byte("\n")) && !bytes.HasSuffix(before, []byte("\r")) {
			continue // in a comment
		}
		rest := bytes.TrimLeft(data[end:], " \t")
		if bytes.HasPrefix(rest, []byte("\r\n")) && before[len(before)-1] == '\n' {
			rest = rest[1:]
		}
		return min(len(data)-len(rest)+1, len(data))
	}
}

// readPLYHeader leaves lines at "end_header".
func readPLYHeader(lines *textfile.Scanner) (header plyHeader, err error) {
	if !lines.Scan() || !strings.EqualFold(lines.Fields()[0], "ply") {
		return header, errors.New("a PLY file starts with \"ply\"; check that the extension fits the format")
	}
	for err == nil && lines.Scan() {
		switch fields := lines.Fields(); fields[0] {
		case "format":
			err = header.setFormat(lines.Argument())
		case "comment":
			if word, name := cutWord(lines.Argument()); strings.EqualFold(word, "TextureFile") && name != "" {
				header.textures = append(header.textures, name)
			}
		case "element":
			if len(fields) < 3 {
				return header, errors.New("an element needs a name and a count")
			}
			element := plyElement{name: strings.ToLower(fields[1]), line: lines.Number()}
			element.count, err = textfile.Int(fields[2])
			header.elements = append(header.elements, element)
		case "property":
			err = header.addProperty(fields[1:])
		case "end_header":
			return header, nil
		}
	}
	if err == nil {
		err = fmt.Errorf("the header has no \"end_header\"; %w", errCutOff)
	}
	return header, err
}

func (h *plyHeader) setFormat(argument string) error {
	switch format, _ := cutWord(strings.ToLower(argument)); format {
	case "ascii":
	case "binary_little_endian":
		h.order = binary.LittleEndian
	case "binary_big_endian":
		h.order = binary.BigEndian
	default:
		return fmt.Errorf("%s is not a format of PLY", textfile.Quote(format))
	}
	return nil
}

func (h *plyHeader) addProperty(fields []string) error {
	var property plyProperty
	switch {
	case len(h.elements) == 0:
		return errors.New("a property comes before the first element")
	case len(fields) >= 4 && fields[0] == "list" && plyTypes[fields[1]].size > 0:
		property = plyProperty{name: fields[3], length: plyTypes[fields[1]], value: plyTypes[fields[2]]}
	case len(fields) >= 2:
		property = plyProperty{name: fields[1], value: plyTypes[fields[0]]}
	}
	if property.value.size == 0 {
		return fmt.Errorf("property %s needs a known type and a name", textfile.Quote(strings.Join(fields, " ")))
	}
	property.name = strings.ToLower(property.name)
	element := &h.elements[len(h.elements)-1]
	element.properties = append(element.properties, property)
	return nil
}
