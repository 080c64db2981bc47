package cli

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	progressSteps  = 1000
	longestSilence = 10 * time.Second
)

// progress shows a bar on a terminal, and elsewhere a plain line for each stage and now and then within a long one.
type progress struct {
	out   io.Writer
	bar   *progressbar.ProgressBar
	stage string
	// printed is when the last plain line was.
	printed time.Time
}

func (env *Environment) newProgress() *progress {
	p := &progress{out: env.Stderr}
	if file, ok := env.Stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		p.bar = progressbar.NewOptions(progressSteps,
			progressbar.OptionSetWriter(file), progressbar.OptionSetWidth(24), progressbar.OptionThrottle(50*time.Millisecond),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionClearOnFinish())
	}
	return p
}

// set shows the current stage and the share of all work that is done.
func (p *progress) set(stage string, fraction float64) {
	changed := stage != p.stage
	p.stage = stage
	switch {
	case p.bar != nil:
		p.bar.Describe(stage)
		_ = p.bar.Set(min(int(fraction*progressSteps), progressSteps-1)) // a broken terminal must not stop the work
	case changed || time.Since(p.printed) > longestSilence:
		p.printed = time.Now()
		fmt.Fprintf(p.out, "%3.0f%% %s\n", 100*fraction, stage)
	}
}

// finish clears the bar away.
func (p *progress) finish() {
	if p.bar != nil {
		_ = p.bar.Finish()
	}
}
