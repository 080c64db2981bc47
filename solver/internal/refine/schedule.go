package refine

import (
	"meshmatch/solver/internal/align"
	"meshmatch/solver/internal/shape"
)

// pass is the work on one pair of levels.
type pass struct {
	faces  int
	stages []align.Stage
}

const (
	fineFaces   = 12_000
	finestFaces = 36_000
)

// schedule returns the passes for surfaces of which the larger has a number of faces.
func schedule(effort shape.Effort, faces int) []pass {
	var passes []pass
	switch effort {
	case shape.Draft:
		passes = []pass{tightening(shape.MediumFaces, 10, 0.035, 0.018)}
	case shape.Fine:
		passes = []pass{
			tightening(shape.MediumFaces, 20, 0.04, 0.03, 0.025, 0.018),
			tightening(fineFaces, 20, 0.018, 0.015, 0.012),
			tightening(finestFaces, 12, 0.008),
		}
	default:
		passes = []pass{tightening(shape.MediumFaces, 15, 0.04, 0.025, 0.018), tightening(fineFaces, 12, 0.016, 0.012)}
	}
	// A level with many more faces than the surfaces shows nothing new.
	const mostOversampling = 3
	for len(passes) > 1 && passes[len(passes)-1].faces > mostOversampling*faces {
		passes = passes[:len(passes)-1]
	}
	return passes
}

// tightening returns a pass with a stage of some rounds for each reach. A long reach
// lets whole limbs slide into place, and a short one follows the detail.
func tightening(faces, rounds int, reaches ...float64) pass {
	const settle = 3
	stage := align.Stage{
		Stiffness: align.Stiffness{Joint: 0.015, Growth: 0.3, Yield: 0.05},
		Rounds:    rounds, Settle: settle, Normals: 0.03, Features: float64(1), Momentum: 0.88,
	}
	p := pass{faces: faces}
	for _, stage.Reach = range reaches {
		p.stages = append(p.stages, stage)
		stage.Settle = 0
	}
	return p
}
