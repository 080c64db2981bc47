package net

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"pgregory.net/rapid"
)

// A coarse grid makes many points collinear or cocircular.
func TestSegmentsBecomeEdgesUnlessSomethingIsInTheWay(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const cells = 8
		points := [][2]int64{{0, 0}, {Unit, 0}, {0, Unit}}
		for range rapid.IntRange(0, 30).Draw(t, "points") {
			x := rapid.Int64Range(0, cells).Draw(t, "x")
			if p := [2]int64{x * Unit / cells, rapid.Int64Range(0, cells-x).Draw(t, "y") * Unit / cells}; !slices.Contains(points, p) {
				points = append(points, p)
			}
		}
		var tr Triangulator
		tr.Start(points, [2]r2.Vec{{X: 1}, {X: 0.3, Y: 0.2}})
		apart := func(a, b, c, d int) bool {
			return min(tr.turn(a, b, c), tr.turn(a, b, d)) < 0 && max(tr.turn(a, b, c), tr.turn(a, b, d)) > 0
		}
		var joined [][2]int
		for label := range rapid.IntRange(0, 12).Draw(t, "segments") {
			ends := rapid.SliceOfNDistinct(rapid.IntRange(0, len(points)-1), 2, 2, rapid.ID).Draw(t, "ends")
			a, b := ends[0], ends[1]
			free := !slices.ContainsFunc(joined, func(s [2]int) bool { return apart(a, b, s[0], s[1]) && apart(s[0], s[1], a, b) })
			for v, p := range points {
				towards := (points[a][0]-p[0])*(points[b][0]-p[0]) + (points[a][1]-p[1])*(points[b][1]-p[1])
				free = free && (tr.turn(a, b, v) != 0 || towards >= 0)
			}
			if tr.Join(a, b, label); free != (max(tr.Between(a, b), tr.Between(b, a)) != None) {
				t.Fatalf("the way from %d to %d is free: %v, but the edge says otherwise", a, b, free)
			}
			if free {
				joined = append(joined, [2]int{a, b})
			}
		}
		var sum int64
		for _, f := range tr.Faces {
			if sum += tr.turn(f[0], f[1], f[2]); tr.turn(f[0], f[1], f[2]) <= 0 {
				t.Fatalf("the face %v is turned over", f)
			}
		}
		if sum != Unit*Unit || !slices.Equal(tr.Twins, New(len(points), tr.Faces, nil).Twins) {
			t.Fatalf("the faces cover %d of %d, or their twins are wrong", sum, int64(Unit*Unit))
		}
	})
}
