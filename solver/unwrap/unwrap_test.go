package unwrap

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func TestChartsAreFewAndBarelyStretched(t *testing.T) {
	for name, c := range map[string]struct {
		mesh       *mesh.Mesh
		mostCharts int
	}{
		"creature":    {zoo.Creature(12, 0.5), 40},
		"tiny sphere": {zoo.Moved(zoo.Sphere(3), func(p r3.Vec) r3.Vec { return r3.Scale(1e-9, p) }), 20},
		"torus":       {zoo.Torus(24, 12), 20},
		"tube":        {zoo.OpenTube(12, 8), 16},
		"Möbius":      {zoo.OpenMoebiusStrip(30), 20},
		"tetrahedron": {zoo.Tetrahedron(), 4},
	} {
		charts, err := Charts(t.Context(), c.mesh, nil, 0)
		if err != nil || len(charts) > c.mostCharts {
			t.Fatalf("%s: %d charts, %v", name, len(charts), err)
		}
		var faces []int
		strain, turnedOver, area := 0.0, 0.0, c.mesh.Area()
		for _, chart := range charts {
			faces = append(faces, chart.Faces...)
			for i, f := range chart.Faces {
				flat := func(k int) r2.Vec { return chart.Points[chart.Corners[i][k%3]] }
				corner := func(k int) r3.Vec { return c.mesh.Vertices[c.mesh.Faces[f][k%3]] }
				for k := range 3 {
					ratio := r2.Norm(r2.Sub(flat(k), flat(k+1))) * math.Sqrt(area) / r3.Norm(r3.Sub(corner(k), corner(k+1)))
					strain += (ratio - 1) * (ratio - 1) * c.mesh.FaceArea(f) / (3 * area)
				}
				if r2.Cross(r2.Sub(flat(1), flat(0)), r2.Sub(flat(2), flat(0))) <= 0 {
					turnedOver += c.mesh.FaceArea(f) / area
				}
			}
		}
		slices.Sort(faces)
		if len(faces) != len(c.mesh.Faces) || len(slices.Compact(faces)) != len(c.mesh.Faces) {
			t.Errorf("%s: not every face is in one chart", name)
		}
		if !(math.Sqrt(strain) <= mostStrain) || turnedOver > mostFlippedShare {
			t.Errorf("%s: strain %.3f, %g turned over", name, math.Sqrt(strain), turnedOver)
		}
	}
}

func TestPolygonsStayWholeAndEmptyOnesAreLeftOut(t *testing.T) {
	m := zoo.Torus(12, 8)
	m.Faces = append(m.Faces, [3]int{0, 0, 0})
	polygons := make([]int, len(m.Faces))
	for f := range polygons {
		polygons[f] = f / 2
	}
	charts, err := Charts(t.Context(), m, polygons, 0)
	if err != nil || len(charts) < 2 {
		t.Fatal(len(charts), err)
	}
	for _, chart := range charts {
		for _, f := range chart.Faces {
			if !slices.Contains(chart.Faces, f^1) {
				t.Fatalf("face %d is without the rest of its polygon", f)
			}
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Charts(ctx, zoo.Sphere(2), nil, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAFaceStaysInOneChartAndSeamsGoToTheBack(t *testing.T) {
	head := zoo.Moved(zoo.Sphere(4), func(p r3.Vec) r3.Vec {
		return r3.Scale(1+0.3*math.Exp(-r3.Norm2(r3.Sub(p, r3.Vec{Z: 1}))/0.05), p) // a nose
	})
	charts, err := Charts(t.Context(), head, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	showing := func(side float64) (count int) {
		for _, chart := range charts {
			if slices.ContainsFunc(chart.Faces, func(f int) bool { return side*head.Vertices[head.Faces[f][0]].Z > 0.7 }) {
				count++
			}
		}
		return count
	}
	if showing(1) != 1 || showing(-1) < 2 {
		t.Errorf("%d charts in front, and %d at the back", showing(1), showing(-1))
	}
}

func TestAHoleThatIsTurnedInsideOutIsAnOverlap(t *testing.T) {
	p := patch{Chart: &Chart{
		Faces: []int{0, 1, 2, 3, 4, 5}, Points: []r2.Vec{{X: -9, Y: -9}, {X: 9, Y: -9}, {Y: 9}, {X: -1}, {X: 1}, {Y: 1}},
		Corners: [][3]int{{0, 1, 4}, {1, 2, 5}, {2, 0, 3}, {4, 3, 0}, {5, 4, 1}, {3, 5, 2}},
	}, neighbours: slices.Repeat([][3]int{{-1, 0, 0}}, 6)}
	open := p.invertedHoles()
	if p.Points[5].Y = -1; open != nil || len(p.invertedHoles()) != 3 {
		t.Errorf("open: %v; inverted: %v", open, p.invertedHoles())
	}
}
