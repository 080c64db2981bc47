package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"meshmatch/project"
	"meshmatch/solver"
)

func TestHelpVersionAndWindow(t *testing.T) {
	for _, command := range []string{"match", "export", "transfer", "carry", "info", "eval", "batch", "sample"} {
		meshmatch("--help").require(t, exitDone, "  "+command+" ")
		meshmatch("help", command).require(t, exitDone, "Example", "    meshmatch "+command)
	}
	meshmatch("--version").require(t, exitDone, "meshmatch ", runtime.GOARCH)
	meshmatch().require(t, exitDone, "window [] false")
	meshmatch("--example").require(t, exitDone, "window [] true")
	meshmatch("a,1.obj", "b.ply").require(t, exitDone, "window [a,1.obj b.ply] false")
}

func TestWrongUsage(t *testing.T) {
	for line, want := range map[string]string{
		"mtach a.off b.off":                           "neither a command nor a file",
		"a.off b.off c.off":                           "one or two models",
		"match a.off b.off":                           "--output",
		"match a.off b.off --output=":                 "--output is empty",
		"match a.off b.off -o out --pins=":            "--pins is empty",
		"match a.off b.off -o out --leave-out-a=":     "--leave-out-a is empty",
		"match a.off -o out":                          "match --help",
		"match a.off b.off -o out --quality best":     "draft",
		"match a.off b.off -o out --formats xls":      "npz",
		"match a.off b.off -o out --faces 2":          "at least 4",
		"match a.off b.off -o out --threads=-1":       "negative",
		"match a.off b.off -o out --time-limit soon":  "time-limit",
		"match a.off b.off -o out --seed-faces 1,2,3": "at most one",
		"match a.off b.off -o out --mirror":           "needs --pins",
		"match a.off b.off -o out --features a.npy":   "two files",
		"batch pairs.txt -o out --shard 0/2":          "from 1 to N",
		"batch pairs.txt -o out --shard 3/2":          "from 1 to N",
		"batch pairs.txt -o out --memory 8":           "800M",
		"eval out --truth t.txt --plot curve.gif":     ".svg",
	} {
		if o := meshmatch(strings.Fields(line)...).require(t, exitUsage, want); o.stdout != "" {
			t.Errorf("%s printed %q", line, o.stdout)
		}
	}
}

func TestBadInputFailsBeforeAnyWork(t *testing.T) {
	dir := t.TempDir()
	box, out := writeBox(t, dir, "box.off", 0), filepath.Join(dir, "out")
	whole := readText(t, box)
	for culprit, args := range map[string][]string{
		"missing.off": {filepath.Join(dir, "missing.off"), box, "-o", out},
		"empty.off":   {box, writeText(t, dir, "empty.off", ""), "-o", out},
		"cut.off":     {box, writeText(t, dir, "cut.off", whole[:len(whole)-15]), "-o", out},
		"cloud.obj":   {box, writeText(t, dir, "cloud.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\n"), "-o", out},
		"box.off/out": {box, box, "-o", box + "/out"},
		"pins.txt":    {box, box, "-o", out, "--pins", writeText(t, dir, "pins.txt", "8 8\n")},
		"a_to_b.txt":  {box, box, "-o", dir, "--pins", writeText(t, dir, "a_to_b.txt", "1 1\n")},
		"is an input": {box, box, "-o", dir + "/lp", "--write-lp", box},
		"seed-faces":  {box, box, "-o", out, "--seed-faces", "6"},
		"a.npy":       {box, box, "-o", out, "--features", writeText(t, dir, "a.npy", "text") + ",b.npy"},
	} {
		if o := meshmatch(append([]string{"match"}, args...)...).require(t, exitFailed, filepath.FromSlash(culprit)); strings.Contains(o.stderr, "% ") {
			t.Errorf("work began before %s was found:\n%s", culprit, o.stderr)
		}
	}
	if exists(out) || readText(t, box) != whole {
		t.Error("a refused command changed something")
	}
}

func TestMatchWritesEveryFileAndMeetsThePin(t *testing.T) {
	e := matchedExample(t)
	for name := range strings.FieldsSeq(`a_to_b.txt b_to_a.txt a_to_b.bary.txt b_to_a.bary.txt coarse_a.off coarse_b.off
		product_triangles.txt a.ply b.ply match.png report.json match.mmproj`) {
		if readText(t, e.result, name) == "" {
			t.Errorf("%s is empty", name)
		}
	}
	report := parseJSON[map[string]any](t, readText(t, e.result, "report.json"))
	for key := range strings.FieldsSeq("energy lower_bound bound_scope consistent variables seconds stages repairs warnings settings folded round_trip stretch") {
		if report[key] == nil || report[key] == false {
			t.Errorf("the report's %s is %v", key, report[key])
		}
	}
	var corners [3]int
	var weights [3]float64
	line := strings.Split(readText(t, e.result, "a_to_b.bary.txt"), "\n")[e.pin[0]]
	_, err := fmt.Sscan(line, &corners[0], &corners[1], &corners[2], &weights[0], &weights[1], &weights[2])
	must(t, err)
	for k, corner := range corners {
		if (corner == e.pin[1]) != (weights[k] == 1) {
			t.Errorf("the pin %v maps to %s", e.pin, line)
		}
	}
	meshmatch("info", filepath.Join(e.result, "coarse_a.off"), "--json").require(t, exitDone, `"holes": 0`, `"genus": 0`, `"parts": 1`)
}

func TestExportRepeatsAMatchWhoseModelsAreGone(t *testing.T) {
	e, out := matchedExample(t), t.TempDir()
	meshmatch("export", filepath.Join(e.result, project.ExportedProject), "-o", out).require(t, exitDone)
	requireSameFiles(t, e.result, out, true)
	meshmatch("export", e.result, "--run", "2", "-o", out).require(t, exitFailed, "no run 2")
}

func TestEveryFlagReachesTheProject(t *testing.T) {
	dir := t.TempDir()
	box, marks := writeBox(t, dir, "box.off", 0), writeText(t, dir, "marks.txt", "faces 0\n")
	meshmatch(append([]string{
		"match", box, box, "-o", dir, "--quality", "fine", "--faces", "50", "--method", "paper", "--scale", "same", "--aligned",
		"--patches", "surface", "--time-limit", "1m", "--threads", "1", "--one-to-one", "--write-lp", filepath.Join(dir, "box.lp"),
		"--seed-faces", "5,5", "--marks-a", marks, "--marks-b", marks, "--part-b", "0",
		"--hole-pairs", writeText(t, dir, "holes.txt", "3 2\n"),
	}, tiny...)...).require(t, exitDone)
	p, err := project.Open(t.Context(), filepath.Join(dir, project.ExportedProject))
	must(t, err)
	s := p.State()
	want := []any{project.Settings{
		Quality: solver.QualityFine, Faces: 50, Method: solver.MethodPaper, Dense: true, Energy: solver.EnergyElastic,
		Scale: solver.ScaleSame, Patches: solver.PatchesSurface, Aligned: true, NoRefine: true, TimeLimit: 60e9, OneToOne: solver.OneToOneOn,
	}, 5, []int{0, 1}, [][2]int{{3, 2}}, true}
	got := []any{
		s.Settings, s.Inputs[project.B].Model.FacePolygons[s.Seed.FaceB], s.Inputs[project.B].Marks.Faces, s.HolePairs,
		strings.Contains(readText(t, dir, "box.lp"), "Minimize"),
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestAMirroredPinIsMetOnBothSides(t *testing.T) {
	dir := t.TempDir()
	wedge := writeText(t, dir, "wedge.off", "OFF\n6 5 0\n-1 0 0\n1 0 0\n-1 2 0\n1 2 0\n-1 0 3\n1 0 3\n4 0 2 3 1\n4 0 1 5 4\n4 2 4 5 3\n3 0 4 2\n3 1 3 5\n")
	meshmatch(append([]string{"match", wedge, wedge, "-o", dir, "--mirror", "--pins", writeText(t, dir, "pins.txt", "0 2\n")}, tiny...)...).require(t, exitDone)
	if images := strings.Fields(readText(t, dir, "a_to_b.txt")); images[0] != "2" || images[1] != "3" {
		t.Errorf("the vertices go to %v, want 2 and 3 first", images)
	}
}

func TestAnInconsistentResultFailsTheCommand(t *testing.T) {
	dir := t.TempDir()
	p, err := project.Open(t.Context(), filepath.Join(matchedExample(t).result, project.ExportedProject))
	must(t, err)
	p.State().Run().Result.Consistent = false
	saved := filepath.Join(dir, "broken.mmproj")
	must(t, p.Save(t.Context(), saved))
	meshmatch("export", saved, "-o", dir).require(t, exitFailed, "not consistent")
	meshmatch("carry", saved, "labels.txt", "-o", filepath.Join(dir, "out.txt")).require(t, exitFailed, "not a consistent")
	if exists(filepath.Join(dir, "a_to_b.txt")) || !exists(filepath.Join(dir, "inconsistent_a_to_b.txt")) {
		t.Error("the map was written under its usual name")
	}
}

func TestInfoNamesHolesAsAMarksFileDoes(t *testing.T) {
	model := filepath.Join(filepath.Dir(matchedExample(t).a), "partial", "a.obj")
	info := parseJSON[modelInfo](t, meshmatch("info", "--json", model).require(t, exitDone).stdout)
	if info.Holes != 2 || info.Triangles != 2*info.Faces || !info.UVs || len(info.Textures) != 1 {
		t.Fatalf("got %+v", info)
	}
	line := fmt.Sprint("gap ", info.HoleList[1].Vertex)
	meshmatch("info", model, "--marks", writeText(t, t.TempDir(), "marks.txt", line)).require(t, exitDone, line+":")
}

func TestInterruptStopsAMatchAndLeavesNoFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send an interrupt")
	}
	e, out := matchedExample(t), t.TempDir()
	cmd := outside(t, os.Args[0], "match", e.a, e.b, "-o", out, "--write-lp", filepath.Join(out, "a.lp"))
	pipe, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	stderr := bufio.NewReader(pipe)
	_, err = stderr.ReadString('\n') // the first line of progress
	must(t, err)
	must(t, cmd.Process.Signal(os.Interrupt))
	rest, _ := io.ReadAll(stderr)
	_ = cmd.Wait()
	outcome{status: cmd.ProcessState.ExitCode(), stderr: string(rest)}.require(t, exitFailed, "cancelled")
	if left, _ := os.ReadDir(out); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
