package solver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
)

const (
	// leastFaces makes a tetrahedron.
	leastFaces = 4
	// denseFaces is the size of the dense level that precedes a band.
	denseFaces = 200
)

func (o *Options) check() error {
	switch {
	case o.Faces < 0 || o.Faces > 0 && o.Faces < leastFaces:
		return fmt.Errorf("a closed mesh cannot have %d faces: ask for %d or more", o.Faces, leastFaces)
	case o.Threads < 0:
		return fmt.Errorf("cannot run on %d threads: ask for 1 or more", o.Threads)
	case o.TimeLimit < 0:
		return fmt.Errorf("the time limit %v is negative: give a positive one, or none", o.TimeLimit)
	case o.Hypothesis < 0:
		return fmt.Errorf("there is no hypothesis %d: they count from 0", o.Hypothesis)
	case o.Hypothesis > 0 && (o.oneLevel() || o.Energy == EnergyElastic):
		return fmt.Errorf("there is no hypothesis %d: this match has one answer. Only the fast method, with the auto energy and not dense, weighs several", o.Hypothesis)
	}
	return errors.Join(
		oneOf("quality", o.Quality, QualityDraft, QualityNormal, QualityFine),
		oneOf("method", o.Method, MethodFast, MethodPaper, MethodLPRounding),
		oneOf("energy", o.Energy, EnergyAuto, EnergyElastic),
		oneOf("scale", o.Scale, ScaleAuto, ScaleSame, ScaleArea),
		oneOf("one-to-one choice", o.OneToOne, OneToOneAuto, OneToOneOn, OneToOneOff),
		oneOf("patch price", o.Patches, PatchesUnmatched, PatchesSurface),
	)
}

func oneOf[S ~string](name string, value S, allowed ...S) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("there is no %s %q: use one of %q", name, value, allowed)
}

func (o *Options) method() Method { return cmp.Or(o.Method, MethodFast) }

// oneLevel reports whether the integer program is solved once, over the whole product space.
func (o *Options) oneLevel() bool {
	return o.Dense || o.method() != MethodFast || o.Energy == EnergyElastic && o.Faces > 0 && o.Faces <= denseFaces
}

func (o *Options) effort() shape.Effort {
	return byQuality(o.Quality, shape.Draft, shape.Normal, shape.Fine)
}

// faces returns the size of the finest integer program.
func (o *Options) faces() int {
	switch {
	case o.Faces > 0:
		return o.Faces
	case o.method() != MethodFast:
		return byQuality(o.Quality, 100, 150, 250)
	case o.Dense:
		return byQuality(o.Quality, 100, denseFaces, 500)
	}
	return byQuality(o.Quality, 400, 1000, 4000)
}

func byQuality[T any](quality Quality, draft, normal, fine T) T {
	switch quality {
	case QualityDraft:
		return draft
	case QualityFine:
		return fine
	default:
		return normal
	}
}
