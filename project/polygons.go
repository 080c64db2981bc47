package project

import (
	"fmt"
	"slices"

	"meshmatch/project/internal/textfile"
)

// Files and flags number faces as the user's own file does, by polygon. The rest of the program
// numbers the triangles that those were cut into.

// Triangle returns the largest triangle of one of the file's own faces.
func (in Input) Triangle(polygon int) (int, error) {
	if err := textfile.CheckIndex("face of "+in.Name, polygon, in.polygonCount()); err != nil {
		return 0, err
	}
	largest := -1
	for face := range in.Model.Faces {
		if in.polygon(face) == polygon && (largest < 0 || in.Model.FaceArea(face) > in.Model.FaceArea(largest)) {
			largest = face
		}
	}
	if largest < 0 {
		return 0, fmt.Errorf("face %d of %s has no area; choose another", polygon, in.Name)
	}
	return largest, nil
}

func (in Input) polygonCount() int {
	if in.Model.Polygons == nil {
		return len(in.Model.Faces)
	}
	return len(in.Model.Polygons)
}

func (in Input) polygon(face int) int {
	if in.Model.FacePolygons == nil {
		return face
	}
	return in.Model.FacePolygons[face]
}

// markedPolygons lists in order the polygons of which any triangle is marked.
func (in Input) markedPolygons() []int {
	polygons := collect(in.Marks.Faces, in.polygon)
	slices.Sort(polygons)
	return slices.Compact(polygons)
}
