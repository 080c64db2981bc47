// Package tooltest lets tests ask other tools about a file. A test is skipped if its tool is missing, except in CI.
package tooltest

import (
	"encoding/json"
	"os"
	"os/exec"
	"testing"
)

func run(t *testing.T, probe []string, arguments ...string) string {
	t.Helper()
	if err := exec.CommandContext(t.Context(), probe[0], probe[1:]...).Run(); err != nil && os.Getenv("CI") == "" {
		t.Skipf("%s: %v; `make test` installs it", probe, err)
	}
	output, err := exec.CommandContext(t.Context(), probe[0], arguments...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return string(output)
}

// Assimp runs that command, and returns what it printed.
func Assimp(t *testing.T, arguments ...string) string {
	t.Helper()
	return run(t, []string{"assimp", "version"}, arguments...)
}

// Node runs a script that needs a module, and returns what it printed.
func Node(t *testing.T, module, script string, arguments ...string) string {
	t.Helper()
	return run(t, []string{"node", "-e", "require.resolve('" + module + "')"}, append([]string{"-e", script}, arguments...)...)
}

// Validate fails unless the Khronos validator has no error and no warning for some GLB files.
// That the name "VRM" breaks its rule for extensions does not count.
func Validate(t *testing.T, paths ...string) {
	t.Helper()
	const script = `Promise.all(process.argv.slice(1).map(path => require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync(path)))))
		.then(reports => console.log(JSON.stringify(reports.map(report => report.issues.messages.filter(message => message.severity < 2 && message.code != 'INVALID_EXTENSION_NAME_FORMAT')))))`
	var faults [][]any
	if err := json.Unmarshal([]byte(Node(t, "gltf-validator", script, paths...)), &faults); err != nil || len(faults) != len(paths) {
		t.Fatalf("%d reports, %v", len(faults), err)
	}
	for i, found := range faults {
		if len(found) > 0 {
			t.Errorf("%s: %v", paths[i], found)
		}
	}
}
