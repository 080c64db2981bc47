// Package kernel holds the vector loops of the solver.
//
// Each has a plain Go form and an AVX2 form that is chosen at run time. Both do the same
// roundings in the same order, so the choice never changes a match. That is why neither
// fuses a multiplication with an addition; in Go an explicit float32 conversion forbids it.
package kernel

import "math"

//go:generate go run ./generate -out avx2_amd64.s -stubs avx2_amd64.go -pkg kernel

// Lanes is the number of values in a vector.
const Lanes = 8

// Quad is half a vector: a point and a spare lane, or four right-hand sides.
type Quad [4]float32

// times is a product that is rounded before it is added to anything.
func times(a, b float32) float32 { return float32(a * b) }

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// vectorised returns how many of n elements the AVX2 form handles. The Go form does the rest.
func vectorised(n int) int {
	if !useAVX2 {
		return 0
	}
	return n &^ (Lanes - 1)
}

// Add sets dst[i] += src[i].
func Add(dst, src []float32) {
	src = src[:len(dst)]
	n := vectorised(len(dst))
	if n > 0 {
		addAVX2(&dst[0], &src[0], n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] += src[i]
	}
}

// Multiply sets dst[i] *= src[i].
func Multiply(dst, src []float32) {
	src = src[:len(dst)]
	n := vectorised(len(dst))
	if n > 0 {
		multiplyAVX2(&dst[0], &src[0], n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] *= src[i]
	}
}

// Scale sets dst[i] *= factor.
func Scale(dst []float32, factor float32) {
	n := vectorised(len(dst))
	if n > 0 {
		scaleAVX2(&dst[0], factor, n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] *= factor
	}
}

// AddGathered sets dst[i] += src[index[i]]. The indices must be in range: the AVX2 form does not check.
func AddGathered(dst, src []float32, index []int32) {
	index = index[:len(dst)]
	n := vectorised(len(dst))
	if n > 0 {
		addGatheredAVX2(&dst[0], &src[0], &index[0], n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] += src[index[i]]
	}
}

// MultiplyGathered sets dst[i] *= src[index[i]]. The indices must be in range: the AVX2 form does not check.
func MultiplyGathered(dst, src []float32, index []int32) {
	index = index[:len(dst)]
	n := vectorised(len(dst))
	if n > 0 {
		multiplyGatheredAVX2(&dst[0], &src[0], &index[0], n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] *= src[index[i]]
	}
}

// Sum adds up values.
func Sum(values []float32) float32 {
	var partial [Lanes]float32
	n := vectorised(len(values))
	if n > 0 {
		sumAVX2(&partial[0], &values[0], n)
	}
	for i := n; i < len(values); i++ {
		partial[i%Lanes] += values[i]
	}
	sum := float32(0)
	for _, p := range partial {
		sum += p
	}
	return sum
}

// Balance replaces the sums of two sides by the factors that bring them together:
// plus becomes f = (minus + damping·plus) / (plus + damping·minus), and minus becomes 1/f.
//
// A damping of 1/3 is the exact step √(minus/plus) to first order, and less overshoots it. The factor
// stays between 1 and minus/plus, so the smoothed dual never falls, and it needs no square root.
func Balance(plus, minus []float32, damping float32) {
	minus = minus[:len(plus)]
	n := vectorised(len(plus))
	if n > 0 {
		balanceAVX2(&plus[0], &minus[0], damping, tiny, n)
	}
	for i := n; i < len(plus); i++ {
		plus[i], minus[i] = balanced(plus[i], minus[i], damping)
	}
}

func balanced(plus, minus, damping float32) (factor, inverse float32) {
	up, down := minus+times(damping, plus)+tiny, plus+times(damping, minus)+tiny
	return up / down, down / up
}

// tiny keeps the factor of an empty row at one.
const tiny = 1e-30

// Exp2 replaces each value v by 2 to the power of v, with v first held between low and high,
// which must lie within ±126. The relative error is below 3e-7.
func Exp2(values []float32, low, high float32) {
	n := vectorised(len(values))
	if n > 0 {
		exp2AVX2(&values[0], &exp2Series[0], low, high, n)
	}
	for i := n; i < len(values); i++ {
		v := min(max(values[i], low), high)
		whole := float32(math.RoundToEven(float64(v)))
		fraction, power := v-whole, exp2Series[0]
		for _, coefficient := range exp2Series[1:] {
			power = float32(power*fraction) + coefficient
		}
		values[i] = math.Float32frombits(math.Float32bits(power) + uint32(int32(whole))<<23)
	}
}

// RaiseToThreeHalves replaces each value by its power of 3/2, or by that of least if it is not above that.
func RaiseToThreeHalves(values []float32, least float32) {
	n := vectorised(len(values))
	if n > 0 {
		raiseAVX2(&values[0], least, n)
	}
	for i := n; i < len(values); i++ {
		if !(values[i] > least) {
			values[i] = least
		}
		values[i] *= sqrt(values[i])
	}
}

const ln2 = math.Ln2

// exp2Series is the Taylor series of 2^x, highest power first.
var exp2Series = [7]float32{
	ln2 * ln2 * ln2 * ln2 * ln2 * ln2 / 720, ln2 * ln2 * ln2 * ln2 * ln2 / 120, ln2 * ln2 * ln2 * ln2 / 24,
	ln2 * ln2 * ln2 / 6, ln2 * ln2 / 2, ln2, 1,
}
