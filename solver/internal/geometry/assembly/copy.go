package assembly

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// Copy takes each face of a model to its copy in another.
type Copy struct {
	from, to *Assembly
	faces    []faceCopy
}

// faceCopy is a face, or -1, and which of its corners each corner of the original is.
type faceCopy struct {
	face    int
	corners [3]uint8
}

// FindCopy returns the exact map between two models if they are one: the same triangles at another place
// or size, or a model in many pieces in another pose with its numbering kept. Otherwise it returns nil.
func FindCopy(ctx context.Context, a, b *Assembly) (*Copy, error) {
	present := func(p *Part) bool { return p.Role != LeftOut }
	facesA, facesB := a.facesOf(a.partsWhere(present)), b.facesOf(b.partsWhere(present))
	if len(facesA) != len(facesB) || !a.plain() || !b.plain() || len(a.Bodies) != len(b.Bodies) {
		return nil, nil
	}
	c := &Copy{from: a, to: b, faces: slices.Repeat([]faceCopy{{face: -1}}, len(a.Model.Faces))}
	spreadA, spreadB := rigid.SpreadOf(a.Model, facesA), rigid.SpreadOf(b.Model, facesB)
	move := rigid.Similarity{From: spreadA.Centre, To: spreadB.Centre, Rotation: rigid.Identity(), Scale: spreadB.Radius() / spreadA.Radius()}
	const precision = 1e-4 // of a file's numbers, over the radius
	tolerance := precision * spreadB.Radius()
	if slices.Equal(a.Model.Faces, b.Model.Faces) && slices.Equal(a.marks.LeftOut, b.marks.LeftOut) {
		for f := range c.faces {
			if a.BodyOf(a.PartOf(f)) != nil {
				c.faces[f] = faceCopy{f, [3]uint8{0, 1, 2}}
			}
		}
		// Two poses of one closed surface are left to the polynomial case, which weighs them against the search.
		if !slices.ContainsFunc(facesA, func(f int) bool { return !c.lay(f, f, &move, tolerance) }) || len(a.Parts) > 1 && c.Stretch() < mostPoseStretch {
			return c.ifBodiesAgree(), nil
		}
	}
	for k, width := range spreadA.Widths {
		if math.Abs(move.Scale*width-spreadB.Widths[k]) > tolerance {
			return nil, nil
		}
	}
	locator := mesh.NewLocator(b.Model)
	for _, move.Rotation = range turnsBetween(spreadA.Axes, spreadB.Axes) {
		if !slices.ContainsFunc(facesA, func(f int) bool {
			p := locator.Nearest(move.Apply(a.Model.Position(prepare.MiddleOf(f))), func(g int) bool { return b.usable(g) && c.lay(f, g, &move, tolerance) })
			return !p.Exists() || ctx.Err() != nil || !c.lay(f, p.Face, &move, tolerance)
		}) {
			return c.ifBodiesAgree(), nil
		}
	}
	return nil, ctx.Err()
}

// mostPoseStretch is the most that two poses or builds of one model differ. Equal numbering beyond it is chance.
const mostPoseStretch = 1.3

// plain reports whether no mark asks for less than the whole of the parts that take part.
func (a *Assembly) plain() bool {
	return len(a.marks.Faces) == 0 && (!a.marks.OnlyPart || len(a.Parts) == 1)
}

// turnsBetween returns no turn, and the four that lay some principal axes on others.
func turnsBetween(from, to rigid.Matrix) []rigid.Matrix {
	turns := []rigid.Matrix{rigid.Identity()}
	for _, signs := range [4][3]float64{{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}} {
		var turn rigid.Matrix
		for k, sign := range signs {
			turn.AddOuter(r3.Scale(sign, to[k]), from[k])
		}
		turns = append(turns, turn)
	}
	return turns
}

// lay makes face g the copy of face f, if a move lays f on it.
func (c *Copy) lay(f, g int, move *rigid.Similarity, tolerance float64) bool {
	best, least := faceCopy{face: -1}, tolerance
	for _, corners := range [...][3]uint8{{0, 1, 2}, {1, 2, 0}, {2, 0, 1}, {0, 2, 1}, {2, 1, 0}, {1, 0, 2}} {
		gap := 0.0
		for k, v := range c.from.Model.Faces[f] {
			gap = max(gap, vec.Distance(move.Apply(c.from.Model.Vertices[v]), c.to.Model.Vertices[c.to.Model.Faces[g][corners[k]]]))
		}
		if gap < least {
			best, least = faceCopy{g, corners}, gap
		}
	}
	if best.face >= 0 {
		c.faces[f] = best
	}
	return best.face >= 0
}

// ifBodiesAgree returns c if it takes each body to one of its own, and else nil.
func (c *Copy) ifBodiesAgree() *Copy {
	taken := map[*Body]bool{}
	for _, b := range c.from.Bodies {
		taken[c.Body(b)] = true
	}
	if len(taken) < len(c.to.Bodies) || taken[nil] {
		return nil
	}
	return c
}

// Body returns the copy of a body.
func (c *Copy) Body(b *Body) *Body {
	return c.to.BodyOf(c.to.PartOf(c.faces[b.Parts[b.parts[0]].Faces[0]].face))
}

// Reversed returns the map back.
func (c *Copy) Reversed() *Copy {
	back := &Copy{from: c.to, to: c.from, faces: slices.Repeat([]faceCopy{{face: -1}}, len(c.to.Model.Faces))}
	for f, copied := range c.faces {
		for k := 0; copied.face >= 0 && k < 3; k++ {
			back.faces[copied.face].face, back.faces[copied.face].corners[copied.corners[k]] = f, uint8(k)
		}
	}
	return back
}

// Image returns the copy of a point, if it has one.
func (c *Copy) Image(p mesh.SurfacePoint) mesh.SurfacePoint {
	if !p.Exists() || c.faces[p.Face].face < 0 {
		return mesh.Nowhere()
	}
	image := mesh.SurfacePoint{Face: c.faces[p.Face].face}
	for k, corner := range c.faces[p.Face].corners {
		image.Weights[corner] = p.Weights[k]
	}
	return image
}

// triangles returns the corners of a face and of its copy.
func (c *Copy) triangles(face int) (own, copied []r3.Vec) {
	for k, corner := range c.faces[face].corners {
		own = append(own, c.from.Model.Vertices[c.from.Model.Faces[face][k]])
		copied = append(copied, c.to.Model.Vertices[c.to.Model.Faces[c.faces[face].face][corner]])
	}
	return own, copied
}

// Stretch returns the mean factor by which edges grow or shrink, apart from a change of overall size.
func (c *Copy) Stretch() float64 {
	const greatest = 10
	scale, sum, total := math.Sqrt(c.to.Model.Area()/c.from.Model.Area()), 0.0, 0.0
	for f, copied := range c.faces {
		if area := c.from.Model.FaceArea(f); copied.face >= 0 && area > 0 {
			own, copied := c.triangles(f)
			for k := range 3 {
				ratio := vec.Distance(copied[k], copied[(k+1)%3]) / (scale * vec.Distance(own[k], own[(k+1)%3]))
				sum, total = sum+area*min(max(ratio, 1/ratio), greatest), total+area
			}
		}
	}
	return sum / total
}

// Between returns the images of the vertices of one matched surface on another. Those inside a patch have none.
func (c *Copy) Between(ctx context.Context, from, onto Side) ([]mesh.SurfacePoint, error) {
	surface := from.Matched.Mesh
	images, normals := surface.VertexPoints(), surface.VertexNormals()
	return images, each(ctx, len(images), func(v int) {
		foot := from.ToModel(images[v])
		if images[v] = mesh.Nowhere(); !c.Image(foot).Exists() {
			return
		}
		own, copied := c.triangles(foot.Face)
		move := rigid.Fit(own, copied, []float64{1, 1, 1})
		move.From, move.To = c.from.Model.Position(foot), c.to.Model.Position(c.Image(foot))
		place, normal := move.Apply(surface.Vertices[v]), move.Rotation.Apply(normals[v])
		if images[v] = onto.Matched.NearestReal(place); images[v].Exists() && from.HasShell() {
			images[v] = onto.Matched.Closest(images[v].Face, place, normal)
		}
	})
}
