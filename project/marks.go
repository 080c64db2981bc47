package project

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"meshmatch/project/internal/atomicfile"
	"meshmatch/project/internal/textfile"
	"meshmatch/solver"
)

// The words that begin the lines of a marks file, beside the kinds of hole.
const (
	facesWord    = "faces"
	partWord     = "part"
	leaveOutWord = "leave-out"
)

// ReadMarks reads marks for the model from a file of lines such as
//
//	missing 812      the loop through vertex 812 borders missing surface
//	gap 77 90        the loops through these vertices are small gaps
//	faces 5 20-45    these faces of the model's file count as a hole
//	part 1           match only the second largest part
//	leave-out 3 hat* leave out these parts, named as for FindParts
//
// Without a part line, the input's present choice of a part stays. Parts that it leaves out stay so.
func (in Input) ReadMarks(ctx context.Context, path string) (solver.Marks, error) {
	if in.Model == nil {
		return solver.Marks{}, errNotReady
	}
	text, err := textfile.Read(path)
	if err != nil {
		return solver.Marks{}, err
	}
	marks, err := in.parseMarks(ctx, text)
	if err == nil {
		marks.Loops, err = in.nameLoops(ctx, marks)
	}
	if err != nil {
		return solver.Marks{}, fmt.Errorf("%s: %w", path, err)
	}
	return marks, nil
}

// marksParser gathers the lines of a marks file.
type marksParser struct {
	input Input
	marks solver.Marks
	// depth rises by one where a range of polygons begins and falls past its end.
	depth []int
	// finder is made when a line first needs it, as that prepares the model.
	finder func() (partFinder, error)
}

func (in Input) parseMarks(ctx context.Context, text string) (solver.Marks, error) {
	in.Marks.Loops, in.Marks.Faces = nil, nil
	p := marksParser{
		input: in, marks: cloneMarks(in.Marks), depth: make([]int, in.polygonCount()+1),
		finder: sync.OnceValues(func() (partFinder, error) { return in.partFinder(ctx) }),
	}
	rows, err := textfile.Rows(text)
	if err != nil {
		return solver.Marks{}, err
	}
	for _, row := range rows {
		if err := p.line(row.Words()); err != nil {
			return solver.Marks{}, row.Errorf("%w", err)
		}
	}
	for polygon := 1; polygon < len(p.depth); polygon++ {
		p.depth[polygon] += p.depth[polygon-1]
	}
	for face := range in.Model.Faces {
		if p.depth[in.polygon(face)] > 0 {
			p.marks.Faces = append(p.marks.Faces, face)
		}
	}
	return p.marks, nil
}

func (p *marksParser) line(words []string) error {
	if len(words) == 0 {
		return nil
	}
	var read func(string) error
	switch word := strings.ToLower(words[0]); {
	case word == string(solver.HoleMissing), word == string(solver.HoleGap):
		read, words = func(number string) error { return p.loop(number, solver.HoleKind(word)) }, words[1:]
	case word == partWord:
		read, words = p.part, words[1:]
	case word == leaveOutWord:
		read, words = p.leaveOut, words[1:]
	case word == facesWord, word == "face":
		read, words = p.faces, words[1:]
	case word[0] >= '0' && word[0] <= '9': // a bare selection, as other tools write it
		read = p.faces
	default:
		return fmt.Errorf("%s is not missing, gap, %s, %s or %s", textfile.Quote(words[0]), facesWord, partWord, leaveOutWord)
	}
	if len(words) == 0 {
		return errors.New("a number must follow")
	}
	for _, number := range words {
		if err := read(number); err != nil {
			return err
		}
	}
	return nil
}

func (p *marksParser) loop(number string, kind solver.HoleKind) error {
	vertex, err := parseIndex(number, "vertex of "+p.input.Name, len(p.input.Model.Vertices))
	p.marks.Loops[vertex] = kind
	return err
}

func (p *marksParser) part(number string) (err error) {
	p.marks.OnlyPart = true
	if p.marks.Part, err = textfile.Int(number); err == nil && p.marks.Part < 0 {
		return errors.New("parts are numbered from 0, the largest")
	}
	return err
}

func (p *marksParser) leaveOut(pattern string) error {
	finder, err := p.finder()
	if err != nil {
		return err
	}
	parts, err := finder.find(pattern)
	p.marks.LeftOut = sortedSet(append(p.marks.LeftOut, parts...))
	return err
}

func (p *marksParser) faces(span string) error {
	name, polygons := "face of "+p.input.Name, p.input.polygonCount()
	from, to, isRange := strings.Cut(span, "-")
	if !isRange || from == "" {
		from, to = span, span
	}
	first, errFirst := parseIndex(from, name, polygons)
	last, errLast := parseIndex(to, name, polygons)
	if err := firstError(errFirst, errLast); err != nil {
		return err
	}
	p.depth[min(first, last)]++
	p.depth[max(first, last)+1]--
	return nil
}

func parseIndex(number, name string, count int) (int, error) {
	index, err := textfile.Int(number)
	if err != nil {
		return 0, err
	}
	return index, textfile.CheckIndex(name, index, count)
}

// nameLoops lets a file name a loop by any of its vertices, where the solver knows it by one.
func (in Input) nameLoops(ctx context.Context, marks solver.Marks) (map[int]solver.HoleKind, error) {
	named := map[int]solver.HoleKind{}
	if len(marks.Loops) == 0 {
		return named, nil
	}
	in.Marks = marks
	in.Marks.Loops = nil
	shape, err := in.Shape(ctx)
	if err != nil {
		return nil, err
	}
	holes := shape.Info().Holes
	for _, vertex := range slices.Sorted(maps.Keys(marks.Loops)) {
		hole, err := in.holeAt(holes, vertex)
		if err != nil {
			return nil, err
		}
		named[holes[hole].Vertex] = marks.Loops[vertex]
	}
	return named, nil
}

// WriteMarks writes the marks of one side as the file that ReadMarks reads.
func (s Setup) WriteMarks(side Side, path string) error {
	ctx, in := context.Background(), s.Inputs[side]
	shape, err := in.Shape(ctx)
	if err != nil {
		return err
	}
	text := []byte("# Meshmatch marks; vertices, faces and parts are counted from 0\n")
	if onlyPart(in.Marks) {
		text = fmt.Appendf(text, "%s %d\n", partWord, in.Marks.Part)
	}
	// A name may stand for several parts, so it is only a comment.
	for part, name := range in.PartNames(shape.Info().Parts) {
		if slices.Contains(in.Marks.LeftOut, part) {
			text = fmt.Appendf(text, "%s %d # %s\n", leaveOutWord, part, name)
		}
	}
	// Going by the holes leaves out the marks of loops that painting has since swallowed.
	for _, hole := range shape.Info().Holes {
		if kind := in.Marks.Loops[hole.Vertex]; kind != "" {
			text = fmt.Appendf(text, "%s %d\n", kind, hole.Vertex)
		}
	}
	for polygons := in.markedPolygons(); len(polygons) > 0; {
		length := 1
		for length < len(polygons) && polygons[length] == polygons[0]+length {
			length++
		}
		text = fmt.Appendf(text, "%s %d", facesWord, polygons[0])
		if length > 1 {
			text = fmt.Appendf(text, "-%d", polygons[length-1])
		}
		text, polygons = append(text, '\n'), polygons[length:]
	}
	return s.writeFiles(ctx, atomicfile.Bytes(path, text))
}
