//go:build !headless

package window

import (
	"context"
	"errors"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
	"meshmatch/solver"
)

// live keeps the map in step with the pins and curves. A change shows at once, as a correction of the run in use,
// and a whole match with the new guidance follows in the background. Only that match is kept, so the outcome
// is the command line's, whatever way the mouse took.
type live struct {
	*session
	matcher *matcher
	// wanted is the person's choice. Following says that an edit has set it going, and nothing has stopped it since.
	wanted, following bool
	// dragged holds the pins while one is in the hand, and is nil otherwise.
	dragged []solver.SurfacePin

	// shown is the latest forecast, which may lag behind the guidance. Correcting says that the next is under way.
	shown      *forecast
	correcting bool
	warm       task.Memo[[2]anatomyKey, bool]
	// settling is the match that follows, and settled holds the results of those that did.
	settling *task.Job
	settled  map[*solver.Result]bool
}

// forecast is a run's map, bent to meet other pins and curves.
type forecast struct {
	run  *project.Run
	pins uint64
	// result is nil if the guidance cannot be met.
	result    *solver.Result
	overturns bool
}

func newLive(session *session, matcher *matcher) *live {
	return &live{session: session, matcher: matcher, wanted: true, settled: map[*solver.Result]bool{}}
}

func (l *live) reset() {
	l.stop()
	l.dragged = nil
	clear(l.settled)
}

// stop goes back to the run in use, until the next change of the guidance.
func (l *live) stop() { l.following, l.shown = false, nil }

// result is what the views show, or nil. The search's rough results are shown only where the old answer is of no use.
func (l *live) result() *solver.Result {
	if l.forecasting() && (!l.shown.overturns || l.matcher.preview == nil) {
		return l.shown.result
	}
	return l.matcher.result()
}

func (l *live) resultSetup() project.Setup { return l.matcher.resultSetup() }

func (l *live) held() bool { return l.dragged != nil }

func (l *live) forecasting() bool {
	return l.shown != nil && l.shown.result != nil && l.shown.run == l.state.Run()
}

// change makes one undoable change to the pins or curves.
func (l *live) change(name string, change func(*project.State)) {
	l.following, l.dragged = true, nil
	l.edit(name, change)
}

// drag shows pins that are not an edit yet. Nil lets go of them.
func (l *live) drag(pins []solver.SurfacePin) {
	l.following, l.dragged = true, pins
	l.update()
}

// update starts the work that the guidance asks for now.
func (l *live) update() {
	setup, run := l.state.Setup, l.state.Run()
	if l.dragged != nil {
		setup.Pins, setup.SurfacePins = nil, l.dragged
	}
	pins := digestPins(setup)
	behind := l.wanted && l.following && run != nil && run.Imported == "" && pins != digestPins(run.Setup)
	if l.settling != nil && l.settling == l.matcher.job && (!behind || pins != digestPins(l.matcher.setup)) {
		l.matcher.reset()
	}
	switch {
	case !behind:
		l.shown = nil
	case l.correcting:
	case l.shown == nil || l.shown.run != run || l.shown.pins != pins:
		l.correct(setup, &forecast{run: run, pins: pins})
	case l.dragged == nil && l.shown.result != nil && !l.matcher.running():
		l.settle(setup)
	}
}

// correct is never cancelled, or a steady hand would see no picture at all. It takes milliseconds.
func (l *live) correct(setup project.Setup, next *forecast) {
	type outcome struct {
		maps      *solver.Result
		overturns bool
	}
	l.correcting = true
	task.Start(l.tasks, "", func(ctx context.Context, _ task.Report) (o outcome, err error) {
		o.maps, o.overturns, err = setup.Correct(ctx, next.run)
		return o, err
	}, func(o outcome, err error) {
		if l.correcting, l.shown = false, next; err != nil {
			l.say(words.Sentence(err.Error()))
			return
		}
		result := *next.run.Result
		result.AToB, result.BToA, result.Common = o.maps.AToB, o.maps.BToA, nil
		next.result, next.overturns = &result, o.overturns
	})
}

func (l *live) settle(setup project.Setup) {
	l.settling = l.matcher.startWith(setup, "", func(run *project.Run, err error) {
		var superseded *project.Run
		if earlier := l.state.Run(); earlier != nil && l.settled[earlier.Result] {
			superseded = earlier
		}
		if err == nil {
			l.settled[run.Result], err = true, l.project.AmendRun(run, superseded)
		}
		if err != nil {
			l.stop()
		}
		if err != nil && !errors.Is(err, context.Canceled) {
			l.say(words.Sentence(err.Error()))
		}
	})
}

// warmUp makes the first correction as quick as the others.
func (l *live) warmUp() {
	if run := l.state.Run(); run != nil && l.wanted {
		key := [2]anatomyKey{{l.key.meshes[project.A], l.key.marks[project.A]}, {l.key.meshes[project.B], l.key.marks[project.B]}}
		bare := project.Setup{Inputs: l.state.Inputs}
		l.warm.Get(l.tasks, key, "", func(ctx context.Context, _ task.Report) (bool, error) {
			_, _, err := bare.Correct(ctx, run)
			return true, err
		})
	}
}

// news tells what is going on, or is empty.
func (l *live) news() string {
	switch {
	case !l.forecasting():
		return ""
	case l.shown.overturns:
		return "This guidance overturns the answer, so the search starts anew."
	}
	return "The views show a quick correction. The whole match follows."
}

func (l *live) command() kit.Command {
	return kit.Command{Label: "Follow Pins and Curves at Once", Checked: func() bool { return l.wanted }, Run: func() {
		l.wanted, l.following = !l.wanted, true
		l.refresh()
	}}
}
