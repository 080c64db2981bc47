package batch

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"meshmatch/project"
)

// SummaryName is the file with a line for each pair of the whole list, whichever shard did it.
const SummaryName = "summary.csv"

// Report holds the figures of a pair's report.json that a summary shows. One that is unknown is nil.
type Report struct {
	Verdict    string   `json:"verdict"`
	Energy     *float64 `json:"energy"`
	LowerBound *float64 `json:"lower_bound"`
	OverlapA   *float64 `json:"overlap_a"`
	OverlapB   *float64 `json:"overlap_b"`
	Folded     *float64 `json:"folded"`
	Seconds    *float64 `json:"seconds"`
	Warnings   []string `json:"warnings"`
}

func (b *Batch) report(pair Pair) (report Report, err error) {
	err = readJSON(filepath.Join(b.folder(pair), project.ExportedReport), &report)
	return report, err
}

// recorded reads a pair's outcome from the folder.
func (b *Batch) recorded(pair Pair) Outcome {
	if problem, err := os.ReadFile(b.errorPath(pair)); err == nil {
		return Outcome{Pair: pair, Status: Failed, Problem: strings.TrimSpace(string(problem))}
	}
	if report, err := b.report(pair); err == nil && isFile(b.receiptPath(pair)) {
		return Outcome{Pair: pair, Status: Done, Report: report}
	}
	return Outcome{Pair: pair, Status: Pending}
}

// writeSummary leaves out times, so that the file is the same however the work was shared out.
// It holds a lock so that the last shard to end has the last word.
func (b *Batch) writeSummary(ctx context.Context) error {
	unlock, err := b.lock(ctx, SummaryName)
	if err != nil {
		return err
	}
	defer unlock()
	rows := [][]string{{"pair", "a", "b", "status", "energy", "lower_bound", "overlap_a", "overlap_b", "folded", "message", "verdict"}}
	for _, pair := range b.Pairs {
		o := b.recorded(pair)
		row := []string{textCell(pair.Name), textCell(filepath.Base(pair.Models[0])), textCell(filepath.Base(pair.Models[1])), string(o.Status)}
		for _, figure := range []*float64{o.Report.Energy, o.Report.LowerBound, o.Report.OverlapA, o.Report.OverlapB, o.Report.Folded} {
			row = append(row, Figure("%g", figure))
		}
		rows = append(rows, append(row, textCell(o.Problem+strings.Join(o.Report.Warnings, " ")), textCell(o.Report.Verdict)))
	}
	return b.writeFile(ctx, filepath.Join(b.Dir, SummaryName), func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

// Figure formats a figure of a Report, and returns "" for an unknown one.
func Figure(format string, figure *float64) string {
	if figure == nil {
		return ""
	}
	return fmt.Sprintf(format, *figure)
}

// textCell keeps a spreadsheet from running text as a formula.
func textCell(text string) string {
	if strings.IndexAny(strings.TrimLeft(text, " \t\r\n"), "=+-@") == 0 {
		return "'" + text
	}
	return text
}
