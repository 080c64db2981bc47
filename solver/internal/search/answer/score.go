package answer

import (
	"cmp"
	"math"
	"slices"
)

// The marks on the scale of Misfit and Score.
const (
	// Flawless is less than an answer has with a limb twisted, or two exchanged.
	Flawless = 0.15
	// Like is the most that a true match between two like bodies has.
	Like = 0.195
	// Convincing is what no part has by chance.
	Convincing = 0.222
	// Above Doubtful, complete shapes are often matched wrongly.
	Doubtful = 0.265
	// Above Hopeless, they mostly are.
	Hopeless = 0.38
	// Chance is what a part has where it is laid on any other.
	Chance = 0.255
	// Unlike is what a true match between quite different animals has. There the evidence
	// says little and doubts count in full. Between two poses of one body they barely count.
	Unlike = 0.25
	// ClearRatio is the least ratio of two scores that is more than luck.
	ClearRatio = 1.05
	// meshingNoise is what the score of a perfect match may owe to the meshing alone.
	meshingNoise = 0.008
)

// Misfit says how ill the matched surface fits. No one measure is right for every pair, and a geometric mean needs no common unit.
func (a *Answer) Misfit() float64 {
	const reliefPower, normalsPower, gapPower, unit = 0.6, 0.25, 0.15, 0.9
	// Smooth shapes have no relief to agree on, and what little is measured must not decide.
	const least, reliefNoise = 1e-4, 0.05
	e := &a.Evidence
	relief := math.Hypot(e.Relief, reliefNoise)
	misfit := unit * math.Pow(relief, reliefPower) * math.Pow(max(e.Normals, least), normalsPower) * math.Pow(max(e.Gap, least), gapPower)
	if a.rough > 0 {
		// At a closer look every answer fits better, and its relief says more.
		const closerUnit, closerPower = 1.85, 0.25
		misfit *= closerUnit * math.Pow(relief, closerPower)
	}
	return misfit
}

// score is the misfit, but one below Chance counts the more, the more surface it holds for: as a sample does, by the root
// of its size. Surface beyond a cut costs nothing. The powers and prices were fitted to rank the truth first in 150 pairs.
func (a *Answer) score() float64 {
	const strayPower, usualStray, lostPrice = 0.06, 0.01, 0.25
	e, misfit := &a.Evidence, a.Misfit()
	gain := math.Log(misfit / Chance)
	if gain < 0 {
		gain *= a.weight()
	}
	unexplained := strayPower*math.Log1p(e.Stray/usualStray) + e.Lost*(lostPrice+max(0, gain))
	score := Chance * math.Exp(gain+unexplained+a.disobedience())
	return score * (1 + (a.Doubt-a.credit())*math.Pow(min(1, misfit/Unlike), 2))
}

// credit is for covering both of two open shapes. Its rivals win among hundreds that were free to leave out what does not fit.
func (a *Answer) credit() float64 {
	const most, from, full = 0.12, 0.82, 0.92
	if !a.Scans.Open {
		return 0
	}
	return most * min(1, max(0, (a.Evidence.Overlap-from)/(full-from)))
}

func (a *Answer) weight() float64 { return math.Sqrt(min(1, a.Evidence.Overlap)) }

// disobedience is how far an answer departs from what the user has said.
func (a *Answer) disobedience() float64 {
	const guidePrice, pinPrice, featurePrice, unrelated, exact = 3, 0.5, 0.5, 1.3, 0.01
	e := &a.Evidence
	perArea := guidePrice * e.Guides
	if a.Scans.Features.Given() {
		perArea += featurePrice * math.Log((exact+e.Features)/unrelated)
	}
	return e.Overlap*perArea + pinPrice*e.Pins
}

// Rank sorts answers. Where the shapes may stand alike, one that turns a shape must be clearly better.
func Rank(found []Answer, upright bool) {
	// Shapes that lie anyhow agree to within byChance less than once in a hundred times.
	const mostPrice, byChance = 1.15, 0.14
	least := math.Inf(1)
	for i := range found {
		least = min(least, found[i].Evidence.Tilt)
	}
	for i := 0; i < len(found) && (upright || least < byChance); i++ {
		a := &found[i]
		price := math.Pow(min(mostPrice, turnPrice(a.Evidence.Tilt, least)), a.weight())
		// Between perfect fits the price must still outweigh the noise.
		a.Score = a.level + (price-1)*max(a.level, 12*meshingNoise)
	}
	slices.SortStableFunc(found, func(a, b Answer) int { return cmp.Compare(a.Score, b.Score) })
}

// turnPrice is the factor by which an answer with one tilt is less likely than one with another, if the shapes stand alike.
func turnPrice(tilt, other float64) float64 {
	const power, meshing = 0.4, 0.01
	return math.Pow((meshing+tilt)/(meshing+other), power)
}

// Leaders returns at most count answers that lie a distance apart and score within a factor of the best, which comes first.
func Leaders(found []Answer, apart, within float64, count int) []Answer {
	leaders := Distinct(found, func(a *Answer) *Answer { return a }, apart, count)
	for len(leaders) > 1 && leaders[len(leaders)-1].Score > within*leaders[0].Score {
		leaders = leaders[:len(leaders)-1]
	}
	return leaders
}

// Rival returns the best of some ranked answers that is more than a variant of the first, or nil.
func Rival(ranked []Answer) *Answer {
	const variant = 0.1
	if i := slices.IndexFunc(ranked, func(a Answer) bool { return a.Distance > variant }); i >= 0 {
		return &ranked[i]
	}
	return nil
}

// Close reports whether the evidence barely tells the best of some ranked answers from its rival.
func Close(ranked []Answer) bool {
	best, rival := &ranked[0], Rival(ranked)
	return rival != nil && rival.Score <= math.Pow(ClearRatio, best.weight())*best.Score+meshingNoise*best.weight()
}
