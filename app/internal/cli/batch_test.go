package cli

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// boxBatch writes three boxes and a list of four pairs, and returns the arguments that match them into out.
func boxBatch(t *testing.T) (dir string, into func(out string, more ...string) []string) {
	dir = t.TempDir()
	for i, name := range []string{"a.off", "b.off", "c d.off"} {
		writeBox(t, dir, name, float64(i)/10)
	}
	list := writeText(t, dir, "pairs.txt", "a.off b.off\nb.off \"c d.off\"\n\n# again, without extensions\na b\nb.off a.off\n")
	return dir, func(out string, more ...string) []string {
		return append(append([]string{"batch", list, "-o", filepath.Join(dir, out)}, tiny...), more...)
	}
}

func TestABatchIsTheSameHoweverItIsRun(t *testing.T) {
	dir, into := boxBatch(t)
	whole := filepath.Join(dir, "whole")
	meshmatch(into("whole")...).require(t, exitDone, "4 done", "a__b-2", "b__c d")
	t.Run("as single matches", func(t *testing.T) {
		out := t.TempDir()
		meshmatch(append([]string{"match", filepath.Join(dir, "b.off"), filepath.Join(dir, "a.off"), "-o", out}, tiny...)...).require(t, exitDone)
		requireSameFiles(t, out, filepath.Join(whole, "b__a"), false)
	})
	t.Run("killed and resumed as shards of GNU parallel", func(t *testing.T) {
		parallel := tool(t, []string{"parallel"}, "--version")
		first := outside(t, os.Args[0], into("killed", "--threads", "1")...)
		pipe, err := first.StderrPipe()
		must(t, err)
		must(t, first.Start())
		for lines := bufio.NewScanner(pipe); lines.Scan(); {
			if strings.Contains(lines.Text(), "1 of 4") {
				break
			}
		}
		_, _ = first.Process.Kill(), first.Wait()
		args := append([]string{"--quote", os.Args[0]}, into("killed", "--shard", "{}/2", "--memory", "1M", ":::", "1", "2")...)
		if output := succeed(t, outside(t, parallel, args...)); !strings.Contains(output, "kept") || strings.Count(output, " 0 failed") != 2 {
			t.Error(output)
		}
		requireSameFiles(t, whole, filepath.Join(dir, "killed"), false)
	})
	t.Run("as the tasks of a job array", func(t *testing.T) {
		bash := tool(t, []string{"bash"}, "--version")
		for task := range 2 {
			cmd := outside(t, bash, append([]string{"../../../scripts/batch.sbatch"}, into("array")[1:]...)...)
			cmd.Env = append(cmd.Env, "MESHMATCH="+os.Args[0], fmt.Sprint("SLURM_ARRAY_TASK_ID=", task),
				"SLURM_ARRAY_TASK_MIN=0", "SLURM_ARRAY_TASK_MAX=1", "SLURM_ARRAY_TASK_COUNT=2", "SLURM_MEM_PER_NODE=4096")
			succeed(t, cmd)
		}
		requireSameFiles(t, whole, filepath.Join(dir, "array"), false)
	})
}

func TestResumingRedoesJustWhatIsDamagedOrChanged(t *testing.T) {
	dir, into := boxBatch(t)
	shard := into("out", "--shard", "2/2")
	meshmatch(shard...).require(t, exitDone, "2 done")
	pair := filepath.Join(dir, "out", "b__a")
	meshmatch(shard...).require(t, exitDone, "0 done, 2 kept")
	for _, name := range []string{"a_to_b.txt", "report.json", "match.mmproj"} {
		whole := readText(t, pair, name)
		writeText(t, pair, name, whole[:len(whole)/2])
		meshmatch(shard...).require(t, exitDone, "1 done, 1 kept")
	}
	writeBox(t, dir, "a.off", 0.3)
	meshmatch(shard...).require(t, exitDone, "1 done, 1 kept")
	meshmatch(append(shard, "--scale", "same")...).require(t, exitDone, "2 done")
	if summary := readText(t, dir, "out", "summary.csv"); strings.Count(summary, ",pending,") != 2 || strings.Count(summary, ",done,") != 2 {
		t.Errorf("the summary of half the list is\n%s", summary)
	}
}

func TestABatchGoesPastABadPairAndKeepsNamesText(t *testing.T) {
	dir := t.TempDir()
	writeBox(t, dir, "=1+1.off", 0)
	writeBox(t, dir, "b.off", 0)
	writeText(t, dir, "=1+1__b.pins", "0 0\n")
	args := append([]string{
		"batch", writeText(t, dir, "pairs.txt", "b.off =1+1.off\n=1+1.off b.off\n"), "-o", filepath.Join(dir, "out"),
		"--pins", filepath.Join(dir, "{a}__{b}.pins"),
	}, tiny...)
	meshmatch(args...).require(t, exitFailed, "b__=1+1.pins", "1 done", "1 of 2 pairs failed")
	rows, err := csv.NewReader(strings.NewReader(readText(t, dir, "out", "summary.csv"))).ReadAll()
	must(t, err)
	if got, want := fmt.Sprint(rows[1][:4], rows[2][:4]), "[b__=1+1 b.off '=1+1.off failed] ['=1+1__b '=1+1.off b.off done]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	writeText(t, dir, "b__=1+1.pins", "0 0\n")
	meshmatch(args...).require(t, exitDone, "1 done, 1 kept")
	if exists(filepath.Join(dir, "out", "b__=1+1", "error.txt")) {
		t.Error("the old error is still there")
	}
}
