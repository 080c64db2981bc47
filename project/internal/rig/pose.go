package rig

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
)

// Seconds returns the length of a clip.
func (c *Clip) Seconds() (seconds float64) {
	for _, track := range c.Tracks {
		seconds = max(seconds, track.Times[len(track.Times)-1])
	}
	return seconds
}

// Pose returns the vertices at a time in a clip. Morphs that are named in weights take that weight instead of the clip's.
func (r *Rig) Pose(rest []r3.Vec, clip Clip, time float64, weights map[string]float64) []r3.Vec {
	nodes, animated := slices.Clone(r.Nodes), map[int]float64{}
	for _, track := range clip.Tracks {
		switch value := track.At(time); track.Property {
		case Translation:
			nodes[track.Target].Move = vec(value[:])
		case Rotation:
			nodes[track.Target].Turn = affine.Quaternion(value[:])
		case Scale:
			nodes[track.Target].Scale = vec(value[:])
		case MorphWeight:
			animated[track.Target] = value[0]
		}
	}
	posed := slices.Clone(rest)
	for m, morph := range r.Morphs {
		weight, given := weights[morph.Name]
		if !given {
			weight, given = animated[m]
		}
		for i := 0; given && i < len(morph.Vertices); i++ {
			posed[morph.Vertices[i]] = r3.Add(posed[morph.Vertices[i]], r3.Scale(weight-morph.Rest, morph.Moves[i]))
		}
	}
	changes := World(nodes)
	for n, before := range World(r.Nodes) {
		changes[n] = changes[n].After(before.Inverse())
	}
	for v, blend := range r.Weights {
		from := posed[v]
		for _, influence := range blend {
			posed[v] = r3.Add(posed[v], r3.Scale(influence.Weight, r3.Sub(changes[influence.Node].Point(from), from)))
		}
	}
	return posed
}

// At returns the value at a time, in its first numbers.
func (t *Track) At(time float64) (value [4]float64) {
	width := t.Property.Width()
	sum := value[:width]
	row := func(key, offset int) []float64 {
		if t.Interpolation == Cubic {
			key = 3*key + 1 + offset
		}
		return t.Values[key*width:][:width]
	}
	next, exact := slices.BinarySearch(t.Times, time)
	if exact {
		next++
	}
	if next == 0 || next == len(t.Times) || exact || t.Interpolation == Step {
		copy(sum, row(max(next-1, 0), 0))
		return value
	}
	span := t.Times[next] - t.Times[next-1]
	s, from, to := (time-t.Times[next-1])/span, row(next-1, 0), row(next, 0)
	before, after := 1-s, s
	switch {
	case t.Interpolation == Cubic:
		after = s * s * (3 - 2*s)
		before = 1 - after
		floats.AddScaled(sum, span*s*(1-s)*(1-s), row(next-1, 1))
		floats.AddScaled(sum, span*s*s*(s-1), row(next, -1))
	case t.Property == Rotation:
		cosine := floats.Dot(from, to)
		if angle := math.Acos(math.Abs(cosine)); angle > 1e-3 {
			before, after = math.Sin(before*angle)/math.Sin(angle), math.Sin(after*angle)/math.Sin(angle)
		}
		after = math.Copysign(after, cosine)
	}
	floats.AddScaled(sum, before, from)
	floats.AddScaled(sum, after, to)
	return value
}
