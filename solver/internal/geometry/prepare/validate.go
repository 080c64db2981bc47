package prepare

import (
	"errors"
	"fmt"
	"math"

	"meshmatch/solver/mesh"
)

// Within these limits the fourth power of a length fits a float64 with room to spare.
const largestCoordinate, smallestArea = 1e40, 1e-80

var errNoArea = errors.New("the mesh has no area: every face is a point or a line. Check the export's scale and precision")

func validate(m *mesh.Mesh, marks Marks) error {
	if m == nil || len(m.Faces) == 0 {
		return errors.New("the mesh has no faces. A point cloud must be turned into a surface first")
	}
	for v, p := range m.Vertices {
		if size := max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)); math.IsNaN(size) || size > largestCoordinate {
			return fmt.Errorf("vertex %d is at (%g, %g, %g): coordinates must be numbers below %g. Remove the vertex or export again",
				v, p.X, p.Y, p.Z, largestCoordinate)
		}
	}
	for f, face := range m.Faces {
		for _, v := range face {
			if v < 0 || v >= len(m.Vertices) {
				return fmt.Errorf("face %d uses vertex %d, but the mesh has %d vertices, numbered from 0", f, v, len(m.Vertices))
			}
		}
	}
	return validateMarks(m, marks)
}

func validateMarks(m *mesh.Mesh, marks Marks) error {
	for _, f := range marks.Faces {
		if f < 0 || f >= len(m.Faces) {
			return fmt.Errorf("face %d is marked as a hole, but the mesh has %d faces, numbered from 0", f, len(m.Faces))
		}
	}
	for _, v := range markedVertices(marks) {
		if v < 0 || v >= len(m.Vertices) {
			return fmt.Errorf("the loop at vertex %d is marked, but the mesh has %d vertices, numbered from 0", v, len(m.Vertices))
		}
	}
	return nil
}
