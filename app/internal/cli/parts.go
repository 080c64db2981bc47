package cli

import (
	"fmt"
	"io"
	"strings"

	"meshmatch/solver"
)

type partInfo struct {
	Name      string          `json:"name"`
	Role      solver.PartRole `json:"role"`
	Triangles int             `json:"triangles"`
	Area      float64         `json:"area"`
}

// partRow sums up the parts of one name and role.
type partRow struct {
	partInfo
	numbers []int
}

// printParts lists the parts by name, in the order of the largest part of each.
func printParts(w io.Writer, parts []partInfo) {
	const mostRows = 2 * maxListed
	total := 0.0
	for _, part := range parts {
		total += part.Area
	}
	fmt.Fprintf(w, "Parts\t%d\n", len(parts))
	rows := partRows(parts, total)
	for _, row := range rows[:min(len(rows), mostRows)] {
		fmt.Fprintf(w, "\t%s\t%s\t%5.1f%%\t%d triangles in %s\n", row.Name, row.Role, 100*row.Area/total, row.Triangles, describeParts(row.numbers))
	}
	if len(rows) > mostRows {
		fmt.Fprintln(w, "\tand more, which --json lists")
	}
}

// partRows also joins the small parts of a large family of names, such as joint-neck and joint-jaw.
func partRows(parts []partInfo, totalArea float64) (rows []partRow) {
	const smallShare = 0.01
	families := map[string]map[string]bool{}
	for _, part := range parts {
		if families[family(part.Name)] == nil {
			families[family(part.Name)] = map[string]bool{}
		}
		families[family(part.Name)][part.Name] = true
	}
	places := map[partInfo]int{}
	for number, part := range parts {
		key := partInfo{Name: part.Name, Role: part.Role}
		if len(families[family(part.Name)]) > maxListed && part.Area < smallShare*totalArea {
			key.Name = family(part.Name)
		}
		if _, known := places[key]; !known {
			places[key], rows = len(rows), append(rows, partRow{partInfo: key})
		}
		row := &rows[places[key]]
		row.Triangles, row.Area, row.numbers = row.Triangles+part.Triangles, row.Area+part.Area, append(row.numbers, number)
	}
	return rows
}

// family returns the pattern for all names that begin with the same word.
func family(name string) string {
	if end := strings.IndexAny(name, "-_.: /"); end > 0 {
		return name[:end+1] + "*"
	}
	return name
}

// describeParts writes ascending numbers as --leave-out takes them, and only counts them if they are too scattered.
func describeParts(numbers []int) string {
	const mostSpans = 6
	if len(numbers) == 1 {
		return fmt.Sprint("part ", numbers[0])
	}
	var spans []string
	first := numbers[0]
	for i, number := range numbers {
		if i > 0 && numbers[i-1] == number-1 {
			spans[len(spans)-1] = fmt.Sprintf("%d-%d", first, number)
		} else {
			first, spans = number, append(spans, fmt.Sprint(number))
		}
	}
	if len(spans) > mostSpans {
		return fmt.Sprint(len(numbers), " parts")
	}
	return "parts " + strings.Join(spans, ",")
}
