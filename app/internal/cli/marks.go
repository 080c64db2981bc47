package cli

import (
	"context"
	"fmt"

	"meshmatch/project"
	"meshmatch/solver"
)

// markFlags are the flags that say what counts of one model.
type markFlags struct {
	file     string
	part     *int
	leaveOut []string
}

// marks reads the marks file, if one is named. A part given by flag overrides the file's, and what
// the flag leaves out adds to the file's.
func (f markFlags) marks(ctx context.Context, input project.Input) (marks solver.Marks, err error) {
	if f.part != nil {
		marks.Part, marks.OnlyPart = *f.part, true
	}
	if len(f.leaveOut) > 0 {
		if marks.LeftOut, err = input.FindParts(ctx, f.leaveOut...); err != nil {
			return marks, fmt.Errorf("cannot leave out: %w", err)
		}
	}
	if input.Marks = marks; f.file != "" {
		marks, err = input.ReadMarks(ctx, f.file)
	}
	if f.part != nil {
		marks.Part = *f.part
	}
	return marks, err
}
