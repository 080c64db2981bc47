package meshfile

import (
	"errors"
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
)

type plyReader struct {
	*builder
	body plyBody
	// The vertex element's count and its columns for each attribute, or nil. Faces may come before it.
	vertices             int
	position, normal, uv []int
	values               []float64
	face                 []corner
}

func parsePLY(b *builder, data []byte) error {
	header, body, err := openPLY(data)
	if err != nil {
		return err
	}
	r := plyReader{builder: b, body: body}
	if err := r.plan(header); err != nil {
		return err
	}
	r.addTextures(header.textures)
	for i := range header.elements {
		if err := r.readElement(&header.elements[i]); err != nil {
			return err
		}
	}
	if body.hasMore() {
		r.warn("%s and what follows is left out, as the header does not count it", body.place())
	}
	return nil
}

func openPLY(data []byte) (plyHeader, plyBody, error) {
	if textfile.IsWide(data) {
		data = []byte(textfile.Decode(data))
	}
	offset := plyBodyOffset(data)
	if offset == none {
		offset = len(data)
	}
	lines := textfile.NewScanner(textfile.Decode(data[:offset]))
	header, err := readPLYHeader(lines)
	if err != nil {
		return header, nil, lines.Errorf("%w", err)
	}
	if header.order != nil {
		return header, &plyBinary{data: data, offset: offset, order: header.order}, nil
	}
	whole := textfile.NewScanner(textfile.Decode(data))
	for whole.Number() < lines.Number() && whole.Scan() {
		continue
	}
	return header, &plyText{lines: whole}, nil
}

// plan checks the header's counts and finds the columns of the vertices.
func (r *plyReader) plan(header plyHeader) error {
	faces := 0
	for i := range header.elements {
		element := &header.elements[i]
		what, limit := textfile.Quote(element.name)+" records", math.MaxInt32
		switch element.name {
		case "vertex":
			if r.position != nil {
				return fmt.Errorf("line %d: there is a second vertex element", element.line)
			}
			what, limit, r.vertices = "vertices", maxVertices, element.count
			r.position, r.normal = element.findAll("x y z"), element.findAll("nx ny nz", "normal_x normal_y normal_z")
			r.uv = element.findAll("s t", "u v", "texture_u texture_v", "texture_s texture_t")
			if r.position == nil {
				return fmt.Errorf("line %d: the vertices lack the property x, y or z", element.line)
			}
		case "face":
			what, limit = "faces", maxTriangles
			if element.count > 0 && indexColumn(element) == none {
				return fmt.Errorf("line %d: the faces lack the list vertex_indices", element.line)
			}
			const leastFaceBytes = 4
			faces = min(element.count, r.body.bytesLeft()/leastFaceBytes)
		}
		if err := checkCount(what, element.count, limit, element.leastBytes(header.order == nil), r.body.bytesLeft()); err != nil {
			return fmt.Errorf("line %d: %w", element.line, err)
		}
	}
	if r.position == nil {
		return errors.New("the header lists no vertex element")
	}
	if err := r.reserve(r.vertices, faces); err != nil {
		return err
	}
	if r.uv != nil { // set aside, so that the UVs of corners follow those of vertices
		r.UVs = make([]r2.Vec, r.vertices)
	}
	return nil
}

func indexColumn(element *plyElement) int {
	return element.find(true, "vertex_indices", "vertex_index", "vertex_ids", "indices")
}

func (r *plyReader) addTextures(names []string) {
	for _, name := range names[:min(len(names), maxLibraries)] {
		base := path.Base(strings.ReplaceAll(textfile.Readable(name), `\`, "/"))
		material := model.NewMaterial(strings.TrimSuffix(base, path.Ext(base)))
		if image := r.image(r.folder(), name); image != nil {
			material.Maps[model.BaseColor] = model.Texture{Image: image}
		}
		r.Materials, r.material = append(r.Materials, material), 0
	}
}

func (r *plyReader) readElement(element *plyElement) error {
	if len(element.properties) == 0 {
		return nil
	}
	use := func(plyRecord) error { return r.step() }
	switch {
	case element.name == "vertex":
		use = r.vertexReader(element)
	case element.name == "face":
		use = r.faceReader(element)
	case element.name == "tristrips" && indexColumn(element) != none:
		use = func(record plyRecord) error { return r.addStrips(record[indexColumn(element)]) }
	}
	record := make(plyRecord, len(element.properties))
	for i := range element.count {
		err := record.read(r.body, element)
		if err == nil {
			err = use(record)
		}
		if err != nil {
			return fmt.Errorf("%s, record %d of %d in %s: %w", r.body.place(), i+1, element.count, textfile.Quote(element.name), err)
		}
	}
	return nil
}

// colorReader returns a function that puts a record's colour, if it has one, into list.
func (r *plyReader) colorReader(element *plyElement, list *colorList) func(item int, record plyRecord) {
	columns := element.findAll("red green blue alpha", "red green blue", "r g b a", "r g b", "diffuse_red diffuse_green diffuse_blue")
	return func(item int, record plyRecord) {
		if columns == nil {
			return
		}
		r.values = record.pick(r.values, columns)
		for c, column := range columns {
			if t := element.properties[column].value; t == plyTypes["ushort"] {
				r.values[c] /= math.MaxUint16
			} else if !t.float {
				r.values[c] /= math.MaxUint8
			}
		}
		list.set(item, r.values)
	}
}

func (r *plyReader) vertexReader(element *plyElement) func(plyRecord) error {
	readColor := r.colorReader(element, &r.vertexColors)
	return func(record plyRecord) error {
		if r.normal != nil {
			r.values = record.pick(r.values, r.normal)
			r.addNormal(vec(r.values))
		}
		if r.uv != nil {
			r.UVs[len(r.Vertices)] = r.soundUV(r2.Vec{X: record[r.uv[0]][0], Y: record[r.uv[1]][0]})
		}
		readColor(len(r.Vertices), record)
		r.values = record.pick(r.values, r.position)
		return r.addVertex(vec(r.values))
	}
}

func (r *plyReader) faceReader(element *plyElement) func(plyRecord) error {
	indices, uvs, texture := indexColumn(element), element.find(true, "texcoord"), element.find(false, "texnumber")
	readColor := r.colorReader(element, &r.polygonColors)
	return func(record plyRecord) error {
		if err := r.setCorners(record[indices]); err != nil {
			return err
		}
		if uvs != none && len(record[uvs]) == 2*len(r.face) {
			for k := range r.face {
				r.face[k].uv = int32(len(r.UVs))
				r.addUV(r2.Vec{X: record[uvs][2*k], Y: record[uvs][2*k+1]})
			}
		}
		if texture != none {
			r.material = none
			if number := record[texture][0]; number >= 0 && number < float64(len(r.Materials)) {
				r.material = int(number)
			}
		}
		added, err := r.addPolygon(r.face...)
		if added {
			readColor(len(r.polygons)-1, record)
		}
		return err
	}
}

func (r *plyReader) setCorners(indices []float64) error {
	r.face = r.face[:0]
	for _, index := range indices {
		if index != math.Trunc(index) || math.Abs(index) > math.MaxUint32 {
			return fmt.Errorf("%g is not a vertex index; check the header's counts and properties", index)
		}
		if err := textfile.CheckIndex("vertex", int(index), r.vertices); err != nil {
			return err
		}
		r.face = append(r.face, sharedCorner(int(index), r.uv != nil, r.normal != nil))
	}
	return nil
}

// addStrips adds triangle strips, between which stands -1.
func (r *plyReader) addStrips(indices []float64) error {
	for len(indices) > 0 {
		end := slices.Index(indices, -1)
		if end < 0 {
			end = len(indices)
		}
		if err := r.setCorners(indices[:end]); err != nil {
			return err
		}
		if err := r.addStrip(r.face); err != nil {
			return err
		}
		indices = indices[min(end+1, len(indices)):]
	}
	return nil
}
