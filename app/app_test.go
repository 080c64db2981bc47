package app

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

const childVariable = "MESHMATCH_TEST_AS_PROGRAM"

func TestVersionIsAllThatIsPrintedOnAServer(t *testing.T) {
	if os.Getenv(childVariable) != "" {
		os.Exit(Main([]string{"--version"}, "[Details]\n  Version = \"1.2.3\"\n"))
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run", t.Name())
	cmd.Env = []string{childVariable + "=1", "LANG=C.UTF-8"}
	output, err := cmd.CombinedOutput()
	if text := string(output); err != nil || !strings.HasPrefix(text, "meshmatch 1.2.3 ") || strings.Count(text, "\n") != 1 {
		t.Errorf("got %v and\n%s", err, text)
	}
}
