// Package memory refuses work that cannot fit, since Go cannot recover from running out of memory.
package memory

import (
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

var machineLimit = sync.OnceValue(func() int {
	limit := uint64(math.MaxInt)
	for _, provider := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if bytes, err := provider(); err == nil && bytes > 0 {
			limit = min(limit, bytes)
		}
	}
	return int(limit)
})

// Limit returns the bytes that the heap may take: the least that the machine, a container or
// scheduler, and the process's resource limits allow.
func Limit() int { return min(machineLimit(), resourceLimit()) }

// ledger lets work that starts together see what the rest is about to take.
var ledger struct {
	sync.Mutex
	open int
	// expected is the size that the heap will reach once all open reservations are used.
	expected int
}

// Reserve sets memory aside for work that is about to allocate it. Release it when the work ends.
// The error reads as what follows the name of the work.
func Reserve(bytes int) (release func(), err error) {
	limit := Limit()
	ledger.Lock()
	defer ledger.Unlock()
	total := inUse(limit/2-bytes) + bytes
	if total > limit {
		return nil, fmt.Errorf("needs about %s of memory, and at most %s can be used", Format(total), Format(limit))
	}
	ledger.open, ledger.expected = ledger.open+1, total
	return func() {
		ledger.Lock()
		defer ledger.Unlock()
		ledger.expected -= bytes
		if ledger.open--; ledger.open == 0 {
			ledger.expected = 0
		}
	}, nil
}

// Available returns the bytes that are neither in use nor reserved.
func Available() int {
	limit := Limit()
	ledger.Lock()
	defer ledger.Unlock()
	return max(limit-inUse(limit/8), 0)
}

// inUse collects garbage first if there may be enough of it to matter.
func inUse(harmless int) int {
	const heap = "/memory/classes/heap/objects:bytes"
	if measure(heap) > harmless {
		runtime.GC()
	}
	return max(measure(heap), ledger.expected)
}

func measure(metric string) int {
	samples := []metrics.Sample{{Name: metric}}
	metrics.Read(samples)
	return int(samples[0].Value.Uint64())
}

// Format writes an amount in GB, with a second decimal where it is small.
func Format(bytes int) string {
	const gigabyte = 1 << 30
	if bytes < gigabyte {
		return fmt.Sprintf("%.2f GB", float64(bytes)/gigabyte)
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/gigabyte)
}
