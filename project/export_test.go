package project

import (
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"meshmatch/project/internal/arrayfile"
	"meshmatch/project/internal/tooltest"
	"meshmatch/solver/mesh"
)

// partialRun is an identityRun in which vertex 0 of each side lands inside a face, and vertex 5 nowhere.
func partialRun() *Run {
	run := identityRun(twoOctahedra())
	for _, side := range sides {
		run.Map(side)[0] = mesh.SurfacePoint{Face: 1, Weights: [3]float64{0.25, 0.125, 0.625}}
		run.Map(side)[5] = mesh.Nowhere()
	}
	return run
}

func TestExportWritesTheDocumentedLines(t *testing.T) {
	dir := t.TempDir()
	must(t, withRun(t, partialRun()).Export(t.Context(), dir, FormatMasks, FormatCSV))
	for name, want := range map[string][2]string{
		"a_to_b.txt":            {"4", "-1"},
		"b_to_a.bary.txt":       {"2 1 4 0.25 0.125 0.625", "-1 -1 -1 0 0 0"},
		"product_triangles.txt": {"0 2 4 0 2 4", "0 3 5 0 3 5"},
		"coarse_b.off":          {"OFF", "3 0 3 5"},
		"overlap_a.txt":         {"1", "0"},
		"a_to_b.csv":            {"vertex,nearest,v1,v2,v3,w1,w2,w3", "5,-1,-1,-1,-1,0,0,0"},
	} {
		lines := strings.Split(strings.TrimSuffix(contentOf(t, dir, name), "\n"), "\n")
		requireSame(t, want, [2]string{lines[0], lines[len(lines)-1]})
	}
}

func TestTheReportHasNoNaNAndNumbersFacesAsTheFileDoes(t *testing.T) {
	run := fullProject().State().Run()
	run.Result.LowerBound, run.Result.Hypotheses[0].Score = math.Inf(-1), math.NaN()
	var text strings.Builder
	must(t, run.writeReport(&text))
	var got struct {
		LowerBound *float64 `json:"lower_bound"`
		Warnings   []string
		Settings   struct {
			SeedFaces []int `json:"seed_faces"`
		}
	}
	must(t, json.Unmarshal([]byte(text.String()), &got))
	requireSame(t, []any{true, 2, []int{4, 3}}, []any{got.LowerBound == nil, len(got.Warnings), got.Settings.SeedFaces})
}

func TestNoFileOfAnEarlierMatchPassesForTheNewOne(t *testing.T) {
	dir := t.TempDir()
	must(t, withRun(t, partialRun()).Export(t.Context(), dir, FormatMasks))
	consistent := namesIn(t, dir)

	broken := identityRun(twoOctahedra())
	broken.Result.Consistent = false
	must(t, withRun(t, broken).Export(t.Context(), dir))
	plain := slices.DeleteFunc(namesIn(t, dir), func(name string) bool { return strings.HasPrefix(name, inconsistentPrefix) })
	requireSame(t, []string{ExportedProject, ExportedReport}, plain)

	must(t, withRun(t, identityRun(twoOctahedra())).Export(t.Context(), dir))
	requireSame(t, consistent, namesIn(t, dir))
	requireSame(t, strings.Repeat("1\n", 6), contentOf(t, dir, "overlap_a.txt"))
}

func TestExportNeverOverwritesAnInput(t *testing.T) {
	path := fileWith(t, "b.ply", "the user's model")
	link := filepath.Join(t.TempDir(), "other name.ply")
	tooltest.Symlink(t, path, link)
	s := twoOctahedra()
	s.Inputs[A].Model.Files = []string{link}
	requireError(t, withRun(t, identityRun(s)).Export(t.Context(), filepath.Dir(path)), path, "input")
	requireSame(t, []string{"b.ply"}, namesIn(t, filepath.Dir(path)))
}

func TestCarry(t *testing.T) {
	state := withRun(t, partialRun()).State()
	for _, c := range []struct {
		in, out, want string
		labels        bool
	}{
		{"0\n8\n16\n3\n32\n5\n", "out.txt", "32\n8\n16\n3\n32\n-1\n", false},
		{"0\n8\n16\n3.5\n32\n5\n", "out.txt", "25\n8\n16\n3.5\n32\nNaN\n", false},
		{"0\n8\n16\n3.5\n32\n5\n", "out.txt", "32\n8\n16\n3.5\n32\nNaN\n", true},
		{"x,y\n0,1\n8,1\n16,1\nnan,1\n32,1\n5,1\n", "out.csv", "25,1\n8,1\n16,1\nNaN,1\n32,1\nNaN,NaN\n", false},
	} {
		out := filepath.Join(t.TempDir(), c.out)
		must(t, state.Carry(t.Context(), A, fileWith(t, "in.txt", c.in), out, c.labels))
		requireSame(t, c.want, contentOf(t, out))
	}

	bytes := npyWith(t, arrayfile.Array{Type: arrayfile.Uint8, Shape: []int{6, 1, 1}, Values: []float64{0, 1, 2, 3, 255, 5}})
	out := filepath.Join(t.TempDir(), "out.npy")
	must(t, state.Carry(t.Context(), B, bytes, out, false))
	got, err := readNPY(out)
	must(t, err)
	requireSame(t, arrayfile.Array{Type: arrayfile.Int64, Shape: []int{6, 1, 1}, Values: []float64{255, 1, 2, 3, 255, -1}}, got)

	requireError(t, state.Carry(t.Context(), A, bytes, bytes, false), "input")
	requireError(t, state.Carry(t.Context(), A, fileWith(t, "in.txt", "1\n2\n"), out, false), "in.txt", "6 vertices")
}
