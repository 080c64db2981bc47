package solver

import (
	"fmt"
	"testing"

	"meshmatch/solver/internal/zoo"
)

func BenchmarkMatch(b *testing.B) {
	// About 10,000 faces each, like the usual data sets.
	first, second := zoo.Creature(22, 0), zoo.Turned(zoo.Creature(23, 0.7))
	run := func(name string, options Options) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Match(b.Context(), first, second, options); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	for _, quality := range []Quality{QualityDraft, QualityNormal, QualityFine} {
		run(string(quality), Options{Quality: quality})
	}
	for _, method := range []Method{MethodFast, MethodPaper, MethodLPRounding} {
		for _, faces := range []int{100, 200} {
			run(fmt.Sprintf("dense-%s-%d", method, faces), Options{Method: method, Dense: true, Faces: faces, NoRefine: true})
		}
	}
}
