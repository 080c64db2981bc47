// Package product builds the product space of two closed triangle meshes:
// the variables and constraints of the integer program of Windheuser et al.
package product

// Triangle is a product triangle. It matches vertex A[k] to vertex B[k] at each corner k.
// At least one side is a face, in its own winding. The other may be an edge or a vertex.
type Triangle struct {
	A, B [3]int32
	// FaceA and FaceB are the faces that it covers, or -1 where that side is degenerate.
	FaceA, FaceB int32
}

// Half is one side of a Triangle.
type Half struct {
	Corners [3]int32
	Face    int32
}

// Cost prices a product triangle. It must be safe for concurrent use.
type Cost func(t Triangle) float32
