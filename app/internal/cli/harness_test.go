package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"meshmatch/project"
)

// actAsProgram makes the test binary act as meshmatch, for tests that signal it or run it from scripts.
const actAsProgram = "MESHMATCH_TEST_AS_PROGRAM"

// scratch outlives single tests.
var scratch string

func TestMain(m *testing.M) {
	if os.Getenv(actAsProgram) != "" {
		os.Exit(Run(context.Background(), os.Args[1:], Environment{Stdout: os.Stdout, Stderr: os.Stderr}))
	}
	var err error
	if scratch, err = os.MkdirTemp("", "meshmatch"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

// outcome is what a command line did.
type outcome struct {
	status         int
	stdout, stderr string
}

func meshmatch(args ...string) outcome {
	var stdout, stderr strings.Builder
	status := Run(context.Background(), args, Environment{
		Stdout: &stdout, Stderr: &stderr,
		OpenWindow: func(files []string, example bool, _ string) error {
			_, err := fmt.Fprint(&stdout, "window ", files, example)
			return err
		},
	})
	return outcome{status, stdout.String(), stderr.String()}
}

// require checks the status, and that the output holds each text.
func (o outcome) require(t *testing.T, status int, texts ...string) outcome {
	t.Helper()
	lacks := func(text string) bool { return !strings.Contains(o.stdout+o.stderr, text) }
	if o.status != status || slices.ContainsFunc(texts, lacks) {
		t.Fatalf("want status %d and %q, got %d:\n%s%s", status, texts, o.status, o.stdout, o.stderr)
	}
	return o
}

// example is a small sample, and a pinned match of it whose models were then deleted.
type example struct {
	a, b, truth, result string
	pin                 [2]int
}

var exampleOnce = sync.OnceValues(func() (example, outcome) {
	in := func(name string) string { return filepath.Join(scratch, name) }
	e := example{a: in("kept/a.obj"), b: in("kept/b.obj"), truth: in("kept/truth.txt"), result: in("result")}
	if o := meshmatch("sample", "-o", in("gone"), "--triangles", "1500"); o.status != exitDone {
		return e, o
	}
	// Errors here show as a failed match.
	truth, _ := os.ReadFile(in("gone/truth.txt"))
	_, _ = fmt.Sscan(strings.Split(string(truth), "\n")[400], &e.pin[0], &e.pin[1])
	_ = os.WriteFile(in("pins.txt"), fmt.Appendln(nil, e.pin[0], e.pin[1]), 0o666)
	defer func() { _ = os.Rename(in("gone"), in("kept")) }()
	return e, meshmatch("match", "--quality", "draft", in("gone/a.obj"), "--pins", in("pins.txt"), in("gone/b.obj"), "-o", e.result)
})

func matchedExample(t *testing.T) example {
	t.Helper()
	e, o := exampleOnce()
	o.require(t, exitDone, "Consistent match")
	return e
}

// tiny are the flags that match two boxes in milliseconds.
var tiny = []string{"--dense", "--energy", "elastic", "--no-refine"}

// writeBox writes a lopsided box of six quads. The first is its floor.
func writeBox(t *testing.T, dir, name string, lean float64) string {
	t.Helper()
	text := "OFF\n8 6 0\n"
	for v := range 8 {
		x, y, z := float64(v&1), float64(v>>1&1), float64(v>>2)
		text += fmt.Sprintln(x*(1+z/2)+lean*z, 2*y+x*y/2, 3*z+y*z/2)
	}
	return writeText(t, dir, name, text+"4 0 2 3 1\n4 0 1 5 4\n4 1 3 7 5\n4 3 2 6 7\n4 2 0 4 6\n4 4 5 7 6\n")
}

func writeText(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func readText(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(data)
}

func parseJSON[T any](t *testing.T, text string) (value T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text), &value))
	return value
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// requireSameFiles compares two folders byte for byte. Unless timed, the files that hold times need only exist.
func requireSameFiles(t *testing.T, want, got string, timed bool) {
	t.Helper()
	read := func(dir string) map[string]string {
		files := map[string]string{}
		must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				if files[path] = "present"; timed || entry.Name() != project.ExportedReport && entry.Name() != project.ExportedProject {
					files[path] = readText(t, dir, path)
				}
			}
			return err
		}))
		return files
	}
	wanted, found := read(want), read(got)
	if len(wanted) == 0 || len(wanted) != len(found) {
		t.Fatalf("want the files %q, got %q", slices.Sorted(maps.Keys(wanted)), slices.Sorted(maps.Keys(found)))
	}
	for name, content := range wanted {
		if found[name] != content {
			t.Errorf("%s differs", name)
		}
	}
}

// tool returns the first of the commands that succeeds with the probe as its arguments.
// Without one the test is skipped, but in CI it fails.
func tool(t *testing.T, commands []string, probe ...string) string {
	t.Helper()
	for _, command := range commands {
		if exec.Command(command, probe...).Run() == nil {
			return command
		}
	}
	if os.Getenv("CI") != "" {
		t.Fatalf("CI needs %s %s", commands[0], probe)
	}
	t.Skipf("needs %s %s; make test installs it", commands[0], probe)
	return ""
}

// outside prepares a command in which os.Args[0] is meshmatch.
func outside(t *testing.T, command string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), command, args...)
	cmd.Env = append(os.Environ(), actAsProgram+"=1")
	return cmd
}

func succeed(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd.Args[0], err, output)
	}
	return string(output)
}
