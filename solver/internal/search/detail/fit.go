package detail

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Lengths are in units of √area.
const (
	// largestScale is the radius of curvature above which the fit of the body has seen all that there is.
	largestScale = 0.02
	// finestEdge is the length of edge below which a mesh has more to show than the levels of that fit.
	finestEdge = 0.009
	// margin is how far around a feature the map may give way.
	margin = 0.03
	// What lies within pinCore of a pin keeps its shape, and the map gives way within pinMargin.
	pinCore, pinMargin = 0.07, 0.15
)

// pass is a number of rounds in which a pull spreads over a number of the features' own scales, or at least over a length.
type pass struct {
	rounds         int
	scales, length float64
}

// fit bends the side with more detail onto the other.
type fit struct {
	own, other *side
	*sheet
	// bent is own's skin where the sheet now has it.
	bent *decimate.Walker
	// relief is the curvature of each side, and slopes the gradients of the other's normal and relief on each of its faces.
	relief [2][]float64
	slopes [][4]r3.Vec
	// scales and growths give, at each of own's vertices, the size of the features on the other side, and the factor from own lengths to those.
	scales, growths []float64
	// others lists the other's active vertices.
	others []int
}

func fitDetail(ctx context.Context, sides [2]*side, progress func(float64)) (changed bool, err error) {
	if err := parallel.For(ctx, 2, func(i int) { sides[i].measure() }); err != nil {
		return false, err
	}
	passes := []pass{{rounds: 5, scales: 2}, {rounds: 7, scales: 1}, {rounds: 7, scales: 0.5}}
	whole := sides[0].whole && sides[1].whole
	if whole {
		sides[0].complete(sides[1])
		sides[1].complete(sides[0])
		passes = slices.Insert(passes, 0, pass{rounds: 6, length: 0.04})
	}
	var counts [2]int
	for i, s := range sides {
		counts[i] = s.activate(sides[1-i], whole)
	}
	f := &fit{own: sides[0], other: sides[1]}
	if counts[1] > counts[0] {
		f.own, f.other = f.other, f.own
	}
	if counts == [2]int{} {
		return false, nil
	}
	return true, f.run(ctx, passes, progress)
}

// activate marks and counts the vertices around pins, curves, paired rims, and features that both meshes are fine enough to show.
func (s *side) activate(other *side, all bool) (count int) {
	matched := func(v int) bool { return s.onSkin(v) && s.images[v].Exists() && !other.open[s.images[v].Face] }
	var seeds []int
	for v, image := range s.images {
		if matched(v) && (all || s.scales[v] < largestScale && max(s.edges[v], other.Value(other.edges, image)) < finestEdge) {
			seeds = append(seeds, v)
		}
	}
	for _, point := range s.held {
		seeds = append(seeds, s.Heaviest(point))
	}
	for _, r := range s.rims {
		for i := range r.halfedges {
			seeds = append(seeds, r.vertex(i))
		}
	}
	nearSeeds, nearPins := s.within(seeds, margin), s.nearPins(pinMargin)
	s.active = make([]bool, len(s.images))
	for v := range s.active {
		if s.active[v] = nearSeeds[v]+nearPins[v] > 0 && matched(v) && s.amidImages(v); s.active[v] {
			count++
		}
	}
	return count
}

func (f *fit) run(ctx context.Context, passes []pass, progress func(float64)) (err error) {
	if f.sheet, err = newSheet(ctx, f.own, f.other); err != nil {
		return err
	}
	f.survey()
	for i, p := range passes {
		if err := f.runPass(ctx, p, i == len(passes)-1); err != nil {
			return err
		}
		if progress != nil {
			progress(float64(i+1) / float64(len(passes)))
		}
	}
	return parallel.For(ctx, 2, func(i int) { [2]*side{f.own, f.other}[i].unfold([2]*side{f.other, f.own}[i]) })
}

// survey finds what does not change while the sheet bends.
func (f *fit) survey() {
	own, other := f.own, f.other
	f.bent = &decimate.Walker{Mesh: &mesh.Mesh{Vertices: f.positions, Faces: own.skin.Mesh.Faces}, Topology: own.skin.Topology, Normals: make([]r3.Vec, len(own.faces))}
	f.relief = [2][]float64{own.relief(), other.relief()}
	f.scales, f.growths = make([]float64, len(own.images)), slices.Repeat([]float64{1}, len(own.images))
	f.fitForms()
	for i, v := range f.moving {
		f.growths[v] = f.sizes[i]
		f.scales[v] = max(math.Sqrt(f.sizes[i]*own.scales[v]*other.Value(other.scales, own.images[v])), f.sizes[i]*own.edges[v], other.Value(other.edges, own.images[v]))
	}
	for u, image := range other.images {
		if other.active[u] = other.onSkin(u) && image.Exists() && !own.open[image.Face] && own.active[own.Heaviest(image)]; other.active[u] {
			f.others = append(f.others, u)
		}
	}
	f.slopes = make([][4]r3.Vec, len(other.open))
	for _, face := range other.faces {
		normal, corners := other.Mesh.AreaNormal(face), other.Mesh.Faces[face]
		for k, u := range corners {
			opposite := r3.Sub(other.Mesh.Vertices[corners[(k+2)%3]], other.Mesh.Vertices[corners[(k+1)%3]])
			gradient, n := r3.Scale(0.5/(r3.Norm2(normal)+tiny*tiny), r3.Cross(normal, opposite)), other.normals[u]
			for c, value := range [4]float64{n.X, n.Y, n.Z, f.relief[1][u]} {
				f.slopes[face][c] = vec.AddScaled(f.slopes[face][c], value, gradient)
			}
		}
	}
}

func (f *fit) runPass(ctx context.Context, p pass, last bool) error {
	reaches := make([]float64, len(f.moving))
	for i, v := range f.moving {
		reaches[i] = max(p.scales*f.scales[v], p.length) / f.growths[v]
	}
	if err := f.setReaches(ctx, reaches); err != nil {
		return err
	}
	const calmRounds = 2
	for round := range p.rounds {
		momentum := 0.7
		if last && round >= p.rounds-calmRounds {
			momentum = 0
		}
		pulls, err := f.pulls(ctx)
		if err != nil {
			return err
		}
		f.step(pulls, momentum)
		if err := f.match(ctx); err != nil {
			return err
		}
	}
	return nil
}

// match moves the images of both sides to the nearest points between the sheet and the other side.
func (f *fit) match(ctx context.Context) error {
	own, other := f.own, f.other
	for face := range f.bent.Normals {
		if normal := f.bent.Mesh.AreaNormal(face); normal != (r3.Vec{}) {
			f.bent.Normals[face] = r3.Scale(1/math.Sqrt(r3.Norm2(normal)), normal)
		}
	}
	err := f.each(ctx,
		func(_, v int) { own.images[v] = other.closest(other.skin, own.images[v], f.positions[v], f.normals[v]) },
		func(_, u int) {
			other.images[u] = own.closest(f.bent, other.images[u], other.Mesh.Vertices[u], other.normals[u])
		})
	for k, r := range own.rims {
		r.follow(other.rims[k], f.positions, other.Mesh.Vertices)
		other.rims[k].follow(r, other.Mesh.Vertices, f.positions)
	}
	return err
}

// each visits the moving vertices and then the others, on all threads, and counts through both.
func (f *fit) each(ctx context.Context, moving, other func(i, vertex int)) error {
	const verticesPerTask = 128
	return parallel.Ranges(ctx, len(f.moving)+len(f.others), verticesPerTask, func(first, last int) {
		for i := first; i < last; i++ {
			if i < len(f.moving) {
				moving(i, f.moving[i])
			} else {
				other(i, f.others[i-len(f.moving)])
			}
		}
	})
}

// follow keeps the images of a rim's vertices on its partner.
func (r *rim) follow(partner *rim, positions, partners []r3.Vec) {
	for i, place := range r.places {
		r.places[i] = partner.slide(place, partners, positions[r.vertex(i)])
		r.side.images[r.vertex(i)] = partner.point(r.places[i])
	}
}

// pulls returns where each moving vertex should go: towards its own image, and towards the vertices whose image is near it.
// The second pull is what fills the tip of a finger.
func (f *fit) pulls(ctx context.Context) ([]r3.Vec, error) {
	own, other := f.own, f.other
	gaps := make([]r3.Vec, len(f.moving)+len(f.others))
	err := f.each(ctx, func(i, v int) { gaps[i] = f.gap(own.pointAt(v), own.images[v]) }, func(i, u int) { gaps[i] = f.gap(other.images[u], other.pointAt(u)) })
	pulls, weights := gaps[:len(f.moving)], make([]float64, len(f.moving))
	for i, v := range f.moving {
		weights[i] = own.Areas[v]*f.growths[v]*f.growths[v] + tiny
		pulls[i] = r3.Scale(weights[i], pulls[i])
	}
	for n, u := range f.others {
		image, gap := other.images[u], gaps[len(pulls)+n]
		for k, v := range own.Mesh.Faces[image.Face] {
			if i := f.index[v]; i >= 0 {
				weight := other.Areas[u] * image.Weights[k]
				pulls[i], weights[i] = vec.AddScaled(pulls[i], weight, gap), weights[i]+weight
			}
		}
	}
	for i := range pulls {
		pulls[i] = r3.Scale(1/weights[i], pulls[i])
	}
	return pulls, err
}

// gap returns the way from a point of the sheet to one of the other side, and on from there to where the normal and
// the relief agree better. Both count as lengths by the scale of the features, so that an eyelid weighs as a thigh does.
func (f *fit) gap(from, to mesh.SurfacePoint) r3.Vec {
	own, other, v := f.own, f.other, f.own.Heaviest(from)
	gap := r3.Sub(other.Mesh.Position(to), own.Mesh.Interpolate(f.positions, from))
	turn := r3.Sub(own.Mesh.Interpolate(f.normals, from), other.Mesh.Interpolate(other.normals, to))
	scale := f.scales[v]
	differences := [4]float64{turn.X, turn.Y, turn.Z, own.Value(f.relief[0], from)/f.growths[v] - other.Value(f.relief[1], to)}
	// The relief's weight saturates, so that a crease cannot outweigh the rest.
	ofNormal, ofRelief := 2*scale, scale*scale/(1+scale*math.Abs(other.Value(f.relief[1], to)))
	system, force := rigid.Identity(), r3.Vec{}
	for c, weight := range [4]float64{ofNormal, ofNormal, ofNormal, ofRelief} {
		slope := r3.Scale(weight, f.slopes[to.Face][c])
		system.AddOuter(slope, slope)
		force = vec.AddScaled(force, weight*differences[c], slope)
	}
	return r3.Add(gap, new(system.Inverse()).Apply(force))
}
