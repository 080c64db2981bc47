package propose

import (
	"meshmatch/solver/internal/search/fit"
)

// Trial returns the stages that every candidate goes through before it is scored.
// Between unlike shapes soft joints would let a head turn, so there it leans on stiffness.
func Trial(unlike bool) []fit.Stage {
	loose := fit.Stage{
		Stiffness: fit.Stiffness{Reach: 0.045, Joint: 0.04, Growth: 0.8},
		Rounds:    15, Settle: 5, Normals: 0.06, Features: 0.6, Momentum: 0.7,
	}
	if unlike {
		loose.Joint, loose.Normals = 0.07, 0.09
	}
	tight := loose
	tight.Reach, tight.Rounds, tight.Settle = 0.03, 10, 0
	return []fit.Stage{loose, tight}
}

// heldRounds is how long a program's anchors hold.
const heldRounds = 6

// growth returns the stages that grow a seed. Slow growth with strict tests slips least, and rescues bring in the limbs.
// Size and proportion are nearly free, or the growth would stall where one trunk is stouter.
func growth() (rooting, growing, rescuing fit.Stage) {
	growing = fit.Stage{
		Stiffness: fit.Stiffness{Reach: 0.045, Joint: 0.07, Growth: 0.8, Stretch: 0.5},
		Rounds:    6, Normals: 0.045, Features: 0.6, Guides: 0.06, Momentum: 0.75,
	}
	rooting, rescuing = growing, growing
	rooting.Reach, rooting.Rounds, rooting.Normals = 0.12, 3, 0.03
	rescuing.Rescues = 3
	return rooting, growing, rescuing
}

// fromRigid returns stages that begin nearly rigid. A conformal map is twisted where the shapes differ, and a soft fit would keep that.
func fromRigid() []fit.Stage {
	soft := Trial(true)[0]
	stiff := soft
	stiff.Reach, stiff.Joint, stiff.Rounds = 0.12, 0.2, 20
	return []fit.Stage{stiff, soft, Trial(false)[0]}
}

// CloserLook returns the stages that tell close answers apart, at four times the faces.
func CloserLook(unlike bool) []fit.Stage {
	settling := Trial(unlike)[1]
	settling.Settle, settling.Stride = 3, 1
	tight := fit.Stage{
		Stiffness: fit.Stiffness{Reach: 0.02, Joint: 0.03, Growth: 0.8, Stretch: 0.5},
		Rounds:    15, Stride: 1, Normals: 0.04, Features: 1, Momentum: 0.7,
	}
	return []fit.Stage{settling, tight}
}
