//go:build !amd64 || purego

package kernel

var useAVX2 = false

// Without AVX2 nothing is vectorised, so these are never called.

func addAVX2(_, _ *float32, _ int)                        {}
func multiplyAVX2(_, _ *float32, _ int)                   {}
func scaleAVX2(_ *float32, _ float32, _ int)              {}
func addGatheredAVX2(_, _ *float32, _ *int32, _ int)      {}
func multiplyGatheredAVX2(_, _ *float32, _ *int32, _ int) {}
func sumAVX2(_, _ *float32, _ int)                        {}
func balanceAVX2(_, _ *float32, _, _ float32, _ int)      {}
func raiseAVX2(_ *float32, _ float32, _ int)              {}
func exp2AVX2(_, _ *float32, _, _ float32, _ int)         {}

func squaredDistancesAVX2(_, _, _ *float32, _ *int32, _, _ int) {}
func combineAVX2(_, _, _ *float32, _, _, _ int)                 {}

func solve4AVX2(_ *float64, _, _, _ *int32, _, _ *float64, _ int)      {}
func solveQuadsAVX2(_ *float32, _, _, _ *int32, _, _ *float32, _ int)  {}
func solveFramesAVX2(_ *float32, _, _, _ *int32, _, _ *float32, _ int) {}

func collectAVX2(_ *[]float32, _ *float32, _ int)                    {}
func balanceOppositesAVX2(_ *float32, _ *int32, _, _ float32, _ int) {}
func multiplyRunsAVX2(_ *[]float32, _, _ *float32, _ int)            {}

func balanceGroupsAVX2(_, _ *float32, _ *int32, _, _ float32, _ int) {}
func meetGroupsAVX2(_, _ *float32, _ *int32, _ *float32, _ int)      {}

func measureFansAVX2(_ *int32, _ *float32, _, _ int)          {}
func surveyAVX2(_, _ *int32, _, _ *float32, _ float32, _ int) {}

func covariancesAVX2(_, _ *float32, _, _ *int32, _, _ *float32, _ *int32, _ int)  {}
func addForcesAVX2(_, _, _ *float32, _, _ *int32, _, _ *float32, _ *int32, _ int) {}
func rotationsAVX2(_, _ *float32, _ *int32, _, _ float32, _ int)                  {}

func nearestAVX2(_ *float32, _ *int32, _, _, _ *float32, _ int) {}
func shortenAVX2(_, _ *float32, _ float32, _ int) bool          { return false }
