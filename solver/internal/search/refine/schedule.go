package refine

import (
	"context"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/fit"
)

// pass is the work on one pair of levels.
type pass struct {
	faces  int
	stages []fit.Stage
}

const (
	finestFaces = 36_000
)

// schedule returns the passes for two shapes.
func schedule(a, b *shape.Shape, options fit.Given, like likeness) []pass {
	medium, faces := max(a.MediumFaces(), b.MediumFaces()), max(len(a.Surface.Mesh.Faces), len(b.Surface.Mesh.Faces))
	var passes []pass
	tightening := func(faces, rounds int, reaches ...float64) pass {
		return like.tightening(like.stage(rounds, options.Features.Given()), faces, reaches)
	}
	switch options.Effort {
	case shape.Draft:
		passes = []pass{tightening(medium, 8, 0.035, 0.018)}
	case shape.Fine:
		passes = []pass{
			tightening(medium, 20, 0.04, 0.03, 0.025, 0.018),
			tightening(shape.FineFaces, 20, 0.018, 0.015, 0.012),
			tightening(finestFaces, 12, 0.008),
		}
	default:
		passes = []pass{tightening(medium, 15, 0.04, 0.025, 0.018), tightening(shape.FineFaces, 14, 0.015)}
	}
	// A level with many more faces than the surfaces shows nothing new.
	const mostOversampling = 3
	for len(passes) > 1 && passes[len(passes)-1].faces > mostOversampling*faces {
		passes = passes[:len(passes)-1]
	}
	last := &passes[len(passes)-1]
	last.stages = append(last.stages, smoothing(last.stages[len(last.stages)-1]))
	return passes
}

// likeness is 1 for two poses of like bodies, and falls to 0 for shapes of quite different build. Between
// those, curvature and soft joints have nothing true to hold on to, and would only make the map ragged.
type likeness float64

// likenessOf judges by how much a map between the surfaces stretches the coarse levels.
func likenessOf(ctx context.Context, full shape.Pair, m shape.Map) (likeness, error) {
	const likeStretch, unlikeStretch = 1.2, 1.38
	coarse, err := shape.ResampledPair(ctx, full.A.Shape, full.B.Shape, shape.CoarseFaces)
	if err != nil {
		return 0, err
	}
	if m, err = shape.Move(ctx, m, full, coarse); err != nil {
		return 0, err
	}
	measures, err := forwardOf(coarse, m).measure(ctx)
	return likeness(min(1, max(0, (unlikeStretch-measures.Stretch)/(unlikeStretch-likeStretch)))), err
}

func (l likeness) between(unlike, like float64) float64 { return unlike + float64(l)*(like-unlike) }

// strip is the most by which the rims of one opening miss each other.
func (l likeness) strip(vague bool) float64 {
	if vague {
		return 0.2
	}
	return l.between(0.12, 0.05)
}

// stage returns the settings of a pass, but for the reach. A user's own features hold for unlike shapes too.
func (l likeness) stage(rounds int, ownFeatures bool) fit.Stage {
	stage := fit.Stage{
		Stiffness: fit.Stiffness{Joint: l.between(0.025, 0.015), Stretch: l.between(0.9, 0), Growth: l.between(0.9, 0.3), Yield: l.between(0.5, 0.05)},
		Rounds:    rounds, Settle: 3, Stride: 2,
		Normals: l.between(0.025, 0.03), Features: l.between(0.3, 1), Momentum: l.between(0.7, 0.88),
	}
	if ownFeatures {
		stage.Features = 1
	}
	return stage
}

// tightening returns a pass that repeats a stage for each reach. A long reach
// lets whole limbs slide into place, and a short one follows the detail.
func (l likeness) tightening(stage fit.Stage, faces int, reaches []float64) pass {
	p := pass{faces: faces}
	for _, stage.Reach = range reaches {
		p.stages = append(p.stages, l.firmed(stage))
		stage.Settle = 0
	}
	return p
}

// firmed stiffens a stage of long reach between unlike shapes, so that a head cannot turn while it slides.
func (l likeness) firmed(stage fit.Stage) fit.Stage {
	const shortReach, firmnessPerReach = 0.015, 120
	firmness := l.between(1+firmnessPerReach*max(0, stage.Reach-shortReach), 1)
	stage.Joint, stage.Normals = firmness*stage.Joint, firmness*stage.Normals
	return stage
}

// smoothing returns a last stage that irons out the ripples that normals and features
// leave, and brings the two directions together. It is too short to let the map slide.
func smoothing(stage fit.Stage) fit.Stage {
	const weakening = 0.25
	stage.Rounds, stage.Settle, stage.Momentum = 4, 0, 0
	stage.Normals, stage.Features = weakening*stage.Normals, weakening*stage.Features
	return stage
}
