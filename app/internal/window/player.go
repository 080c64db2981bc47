//go:build !headless

package window

import (
	"math"
	"time"

	"fyne.io/fyne/v2"

	"meshmatch/app/internal/window/task"
	"meshmatch/project"
	"meshmatch/render"
)

// pose is a moment of an animation, with one blend shape at some weight. Either name may be empty.
type pose struct {
	animation, shape string
	seconds, weight  float64
}

// actor is a surface at rest with what moves it. The zero value stands still.
type actor struct {
	motion  *project.Motion
	surface *render.Surface
}

// frame is both actors in a pose.
type frame struct {
	actors   [2]actor
	pose     pose
	surfaces [2]*render.Surface
}

// player poses the actors off the UI thread, one frame at a time. Where that is slow, it skips frames.
type player struct {
	runner *task.Runner
	// show is called when there is a new frame, and ticked when time has moved on.
	show, ticked func()

	actors [2]actor
	pose   pose
	shown  frame
	posing bool
	// clock is nil unless the animation plays.
	clock *fyne.Animation
}

func (p *player) cast(actors [2]actor) {
	if p.actors = actors; p.length() == 0 {
		p.pause()
	}
	p.advance()
}

// posed returns a side's surface as it is to be drawn.
func (p *player) posed(side project.Side, rest *render.Surface) *render.Surface {
	if posed := p.shown.surfaces[side]; posed != nil && p.shown.actors[side] == p.actors[side] && p.actors[side].surface == rest {
		return posed
	}
	return rest
}

// advance starts on the frame that is wanted now, unless another is under way.
func (p *player) advance() {
	next := frame{actors: p.actors, pose: p.pose}
	if p.posing || next.actors == p.shown.actors && next.pose == p.shown.pose {
		return
	}
	p.posing = true
	go func() {
		for side, a := range next.actors {
			if a.motion != nil && (next.pose.animation != "" || next.pose.shape != "") {
				next.surfaces[side] = a.surface.Moved(a.motion.Pose(next.pose.animation, next.pose.seconds, map[string]float64{next.pose.shape: next.pose.weight}))
			}
		}
		p.runner.Post(func() {
			changed := next.surfaces != p.shown.surfaces
			if p.shown, p.posing = next, false; changed {
				p.show()
			}
			if !p.playing() { // or else the clock asks, once for each frame of the screen
				p.advance()
			}
		})
	}()
}

// length returns how many seconds the animation takes.
func (p *player) length() (seconds float64) {
	for _, a := range p.actors {
		if a.motion != nil {
			seconds = max(seconds, a.motion.Seconds(p.pose.animation))
		}
	}
	return seconds
}

// share returns how far the animation has come, from 0 to 1.
func (p *player) share() float64 {
	if length := p.length(); length > 0 {
		return p.pose.seconds / length
	}
	return 0
}

func (p *player) playing() bool { return p.clock != nil }

func (p *player) play() {
	start, from := time.Now(), p.pose.seconds
	p.clock = &fyne.Animation{Duration: time.Hour, RepeatCount: fyne.AnimationRepeatForever, Tick: func(float32) {
		if length := p.length(); length > 0 && p.playing() {
			p.pose.seconds = math.Mod(from+time.Since(start).Seconds(), length)
			p.ticked()
			p.advance()
		}
	}}
	p.clock.Start()
}

func (p *player) pause() {
	if p.playing() {
		p.clock.Stop()
		p.clock = nil
	}
}
