package project

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"meshmatch/solver"
)

// Settings are the choices that steer a match. Each means what it does in solver.Options,
// and the zero value is the default.
type Settings struct {
	Quality    solver.Quality  `json:"quality"`
	Faces      int             `json:"faces"`
	Method     solver.Method   `json:"method"`
	Dense      bool            `json:"dense"`
	Energy     solver.Energy   `json:"energy"`
	Scale      solver.Scale    `json:"scale"`
	Patches    solver.Patches  `json:"patches"`
	Aligned    bool            `json:"aligned"`
	Hypothesis int             `json:"hypothesis"`
	NoRefine   bool            `json:"no_refine"`
	OneToOne   solver.OneToOne `json:"one_to_one"`
	TimeLimit  time.Duration   `json:"time_limit_ns"`
}

// Validate reports the first setting that has no meaning.
func (s Settings) Validate() error {
	const tetrahedron = 4
	switch {
	case s.Faces != 0 && s.Faces < tetrahedron:
		return fmt.Errorf("a closed mesh has at least %d faces, not %d", tetrahedron, s.Faces)
	case s.Hypothesis < 0:
		return errors.New("the hypothesis cannot be negative")
	case s.TimeLimit < 0:
		return errors.New("the time limit cannot be negative")
	}
	return firstError(
		checkChoice("quality", s.Quality, solver.QualityDraft, solver.QualityNormal, solver.QualityFine),
		checkChoice("method", s.Method, solver.MethodFast, solver.MethodPaper, solver.MethodLPRounding),
		checkChoice("energy", s.Energy, solver.EnergyAuto, solver.EnergyElastic),
		checkChoice("scale", s.Scale, solver.ScaleAuto, solver.ScaleSame, solver.ScaleArea),
		checkChoice("one-to-one choice", s.OneToOne, solver.OneToOneAuto, solver.OneToOneOn, solver.OneToOneOff),
		checkChoice("price of patches", s.Patches, solver.PatchesUnmatched, solver.PatchesSurface),
	)
}

func checkChoice[T ~string](what string, value T, choices ...T) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("the %s %q is not one of %q", what, value, choices)
}

// WithDefaults returns the settings with each empty choice spelt out.
func (s Settings) WithDefaults() Settings {
	s.Quality = cmp.Or(s.Quality, solver.QualityNormal)
	s.Method = cmp.Or(s.Method, solver.MethodFast)
	s.Energy = cmp.Or(s.Energy, solver.EnergyAuto)
	s.Scale = cmp.Or(s.Scale, solver.ScaleAuto)
	s.Patches = cmp.Or(s.Patches, solver.PatchesUnmatched)
	s.OneToOne = cmp.Or(s.OneToOne, solver.OneToOneAuto)
	return s
}
