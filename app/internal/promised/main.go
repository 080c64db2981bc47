// Command promised lists what a script may rely on in a built program: its commands, flags and flag values,
// the files that it writes, and the keys, columns and arrays in them. scripts/promises compares the list with a release's.
//
// Usage: go run ./app/internal/promised [EMULATOR] /PATH/TO/MESHMATCH
package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// survey is the list while it grows.
type survey struct {
	program []string
	// folder is where the program runs.
	folder string
	lines  map[string]bool
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 {
		log.Fatal("usage: promised [EMULATOR] /PATH/TO/MESHMATCH")
	}
	lines, err := list(os.Args[1:])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Join(lines, "\n"))
}

func list(program []string) (lines []string, err error) {
	s := survey{program: program, lines: map[string]bool{}}
	if s.folder, err = os.MkdirTemp("", "meshmatch"); err != nil {
		return nil, err
	}
	defer os.RemoveAll(s.folder)
	if err := s.addOutputs(); err != nil {
		return nil, err
	}
	if err := s.addCommands(); err != nil { // last, as trying the flags leaves files
		return nil, err
	}
	return slices.Sorted(maps.Keys(s.lines)), nil
}

func (s *survey) add(words ...string) { s.lines[strings.Join(words, " ")] = true }

// run returns the standard output. An error holds the standard error.
func (s *survey) run(args ...string) ([]byte, error) {
	var stderr strings.Builder
	command := exec.Command(s.program[0], slices.Concat(s.program[1:], args)...)
	command.Dir, command.Stderr = s.folder, &stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("meshmatch %s: %w\n%s", strings.Join(args, " "), err, &stderr)
	}
	return output, nil
}
