package render

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/spatial/r3"
)

func single(v r3.Vec) [3]float32 { return [3]float32{float32(v.X), float32(v.Y), float32(v.Z)} }

func unitOrZero(v r3.Vec) r3.Vec {
	if squared := r3.Norm2(v); squared > 0 {
		return r3.Scale(1/math.Sqrt(squared), v)
	}
	return r3.Vec{}
}

func sqrt32(x float32) float32 { return float32(math.Sqrt(float64(x))) }

func abs32(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// inParallel calls task on a few ranges that together cover 0 to n, on all cores.
func inParallel(n int, task func(first, last int)) {
	const maxWorkers, rangesPerWorker = 8, 2
	workers := min(runtime.GOMAXPROCS(0), maxWorkers)
	ranges := workers * rangesPerWorker
	var next atomic.Int32
	work := func() {
		for i := int(next.Add(1)); i <= ranges; i = int(next.Add(1)) {
			task((i-1)*n/ranges, i*n/ranges)
		}
	}
	var helpers sync.WaitGroup
	for range workers - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
}
