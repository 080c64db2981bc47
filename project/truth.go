package project

import (
	"errors"
	"fmt"
	"slices"
)

// Truth lists vertices of A, each with its true partner on B, or with -1 where B lacks the point.
type Truth [][2]int

// ReadTruth reads known correspondence. One file is a list of pairs, or a map with a line for each
// vertex of A. Two files list the same points on A and on B, as .vts files do. With no file, the
// truth is that equal numbers correspond. Files are text or .npy, and count from 0 unless .vts.
func (s Setup) ReadTruth(paths ...string) (Truth, error) {
	if !s.Ready() {
		return nil, errNotReady
	}
	switch len(paths) {
	case 0:
		return s.identity()
	case 1:
		t, err := readTable(paths[0])
		if err != nil {
			return nil, err
		}
		return s.vertexPairs(t)
	case 2:
		return s.readLandmarks([2]string(paths))
	}
	return nil, errors.New("the truth is one file, or one for each model")
}

func (s Setup) identity() (Truth, error) {
	a, b := len(s.Inputs[A].Model.Vertices), len(s.Inputs[B].Model.Vertices)
	if a != b {
		return nil, fmt.Errorf("the identity needs equally many vertices, but %s has %d and %s has %d; give a truth file",
			s.Inputs[A].Name, a, s.Inputs[B].Name, b)
	}
	return zipPairs(count(a), count(a)), nil
}

// vertexPairs reads a table of pairs, or one with the partner of each vertex of A.
func (s Setup) vertexPairs(t table) ([][2]int, error) {
	a, b := s.Inputs[A], s.Inputs[B]
	vertices := len(a.Model.Vertices)
	switch {
	case len(t.Values) == vertices && (t.Rows() == 1 || t.Columns() == 1):
		t.Shape = []int{vertices}
		onB, err := b.vertexColumn(t, 0, true)
		return zipPairs(count(vertices), onB), err
	case t.Columns() == 2:
		onA, errA := a.vertexColumn(t, 0, false)
		onB, errB := b.vertexColumn(t, 1, true)
		return zipPairs(onA, onB), firstError(errA, errB)
	case hasExtension(t.path, ".vts"):
		return nil, fmt.Errorf("%s lists points on one model only; give the .vts files of both", t.path)
	}
	return nil, fmt.Errorf("%s has %d rows of %d numbers; it needs two vertices a row, or one for each of the %d vertices of %s",
		t.path, t.Rows(), t.Columns(), vertices, a.Name)
}

func (s Setup) readLandmarks(paths [2]string) (Truth, error) {
	var points [2][]int
	for side, path := range paths {
		t, err := readTable(path)
		if err != nil {
			return nil, err
		}
		if t.Columns() != 1 {
			return nil, fmt.Errorf("%s has %d numbers a row; it needs one vertex a row", path, t.Columns())
		}
		if points[side], err = s.Inputs[side].vertexColumn(t, 0, true); err != nil {
			return nil, err
		}
	}
	if len(points[A]) != len(points[B]) {
		return nil, fmt.Errorf("%s lists %d points and %s lists %d; they must list the same ones",
			paths[A], len(points[A]), paths[B], len(points[B]))
	}
	return slices.DeleteFunc(zipPairs(points[A], points[B]), func(pair [2]int) bool { return pair[A] < 0 }), nil
}

// count lists the numbers below n.
func count(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func zipPairs(a, b []int) [][2]int {
	pairs := make([][2]int, min(len(a), len(b)))
	for i := range pairs {
		pairs[i] = [2]int{a[i], b[i]}
	}
	return pairs
}
