//go:build !headless

package window

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/project"
	"meshmatch/solver"
)

// matcher runs one match at a time, and holds what is known of it while it runs.
type matcher struct {
	*desk
	// onChoice is called when a person asks for a match or a run, and onTrace when the trace has grown.
	onChoice, onTrace func()

	job *task.Job
	// preview is the running match's rough result, or nil, and setup is what that match started from.
	preview *solver.Result
	setup   project.Setup
	// trace belongs to the running match, or to the last one.
	trace []sample
	// traced is the result that trace led to.
	traced *solver.Result
}

func (m *matcher) running() bool { return m.job != nil }

// result is what the views show, or nil.
func (m *matcher) result() *solver.Result {
	if m.preview != nil {
		return m.preview
	}
	if run := m.state.Run(); run != nil {
		return run.Result
	}
	return nil
}

// resultSetup returns what led to the result, of which there must be one.
func (m *matcher) resultSetup() project.Setup {
	if m.preview != nil {
		return m.setup
	}
	return m.state.Run().Setup
}

func (m *matcher) command() kit.Command {
	return kit.Command{
		Key: fyne.KeyReturn, Modifier: control, Enabled: func() bool { return m.ready() && !m.running() },
		Relabel: func() string {
			switch {
			case m.running():
				return "Matching…"
			case m.matched():
				return "Match Again"
			}
			return "Match"
		},
		Run: func() { m.start(m.state.Setup, "") },
	}
}

func (m *matcher) writeProgramCommand() kit.Command {
	c := m.command().Named("Match and Write the Integer Program…")
	c.Key, c.Run = "", func() {
		m.ask(chooser.Request{Mode: chooser.Save, Title: "Write the Integer Program", Extensions: []string{".lp"}, Name: "match.lp"},
			func(path string) { m.start(m.state.Setup, path) })
	}
	return c
}

func (m *matcher) reset() {
	if m.running() {
		m.job.Cancel()
	}
	m.job, m.preview, m.setup, m.trace, m.traced = nil, nil, project.Setup{}, nil, nil
}

// start matches a setup, and writes its integer program if there is a path for it.
func (m *matcher) start(setup project.Setup, programPath string) {
	m.say("")
	m.onChoice()
	m.startWith(setup, programPath, func(run *project.Run, err error) {
		if !m.explain("The models cannot be matched", err) {
			m.explain("The match cannot be kept", m.project.AddRun(run))
		}
	})
	m.refresh()
}

// startWith leaves it to keep what becomes of the outcome. That is not called for a match that was given up for another.
func (m *matcher) startWith(setup project.Setup, programPath string, keep func(*project.Run, error)) *task.Job {
	m.reset()
	var job *task.Job
	// Progress may still be on its way when a later match has begun.
	whileCurrent := func(f func()) {
		m.tasks.Post(func() {
			if m.job == job {
				f()
			}
		})
	}
	job = task.Start(m.tasks, "Preparing", func(ctx context.Context, report task.Report) (*project.Run, error) {
		return solve(ctx, setup, programPath, m.follower(report, whileCurrent))
	}, func(run *project.Run, err error) {
		if m.job == job {
			m.finish(run, err)
			keep(run, err)
		}
	})
	m.job, m.setup = job, setup
	return job
}

func solve(ctx context.Context, setup project.Setup, programPath string, progress func(solver.Progress)) (run *project.Run, err error) {
	if programPath == "" {
		return setup.Match(ctx, project.Control{Progress: progress})
	}
	err = setup.WriteFile(ctx, programPath, func(program io.Writer) (err error) {
		run, err = setup.Match(ctx, project.Control{LP: program, Progress: progress})
		return err
	})
	return run, err
}

// follower returns the function that the solver tells its progress to, off the UI thread.
func (m *matcher) follower(report task.Report, post func(func())) func(solver.Progress) {
	const plotInterval = 200 * time.Millisecond
	var trace []sample
	var plotted time.Time
	return func(p solver.Progress) {
		report(p.Stage, p.Fraction)
		if p.Preview != nil {
			post(func() {
				m.preview = p.Preview
				m.refresh()
			})
		}
		if !math.IsNaN(p.Bound) || !math.IsNaN(p.Energy) {
			trace = append(trace, sample{bound: p.Bound, energy: p.Energy})
		}
		if time.Since(plotted) > plotInterval || p.Fraction == 1 {
			plotted = time.Now()
			soFar := slices.Clip(trace)
			post(func() {
				m.trace = soFar
				m.onTrace()
			})
		}
	}
}

func (m *matcher) finish(run *project.Run, err error) {
	m.job, m.preview = nil, nil
	if errors.Is(err, context.Canceled) {
		m.say("The match was cancelled.")
	}
	if err != nil {
		return
	}
	m.traced = run.Result
	m.trace = append(m.trace, sample{bound: run.Result.LowerBound, energy: run.Result.Energy})
}

func (m *matcher) showRun(index int) {
	if index == m.state.Shown {
		return
	}
	m.onChoice()
	m.edit("Show Run", func(s *project.State) {
		if s.Shown = index; keyOf(s.Run().Setup).sameProblem(m.key) {
			s.Settings.Hypothesis = s.Run().Setup.Settings.Hypothesis
		}
	})
}

// reportingTo passes the solver's progress on to a job.
func reportingTo(report task.Report) project.Control {
	return project.Control{Progress: func(p solver.Progress) { report(p.Stage, p.Fraction) }}
}
