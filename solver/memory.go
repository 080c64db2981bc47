package solver

import (
	"fmt"
	"math"
	"sort"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"meshmatch/solver/internal/product"
)

// Peak bytes, as measured: for each variable of a dense level, and for each face of a band.
const (
	bytesPerDenseVariable = 70
	bytesPerBandFace      = 80_000
)

// checkMemory refuses an integer program that cannot fit, and names the size that would.
func (m *match) checkMemory() error {
	// Variables and the entries of their rows are numbered in 32 bits.
	available := math.MaxInt32 / len(product.Terms{}) * bytesPerDenseVariable
	if limit, err := memlimit.ApplyFallback(memlimit.FromCgroup, memlimit.FromSystem)(); err == nil && limit > 0 {
		available = int(min(uint64(available), limit))
	}
	return m.fitsIn(available)
}

func (m *match) fitsIn(available int) error {
	needed := func(faces int) int {
		a, b := min(faces, len(m.inputA.surface.Mesh.Faces)), min(faces, len(m.inputB.surface.Mesh.Faces))
		if m.oneLevel() {
			return product.DenseVariables(a, b) * bytesPerDenseVariable
		}
		return max(a, b) * bytesPerBandFace
	}
	if needed(m.faces()) <= available {
		return nil
	}
	const gigabyte = 1 << 30
	fitting := sort.Search(m.faces(), func(faces int) bool { return needed(faces) > available }) - 1
	return fmt.Errorf("an integer program of %d faces needs about %.1f GB of memory, and at most %.1f GB can be used: %d faces would fit",
		m.faces(), float64(needed(m.faces()))/gigabyte, float64(available)/gigabyte, fitting)
}
