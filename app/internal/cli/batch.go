package cli

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"runtime/debug"
	"strings"

	"meshmatch/app/internal/batch"
	"meshmatch/project"
	"meshmatch/solver"
)

type batchCommand struct {
	List   string      `arg:"" name:"pairs" help:"A file with two models on each line. Put a name with blanks in quotes."`
	Output outputFlags `embed:""`
	Models string      `placeholder:"DIR" help:"The folder of the models (default: that of the list, then the working folder)."`
	Shard  batch.Shard `placeholder:"I/N" help:"Do only every Nth pair, from pair I on. I counts from 1."`
	Jobs   uint16      `short:"j" placeholder:"N" help:"The most pairs at a time (default: one for each thread)."`
	Memory batch.Bytes `placeholder:"SIZE" help:"The memory budget, such as 8G (default: half of the machine's)."`
	Flags  matchFlags  `embed:""`
}

func (*batchCommand) Help() string {
	return `Each pair gets a folder A__B with the files of match, and summary.csv lists them all. Run the same command again to resume: finished pairs are kept. Shards may share the folder. In the file names of --pins, --features, --marks-a, --marks-b and --hole-pairs, {a}, {b} and {pair} stand for each pair's names.

Examples:

    meshmatch batch pairs.txt -o out
    meshmatch batch pairs.txt -o out --shard 2/8 --memory 4G
    meshmatch batch pairs.txt -o out --features 'net/{a}.npy,net/{b}.npy'`
}

func (c *batchCommand) Run(ctx context.Context, env *Environment) error {
	if err := c.Flags.check(); err != nil {
		return err
	}
	pairs, err := batch.ReadPairs(c.List, c.Models)
	if err != nil {
		return err
	}
	if c.Memory == 0 {
		c.Memory = batch.DefaultMemory()
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(c.Memory))))
	defer c.Flags.limitThreads()()

	progress := env.newProgress()
	progress.set("Matching the pairs of "+printable(c.List), 0)
	var warnings []string
	outcomes, err := (&batch.Batch{
		List: c.List, Pairs: pairs, Shard: c.Shard, Dir: c.Output.Dir, Matcher: pairMatcher{c, env.Version},
		Settings: c.Flags.settings(), Threads: c.Flags.Threads, Jobs: int(c.Jobs), Memory: c.Memory,
		Warn: func(warning string) { warnings = append(warnings, warning) },
		Finished: func(o batch.Outcome, finished, total int) {
			progress.set(fmt.Sprintf("%d of %d: %s %s", finished, total, printable(o.Pair.Name), o.Status), float64(finished)/float64(total))
		},
	}).Run(ctx)
	progress.finish()
	env.warn(warnings...)
	if err != nil {
		return err
	}
	return c.summarise(env, outcomes)
}

func (c *batchCommand) summarise(env *Environment, outcomes []batch.Outcome) error {
	if err := printOutcomes(env.Stdout, outcomes); err != nil {
		return err
	}
	counts, verdicts := map[batch.Status]int{}, map[solver.Verdict]int{}
	for _, o := range outcomes {
		verdicts[solver.Verdict(o.Report.Verdict)]++
		if counts[o.Status]++; o.Status == batch.Failed {
			fmt.Fprintf(env.Stderr, "%s: %s\n", printable(o.Pair.Name), o.Problem)
		}
	}
	fmt.Fprintf(env.Stdout, "Verdicts: %d good, %d to check, %d poor\n", verdicts[solver.VerdictGood], verdicts[solver.VerdictCheck], verdicts[solver.VerdictPoor])
	fmt.Fprintf(env.Stdout, "%d done, %d kept from an earlier run, %d failed. Wrote %s\n",
		counts[batch.Done], counts[batch.Kept], counts[batch.Failed], filepath.Join(c.Output.Dir, batch.SummaryName))
	if counts[batch.Failed] > 0 {
		return fmt.Errorf("%d of %d pairs failed", counts[batch.Failed], len(outcomes))
	}
	return nil
}

func printOutcomes(out io.Writer, outcomes []batch.Outcome) error {
	w := newTable(out)
	fmt.Fprintln(w, "pair\tstatus\tenergy\tbound\toverlap\tseconds\twarnings\tverdict")
	for _, o := range outcomes {
		r := o.Report
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\t%s\t%d\t%s\n", printable(o.Pair.Name), o.Status, batch.Figure("%.6g", r.Energy),
			batch.Figure("%.6g", r.LowerBound), batch.Figure("%.2f", r.OverlapA), batch.Figure("%.1f", r.Seconds), len(r.Warnings), printable(r.Verdict))
	}
	return w.Flush()
}

// pairMatcher does for one pair just what the match command does.
type pairMatcher struct {
	*batchCommand
	version string
}

// flags fills a pair's names into the file names of the flags.
func (m pairMatcher) flags(pair batch.Pair) *matchFlags {
	f := m.Flags
	names := strings.NewReplacer("{a}", batch.Stem(pair.Models[0]), "{b}", batch.Stem(pair.Models[1]), "{pair}", pair.Name)
	if f.WriteLP != "" && !strings.Contains(f.WriteLP, "{pair}") {
		f.WriteLP = filepath.Join(m.Output.Dir, "{pair}", filepath.Base(f.WriteLP))
	}
	for _, path := range []*string{&f.Pins, &f.Features, &f.MarksA, &f.MarksB, &f.HolePairs, &f.WriteLP} {
		*path = names.Replace(*path)
	}
	return &f
}

func (m pairMatcher) Recipe(pair batch.Pair) (settings string, files []string) {
	f := m.flags(pair)
	part := func(flag *int) int {
		if flag == nil {
			return -1
		}
		return *flag
	}
	given := []bool{f.Pins != "", f.Features != "", f.MarksA != "", f.MarksB != "", f.HolePairs != "", f.WriteLP != ""}
	leftOut := fmt.Sprintf("%q %q", f.LeaveOutA, f.LeaveOutB)
	return fmt.Sprintln(m.version, f.settings(), f.SeedFaces, part(f.PartA), part(f.PartB), leftOut, given, m.Output.Formats), f.sources()
}

func (m pairMatcher) Match(ctx context.Context, pair batch.Pair, inputs [2]project.Input, dir string, threads int) error {
	f := m.flags(pair)
	if err := f.check(); err != nil {
		return err
	}
	setup, err := f.guide(ctx, inputs)
	if err != nil {
		return err
	}
	if err := setup.CheckExport(dir, m.Output.Formats...); err != nil {
		return err
	}
	p, err := f.solve(ctx, setup, project.Control{Threads: threads})
	if err != nil {
		return err
	}
	return (&outputFlags{dir, m.Output.Formats}).write(ctx, p)
}
