package propose

import (
	"context"

	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/fit"
)

// leaders returns the best few answers that differ in more than a part.
func (s *Scene) leaders() []answer.Answer {
	const apart, within, most = 0.15, 1.1, 2
	return answer.Leaders(s.Found, apart, within, most)
}

// ByFusion proposes each leading answer with the parts that other answers fit better.
func ByFusion(_ context.Context, s *Scene) (candidates []Candidate, err error) {
	for _, leader := range s.leaders() {
		if f := leader.Fused(s.Found, s.Upright); f != nil {
			candidates = append(candidates, Candidate{Origin: leader.Origin, Start: func(context.Context) (*fit.Fit, error) { return f, nil }})
		}
	}
	return candidates, nil
}
