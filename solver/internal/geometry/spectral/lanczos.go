package spectral

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"

	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/kernel"
)

// Spectrum holds the lowest eigenpairs of a Laplacian, lowest first.
type Spectrum struct {
	Values []float64
	// Functions[k] has a value for each vertex. The functions are orthonormal under the mass.
	Functions [][]float64
}

// Difference is the mean absolute logarithm of the ratios of two spectra's low eigenvalues. For meshes
// of equal area it is about 0.03 between two poses of one animal, and 0.15 between two species.
func (s *Spectrum) Difference(other *Spectrum) float64 {
	const compared = 30
	count, sum := min(compared, len(s.Values)-1, len(other.Values)-1), 0.0
	for k := 1; k <= count; k++ {
		sum += math.Abs(math.Log(s.Values[k] / other.Values[k]))
	}
	return sum / float64(count)
}

var errNoConvergence = errors.New("the Laplacian's eigenvalues did not converge")

// Spectrum returns the lowest count eigenpairs, or all if there are fewer, by shift-invert Lanczos
// iteration. Of an exactly repeated eigenvalue, as on a sphere, it may miss some copies.
func (l *Laplacian) Spectrum(ctx context.Context, count int) (*Spectrum, error) {
	n := len(l.Mass)
	count = min(count, n)
	// By Weyl's law eigenvalue k is near 4πk/area. A shift well into that range evens out convergence.
	shift := float64(count) / floats.Sum(l.Mass)
	factor, err := l.Factor(ctx, l.Stiffness.PlusDiagonal(shift, l.Mass))
	if err != nil {
		return nil, err
	}
	krylov := newLanczos(factor, l.Mass)
	steps := min(n, 2*count+20)
	for range steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		krylov.step()
	}
	ritz := make([]float64, steps*steps)
	if !(gonum.Implementation{}).Dsteqr(lapack.EVTridiag, steps, krylov.diagonal, krylov.beside, ritz, steps, make([]float64, 2*steps)) {
		return nil, errNoConvergence
	}
	width := kernel.Padded(n)
	basis, weights, sums := make([]float32, steps*width), make([]float32, steps), make([]float32, width)
	for j, q := range krylov.basis {
		for v, value := range q {
			basis[j*width+v] = float32(value)
		}
	}
	spectrum := &Spectrum{}
	for k := steps - 1; k >= steps-count; k-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for j := range weights {
			weights[j] = float32(ritz[j*steps+k])
		}
		kernel.Combine(sums, basis, width, weights)
		function := make([]float64, n)
		for v, root := range krylov.rootMass {
			function[v] = float64(sums[v]) / root
		}
		spectrum.Values = append(spectrum.Values, max(0, 1/krylov.diagonal[k]-shift))
		spectrum.Functions = append(spectrum.Functions, function)
	}
	return spectrum, nil
}

// lanczos tridiagonalises √M·(L + shift·M)⁻¹·√M.
type lanczos struct {
	factor           *sparse.Cholesky
	rootMass         []float64
	basis            [][]float64
	diagonal, beside []float64
	next             []float64
	sides            [][4]float64
	random           *rand.Rand
}

func newLanczos(factor *sparse.Cholesky, mass []float64) *lanczos {
	z := &lanczos{factor: factor, rootMass: make([]float64, len(mass)), sides: make([][4]float64, len(mass)), random: rand.New(rand.NewPCG(1, 1))}
	for v, m := range mass {
		z.rootMass[v] = math.Sqrt(m)
	}
	return z
}

func (z *lanczos) step() {
	const breakdown = 1e-10
	if z.next == nil {
		z.restart()
	}
	q := z.next
	floats.Scale(1/math.Sqrt(floats.Dot(q, q)), q)
	// The vector form solves for four sides faster than the plain one does for one.
	for v, root := range z.rootMass {
		z.sides[v][0] = root * q[v]
	}
	kernel.Solve4(&z.factor.Triangle, z.sides)
	w := make([]float64, len(q))
	for v, root := range z.rootMass {
		w[v] = root * z.sides[v][0]
	}
	alpha := floats.Dot(w, q)
	floats.AddScaled(w, -alpha, q)
	if last := len(z.basis) - 1; last >= 0 {
		floats.AddScaled(w, -z.beside[last], z.basis[last])
	}
	z.basis = append(z.basis, q)
	z.orthogonalise(w)
	beta := math.Sqrt(floats.Dot(w, w))
	if beta < breakdown*alpha {
		w, beta = nil, 0
	}
	z.diagonal, z.beside, z.next = append(z.diagonal, alpha), append(z.beside, beta), w
}

// restart continues from a random direction, at the start and when the basis spans an invariant subspace.
func (z *lanczos) restart() {
	z.next = make([]float64, len(z.rootMass))
	for v := range z.next {
		z.next[v] = z.random.NormFloat64()
	}
	z.orthogonalise(z.next)
}

func (z *lanczos) orthogonalise(w []float64) {
	for _, q := range z.basis {
		floats.AddScaled(w, -floats.Dot(w, q), q)
	}
}
