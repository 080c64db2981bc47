package project

import (
	"encoding/xml"
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"meshmatch/project/internal/arrayfile"
)

func TestEvaluateOnKnownDistances(t *testing.T) {
	edge := 100 * math.Sqrt2 / math.Sqrt(octahedron().Area()) // opposite vertices are two edges apart, past the cap
	for name, c := range map[string]struct {
		truth Truth
		want  Evaluation
	}{
		"whole": {Truth{{1, 1}, {2, 4}, {3, 2}, {5, 5}}, Evaluation{
			Error: (edge + 200) / 4, AUC: 1 - (edge+200)/400, IoU: 75, Points: 4,
			Vertices: []int{1, 2, 3, 5}, Errors: []float64{0, edge, 100, math.NaN()}, Curve: []float64{0.25, 0.5, 0.75},
		}},
		"partial": {Truth{{1, 1}, {2, 4}, {3, -1}, {5, 5}}, Evaluation{
			Error: edge / 2, AUC: 1 - (edge+100)/300, IoU: 50, Points: 4,
			Vertices: []int{1, 2, 5}, Errors: []float64{0, edge, math.NaN()}, Curve: []float64{1.0 / 3, 2.0 / 3, 2.0 / 3},
		}},
	} {
		got, err := partialRun().Evaluate(t.Context(), c.truth)
		must(t, err)
		step := int(edge / CurveStep)
		got.Curve = []float64{got.Curve[step], got.Curve[step+1], got.Curve[curvePoints-1]}
		if diff := cmp.Diff(c.want, *got, cmpopts.EquateApprox(1e-12, 0), cmpopts.EquateNaNs()); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
	_, err := partialRun().Evaluate(t.Context(), Truth{{0, -1}})
	requireError(t, err, "no point")
}

func TestEveryFormOfTruth(t *testing.T) {
	s := twoOctahedra()
	reversed := Truth{{0, 5}, {1, 4}, {2, 3}, {3, 2}, {4, 1}, {5, -1}}
	for _, c := range []struct {
		paths []string
		want  Truth
	}{
		{nil, Truth{{0, 0}, {1, 1}, {2, 2}, {3, 3}, {4, 4}, {5, 5}}},
		{[]string{fileWith(t, "pairs.txt", "3 4\n0 -1\n1 1\n")}, Truth{{3, 4}, {0, -1}, {1, 1}}},
		{[]string{fileWith(t, "pairs.csv", "\ufeffa,b\r\n3,4\r\n")}, Truth{{3, 4}}},
		{[]string{fileWith(t, "map.txt", "5.0e+00\n4\n3\n2\n1\n-1\n")}, reversed},
		{[]string{fileWith(t, "row.txt", "5 4 3 2 1 -1")}, reversed},
		{[]string{npyWith(t, indexLayout.array([]int{5, 4, 3, 2, 1, -1}))}, reversed},
		{[]string{fileWith(t, "a.vts", "1\n6\n"), fileWith(t, "b.VTS", "3\n1\n")}, Truth{{0, 2}, {5, 0}}},
	} {
		got, err := s.ReadTruth(c.paths...)
		must(t, err)
		requireSame(t, c.want, got)
	}
	for want, paths := range map[string][]string{
		"1-based":        {fileWith(t, "pairs.txt", "1 1\n6 6\n")},
		"not the number": {fileWith(t, "pairs.txt", "1 1.5\n")},
		"line 2":         {fileWith(t, "pairs.txt", "1 1\n2\n")},
		"of both":        {fileWith(t, "a.vts", "1\n2\n")},
		"the same ones":  {fileWith(t, "a.vts", "1\n2\n"), fileWith(t, "b.vts", "1\n")},
		"count from 1":   {fileWith(t, "a.vts", "0\n"), fileWith(t, "b.vts", "1\n")},
		"6 vertices":     {fileWith(t, "map.txt", "1\n2\n")},
	} {
		_, err := s.ReadTruth(paths...)
		requireError(t, err, paths[0], want)
	}
}

func TestTablesTellDecimalCommasFromSeparators(t *testing.T) {
	for text, want := range map[string][]float64{"1,5": {1, 5}, "1, 5": {1, 5}, "1,5 2,5": {1.5, 2.5}, "1,5;2": {1.5, 2}, `"1,5","2"`: {1.5, 2}, "1\t5": {1, 5}} {
		table, err := parseTable(text)
		must(t, err)
		requireSame(t, want, table.Values)
	}
}

func FuzzTable(f *testing.F) {
	f.Add("a,b\n1,2\n3;4,5 # comment\n-1 1e2")
	f.Fuzz(func(t *testing.T, text string) {
		table, err := parseTable(text)
		if err != nil {
			return
		}
		var written strings.Builder
		must(t, writeTable(&written, ' ', table.Array))
		again, err := parseTable(written.String())
		must(t, err)
		requireSame(t, arrayfile.Array{Type: again.Type, Shape: table.Shape, Values: table.Values}, again.Array)
	})
}

// FuzzMapAndTruth checks that whatever is accepted fits the models.
func FuzzMapAndTruth(f *testing.F) {
	for _, seed := range []string{"0 5\n2,-1\n", "0\n1\n2\n3\n-1\n5\n", strings.Repeat("0 2 4 0.5 0.25 0.25\n", 5) + "-1 -1 -1 0 0 0\n"} {
		f.Add(seed)
	}
	s := twoOctahedra()
	f.Fuzz(func(t *testing.T, text string) {
		path := fileWith(t, "map.txt", text)
		if run, err := s.ReadMap(t.Context(), path); err == nil {
			must(t, run.verify())
		}
		truth, err := s.ReadTruth(path)
		for _, pair := range truth {
			if err == nil && (pair[A] < 0 || pair[B] < -1 || max(pair[A], pair[B]) >= len(s.Inputs[A].Model.Vertices)) {
				t.Fatalf("accepted %v", pair)
			}
		}
	})
}

func TestAnExportedMapLoadsAsAnotherToolsMap(t *testing.T) {
	original, dir := partialRun(), t.TempDir()
	p := withRun(t, original)
	must(t, p.Export(t.Context(), dir))
	for _, name := range []string{"a_to_b.txt", "a_to_b.bary.txt"} {
		run, err := original.Setup.ReadMap(t.Context(), fileWith(t, name, contentOf(t, dir, name)))
		must(t, firstError(err, run.verify(), p.AddRun(run)))
		requireSame(t, []any{name, false, original.nearest(A), []int{1, 2, 3}}, []any{run.Imported, run.Result.Consistent, run.nearest(A), run.nearest(B)[1:4]})
	}
	requireSame(t, original.mesh(B).Position(original.Map(A)[0]), original.mesh(B).Position(p.State().Run().Map(A)[0]))
	must(t, p.Export(t.Context(), dir))
	if names := namesIn(t, dir); slices.Contains(names, "product_triangles.txt") || !slices.Contains(names, "a_to_b.txt") {
		t.Errorf("a loaded map was exported as %v", names)
	}
}

func TestANameStaysTextInAPlot(t *testing.T) {
	evaluation, err := partialRun().Evaluate(t.Context(), Truth{{1, 1}})
	must(t, err)
	curve := Curve{"</text><script>&$x_1$\x00", evaluation}
	write, err := CurveWriter("plot.SVG")
	must(t, err)
	var svg strings.Builder
	must(t, write(&svg, curve))
	var parsed struct {
		Texts []string `xml:"g>text"`
	}
	must(t, xml.Unmarshal([]byte(svg.String()), &parsed))
	if !slices.Contains(parsed.Texts, "</text><script>&$x_1$? (0.00)") {
		t.Errorf("the plot's texts are %q", parsed.Texts)
	}
	requireSame(t, image.Pt(333, 200), CurveImage(333, 200, curve).Bounds().Size())
}
