package atomicfile

import (
	"errors"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/windows"
)

var (
	errInUse    = errors.New("it is open in another program; close it there, or choose another name")
	errReadOnly = errors.New("it is read-only; clear that in its properties, or choose another name")
)

// checkReplaceable finds what would keep Windows from replacing a file.
func checkReplaceable(path string) error {
	if info, err := os.Stat(path); err != nil {
		return nil // there is nothing to replace
	} else if info.Mode().Perm()&0o200 == 0 {
		return errReadOnly
	}
	name, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return err
	}
	const shareNothing = 0
	err = patiently(func() error {
		file, err := windows.CreateFile(name, windows.DELETE, shareNothing, nil, windows.OPEN_EXISTING, 0, 0)
		if err != nil {
			return err
		}
		return windows.CloseHandle(file)
	}, windows.ERROR_SHARING_VIOLATION)
	if errors.Is(err, windows.ERROR_SHARING_VIOLATION) {
		return errInUse
	}
	return nil // any other cause shows when the file is moved
}

// rename is told only "access denied" where a file is open, as a virus scanner has each new one for a moment.
func rename(from, to string) error {
	return patiently(func() error { return os.Rename(from, to) }, windows.ERROR_SHARING_VIOLATION, windows.ERROR_ACCESS_DENIED)
}

// patiently tries again for a second while the error is one of those that may pass.
func patiently(try func() error, passing ...error) error {
	const patience, pause = time.Second, 20 * time.Millisecond
	for deadline := time.Now().Add(patience); ; time.Sleep(pause) {
		err := try()
		if !slices.ContainsFunc(passing, func(cause error) bool { return errors.Is(err, cause) }) || time.Now().After(deadline) {
			return err
		}
	}
}
