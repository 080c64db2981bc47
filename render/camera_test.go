package render

import (
	"image"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

func anyCamera(t *rapid.T) Camera {
	camera := NewCamera(copyMatch(lumpyBall(6), elsewhere).B)
	camera.Orbit(rapid.Float64Range(-9, 9).Draw(t, "yaw"), rapid.Float64Range(-2, 2).Draw(t, "pitch"))
	return camera
}

func TestMagnifyKeepsThePointUnderThePointer(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		camera := anyCamera(t)
		right, up := rapid.Float64Range(-0.7, 0.7).Draw(t, "right"), rapid.Float64Range(-0.7, 0.7).Draw(t, "up")
		before := camera.lens(200, 200)
		point := r3.Add(camera.Centre, r3.Scale(camera.Radius, r3.Add(r3.Scale(right, before.right), r3.Scale(up, before.up))))
		camera.Magnify(rapid.Float64Range(0.5, 50).Draw(t, "factor"), right, up)
		after := camera.lens(200, 200)
		if x, y, _ := after.project(point); math.Hypot(x-100*(1+right), y-100*(1-up)) > 0.01 || !camera.Valid() {
			t.Fatalf("the point moved to %v, %v under %+v", x, y, camera)
		}
	})
}

func TestLookAtFacesAPoint(t *testing.T) {
	m := copyMatch(lumpyBall(6), elsewhere).B
	rapid.Check(t, func(t *rapid.T) {
		camera, point := anyCamera(t), rapid.SampledFrom(m.Vertices).Draw(t, "point")
		outward := r3.Unit(r3.Sub(point, camera.Centre))
		camera.LookAt(point, outward)
		l := camera.lens(200, 100)
		if x, y, _ := l.project(point); math.Hypot(x-100, y-50) > 0.01 || r3.Dot(l.back, outward) < 0.9999 {
			t.Fatalf("the point lies at %v, %v and is seen from %v, not %v", x, y, l.back, outward)
		}
	})
}

func TestFitFillsThePictureWithoutCropping(t *testing.T) {
	m := copyMatch(lumpyBall(6), elsewhere).B
	rapid.Check(t, func(t *rapid.T) {
		camera, width := anyCamera(t), rapid.IntRange(100, 900).Draw(t, "width")
		camera.Fit(m, float64(width)/300)
		l, covered := camera.lens(width, 300), image.Rectangle{}
		for _, p := range m.Vertices {
			x, y, _ := l.project(p)
			covered = covered.Union(image.Rect(int(x), int(y), int(x)+1, int(y)+1))
		}
		if !covered.In(image.Rect(0, 0, width, 300)) || covered.Dx() < width*8/10 && covered.Dy() < 240 {
			t.Fatalf("the shape covers %v", covered)
		}
	})
}

func TestSideBySideShowsAMovedCopyAsItsOriginal(t *testing.T) {
	m := copyMatch(lumpyBall(16), elsewhere)
	picture := SideBySide(m.A, m.B, m.AToB, m.BToA, 200, 100)
	different, coloured := 0, 0
	for at := range pixelsOf(picture) {
		if c := picture.RGBAAt(at.X, at.Y); at.X < 100 {
			if channelGap(c, picture.RGBAAt(at.X+100, at.Y)) > 25 {
				different++
			}
			if c.R != c.G {
				coloured++
			}
		}
	}
	if coloured < 3000 || different > coloured/8 {
		t.Errorf("%d of %d coloured pixels differ between the halves", different, coloured)
	}
}

func TestDamagedCamerasAreNotValid(t *testing.T) {
	for name, damage := range map[string]func(*Camera){
		"zero":      func(c *Camera) { *c = Camera{} },
		"no zoom":   func(c *Camera) { c.Zoom = 0 },
		"no stance": func(c *Camera) { c.Stance = r3.Rotation{} },
		"lost":      func(c *Camera) { c.Pan.X = 1e9 },
	} {
		camera := NewCamera(unitSquare())
		if damage(&camera); camera.Valid() {
			t.Errorf("%s passes for valid", name)
		}
	}
}
