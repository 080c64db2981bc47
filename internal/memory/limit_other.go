//go:build !linux

package memory

import "math"

// resourceLimit is no limit: only Linux holds a process to its limits on memory.
func resourceLimit() int { return math.MaxInt }
