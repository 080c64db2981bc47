package fit

import (
	"slices"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// FromMap starts a fit from a map between the levels of two pieces. What has no image is beyond the overlap.
// Besides the user's pins it keeps those that are held, which lie on the surfaces.
func FromMap(both Pieces, m shape.Map, held ...shape.Pin) *Fit {
	f := newFit(both)
	f.pinned, f.full = true, !both[0].cut && !both[1].cut
	for i, s := range f.sides {
		s.pins = slices.Concat(s.pins, shape.Ends(both.Levels().Pins(held), i))
	}
	for i, images := range [2][]mesh.SurfacePoint{m.AToB, m.BToA} {
		f.sides[i].adopt(images)
		f.full = f.full && !slices.Contains(f.sides[i].excluded, true)
	}
	for _, s := range f.sides {
		s.spread()
		if f.full {
			s.trust = slices.Repeat([]float64{1}, len(s.trust))
		}
	}
	return f
}

// adopt makes the vertices with an image on real surface the overlap, and lays them on their images.
func (s *side) adopt(images []mesh.SurfacePoint) {
	for v, image := range images {
		if s.excluded[v] = !image.Exists() || s.Inland[v] < 0 || s.other.Level.Value(s.other.Inland, image) < 0; !s.excluded[v] {
			s.enter(v, image)
		}
	}
	s.holdPins()
	clear(s.free)
	for _, v := range s.queue {
		s.bent[v], s.free[v] = s.other.Position(s.images[v]), true
	}
	copy(s.ahead, s.bent)
}

// FromPose starts a fit with the piece on one side laid rigidly on the other. The overlap is the contacts,
// each a vertex of that piece and one of the other. Without any it is the pins.
func FromPose(both Pieces, side int, pose rigid.Similarity, contacts [][2]int) *Fit {
	f := newFit(both)
	from, onto := f.sides[side], f.sides[1-side]
	from.place(pose)
	onto.place(pose.Inverse())
	for _, c := range contacts {
		from.enter(c[0], onto.closest(c[1], from.bent[c[0]]))
		onto.enter(c[1], from.closest(c[0], onto.bent[c[1]]))
	}
	f.pinned = contacts == nil
	for _, s := range f.sides {
		if f.pinned {
			s.holdPins()
		}
		s.spread()
	}
	return f
}

func (s *side) place(pose rigid.Similarity) {
	for v, p := range s.Vertices {
		s.bent[v] = pose.Apply(p)
	}
	copy(s.ahead, s.bent)
}

// Map returns a copy of the current map between the levels. Beyond the overlap a vertex has no image.
func (f *Fit) Map() shape.Map {
	var images [2][]mesh.SurfacePoint
	for i, s := range f.sides {
		images[i] = make([]mesh.SurfacePoint, len(s.images))
		for v := range s.images {
			images[i][v] = s.image(v)
		}
	}
	return shape.Map{AToB: images[0], BToA: images[1]}
}
