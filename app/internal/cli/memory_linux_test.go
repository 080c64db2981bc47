//go:build !race

package cli

import (
	"os"
	"strings"
	"testing"
)

func TestWorkBeyondAResourceLimitIsRefusedWithItsSize(t *testing.T) {
	e, dir := matchedExample(t), t.TempDir()
	crowd := writeText(t, dir, "crowd.gltf", `{"nodes":[`+strings.Repeat(`{"mesh":0},`, 999)+`{"mesh":0}],
"meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],"accessors":[{"componentType":5126,"type":"VEC3","count":30000}]}`)
	for want, args := range map[string][]string{
		"crowd.gltf: reading it": {"info", crowd},
		"faces would fit":        {"match", e.a, e.b, "-o", dir, "--dense", "--faces", "900"},
	} {
		cmd := outside(t, "sh", append([]string{"-c", `ulimit -d 800000 && exec "$@"`, "sh", os.Args[0]}, args...)...)
		output, _ := cmd.CombinedOutput() // the status is checked below
		outcome{status: cmd.ProcessState.ExitCode(), stderr: string(output)}.require(t, exitFailed, want, "needs about", "GB")
	}
}
