package spectral

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// WaveKernel returns the wave-kernel signature (Aubry, Schlickewei and Cremers, 2011) as one
// function on the vertices for each of count energies, each with a mean of 1 on a mesh of unit area.
//
// The energies run evenly over the logarithms of the eigenvalues from low to high.
// Signatures of two meshes compare only when both have the same area and the same range.
func (s *Spectrum) WaveKernel(count int, low, high float64) [][]float64 {
	const widthsInRange = 14
	span := math.Log(high / low)
	width := span / widthsInRange
	signature := make([][]float64, count)
	for e := range signature {
		energy := math.Log(low) + span*(float64(e)+0.5)/float64(count)
		signature[e] = s.filter(func(value float64) float64 {
			offset := (math.Log(value+low*1e-9) - energy) / width
			return -offset * offset / 2
		})
	}
	return signature
}

// filter returns the weighted mean of the squared eigenfunctions, leaving out the constant one.
func (s *Spectrum) filter(logWeight func(eigenvalue float64) float64) []float64 {
	const negligible = 1e-7
	logWeights := make([]float64, len(s.Values)-1)
	for k := range logWeights {
		logWeights[k] = logWeight(s.Values[k+1])
	}
	logTotal := floats.LogSumExp(logWeights)
	mean := make([]float64, len(s.Functions[0]))
	for k, function := range s.Functions[1:] {
		if weight := math.Exp(logWeights[k] - logTotal); weight > negligible {
			for v, value := range function {
				mean[v] += weight * value * value
			}
		}
	}
	return mean
}
