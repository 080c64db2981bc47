package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"meshmatch/app/internal/batch"
	"meshmatch/project"
)

const (
	identityTruth = "identity"
	vertexMapName = "a_to_b.txt"
)

type evalCommand struct {
	Results []string `arg:"" sep:"none" help:"Folders that match or batch wrote, projects, or with --models other tools' maps."`
	Truth   string   `required:"" placeholder:"FILE" help:"A list of pairs, a map with a line for each vertex of A, A.vts,B.vts, the word identity, or a folder with A__B.txt or A.vts and B.vts for each pair."`
	Models  string   `placeholder:"A,B" help:"The two models that map files belong to."`
	JSON    bool     `name:"json" help:"Print JSON, with the curves."`
	Plot    string   `placeholder:"FILE" help:"Plot the correct-matches curves in a .png or .svg file."`
}

func (*evalCommand) Help() string {
	return `The error is the mean distance along the edges of B from a point's image to its true partner, in % of the square root of B's area. auc is the area under the correct-matches curve, and iou compares the reported overlap with the true one.

Examples:

    meshmatch eval out --truth pairs.txt
    meshmatch eval out --truth cat0.vts,cat1.vts --json
    meshmatch eval normal-batch draft-batch --truth truth/ --plot curves.svg
    meshmatch eval out zoomout.txt --models a.off,b.off --truth identity`
}

func (c *evalCommand) Run(ctx context.Context, env *Environment) error {
	e := &evaluator{truth: c.Truth, plot: c.Plot, env: env}
	plot, err := c.prepare(ctx, e)
	if err != nil {
		return err
	}
	var scores []*score
	var curves []project.Curve
	for _, path := range c.Results {
		s, err := e.score(ctx, path)
		if err != nil {
			return err
		}
		scores, curves = append(scores, s), append(curves, s.curve())
	}
	if plot != nil {
		if err := e.models.WriteFile(ctx, c.Plot, func(w io.Writer) error { return plot(w, curves...) }); err != nil {
			return err
		}
	}
	if c.JSON {
		return writeJSON(env.Stdout, newScoreReport(scores))
	}
	return printScores(env.Stdout, scores)
}

// prepare reads the models, and returns the plot's writer if one is wanted.
func (c *evalCommand) prepare(ctx context.Context, e *evaluator) (plot func(io.Writer, ...project.Curve) error, err error) {
	if c.Plot != "" {
		if plot, err = project.CurveWriter(c.Plot); err != nil {
			return nil, usageError{err}
		}
	}
	if c.Models != "" {
		paths := splitPaths(c.Models)
		if len(paths) != 2 {
			return nil, usagef("--models takes two files with a comma between them")
		}
		e.models.Inputs, err = readInputs(ctx, paths[0], paths[1])
	}
	return plot, err
}

// evaluator scores results against one source of truth.
type evaluator struct {
	truth  string
	models project.Setup // of map files
	env    *Environment
	plot   string // must not replace a file of any result's models
}

// score evaluates one result, or each result in a folder of them.
func (e *evaluator) score(ctx context.Context, path string) (*score, error) {
	if !isFolder(path) || exists(filepath.Join(path, project.ExportedProject)) {
		return e.scorePair(ctx, path, filepath.Clean(path))
	}
	names, err := e.pairFolders(path)
	if err != nil {
		return nil, err
	}
	progress := e.env.newProgress()
	defer progress.finish()
	var pairs []*score
	for i, name := range names {
		progress.set("Evaluating "+printable(path), float64(i)/float64(len(names)))
		pair, err := e.scorePair(ctx, filepath.Join(path, name), name)
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, pair)
	}
	return meanScore(filepath.Clean(path), pairs), nil
}

// pairFolders lists the finished results of a batch, and warns of the others.
func (e *evaluator) pairFolders(dir string) (names []string, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		switch path := filepath.Join(dir, entry.Name()); {
		case exists(filepath.Join(path, project.ExportedReport)) && exists(filepath.Join(path, vertexMapName)):
			names = append(names, entry.Name())
		case isFolder(path) && strings.Contains(entry.Name(), batch.Separator):
			e.env.warn(printable(path) + " failed or is not finished, and is left out of the mean")
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("%s holds no result; name a folder that match or batch wrote", dir)
	}
	return names, nil
}

func (e *evaluator) scorePair(ctx context.Context, path, name string) (*score, error) {
	run, err := e.load(ctx, path)
	if err != nil {
		return nil, err
	}
	if e.plot != "" {
		if err := run.Setup.CheckOutputs(e.plot); err != nil {
			return nil, err
		}
	}
	files, err := e.truthFiles(run.Setup, filepath.Base(name))
	if err != nil {
		return nil, err
	}
	truth, err := run.Setup.ReadTruth(files...)
	if err != nil {
		return nil, err
	}
	evaluation, err := run.Evaluate(ctx, truth)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", e.truth, err)
	}
	return newScore(name, evaluation), nil
}

// load reads a project's run, the map in a result's folder, or another tool's map.
func (e *evaluator) load(ctx context.Context, path string) (*project.Run, error) {
	if !isFolder(path) && !strings.EqualFold(filepath.Ext(path), project.Extension) && exists(path) {
		if !e.models.Ready() {
			return nil, usagef("%s is neither a result nor a project; for a map, name its models with --models A,B", path)
		}
		return e.models.ReadMap(ctx, path)
	}
	p, err := (&savedMatch{Project: path}).open(ctx)
	if err != nil {
		return nil, err
	}
	if vertexMap := filepath.Join(path, vertexMapName); exists(vertexMap) {
		return p.State().ReadMap(ctx, vertexMap)
	}
	run := p.State().Run()
	if run.Inconsistent() {
		e.env.warn(printable(path) + " is not a consistent match")
	}
	return run, nil
}

// truthFiles returns the arguments of ReadTruth for one pair.
func (e *evaluator) truthFiles(setup project.Setup, name string) ([]string, error) {
	if e.truth == identityTruth && !exists(e.truth) {
		return nil, nil
	}
	if !isFolder(e.truth) {
		return splitPaths(e.truth), nil
	}
	a, b := batch.Stem(setup.Inputs[project.A].Name), batch.Stem(setup.Inputs[project.B].Name)
	pair := a + batch.Separator + b
	for _, base := range []string{name, pair} {
		for _, extension := range []string{".txt", ".npy", ".csv", ".map"} {
			if path := filepath.Join(e.truth, base+extension); exists(path) {
				return []string{path}, nil
			}
		}
	}
	if onA, onB := filepath.Join(e.truth, a+".vts"), filepath.Join(e.truth, b+".vts"); exists(onA) && exists(onB) {
		return []string{onA, onB}, nil
	}
	return nil, fmt.Errorf("%s holds neither %s.txt, nor %s.vts and %s.vts", e.truth, pair, a, b)
}
