package bake

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/texel"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

// CopyUVs gives the target the source's UVs and materials, with the images as they are. Polygons that
// a seam of the source crosses are cut along it into triangles, whose new vertices follow the target's own.
func CopyUVs(ctx context.Context, pair Pair, options Options) (*Result, error) {
	if pair.Source.FaceUVs == nil {
		return nil, errors.New("the source has no UVs to copy; bake its colours, or transfer them as vertex colours")
	}
	t, err := newTransfer(ctx, pair, options)
	if err != nil {
		return nil, err
	}
	c, err := newCopier(t)
	if err != nil {
		return nil, err
	}
	const facesPerStep, mostGrowth = 256, 64
	t.begin("Cutting along the seams", 1, len(pair.Target.Faces)/facesPerStep+1)
	for f := range pair.Target.Faces {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if c.addFace(f); f%facesPerStep == 0 {
			t.advance()
		}
		if len(c.out.Faces) > mostGrowth*len(pair.Target.Faces)+len(pair.Source.Faces) {
			return nil, errors.New("the source's UV islands are too small for the target's faces; bake the texture instead")
		}
	}
	c.addVertices()
	c.keepPolygons()
	return t.finish(c.out)
}

type copier struct {
	*transfer
	cutter cutter
	facets *facetCutter
	out    *model.Model
	// firstShards holds the first face of out for each face of the target.
	firstShards []int
	// uvsAt lists the UVs that each knot has so far.
	uvsAt map[int][]int
}

func newCopier(t *transfer) (*copier, error) {
	const toleranceShare = 3e-4 // of the source's size: under a texel of most textures
	c := &copier{transfer: t, uvsAt: map[int][]int{}}
	c.cutter = cutter{
		seams: findSeams(t.Source, t.mapping.Source), cuts: map[[2]int]cut{},
		tolerance: toleranceShare * math.Sqrt(t.Source.Area()),
	}
	for v, position := range t.Target.Vertices {
		c.cutter.knots = append(c.cutter.knots, knot{position: position, image: t.mapping.Images[t.mapping.Target.Welded[v]]})
	}
	c.facets = newFacetCutter(&c.cutter, t.mapping.Common)
	c.out = &model.Model{
		Mesh: &mesh.Mesh{}, Normals: slices.Clone(t.Target.Normals), Groups: t.Target.Groups, Sections: t.Target.Sections,
		Materials: slices.Clone(t.Source.Materials),
	}
	if !t.isPartial() {
		return c, nil
	}
	plain, err := t.plainMaterial()
	if c.out.Materials = append(c.out.Materials, plain); t.keepsAny() {
		c.out.Materials = append(c.out.Materials, t.Target.Materials...)
	}
	return c, err
}

// plainMaterial has the mean colour of what was matched. Without images of its own, that is all a fill can be.
func (t *transfer) plainMaterial() (model.Material, error) {
	plain := model.NewMaterial("unmatched")
	source, err := t.sourceLook(false)
	if err != nil {
		return plain, err
	}
	var sum texel.Sum
	for _, image := range t.mapping.Images {
		if image.Exists() {
			sum.Add(source.value(baseColor, source.spot(image)), 1, false)
		}
	}
	mean := sum.Mean()
	plain.Color = [4]float64{float64(mean.R), float64(mean.G), float64(mean.B), 1}
	return plain, nil
}

func (c *copier) addFace(face int) {
	c.firstShards = append(c.firstShards, len(c.out.Faces))
	emit := func(s shard) {
		c.out.Faces = append(c.out.Faces, s.knots)
		c.addLook(face, s)
		c.result.Origins = append(c.result.Origins, face)
		if c.Target.FaceSections != nil {
			c.out.FaceSections = append(c.out.FaceSections, c.Target.FaceSections[face])
		}
		if c.Target.FaceNormals != nil {
			c.out.FaceNormals = append(c.out.FaceNormals, c.normals(face, s))
		}
		if c.Target.FaceGroups != nil {
			c.out.FaceGroups = append(c.out.FaceGroups, c.Target.FaceGroups[face])
		}
	}
	if !c.mapping.IsMatched(face) || !c.facets.divide(c.Target.Mesh, face, emit) {
		c.cutter.divide(shard{knots: c.Target.Faces[face], weights: [3][3]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}, emit)
	}
}

// addLook gives a shard its UVs and its material.
func (c *copier) addLook(face int, s shard) {
	var from *model.Model
	var corners [3]mesh.SurfacePoint
	material := len(c.Source.Materials) // the plain one
	switch {
	case c.mapping.IsMatched(face):
		var centre mesh.SurfacePoint
		corners, centre = c.cutter.images(s)
		if from, material = c.Source, -1; c.Source.FaceMaterials != nil {
			material = c.Source.FaceMaterials[centre.Face]
		}
	case c.apart[face] && c.Target.Material(face) == nil:
		material = -1
	case c.keeps(face) && c.Target.Material(face) != nil:
		from, material = c.Target, material+1+c.Target.FaceMaterials[face]
		for k := range corners {
			corners[k] = mesh.SurfacePoint{Face: face, Weights: s.weights[k]}
		}
	}
	indices := [3]int{-1, -1, -1}
	for k := 0; k < 3 && from != nil; k++ {
		if uvs, ok := from.CornerUVs(corners[k].Face); ok {
			indices[k] = c.uvIndex(s.knots[k], blendUVs(uvs[0], uvs[1], uvs[2], &corners[k].Weights))
		}
	}
	c.out.FaceUVs, c.out.FaceMaterials = append(c.out.FaceUVs, indices), append(c.out.FaceMaterials, material)
}

func (c *copier) uvIndex(knot int, uv r2.Vec) int {
	for _, index := range c.uvsAt[knot] {
		if r2.Norm(r2.Sub(c.out.UVs[index], uv)) <= sameUV {
			return index
		}
	}
	c.uvsAt[knot], c.out.UVs = append(c.uvsAt[knot], len(c.out.UVs)), append(c.out.UVs, uv)
	return len(c.out.UVs) - 1
}

// normals keeps the target's normals at its own vertices, and blends them for new ones.
func (c *copier) normals(face int, s shard) (indices [3]int) {
	own := c.Target.FaceNormals[face]
	if slices.Contains(own[:], -1) {
		return [3]int{-1, -1, -1}
	}
	for k, weights := range s.weights {
		if corner := slices.Index(weights[:], 1); corner >= 0 {
			indices[k] = own[corner]
			continue
		}
		var normal r3.Vec
		for corner, weight := range weights {
			normal = r3.Add(normal, r3.Scale(weight, c.Target.Normals[own[corner]]))
		}
		if r3.Norm2(normal) > 0 {
			normal = r3.Unit(normal)
		}
		indices[k], c.out.Normals = len(c.out.Normals), append(c.out.Normals, normal)
	}
	return indices
}

func (c *copier) addVertices() {
	for _, knot := range c.cutter.knots {
		c.out.Vertices, c.result.Images = append(c.out.Vertices, knot.position), append(c.result.Images, knot.image)
		if c.isPartial() && len(c.out.Vertices) > len(c.result.Matched) {
			c.result.Matched = append(c.result.Matched, true)
		}
	}
	c.firstShards = append(c.firstShards, len(c.out.Faces))
}

// keepPolygons keeps each polygon that is uncut and has one material and one UV at each vertex. The others become triangles.
func (c *copier) keepPolygons() {
	polygons := c.Target.FacePolygons
	for first, end := 0, 0; first < len(polygons); first = end {
		for end < len(polygons) && polygons[end] == polygons[first] {
			end++
		}
		from, to := c.firstShards[first], c.firstShards[end]
		corners := slices.Clone(c.Target.Polygons[polygons[first]])
		whole := to-from == end-first && c.isSeamless(from, to)
		for i := range corners {
			whole = whole && corners[i] >= 3*first && corners[i] < 3*end
			corners[i] += 3 * (from - first)
		}
		if whole {
			c.out.Polygons = append(c.out.Polygons, corners)
		}
		for f := from; f < to; f++ {
			if !whole {
				c.out.Polygons = append(c.out.Polygons, []int{3 * f, 3*f + 1, 3*f + 2})
			}
			c.out.FacePolygons = append(c.out.FacePolygons, len(c.out.Polygons)-1)
		}
	}
}

func (c *copier) isSeamless(first, end int) bool {
	uvs := map[int]int{}
	for f := first; f < end; f++ {
		for k, vertex := range c.out.Faces[f] {
			if uv, seen := uvs[vertex]; seen && uv != c.out.FaceUVs[f][k] || c.out.FaceMaterials[f] != c.out.FaceMaterials[first] {
				return false
			}
			uvs[vertex] = c.out.FaceUVs[f][k]
		}
	}
	return true
}
