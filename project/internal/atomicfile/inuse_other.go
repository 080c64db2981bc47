//go:build !windows

package atomicfile

import "os"

// checkReplaceable finds nothing: only Windows refuses to replace a file that is open or read-only.
func checkReplaceable(string) error { return nil }

func rename(from, to string) error { return os.Rename(from, to) }
