package solver

import (
	"fmt"
	"math"
	"sort"

	"meshmatch/internal/memory"
	"meshmatch/solver/internal/program/product"
)

// Peak bytes, as measured: for each variable of a dense level under the paper's method, which takes the most,
// for each face of a band, for each face of the inputs, and for what any match takes.
const (
	bytesPerDenseVariable = 70
	bytesPerBandFace      = 80_000
	bytesPerInputFace     = 400
	bytesPerMatch         = 100 << 20
)

// checkMemory refuses a match that cannot fit, and names the size of integer program that would.
func (m *match) checkMemory() error {
	// Variables and the entries of their rows are numbered in 32 bits.
	const addressable = math.MaxInt32 / len(product.Terms{}) * bytesPerDenseVariable
	release, err := memory.Reserve(bytesPerMatch + (len(m.inputA.Model.Faces)+len(m.inputB.Model.Faces))*bytesPerInputFace)
	if err != nil {
		return fmt.Errorf("the match %w; decimate the models, or allow more memory", err)
	}
	defer release()
	return m.fitsIn(min(addressable, memory.Available()))
}

func (m *match) fitsIn(available int) error {
	needed := func(faces int) int {
		a, b := min(faces, len(m.inputA.Surface.Mesh.Faces)), min(faces, len(m.inputB.Surface.Mesh.Faces))
		if m.oneLevel() {
			return product.DenseVariables(a, b) * bytesPerDenseVariable
		}
		return max(a, b) * bytesPerBandFace
	}
	if needed(m.faces()) <= available {
		return nil
	}
	fitting := sort.Search(m.faces(), func(faces int) bool { return needed(faces) > available }) - 1
	return fmt.Errorf("an integer program of %d faces needs about %s of memory, and at most %s can be used: %d faces would fit",
		m.faces(), memory.Format(needed(m.faces())), memory.Format(available), fitting)
}
