package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func python(t *testing.T, args ...string) string {
	t.Helper()
	interpreter := tool(t, []string{"/usr/bin/python3", "python3"}, "-c", "import numpy, scipy")
	return succeed(t, outside(t, interpreter, append([]string{filepath.Join("testdata", "research.py")}, args...)...))
}

func TestNumpyAndScipyReadWhatWeWriteAndWeReadTheirs(t *testing.T) {
	e, dir := matchedExample(t), t.TempDir()
	meshmatch("export", e.result, "-o", dir, "--formats", "npz,mat,csv,sparse,masks").require(t, exitDone)
	python(t, "save-arrays", dir, e.b)
	for _, name := range []string{"positions", "labels"} {
		meshmatch("carry", dir, filepath.Join(dir, name+"_b.npy"), "--from", "b", "-o", filepath.Join(dir, name+"_a.npy")).require(t, exitDone)
	}
	python(t, "check-exports", dir)
}

func TestEvalAgreesWithScipy(t *testing.T) {
	e := matchedExample(t)
	got := parseJSON[score](t, meshmatch("eval", e.result, "--truth", e.truth, "--json").require(t, exitDone).stdout)
	if got.Error > 5 || got.IoU != 100 {
		t.Errorf("the example is matched with error %.2f and iou %.1f", got.Error, got.IoU)
	}
	want := parseJSON[float64](t, python(t, "error", e.b, filepath.Join(e.result, "a_to_b.txt"), e.truth))
	if math.Abs(got.Error-want) > 1e-6 {
		t.Errorf("the error is %v, and %v by scipy", got.Error, want)
	}
}

func TestEvalComparesBatchesResultsAndMaps(t *testing.T) {
	dir := t.TempDir()
	a, b := writeBox(t, dir, "a.off", 0), writeBox(t, dir, "b.off", 0.1)
	out, truth, plot := filepath.Join(dir, "out"), filepath.Join(dir, "truth"), filepath.Join(dir, "curves.svg")
	list := writeText(t, dir, "pairs.txt", "a.off b.off\nb.off a.off\na.off lost.off\n")
	meshmatch(append([]string{"batch", list, "-o", out}, tiny...)...).require(t, exitFailed)
	must(t, os.Mkdir(truth, 0o777))
	meshmatch("eval", out, "--truth", truth).require(t, exitFailed, "a__b.txt", "a.vts")

	writeText(t, truth, "a__b.txt", "0 0\n1 1\n")
	writeText(t, truth, "a.vts", "1\n2\n3\n")
	writeText(t, truth, "b.vts", "1\n2\n3\n")
	writeText(t, filepath.Join(out, "a__b"), "a_to_b.txt", "0\n-1\n2\n3\n4\n5\n6\n7\n") // half of its truth is missed
	other := writeText(t, dir, "other tool.txt", "0 0\n1 1\n")
	o := meshmatch("eval", out, filepath.Join(out, "b__a", "match.mmproj"), other, "--models", a+","+b, "--truth", truth, "--json", "--plot", plot)
	results := parseJSON[struct{ Results []score }](t, o.require(t, exitDone, "a__lost failed").stdout).Results
	var got []string
	for _, s := range results {
		got = append(got, fmt.Sprint(s.Error, s.Points, len(s.Pairs), s.Curve[0]))
	}
	if want := "25 5 2 0.75, 0 3 0 1, 0 2 0 1"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if !strings.Contains(readText(t, plot), "other tool.txt (0.00)") {
		t.Error("the plot lacks the other tool's curve")
	}
	meshmatch("eval", out, "--truth", "identity").require(t, exitDone, "mean of 2", "6.25")
	meshmatch("eval", other, "--truth", "identity").require(t, exitUsage, "--models")
}
