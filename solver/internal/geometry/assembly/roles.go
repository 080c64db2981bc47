package assembly

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/vec"
)

// Shares of the area that is seen of a body.
const (
	// fewExtras is what the parts beside the main one may show, for that to be matched as it is.
	fewExtras = 0.03
	// scanExtras is the same where the main part is an open sheet, which a shell would make solid.
	scanExtras = 0.3
	// An eye may show eyeShare, and any other detail detailShare.
	eyeShare, detailShare = 0.025, 0.003
	// allDetails is the most that details may show together. More than that are the surface, as scales or hair cards are.
	allDetails = 0.03
)

// chooseRoles marks the small and inner parts of a body as carried. It returns the part
// that stands for the whole body, or -1 if that needs a shell.
func (a *Assembly) chooseRoles(parts []int) (main int) {
	area, seen := a.areaOf(parts)
	main = parts[0]
	for _, i := range parts {
		if !a.Parts[i].loose && a.Parts[i].seen > a.Parts[main].seen {
			main = i
		}
	}
	var details, extras []int
	for _, i := range parts {
		switch part := &a.Parts[i]; {
		case i == main:
		case part.loose || part.isInner(area) || part.isEye(seen):
			part.Role = Carried
		case part.seen < detailShare*seen && a.isDetail(part):
			details = append(details, i)
		default:
			extras = append(extras, i)
		}
	}
	if _, shown := a.areaOf(details); shown > allDetails*seen {
		details, extras = nil, append(extras, details...)
	}
	const openSheet = 0.1
	if _, shown := a.areaOf(extras); shown < fewExtras*seen || shown < scanExtras*seen && a.twoSided(&a.Parts[main]) > openSheet && a.areSheets(extras) {
		details = append(details, slices.DeleteFunc(extras, func(i int) bool { return !a.Parts[i].isSmall(area) })...)
	} else {
		main = -1
	}
	for _, i := range details {
		if !a.isFlush(i) {
			a.Parts[i].Role = Carried
		}
	}
	return main
}

// isSmall reports whether a part can move as one when its body changes pose.
func (p *Part) isSmall(bodyArea float64) bool {
	const mostArea, mostRadius = 0.12, 0.12
	return p.Area < mostArea*bodyArea && p.spread.Radius() < mostRadius*math.Sqrt(bodyArea)
}

func (p *Part) isInner(bodyArea float64) bool { return p.seen <= unseen*p.Area && p.isSmall(bodyArea) }

// isSunk reports whether a part looks out of others in one direction. A ball joint shows all around.
func (p *Part) isSunk() bool {
	const mostSeen, leastFacing = 0.75, 0.5
	return p.seen < mostSeen*p.Area && r3.Norm(p.facing) > leastFacing*p.seen
}

func (p *Part) isEye(bodySeen float64) bool {
	const round = 0.85
	return p.isSunk() && p.seen < eyeShare*bodySeen && p.spread.Widths[0] > round*p.spread.Widths[2]
}

// isDetail tells a button or a lash from the joint of a finger, which is as small.
func (a *Assembly) isDetail(part *Part) bool {
	const mostRadius, sheet = 0.03, 0.3
	return part.spread.Radius() < mostRadius*a.size && (part.isSunk() || a.twoSided(part) > sheet)
}

// areSheets reports whether some parts lie in the open as the fragments of a scan do, and not in one another.
func (a *Assembly) areSheets(parts []int) bool {
	const leastSeen = 0.9
	area, seen := a.areaOf(parts)
	return seen > leastSeen*area
}

// isFlush reports whether a part is an unwelded patch of the surface: it all shows, and its rim lies on other parts.
func (a *Assembly) isFlush(i int) bool {
	const leastSeen, crack = 0.9, 0.002
	part := &a.Parts[i]
	if part.seen < leastSeen*part.Area {
		return false
	}
	rims := a.welded.Rims(part.Faces)
	other := func(f int) bool { return a.present(f) && int(a.partOfFace[f]) != i }
	return len(rims) > 0 && !slices.ContainsFunc(rims, func(rim prepare.Hole) bool {
		return slices.ContainsFunc(rim.Loop, func(v int) bool {
			p := a.locator.Nearest(a.Model.Vertices[v], other)
			return !p.Exists() || vec.Distance(a.Model.Position(p), a.Model.Vertices[v]) > crack*a.size
		})
	})
}
