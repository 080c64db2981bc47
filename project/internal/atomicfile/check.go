package atomicfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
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
			return fmt.Errorf("%s is an input and will not be overwritten; choose another name or folder", output)
		}
	}
	return nil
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
