package ilp

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strconv"

	"meshmatch/solver/internal/program/product"
)

// WriteLP writes the integer program in CPLEX LP format. A comment names the product triangle of each variable.
func (o *Outcome) WriteLP(ctx context.Context, w io.Writer) error {
	space := o.relaxation.space
	// A bufio.Writer keeps its first error for Flush.
	out := bufio.NewWriterSize(w, 1<<16)
	printf := func(format string, arguments ...any) { _, _ = fmt.Fprintf(out, format, arguments...) }
	each := func(count int, write func(i int)) {
		for i := 0; i < count && ctx.Err() == nil; i++ {
			write(i)
		}
	}
	printf("\\ Each variable is a product triangle: its vertices of the coarse A, then of the coarse B.\nMinimize\n energy:\n")
	each(len(space.Cost), func(v int) {
		t, sign, cost := space.Triangle(int32(v)), '+', float64(space.Cost[v])
		if cost < 0 {
			sign, cost = '-', -cost
		}
		printf(" %c %s x%d \\ %d %d %d %d %d %d\n", sign, strconv.FormatFloat(cost, 'g', 9, 64), v, t.A[0], t.A[1], t.A[2], t.B[0], t.B[1], t.B[2])
	})
	printf("Subject To\n")
	start, members := product.Members(space.AllTerms(), space.Rows)
	each(space.Rows, func(row int) {
		plus := product.Plus(row)
		if row == 0 || start[plus] == start[plus+2] {
			return
		}
		name, demand := rowName(space, row)
		printf(" %s:\n", name)
		for side, sign := range "+-" {
			for _, v := range members[start[int(plus)+side]:start[int(plus)+side+1]] {
				printf("  %c x%d\n", sign, v)
			}
		}
		printf("  = %d\n", demand)
	})
	printf("Binary\n")
	each(len(space.Cost), func(v int) { printf(" x%d\n", v) })
	printf("End\n")
	if err := ctx.Err(); err != nil {
		return err
	}
	return out.Flush()
}

func rowName(space *product.Space, row int) (name string, demand int) {
	switch facesA := len(space.A.Mesh.Faces); {
	case row <= facesA:
		return "face_a" + strconv.Itoa(row-1), 1
	case row <= space.Demands:
		return "face_b" + strconv.Itoa(row-1-facesA), 1
	}
	return "boundary" + strconv.Itoa(row-1-space.Demands), 0
}
