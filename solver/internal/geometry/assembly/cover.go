package assembly

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/shell"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// cover is a shell that has been drawn tight over what is seen of a body.
type cover struct {
	*mesh.Mesh
	locator *mesh.Locator
	// cell is the size of the finest detail that it has.
	cell float64
	// normals are those of the shell before it was drawn tight, which do not follow every strap.
	normals []r3.Vec
	// feet holds the point of the model under each vertex, and spans says that the vertex is far above it.
	feet  []mesh.SurfacePoint
	spans []bool
	// open marks the faces that lie over nothing: across the cut of a partial model, or behind it.
	open []bool
}

// In cells: how far above the model the cover rests, and from how far it is drawn down.
const restingHeight, drawingHeight = 0.2, 2.2

// shelled returns the parts that the shell is made around.
func (b *Body) shelled() []int {
	return slices.DeleteFunc(slices.Clone(b.parts), func(i int) bool { return b.Parts[i].loose })
}

func (b *Body) takeShell(ctx context.Context) error {
	faces := b.facesOf(b.shelled())
	hull, cell, err := shell.Around(ctx, b.Model, faces)
	if err != nil {
		return err
	}
	c := &cover{Mesh: hull, cell: cell, normals: hull.VertexNormals()}
	b.cover = c
	if err := b.tighten(ctx); err != nil {
		return err
	}
	rims := b.welded.Rims(faces)
	b.findOpenings(rims)
	var missing []int
	for f, face := range c.Faces {
		if c.open[f] || b.welded.Painted[c.feet[face[0]].Face] && b.welded.Painted[c.feet[face[1]].Face] && b.welded.Painted[c.feet[face[2]].Face] {
			missing = append(missing, f)
		}
	}
	if len(missing) == len(c.Faces) {
		return errAllPainted
	}
	if b.Surface, err = prepare.Repair(ctx, c.Mesh, prepare.Marks{Faces: missing}); err != nil {
		return err
	}
	c.locator = mesh.NewLocator(c.Mesh)
	for _, rim := range rims {
		b.Holes = append(b.Holes, Hole{rim, b.patchAt(rim)})
	}
	return b.placeVertices(ctx)
}

// showing reports whether a face is of the body's shell, and seen.
func (b *Body) showing(face int) bool {
	return b.exposure[face] != 0 && b.BodyOf(b.PartOf(face)) == b && !b.PartOf(face).loose
}

// tighten draws the cover down onto the model. Smoothing between the pulls spreads its vertices into creases.
func (b *Body) tighten(ctx context.Context) error {
	c := b.cover
	c.feet, c.spans = make([]mesh.SurfacePoint, len(c.Vertices)), make([]bool, len(c.Vertices))
	for pass := range 2 {
		err := each(ctx, len(c.Vertices), func(v int) {
			if c.spans[v] {
				return
			}
			if c.feet[v] = b.locator.Nearest(c.Vertices[v], b.showing); !c.feet[v].Exists() {
				c.feet[v] = b.locator.Nearest(c.Vertices[v], b.present)
			}
			foot := b.Model.Position(c.feet[v])
			if c.spans[v] = vec.Distance(foot, c.Vertices[v]) > drawingHeight*c.cell; !c.spans[v] {
				c.Vertices[v] = vec.AddScaled(foot, c.cell*restingHeight*float64(3-2*pass), c.normals[v])
			}
		})
		if err != nil {
			return err
		}
		shell.Smooth(c.Mesh, 1-0.5*float64(pass))
	}
	return nil
}

// onShell returns the point of the Surface above a place on the model. The normal tells the two sides of a sheet apart.
func (b *Body) onShell(place, outward r3.Vec) mesh.SurfacePoint {
	c := b.cover
	p := c.locator.Nearest(vec.AddScaled(place, 2*restingHeight*c.cell, outward), func(f int) bool { return !c.open[f] })
	return b.Surface.PointFromInput(p)
}

func (b *Body) placeVertices(ctx context.Context) error {
	b.Places = make([]mesh.SurfacePoint, len(b.Model.Vertices))
	return each(ctx, len(b.Places), func(v int) {
		if b.Places[v] = mesh.Nowhere(); b.Holds(v) && !b.barred[v] {
			welded := b.welded.Vertex[v]
			b.Places[v] = b.onShell(b.Model.Vertices[welded], b.outward[welded])
		}
	})
}

// patchAt returns the hole of the Surface that is nearest to a loop around missing surface, or -1.
func (b *Body) patchAt(rim prepare.Hole) int {
	patch, least := -1, 0.0
	for i := 0; rim.Missing && i < len(b.Surface.Holes); i++ {
		for _, v := range b.Surface.Holes[i].Loop {
			if gap := vec.Distance(b.cover.Vertices[v], b.Model.Vertices[rim.Vertex]); patch < 0 || gap < least {
				patch, least = i, gap
			}
		}
	}
	return patch
}
