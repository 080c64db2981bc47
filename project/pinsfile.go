package project

import (
	"fmt"
	"slices"
	"strings"

	"meshmatch/project/internal/textfile"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// The words that begin the lines of a file of pins, beside the letters of the sides.
const pinWord, curveWord = "pin", "curve"

// pointWords is how many numbers give a point: the vertices of a triangle, and a weight for each.
const pointWords = 6

// WithPinsFile returns the setup with the pins and curves of a file in place of its own. Its lines are
//
//	12 40                                       a vertex of A and one of B
//	pin 4 5 9 0.2 0.3 0.5  7 8 3 0.1 0.1 0.8    a point of A and one of B
//	curve                                       begins a curve
//	a 4 5 9 0.2 0.3 0.5                         its next point on A
//	b 7 8 3 0.1 0.1 0.8                         its next point on B
func (s Setup) WithPinsFile(path string) (Setup, error) {
	if !s.Ready() {
		return s, errNotReady
	}
	text, err := textfile.Read(path)
	if err != nil {
		return s, err
	}
	s.Pins, s.SurfacePins, s.Curves = nil, nil, nil
	rows, err := textfile.Rows(text)
	if err != nil || !slices.ContainsFunc(rows, hasPoint) {
		s.Pins, err = s.ReadPins(path)
		return s, err
	}
	if err := s.parseGuidance(rows); err != nil {
		return s, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// hasPoint tells a line with a point from the title of a plain list, such as "pin A, pin B".
func hasPoint(row textfile.Row) bool {
	words := row.Words()
	if len(words) < 3 || !slices.Contains([]string{pinWord, A.letter(), B.letter()}, strings.ToLower(words[0])) {
		return false
	}
	_, first := textfile.Int(words[1])
	_, second := textfile.Int(words[2])
	return first == nil && second == nil
}

func (s *Setup) parseGuidance(rows []textfile.Row) error {
	readers := [2]*pointReader{newPointReader(s.Inputs[A]), newPointReader(s.Inputs[B])}
	for _, row := range rows {
		if words := row.Words(); len(words) > 0 {
			if err := s.parseGuideLine(readers, strings.ToLower(words[0]), words); err != nil {
				return row.Errorf("%w", err)
			}
		}
	}
	return s.checkGuidance()
}

func (s *Setup) parseGuideLine(readers [2]*pointReader, kind string, words []string) error {
	switch side := slices.Index([]string{A.letter(), B.letter()}, kind); {
	case kind == curveWord:
		s.Curves = append(s.Curves, solver.CurvePair{})
		return nil
	case side >= 0 && len(s.Curves) == 0:
		return fmt.Errorf("this point belongs to no curve; put a line %q before it", curveWord)
	case side >= 0:
		curve := &s.Curves[len(s.Curves)-1]
		path := [2]*[]mesh.SurfacePoint{&curve.A, &curve.B}[side]
		point, err := readers[side].point(words[1:])
		*path = append(*path, point)
		return err
	case kind == pinWord && len(words) == 1+2*pointWords:
		onA, errA := readers[A].point(words[1 : 1+pointWords])
		onB, errB := readers[B].point(words[1+pointWords:])
		s.SurfacePins = append(s.SurfacePins, solver.SurfacePin{A: onA, B: onB})
		return firstError(errA, errB)
	case kind == pinWord:
		return fmt.Errorf("a pin has %d numbers, not %d: three vertices and three weights on A, and the same on B", 2*pointWords, len(words)-1)
	case len(words) == len(sides):
		onA, errA := readers[A].vertex(words[A])
		onB, errB := readers[B].vertex(words[B])
		s.Pins = append(s.Pins, solver.Pin{A: onA, B: onB})
		return firstError(errA, errB)
	}
	return fmt.Errorf("%s is not %s, %s, a or b, and the line is no pair of vertices", textfile.Quote(words[0]), pinWord, curveWord)
}

// pointReader finds the triangles that a file names by their vertices.
type pointReader struct {
	Input
	topology *mesh.Topology
}

func newPointReader(in Input) *pointReader { return &pointReader{in, mesh.NewTopology(in.Model.Mesh)} }

func (r *pointReader) vertex(word string) (int, error) {
	return parseIndex(word, "vertex of "+r.Name, len(r.Model.Vertices))
}

func (r *pointReader) point(words []string) (p mesh.SurfacePoint, err error) {
	if len(words) != pointWords {
		return p, fmt.Errorf("a point has three vertices and three weights, not %d numbers; write decimals with a point", len(words))
	}
	var corners [3]int
	var weights [3]float64
	for k := range corners {
		var errWeight error
		corners[k], err = r.vertex(words[k])
		if weights[k], errWeight = textfile.Float(words[3+k]); err != nil || errWeight != nil {
			return p, firstError(err, errWeight)
		}
	}
	// A face with the corners in their order comes before its back, where a sheet has both.
	for _, order := range [2][3]int{{0, 1, 2}, {0, 2, 1}} {
		for _, h := range r.topology.Outgoing(corners[0]) {
			if face := r.Model.Faces[h/3]; face[(h+1)%3] == corners[order[1]] && face[(h+2)%3] == corners[order[2]] {
				p.Face = int(h / 3)
				for k, corner := range order {
					p.Weights[(int(h)+k)%3] = weights[corner]
				}
				return p, r.checkPoints(p)
			}
		}
	}
	return p, fmt.Errorf("the vertices %v are no triangle of %s; the file may belong to another model", corners, r.Name)
}

func (s Setup) spellGuidance() []byte {
	text := []byte("# A point is three vertices, counted from 0, and a weight for each. A pin has one on A and one on B.\n")
	spell := func(side Side, p mesh.SurfacePoint) string {
		face := s.Inputs[side].Model.Faces[p.Face]
		return fmt.Sprint(face[0], face[1], face[2], p.Weights[0], p.Weights[1], p.Weights[2])
	}
	for _, pin := range s.Pins {
		text = fmt.Appendln(text, pin.A, pin.B)
	}
	for _, pin := range s.SurfacePins {
		text = fmt.Appendln(text, pinWord, spell(A, pin.A), "", spell(B, pin.B))
	}
	for _, curve := range s.Curves {
		text = fmt.Appendln(text, curveWord)
		for side, path := range [2][]mesh.SurfacePoint{curve.A, curve.B} {
			for _, p := range path {
				text = fmt.Appendln(text, Side(side).letter(), spell(Side(side), p))
			}
		}
	}
	return text
}
