//go:build !headless

package viewport

import "fyne.io/fyne/v2"

// NearSegment reports whether a place lies within reach of the segment between two others.
func NearSegment(at, from, to fyne.Position, reach float32) bool {
	along, offset := to.Subtract(from), at.Subtract(from)
	var t float32
	if squared := along.X*along.X + along.Y*along.Y; squared > 0 {
		t = min(max((offset.X*along.X+offset.Y*along.Y)/squared, 0), 1)
	}
	return Distance(at, from.AddXY(t*along.X, t*along.Y)) <= reach
}

// Encloses reports whether a place lies inside a closed outline, by the even-odd rule.
func Encloses(outline []fyne.Position, at fyne.Position) bool {
	inside := false
	for i, a := range outline {
		b := outline[(i+1)%len(outline)]
		if (a.Y > at.Y) != (b.Y > at.Y) && at.X < a.X+(at.Y-a.Y)*(b.X-a.X)/(b.Y-a.Y) {
			inside = !inside
		}
	}
	return inside
}
