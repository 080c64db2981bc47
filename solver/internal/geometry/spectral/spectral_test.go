package spectral

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func ellipsoid(subdivisions int) *mesh.Mesh {
	return zoo.Moved(zoo.Sphere(subdivisions), func(p r3.Vec) r3.Vec { return r3.Vec{X: 2*p.X + 0.3*p.Y, Y: 1.3 * p.Y, Z: p.Z + 0.2*p.X*p.X} })
}

func mustSpectrum(t *testing.T, l *Laplacian, count int) *Spectrum {
	t.Helper()
	s, err := l.Spectrum(t.Context(), count)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// scaledStiffness returns M^-½·L·M^-½, which has the Laplacian's eigenvalues.
func scaledStiffness(l *Laplacian) *mat.SymDense {
	dense := mat.NewSymDense(len(l.Mass), nil)
	for i, mass := range l.Mass {
		dense.SetSym(i, i, l.Stiffness.Diagonal[i]/mass)
		columns, values := l.Stiffness.Row(i)
		for k, j := range columns {
			dense.SetSym(i, int(j), values[k]/math.Sqrt(mass*l.Mass[j]))
		}
	}
	return dense
}

func TestSpectrumAgreesWithADenseSolver(t *testing.T) {
	for name, m := range map[string]*mesh.Mesh{"ellipsoid": ellipsoid(2), "octahedron": zoo.Octahedron()} {
		l := NewLaplacian(m)
		dense := scaledStiffness(l)
		var eigen mat.EigenSym
		if !eigen.Factorize(dense, false) {
			t.Fatal("the dense solver failed")
		}
		s, want := mustSpectrum(t, l, 20), eigen.Values(nil)
		if len(s.Values) != min(20, len(want)) {
			t.Fatalf("%s: %d eigenvalues", name, len(s.Values))
		}
		for k, function := range s.Functions {
			scaled := mat.NewVecDense(len(function), nil)
			for v, value := range function {
				scaled.SetVec(v, value*math.Sqrt(l.Mass[v]))
			}
			quotient := mat.Inner(scaled, dense, scaled)
			if math.Abs(s.Values[k]-want[k]) > 1e-4 || math.Abs(quotient-want[k]) > 1e-4 {
				t.Errorf("%s: eigenvalue %d is %g and its function's energy %g, want %g", name, k, s.Values[k], quotient, want[k])
			}
		}
	}
}

func TestFacesWithoutAreaLeaveTheSpectrumNearlyAlone(t *testing.T) {
	whole, collapsed := ellipsoid(3), ellipsoid(3)
	for _, v := range collapsed.Faces[0] {
		collapsed.Vertices[v] = whole.Vertices[whole.Faces[0][0]]
	}
	got, want := mustSpectrum(t, NewLaplacian(collapsed), 8), mustSpectrum(t, NewLaplacian(whole), 8)
	if !floats.EqualApprox(got.Values, want.Values, 0.03) {
		t.Errorf("got %v, want about %v", got.Values, want.Values)
	}
}

func TestWaveKernelFollowsTheVerticesOfATurnedCopy(t *testing.T) {
	m := ellipsoid(2)
	other, renumbered := zoo.Shuffle(zoo.Turned(m), 1)
	want := mustSpectrum(t, NewLaplacian(m), 20).WaveKernel(6, 0.5, 6)
	for e, band := range mustSpectrum(t, NewLaplacian(other), 20).WaveKernel(6, 0.5, 6) {
		if total := floats.Dot(band, other.VertexAreas()); math.Abs(total-1) > 1e-4 || floats.Max(band) < 1.2*floats.Min(band) {
			t.Errorf("band %d integrates to %g, and runs from %g to %g", e, total, floats.Min(band), floats.Max(band))
		}
		for v, u := range renumbered {
			if math.Abs(band[u]-want[e][v]) > 1e-4 {
				t.Fatalf("band %d at vertex %d is %g, want %g", e, v, band[u], want[e][v])
			}
		}
	}
}

func TestSmoothedCurvatureOfASphereHasItsSign(t *testing.T) {
	const radius = 4
	sphere := zoo.Moved(zoo.Sphere(3), func(p r3.Vec) r3.Vec { return r3.Scale(radius, p) })
	for sign, m := range map[float64]*mesh.Mesh{1: sphere, -1: zoo.InsideOut(sphere)} {
		l := NewLaplacian(m)
		diffusion, err := l.Diffusion(t.Context(), 1)
		if err != nil {
			t.Fatal(err)
		}
		for v, curvature := range diffusion.Smooth(MeanCurvature(m, mesh.NewTopology(m), l.Mass)) {
			if math.Abs(curvature*radius-sign) > 0.03 {
				t.Fatalf("vertex %d has curvature %g, want %g", v, curvature, sign/radius)
			}
		}
	}
}
