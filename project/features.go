package project

import (
	"fmt"
	"math"
	"slices"

	"meshmatch/project/internal/arrayfile"
)

// ReadFeatures reads descriptors for the model from a .npy file with a row for each vertex.
func (in Input) ReadFeatures(path string) ([][]float32, error) {
	if in.Model == nil {
		return nil, errNotReady
	}
	array, err := readNPY(path)
	if err != nil {
		return nil, err
	}
	if len(array.Shape) == 3 && array.Shape[0] == 1 {
		array.Shape = array.Shape[1:] // a network's batch of one
	}
	if err := in.checkRows(path, array); err != nil {
		return nil, err
	}
	if len(array.Shape) > 2 {
		return nil, fmt.Errorf("%s has the shape %v; features have two dimensions, vertices by descriptors", path, array.Shape)
	}
	for i, x := range array.Values {
		if !(math.Abs(x) <= math.MaxFloat32) {
			return nil, fmt.Errorf("%s holds %v in row %d, column %d; features must be finite in single precision",
				path, x, i/array.Columns(), i%array.Columns())
		}
	}
	rows := arrayfile.Items(array, featureLayout(array.Columns()).get)
	if !slices.ContainsFunc(rows, func(row []float32) bool { return !slices.Equal(row, rows[0]) }) {
		return nil, fmt.Errorf("%s holds the same features for every vertex, which tell no place from another; check how they were computed", path)
	}
	return rows, nil
}

// checkRows makes sure that an array has a row with something in it for each vertex.
func (in Input) checkRows(path string, array arrayfile.Array) error {
	vertices := len(in.Model.Vertices)
	if array.Rows() == vertices && array.Columns() > 0 {
		return nil
	}
	remedy := "it needs a row for each"
	if len(array.Shape) == 2 && array.Shape[1] == vertices {
		remedy = "transpose it"
	}
	return fmt.Errorf("%s has the shape %v, but %s has %d vertices; %s", path, array.Shape, in.Name, vertices, remedy)
}
