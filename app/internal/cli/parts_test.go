package cli

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"meshmatch/project"
)

// writeRig writes a body, a sword and 30 joints, each a tetrahedron that is smaller than the one before.
func writeRig(t *testing.T, dir string) string {
	t.Helper()
	var text strings.Builder
	add := func(name string, x, size float64) {
		fmt.Fprintf(&text, "o %s\nv %g 0 0\nv %g 0 0\nv %[2]g %[4]g 0\nv %[2]g 0 %[5]g\n", name, x, x+size, 2*size, 3*size)
		text.WriteString("f -4 -2 -3\nf -4 -3 -1\nf -4 -1 -2\nf -3 -2 -1\n")
	}
	add("body", 0, 10)
	add("Spare Sword", 20, 5)
	for i := range 30 {
		add(fmt.Sprint("joint-", i), float64(30+i), 0.5-float64(i)/100)
	}
	return writeText(t, dir, "rig.obj", text.String())
}

func TestInfoListsPartsByName(t *testing.T) {
	rig := writeRig(t, t.TempDir())
	text := meshmatch("info", rig, "--leave-out", "joint-*").require(t, exitDone).stdout
	if want := "joint-* left-out 3.1% 120 triangles in parts 2-31"; !strings.Contains(strings.Join(strings.Fields(text), " "), want) {
		t.Errorf("want %q in\n%s", want, text)
	}
	parts := parseJSON[modelInfo](t, meshmatch("info", rig, "--json", "--leave-out", "1").require(t, exitDone).stdout).PartList
	if got := fmt.Sprint(parts[0].Name, ":", parts[0].Role, " ", parts[1].Name, ":", parts[1].Role); got != "body:matched Spare Sword:left-out" {
		t.Errorf("got %s", got)
	}
	meshmatch("info", rig, "--leave-out", "shield").require(t, exitFailed, "rig.obj", `"shield"`, `"Spare Sword"`)
}

func TestTheChoiceOfPartsReachesTheReport(t *testing.T) {
	dir := t.TempDir()
	rig := writeRig(t, dir)
	meshmatch(append([]string{
		"match", rig, rig, "-o", dir, "--part-b", "0",
		"--leave-out-a", "*sword,3-31", "--marks-a", writeText(t, dir, "marks.txt", "leave-out joint-0"),
	}, tiny...)...).require(t, exitDone)
	type marks struct {
		OnlyPart bool  `json:"only_part"`
		LeftOut  []int `json:"left_out"`
	}
	want := map[string]marks{"a": {}, "b": {true, []int{}}}
	for part := range 31 {
		want["a"] = marks{LeftOut: append(want["a"].LeftOut, part+1)}
	}
	report := parseJSON[struct {
		Settings struct{ Marks map[string]marks }
	}](t, readText(t, dir, project.ExportedReport))
	if diff := cmp.Diff(want, report.Settings.Marks); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestABatchMatchesAgainWhenOtherPartsAreLeftOut(t *testing.T) {
	dir := t.TempDir()
	writeRig(t, dir)
	args := append([]string{"batch", writeText(t, dir, "pairs.txt", "rig.obj rig.obj"), "-o", filepath.Join(dir, "out"), "--part-b", "0"}, tiny...)
	meshmatch(append(args, "--leave-out-a", "1-31")...).require(t, exitDone, "1 done")
	meshmatch(append(args, "--leave-out-a", "1-31")...).require(t, exitDone, "1 kept")
	meshmatch(append(args, "--leave-out-a", "0,2-31")...).require(t, exitDone, "1 done")
}
