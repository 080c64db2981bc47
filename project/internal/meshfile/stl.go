package meshfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/textfile"
)

const (
	stlHeaderBytes   = 84 // 80 of free text, then the number of triangles
	stlTriangleBytes = 50 // a normal, three corners and two spare bytes
)

func stlCount(data []byte) int { return int(binary.LittleEndian.Uint32(data[stlHeaderBytes-4:])) }

func hasBinarySTLSize(data []byte) bool {
	return len(data) >= stlHeaderBytes && len(data) == stlHeaderBytes+stlTriangleBytes*stlCount(data)
}

// parseSTL gives each triangle three vertices of its own, as the file does. The word "solid" does
// not tell text from binary, as binary headers often start with it too.
func parseSTL(b *builder, data []byte) error {
	const probeBytes = 1024
	probe := data[:min(len(data), probeBytes)]
	start := strings.ToLower(textfile.Decode(probe))
	isText := strings.Contains(start, "facet") && strings.Contains(start, "vertex") || !bytes.Contains(probe, []byte{0})
	if len(data) >= stlHeaderBytes && (hasBinarySTLSize(data) || !isText) {
		return parseBinarySTL(b, data)
	}
	lines := textfile.NewScanner(textfile.Decode(data))
	if err := parseTextSTL(b, lines); err != nil {
		return lines.Errorf("%w", err)
	}
	return nil
}

func parseBinarySTL(b *builder, data []byte) error {
	count, room := stlCount(data), (len(data)-stlHeaderBytes)/stlTriangleBytes
	if count == 0 { // streaming writers do not go back to fill it in
		count = room
	}
	if err := checkCount("triangles", count, maxVertices/3, 0, 0); err != nil {
		return fmt.Errorf("offset %d: %w", stlHeaderBytes-4, err)
	}
	if count > room {
		return fmt.Errorf("offset %d: it ends after %d of %d triangles; %w", len(data), room, count, errCutOff)
	}
	if count < room {
		b.warn("offset %d and what follows is left out, as the header counts only %d triangles", stlHeaderBytes+count*stlTriangleBytes, count)
	}
	if err := b.reserve(3*count, count); err != nil {
		return err
	}
	const vectorBytes = 12
	for t := range count {
		var corners [3]corner
		for k := range corners {
			offset := stlHeaderBytes + t*stlTriangleBytes + (k+1)*vectorBytes
			corners[k] = sharedCorner(len(b.Vertices), false, false)
			if err := b.addVertex(r3.Vec{X: float32At(data, offset), Y: float32At(data, offset+4), Z: float32At(data, offset+8)}); err != nil {
				return fmt.Errorf("offset %d: %w", offset, err)
			}
		}
		if _, err := b.addPolygon(corners[:]...); err != nil {
			return err
		}
	}
	return nil
}

func float32At(data []byte, offset int) float64 {
	return float64(math.Float32frombits(binary.LittleEndian.Uint32(data[offset:])))
}

func parseTextSTL(b *builder, lines *textfile.Scanner) (err error) {
	var facet []corner
	var values []float64
	closed := true
	for lines.Scan() {
		fields := lines.Fields()
		for i := 0; i < len(fields) && err == nil; i++ {
			switch word := strings.ToLower(fields[i]); {
			case i == 0 && word == "solid" && !strings.Contains(lines.Line(), "endloop"):
				i, closed = len(fields), false // the rest is a name
			case word == "endsolid", word == "solid" && i > 0: // some write "end solid"
				i, closed = len(fields), true
			case word == "vertex" && i+3 >= len(fields):
				return fmt.Errorf("a vertex has too few numbers; %w", errCutOff)
			case word == "vertex":
				if values, err = parseFloats(values, fields[i+1:i+4]); err == nil {
					facet = append(facet, sharedCorner(len(b.Vertices), false, false))
					i, err = i+3, b.addVertex(vec(values))
				}
			case (word == "endloop" || word == "endfacet" || word == "end") && len(facet) > 0:
				_, err = b.addPolygon(facet...)
				facet = facet[:0]
			}
		}
		if err != nil {
			return err
		}
	}
	if len(facet) > 0 {
		return fmt.Errorf("it ends inside a facet; %w", errCutOff)
	}
	if !closed {
		b.warn("it ends at line %d without \"endsolid\", and may be cut off", lines.Number())
	}
	return nil
}
