//go:build !headless

package window

import (
	"fmt"
	"hash/maphash"

	"meshmatch/project"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// setupKey is equal for setups that give the same match. It tells when a memo or a run is out of date.
type setupKey struct {
	meshes [2]*mesh.Mesh
	guidance
	settings project.Settings
}

type guidance struct {
	marks    [2]uint64
	features [2]*[]float32
	// pins stands for the pins and the curves, and holePairs spells those out.
	pins      uint64
	holePairs string
	seed      solver.Seed
	seeded    bool
}

var digestSeed = maphash.MakeSeed()

func keyOf(s project.Setup) setupKey {
	key := setupKey{settings: s.Settings.WithDefaults()}
	key.pins, key.holePairs = digestPins(s), fmt.Sprint(s.HolePairs)
	if s.Seed != nil {
		key.seed, key.seeded = *s.Seed, true
	}
	for side, input := range s.Inputs {
		if input.Model != nil {
			key.meshes[side], key.marks[side] = input.Model.Mesh, digest(input.Marks)
		}
		if len(input.Features) > 0 {
			key.features[side] = &input.Features[0]
		}
	}
	return key
}

func digest(marks solver.Marks) uint64 {
	var hash maphash.Hash
	hash.SetSeed(digestSeed)
	maphash.WriteComparable(&hash, fmt.Sprint(marks.Part, marks.OnlyPart, marks.LeftOut, marks.Loops))
	writeList(&hash, marks.Faces)
	return hash.Sum64()
}

func digestPins(s project.Setup) uint64 {
	var hash maphash.Hash
	hash.SetSeed(digestSeed)
	writeList(&hash, s.Pins)
	writeList(&hash, s.SurfacePins)
	for _, curve := range s.Curves {
		writeList(&hash, curve.A)
		writeList(&hash, curve.B)
	}
	return hash.Sum64()
}

func writeList[T comparable](hash *maphash.Hash, list []T) {
	maphash.WriteComparable(hash, len(list))
	for _, item := range list {
		maphash.WriteComparable(hash, item)
	}
}

// sameProblem reports whether two setups differ at most in which answer they finish.
func (k setupKey) sameProblem(other setupKey) bool {
	k.settings.Hypothesis = other.settings.Hypothesis
	return k == other
}
