package prepare

import (
	"cmp"
	"iter"
	"slices"
)

// groups yields, in ascending order, the sets of items below n that have the same key.
// The first number of a key must be below buckets.
func groups(n, buckets int, key func(item int) (bucket, rest int)) iter.Seq[[]int32] {
	return func(yield func([]int32) bool) {
		end, rests := make([]int32, buckets+1), make([]int, n)
		for item := range n {
			bucket, _ := key(item)
			end[bucket+1]++
		}
		for bucket := range buckets {
			end[bucket+1] += end[bucket]
		}
		items := make([]int32, n)
		for item := range n {
			bucket, rest := key(item)
			items[end[bucket]], rests[item] = int32(item), rest
			end[bucket]++
		}
		first := int32(0)
		for _, last := range end[:buckets] {
			slices.SortFunc(items[first:last], func(a, b int32) int { return cmp.Or(cmp.Compare(rests[a], rests[b]), cmp.Compare(a, b)) })
			for next := first + 1; next <= last; next++ {
				if next == last || rests[items[next]] != rests[items[first]] {
					if !yield(items[first:next]) {
						return
					}
					first = next
				}
			}
		}
	}
}

// ends returns the vertices where halfedge h starts and ends.
func ends(faces [][3]int, h int32) (from, to int) { return faces[h/3][h%3], faces[h/3][(h+1)%3] }

// edges yields the halfedges along each edge, whichever way they run.
func edges(faces [][3]int, vertices int) iter.Seq[[]int32] {
	return groups(3*len(faces), vertices, func(h int) (int, int) {
		from, to := ends(faces, int32(h))
		return min(from, to), max(from, to)
	})
}

// sets is a union-find structure that also knows whether two members of a set are opposites.
type sets struct {
	parent   []int32
	opposite []bool // of the parent
}

func newSets(n int) *sets {
	s := &sets{parent: make([]int32, n), opposite: make([]bool, n)}
	for i := range s.parent {
		s.parent[i] = int32(i)
	}
	return s
}

// find returns the lowest member of i's set, and whether i is its opposite.
func (s *sets) find(i int) (root int, opposite bool) {
	for int(s.parent[i]) != i {
		up := s.parent[i]
		s.parent[i], s.opposite[i] = s.parent[up], s.opposite[i] != s.opposite[up]
		opposite = opposite != s.opposite[i]
		i = int(s.parent[i])
	}
	return i, opposite
}

func (s *sets) root(i int) int {
	root, _ := s.find(i)
	return root
}

// join unites the sets of a and b. It returns false, and does nothing, if that contradicts what is known.
func (s *sets) join(a, b int, opposite bool) bool {
	rootA, oppositeA := s.find(a)
	rootB, oppositeB := s.find(b)
	opposite = opposite != (oppositeA != oppositeB)
	if rootA == rootB {
		return !opposite
	}
	s.parent[max(rootA, rootB)], s.opposite[max(rootA, rootB)] = int32(min(rootA, rootB)), opposite
	return true
}
