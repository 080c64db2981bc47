package rig

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Match is two meshes, and for each vertex its image on the other.
type Match struct {
	Source, Target     *mesh.Mesh
	ToTarget, ToSource []mesh.SurfacePoint
}

// Options say what Carry carries.
type Options struct {
	Skin, Morphs bool
	// Progress, if set, is told the stage and the share done.
	Progress func(stage string, fraction float64)
}

// Carries reports whether anything is to be carried.
func (o Options) Carries() bool { return o.Skin || o.Morphs }

// carrier is what all steps of Carry start from.
type carrier struct {
	Match
	ctx    context.Context
	source *Rig
	target *surface
}

// Carry gives the target of a match the source's skeleton or morphs, with the clips that move them.
func (r *Rig) Carry(ctx context.Context, match Match, options Options) (*Rig, error) {
	c, carried := &carrier{Match: match, ctx: ctx, source: r}, &Rig{}
	begin := func(stage string, fraction float64) {
		if options.Progress != nil {
			options.Progress(stage, fraction)
		}
	}
	var err error
	if c.target, err = newSurface(ctx, match.Target, match.ToSource); err != nil {
		return nil, err
	}
	clips := make([]Clip, len(r.Clips))
	if options.Skin {
		begin("Carrying the skeleton", 0.1)
		weights := c.weights()
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if weights == nil {
			return nil, errors.New("no surface that follows the skeleton has a partner; place a few pins and match again")
		}
		s := c.fitSkeleton(weights)
		carried.Nodes, carried.Weights = s.nodes, s.vertexWeights(c.target, weights)
		for i, clip := range r.Clips {
			clips[i].Tracks = s.retarget(clip)
		}
	}
	if options.Morphs {
		begin("Carrying the blend shapes", 0.6)
		carried.Morphs = c.morphs()
		for i, clip := range r.Clips {
			clips[i].Tracks = append(clips[i].Tracks, r.morphTracks(clip)...)
		}
	}
	for i, clip := range clips {
		if clip.Tracks != nil {
			carried.Clips = append(carried.Clips, Clip{r.Clips[i].Name, clip.Tracks})
		}
	}
	return carried, ctx.Err()
}

// morphTracks counts weights from the source's rest pose, as that is what the target matches.
func (r *Rig) morphTracks(clip Clip) (tracks []Track) {
	for _, track := range clip.Tracks {
		if track.Property == MorphWeight {
			tracks = append(tracks, track.shifted(1, []float64{-r.Morphs[track.Target].Rest}))
		}
	}
	return tracks
}

// shifted returns the track with its values scaled, and then moved.
func (t Track) shifted(scale float64, move []float64) Track {
	t.Values = slices.Clone(t.Values)
	for i := range t.Values {
		if t.Values[i] *= scale; t.Interpolation != Cubic || i/len(move)%3 == 1 {
			t.Values[i] += move[i%len(move)]
		}
	}
	return t
}

// pair is a bit of the source's surface and its place on the target. Its weight is a share of the area.
type pair struct {
	from, to r3.Vec
	weight   float64
}

// eachPair samples both maps, so that a coarse mesh on one side does not matter. Corners are the target's welded vertices around the place.
func (c *carrier) eachPair(visit func(p pair, corners [3]int, shares [3]float64)) {
	for v, image := range c.target.images {
		if image.Exists() {
			visit(pair{c.Source.Position(image), c.target.Vertices[v], c.target.areas[v] / c.target.area}, [3]int{v, v, v}, [3]float64{1})
		}
	}
	total := c.Source.Area()
	for v, area := range c.Source.VertexAreas() {
		if image := c.ToTarget[v]; image.Exists() {
			visit(pair{c.Source.Vertices[v], c.target.Position(image), area / total}, c.target.Faces[image.Face], image.Weights)
		}
	}
}
