package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/memory"
	"meshmatch/solver/internal/bijection"
	"meshmatch/solver/internal/bijection/proof"
	"meshmatch/solver/internal/geometry/assembly"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/refine"
	"meshmatch/solver/mesh"
)

// asksOneToOne reports whether the options promise a one-to-one map, so that its lack is worth a warning.
func (o *Options) asksOneToOne() bool {
	return o.OneToOne == OneToOneOn || o.OneToOne != OneToOneOff && o.Quality == QualityFine && !o.NoRefine
}

// oneToOneStages is the last stage of a match, if it is asked for or cheap.
func (m *match) oneToOneStages() []stage {
	// These take under a second on two cores. A clock would make the result depend on the machine.
	const quickFaces, facesPerWeight = 25_000, 20_000
	faces := len(m.a.Surface.Mesh.Faces) + len(m.b.Surface.Mesh.Faces)
	quick := faces <= quickFaces && !m.NoRefine && !m.hasShell() && !m.partial()
	if m.asksOneToOne() || quick && m.OneToOne != OneToOneOff {
		return []stage{{name: "Making the map one-to-one", weight: float64(faces) / facesPerWeight, run: m.makeOneToOne}}
	}
	return nil
}

// makeOneToOne puts a proved bijection in place of the reported map. The verdict and the confidence
// stay those of the fitted map, whose folds show where the match is in doubt.
func (m *match) makeOneToOne(ctx context.Context) error {
	// What was left without a partner would be squeezed onto the other shape, and a slit surface is not the user's.
	if !m.asksOneToOne() && (m.unglued != [2]bool{} || slices.ContainsFunc(m.estimate.AToB, isMissing) || slices.ContainsFunc(m.estimate.BToA, isMissing)) {
		return nil
	}
	err := m.reportBijection(ctx)
	switch {
	case err == nil || errors.Is(err, context.Canceled):
		return err
	case !m.asksOneToOne():
	case ctx.Err() != nil:
		m.warn("The time limit left no time to make the map one-to-one, so this is the fitted map.")
	default:
		m.warn("The map could not be made one-to-one, so this is the fitted map: %v.", err)
	}
	return nil
}

func isMissing(p mesh.SurfacePoint) bool { return !p.Exists() }

func (m *match) reportBijection(ctx context.Context) error {
	if !m.result.Consistent {
		return errors.New("the match is incomplete")
	}
	start, err := m.guidedEstimate(ctx)
	if err != nil {
		return err
	}
	built, err := m.bijection(ctx, start)
	if err != nil {
		return err
	}
	common, exact := m.restrict(built)
	if len(common.A.Faces) == 0 {
		return errors.New("the overlap is too small")
	}
	if m.copy != nil {
		return m.reportCopyAsCommon(common, exact)
	}
	measures, err := refine.Measure(ctx, m.a, m.b, exact)
	if err != nil {
		return err
	}
	forward, backward, err := m.betweenModels(ctx, exact)
	if err != nil {
		return err
	}
	r := &m.result
	r.Common, r.AToB, r.BToA, r.Measures = common, forward, backward, Measures{Stretch: measures.Stretch}
	for side, confidence := range [2][]float32{r.ConfidenceA, r.ConfidenceB} {
		for v, image := range [2][]mesh.SurfacePoint{forward, backward}[side] {
			if !image.Exists() {
				confidence[v] = 0
			}
		}
	}
	return nil
}

// proved is a bijection or the failure to make one, and the map that it was made from.
type proved struct {
	*bijection.Common
	err   error
	start shape.Map
}

// bijection returns a proved one near a map. The last one is kept, as a large band asks for it too.
func (m *match) bijection(ctx context.Context, start shape.Map) (*bijection.Common, error) {
	if p := m.proved; p.start.AToB != nil && slices.Equal(p.start.AToB, start.AToB) && slices.Equal(p.start.BToA, start.BToA) {
		return p.Common, p.err
	}
	pair, err := shape.FullPair(ctx, m.a, m.b)
	if err != nil {
		return nil, err
	}
	built, err := buildAndProve(ctx, pair, start, m.pins)
	if ctx.Err() == nil {
		m.proved = proved{built, err, start}
	}
	return built, err
}

// anticipateBijection builds the one that the last stage will ask for, if the estimate is sure to stay as it is. That stage reports any failure.
func (m *match) anticipateBijection(ctx context.Context) {
	if m.oneToOneStages() == nil || m.NoRefine || m.unglued != [2]bool{} || len(m.guidance) > 0 {
		return
	}
	if found, err := m.findExcess(ctx); err != nil || found.shares != [2]float64{} {
		return
	}
	_, _ = m.bijection(ctx, m.estimate)
}

// buildAndProve returns at once on a cancel. The steps between two checks take too long on large meshes, so they end by themselves.
func buildAndProve(ctx context.Context, pair shape.Pair, start shape.Map, pins []shape.Pin) (*bijection.Common, error) {
	const bytesPerFace = 5000 // the peak, as measured
	release, err := memory.Reserve(bytesPerFace * (len(pair.A.Mesh.Faces) + len(pair.B.Mesh.Faces)))
	if err != nil {
		return nil, fmt.Errorf("that %w", err)
	}
	var built *bijection.Common
	done := make(chan error, 1)
	go func() {
		defer release()
		var err error
		if built, err = bijection.Build(ctx, pair, start, pins); err == nil {
			err = proof.Check(ctx, built.Triangles,
				proof.Layout{Faces: pair.A.Mesh.Faces, Points: built.A.Points, Hosts: built.A.Hosts},
				proof.Layout{Faces: pair.B.Mesh.Faces, Points: built.B.Points, Hosts: built.B.Hosts})
		}
		done <- err
	}()
	select {
	case err := <-done:
		return built, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// guidedEstimate returns the estimate bent to the pins and curves, as the fitted map would be in the end.
func (m *match) guidedEstimate(ctx context.Context) (shape.Map, error) {
	if len(m.guidance) == 0 || m.hasShell() || m.copy != nil {
		return m.estimate, nil
	}
	bent := Result{AToB: m.result.AToB, BToA: m.result.BToA}
	if _, err := meetGuidance(ctx, &bent, m.models[0], m.models[1], m.guidance, nil); err != nil {
		return shape.Map{}, err
	}
	onSurface := func(side int, fitted, onModel []mesh.SurfacePoint) []mesh.SurfacePoint {
		from, images := m.sides[side], slices.Clone(fitted)
		for v, p := range from.Matched.Mesh.VertexPoints() {
			if from.Matched.InputFace(p.Face) < 0 || !fitted[v].Exists() {
				continue
			}
			if image := m.sides[1-side].Matched.PointFromInput(onModel[from.Model.NearestVertex(from.ToModel(p))]); image.Exists() {
				images[v] = image
			}
		}
		return images
	}
	return shape.Map{AToB: onSurface(0, m.estimate.AToB, bent.AToB), BToA: onSurface(1, m.estimate.BToA, bent.BToA)}, nil
}

// reportCopyAsCommon keeps the exact map between copies, and adds the triangulation if that is the same map.
func (m *match) reportCopyAsCommon(common *Common, exact shape.Map) error {
	const rounding = 1e-4 // of √area
	b := m.b.Surface.Mesh
	tolerance := rounding * math.Sqrt(b.Area())
	for _, p := range m.sides[0].Places {
		if v := m.a.Surface.Mesh.NearestVertex(p); v >= 0 && common.Scope != ScopeShell {
			if was, is := m.estimate.AToB[v], exact.AToB[v]; was.Exists() && (!is.Exists() || r3.Norm(r3.Sub(b.Position(was), b.Position(is))) > tolerance) {
				return errors.New("the models are copies, whose exact map it would have changed")
			}
		}
	}
	m.result.Common = common
	return nil
}

// restrict returns the triangles that are real and matched surface on both sides, and the images of the vertices among them.
func (m *match) restrict(built *bijection.Common) (*Common, shape.Map) {
	vertices, faces := len(built.A.Points), len(built.Triangles)
	c := &Common{
		Scope: ScopeMeshes, FacesA: make([]int, 0, faces), FacesB: make([]int, 0, faces),
		A: &mesh.Mesh{Vertices: make([]r3.Vec, 0, vertices), Faces: make([][3]int, 0, faces)}, B: &mesh.Mesh{Vertices: make([]r3.Vec, 0, vertices)},
	}
	a, b := m.a.Surface, m.b.Surface
	exact := shape.Map{AToB: nowhere(a.Mesh), BToA: nowhere(b.Mesh)}
	outside := func(face [3]int, images []mesh.SurfacePoint) bool {
		return isMissing(images[face[0]]) && isMissing(images[face[1]]) && isMissing(images[face[2]])
	}
	numbers := slices.Repeat([]int{-1}, vertices)
	for t, triangle := range built.Triangles {
		onA, onB := built.A.Hosts[t], built.B.Hosts[t]
		if a.Hole[onA] >= 0 || b.Hole[onB] >= 0 || !built.Fitted[t] || outside(a.Mesh.Faces[onA], m.estimate.AToB) || outside(b.Mesh.Faces[onB], m.estimate.BToA) {
			c.narrow(ScopeOverlap)
			continue
		}
		for k, v := range triangle {
			if numbers[v] < 0 {
				numbers[v] = len(c.A.Vertices)
				c.A.Vertices, c.B.Vertices = append(c.A.Vertices, a.Mesh.Position(built.A.Points[v])), append(c.B.Vertices, b.Mesh.Position(built.B.Points[v]))
				built.Record(exact, a.Mesh, b.Mesh, v)
			}
			triangle[k] = numbers[v]
		}
		c.A.Faces = append(c.A.Faces, triangle)
		c.FacesA, c.FacesB = append(c.FacesA, inputFace(m.sides[0], onA)), append(c.FacesB, inputFace(m.sides[1], onB))
	}
	c.B.Faces = slices.Clip(c.A.Faces)
	if slices.Contains(c.FacesA, -1) || slices.Contains(c.FacesB, -1) || isParted(m.sides[0]) || isParted(m.sides[1]) {
		c.narrow(ScopeRepaired)
	}
	if m.hasShell() {
		c.narrow(ScopeShell)
	}
	return c, exact
}

// nowhere returns a map of a mesh without any image.
func nowhere(m *mesh.Mesh) []mesh.SurfacePoint {
	return slices.Repeat([]mesh.SurfacePoint{mesh.Nowhere()}, len(m.Vertices))
}

func inputFace(side assembly.Side, face int) int {
	if side.HasShell() {
		return -1
	}
	return side.Matched.InputFace(face)
}

// isParted reports whether the repair made two vertices of one of the input, where sheets met.
func isParted(side assembly.Side) bool {
	became := make([]int, len(side.Model.Vertices))
	for f, face := range side.Matched.Mesh.Faces {
		input := inputFace(side, f)
		for k := 0; k < 3 && input >= 0; k++ {
			corner := mesh.SurfacePoint{Face: f}
			corner.Weights[k] = 1
			weights := side.Matched.PointToInput(corner).Weights
			v := side.Model.Faces[input][slices.Index(weights[:], 1)]
			if became[v] != 0 && became[v] != face[k]+1 {
				return true
			}
			became[v] = face[k] + 1
		}
	}
	return false
}
