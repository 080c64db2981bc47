package atomicfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Check finds out before any long work that the outputs can be written, and that none of them is
// one of the inputs under any name. It creates their folders.
func Check(outputs, inputs []string) error {
	probed := map[string]bool{}
	for _, output := range outputs {
		if err := checkTarget(output, inputs); err != nil {
			return err
		}
		if dir := filepath.Dir(output); !probed[dir] {
			probed[dir] = true
			if err := probe(output); err != nil {
				return fmt.Errorf("%w; choose another folder", cannotWrite("to the folder "+dir, err))
			}
		}
	}
	return nil
}

func checkTarget(output string, inputs []string) error {
	if existing, err := os.Stat(output); err == nil && !existing.Mode().IsRegular() {
		return cannotWrite(output, errNotRegular)
	}
	for _, input := range inputs {
		if Same(output, input) {
			return isAnInput(output)
		}
	}
	return cannotWrite(output, checkReplaceable(output))
}

// CheckByName refuses an existing output that is one of the inputs, which it compares as text only.
// It is for paths that a file supplied: on Windows, even a look at one may contact another host.
func CheckByName(outputs, inputs []string) error {
	for _, output := range outputs {
		if _, err := os.Stat(output); err != nil {
			continue
		}
		full, _ := filepath.Abs(output) // if that fails, Resolve still gives a name
		resolved := Resolve(output)
		if slices.ContainsFunc(inputs, func(input string) bool { return sameName(input, full) || sameName(input, resolved) }) {
			return isAnInput(output)
		}
	}
	return nil
}

func sameName(a, b string) bool {
	a, b = filepath.Clean(a), filepath.Clean(b)
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return strings.EqualFold(norm.NFC.String(a), norm.NFC.String(b))
	}
	return a == b
}

// Resolve returns a path in full and without links, as far as that can be found out.
func Resolve(path string) string {
	for _, step := range []func(string) (string, error){filepath.EvalSymlinks, filepath.Abs, filepath.EvalSymlinks} {
		if next, err := step(path); err == nil {
			path = next
		}
	}
	return path
}

func isAnInput(output string) error {
	return fmt.Errorf("%s is an input and will not be overwritten; choose another name or folder", output)
}

// Same reports whether two paths lead to one existing file.
func Same(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

func probe(output string) error {
	if err := os.MkdirAll(filepath.Dir(output), 0o777); err != nil {
		return err
	}
	file, err := createTemporary(output)
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}
