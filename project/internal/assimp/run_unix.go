//go:build !windows

package assimp

import (
	"fmt"
	"os/exec"
)

// run has a shell limit the memory before the command starts. Where a lower limit is in force, that stays.
func run(command *exec.Cmd, bytes int) error {
	script := fmt.Sprintf(`ulimit -c 0; [ "$(ulimit -v)" -le %[1]d ] 2>/dev/null || ulimit -v %[1]d 2>/dev/null; exec "$@"`, bytes>>10)
	command.Path, command.Args = "/bin/sh", append([]string{"sh", "-c", script, "sh"}, command.Args...)
	return command.Run()
}
