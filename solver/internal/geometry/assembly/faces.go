package assembly

// UsableFaces returns the faces that can have a partner, each between the vertices that stand for its corners after welding,
// and their numbers in the model.
func (a *Assembly) UsableFaces() (faces [][3]int, numbers []int) {
	for f, face := range a.Model.Faces {
		if a.usable(f) {
			faces, numbers = append(faces, [3]int{a.Welded(face[0]), a.Welded(face[1]), a.Welded(face[2])}), append(numbers, f)
		}
	}
	return faces, numbers
}

// Welded returns the vertex that stands for all those at one place.
func (a *Assembly) Welded(vertex int) int { return a.welded.Vertex[vertex] }
