// Package verify checks a solution against the definition of the integer program.
// It works from vertex numbers alone and shares no code with the product space or the rounding.
package verify

import (
	"fmt"
	"slices"
)

// Triangle matches vertex A[k] to vertex B[k] at each corner k.
type Triangle struct{ A, B [3]int }

// Check returns nil if the triangles meet every constraint for two closed meshes, given by their
// faces, and otherwise names the first that is broken.
func Check(facesA, facesB [][3]int, triangles []Triangle) error {
	onA, onB := make([][3]int, len(triangles)), make([][3]int, len(triangles))
	for i, t := range triangles {
		if len(distinct(t.A)) < 3 && len(distinct(t.B)) < 3 {
			return fmt.Errorf("product triangle %d covers no face", i)
		}
		onA[i], onB[i] = t.A, t.B
	}
	if err := checkProjection(facesA, onA); err != nil {
		return fmt.Errorf("on A, %w", err)
	}
	if err := checkProjection(facesB, onB); err != nil {
		return fmt.Errorf("on B, %w", err)
	}
	return checkBoundary(triangles)
}

func distinct(corners [3]int) []int {
	slices.Sort(corners[:])
	return slices.Compact(corners[:])
}

func lowestFirst(f [3]int) [3]int {
	k := slices.Index(f[:], min(f[0], f[1], f[2]))
	return [3]int{f[k], f[(k+1)%3], f[(k+2)%3]}
}

// checkProjection wants each face once and in its own winding, and all else to be an edge or a vertex.
func checkProjection(faces, projected [][3]int) error {
	covered, edges := map[[3]int]int{}, map[[2]int]bool{}
	for _, f := range faces {
		covered[lowestFirst(f)] = 0
		for k, v := range f {
			edges[[2]int{v, v}], edges[[2]int{v, f[(k+1)%3]}] = true, true
		}
	}
	for i, corners := range projected {
		if vertices := distinct(corners); len(vertices) < 3 {
			if !edges[[2]int{vertices[0], vertices[len(vertices)-1]}] {
				return fmt.Errorf("product triangle %d lies on %v, which is no edge or vertex", i, corners)
			}
			continue
		}
		if _, isFace := covered[lowestFirst(corners)]; !isFace {
			return fmt.Errorf("product triangle %d lies on %v, which is no face or is turned over", i, corners)
		}
		covered[lowestFirst(corners)]++
	}
	for i, f := range faces {
		if count := covered[lowestFirst(f)]; count != 1 {
			return fmt.Errorf("face %d is covered %d times", i, count)
		}
	}
	return nil
}

// checkBoundary wants each product edge as often in one direction as in the other.
func checkBoundary(triangles []Triangle) error {
	edge := func(t Triangle, from, to int) [4]int { return [4]int{t.A[from], t.B[from], t.A[to], t.B[to]} }
	uses := map[[4]int]int{}
	for _, t := range triangles {
		for k := range 3 {
			uses[edge(t, k, (k+1)%3)]++
		}
	}
	for i, t := range triangles {
		for k := range 3 {
			if uses[edge(t, k, (k+1)%3)] != uses[edge(t, (k+1)%3, k)] {
				return fmt.Errorf("product triangle %d has no neighbour across edge %d", i, k)
			}
		}
	}
	return nil
}
