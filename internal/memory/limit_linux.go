package memory

import (
	"fmt"
	"math"
	"os"

	"golang.org/x/sys/unix"
)

// resourceLimit returns what `ulimit -v` and `ulimit -d` leave for the heap.
func resourceLimit() int {
	// The heap grows by arenas, and a freed block seldom fits the next request exactly.
	const arena, usableFifths = 64 << 20, 4
	var size, data, other int
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(text), &size, &other, &other, &other, &other, &data) // without them, the whole limit counts
	}
	limit, ofGo := math.MaxInt, measure("/memory/classes/total:bytes")
	for resource, pages := range map[int]int{unix.RLIMIT_AS: size, unix.RLIMIT_DATA: data} {
		var granted unix.Rlimit
		if unix.Getrlimit(resource, &granted) == nil && granted.Cur < math.MaxInt {
			foreign := max(pages*os.Getpagesize()-ofGo, 0)
			limit = min(limit, max(int(granted.Cur)-foreign-arena, arena/2)/5*usableFifths)
		}
	}
	return limit
}
