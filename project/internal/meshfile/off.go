package meshfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/project/internal/textfile"
)

// offKeyword also matches a keyword that runs into the first count, as in ModelNet's files.
var offKeyword = regexp.MustCompile(`(?i)^((?:ST|C|N|4)*)OFF(\d*)$`)

type offReader struct {
	*builder
	lines                        *textfile.Scanner
	hasUVs, hasNormals, hasColor bool
	values                       []float64
	face                         []corner
}

func parseOFF(b *builder, data []byte) error {
	r := offReader{builder: b, lines: textfile.NewScanner(textfile.Decode(data))}
	if err := r.read(); err != nil {
		return r.lines.Errorf("%w", err)
	}
	return nil
}

func (r *offReader) read() error {
	vertices, faces, err := r.readHeader()
	if err != nil {
		return err
	}
	const leastLineBytes = len("0 0 0\n")
	if err := checkCount("vertices", vertices, maxVertices, leastLineBytes, r.lines.Remaining()); err != nil {
		return err
	}
	if err := checkCount("faces", faces, maxTriangles, leastLineBytes, r.lines.Remaining()); err != nil {
		return err
	}
	if err := r.reserve(vertices, faces); err != nil {
		return err
	}
	if err := r.readLines("vertices", vertices, r.readVertex); err != nil {
		return err
	}
	if err := r.readLines("faces", faces, r.readFace); err != nil {
		return err
	}
	if r.lines.Scan() {
		r.warn("line %d and what follows is left out, as the header counts only %d faces", r.lines.Number(), faces)
	}
	return nil
}

func (r *offReader) readHeader() (vertices, faces int, err error) {
	var counts []string
	for len(counts) < 2 {
		if !r.lines.Scan() {
			return 0, 0, fmt.Errorf("the counts of vertices and faces are missing; %w", errCutOff)
		}
		fields := r.lines.Fields()
		if match := offKeyword.FindStringSubmatch(fields[0]); match != nil {
			if strings.ContainsAny(match[1], "4n") && match[0][len(match[1])] == 'O' || slices.Contains(fields, "BINARY") {
				return 0, 0, errors.New("only three-dimensional text OFF can be read; export it as that, or as PLY")
			}
			prefix := strings.ToUpper(match[1])
			r.hasUVs, r.hasNormals, r.hasColor = strings.Contains(prefix, "ST"), strings.Contains(prefix, "N"), strings.Contains(prefix, "C")
			fields = append(strings.Fields(match[2]), fields[1:]...)
		}
		counts = append(counts, fields...)
		if len(counts) > 0 {
			if vertices, err = textfile.Int(counts[0]); err != nil {
				return 0, 0, fmt.Errorf("expected OFF and the counts of vertices and faces, but %w", err)
			}
		}
	}
	faces, err = textfile.Int(counts[1])
	return vertices, faces, err
}

func (r *offReader) readLines(what string, count int, read func(fields []string) error) error {
	for i := range count {
		if !r.lines.Scan() {
			return fmt.Errorf("it ends after %d of %d %s; %w", i, count, what, errCutOff)
		}
		if err := read(r.lines.Fields()); err != nil {
			return err
		}
	}
	return nil
}

// readVertex reads a position, then any normal, colour and UV.
func (r *offReader) readVertex(fields []string) (err error) {
	if r.values, err = parseFloats(r.values, fields); err != nil {
		return err
	}
	want := 3
	if r.hasNormals {
		want += 3
	}
	if r.hasUVs {
		want += 2
	}
	if len(r.values) < want {
		return fmt.Errorf("a vertex has %d numbers, not %d; %w", len(r.values), want, errCutOff)
	}
	rest := r.values[3:]
	if r.hasNormals {
		r.addNormal(vec(rest))
		rest = rest[3:]
	}
	if r.hasUVs {
		r.addUV(r2.Vec{X: rest[len(rest)-2], Y: rest[len(rest)-1]})
		rest = rest[:len(rest)-2]
	}
	if r.hasColor && len(rest) >= 3 {
		r.vertexColors.set(len(r.Vertices), rest[:min(len(rest), 4)])
	} else if len(r.values) == 4 && r.values[0] == 3 && !r.hasColor {
		return errors.New("this looks like a face, so the header counts too many vertices")
	}
	return r.addVertex(vec(r.values))
}

// readFace reads the number of corners, their vertices, then any colour.
func (r *offReader) readFace(fields []string) error {
	size, err := textfile.Int(fields[0])
	if err != nil || size < 0 {
		return fmt.Errorf("a face cannot have %s corners; the header may count too few vertices", textfile.Quote(fields[0]))
	}
	if size >= len(fields) {
		return fmt.Errorf("a face has %d of its %d corners; %w", len(fields)-1, size, errCutOff)
	}
	r.face = r.face[:0]
	for _, field := range fields[1 : 1+size] {
		vertex, err := textfile.Int(field)
		if err != nil {
			return err
		}
		if err := textfile.CheckIndex("vertex", vertex, len(r.Vertices)); err != nil {
			return err
		}
		r.face = append(r.face, sharedCorner(vertex, r.hasUVs, r.hasNormals))
	}
	added, err := r.addPolygon(r.face...)
	if rest := fields[1+size:]; added && err == nil && (len(rest) == 3 || len(rest) == 4) {
		r.values, err = parseFloats(r.values, rest)
		r.polygonColors.set(len(r.polygons)-1, r.values)
	}
	return err
}

// sharedCorner returns a corner whose UV and normal have the number of its vertex.
func sharedCorner(vertex int, hasUV, hasNormal bool) corner {
	c := corner{vertex: int32(vertex), uv: none, normal: none}
	if hasUV {
		c.uv = c.vertex
	}
	if hasNormal {
		c.normal = c.vertex
	}
	return c
}
