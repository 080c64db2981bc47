//go:build !headless

package parts

import (
	"fmt"
	"slices"
	"strings"
)

// Names are folded into families only where there are more than can be taken in at a glance.
const plainNames, smallestFamily = 16, 3

// group is a line of the list: one part, the parts of one name, or a family of names that begin alike.
type group struct {
	label    string
	parts    []int
	children []group
}

// tree groups the parts whose names hold every word of a filter. The group with the largest part comes first.
func (c *Catalogue) tree(filter string) []group {
	wanted := strings.Fields(strings.ToLower(strings.ReplaceAll(filter, "*", " ")))
	var pieces []group
	for part := range c.size() {
		name := strings.ToLower(c.names[part])
		if !slices.ContainsFunc(wanted, func(word string) bool { return !strings.Contains(name, word) }) {
			pieces = append(pieces, group{label: c.names[part], parts: []int{part}})
		}
	}
	names := gather(pieces, 2, func(name string) string { return name })
	for _, name := range names {
		for i, piece := range name.children {
			name.children[i].label = fmt.Sprint("Part ", piece.parts[0])
		}
	}
	if families := gather(names, smallestFamily, familyOf); len(names) > plainNames && len(families) > 1 {
		return families
	}
	return names
}

// familyOf returns "joint-…" for "joint-l-elbow".
func familyOf(name string) string {
	if end := strings.IndexAny(name, "-_./: "); end > 0 {
		return name[:end+1] + "…"
	}
	return name
}

// gather puts groups whose labels give the same heading under one, if there are enough of them.
func gather(groups []group, fewest int, heading func(label string) string) (gathered []group) {
	members := map[string][]group{}
	for _, g := range groups {
		members[heading(g.label)] = append(members[heading(g.label)], g)
	}
	for _, g := range groups {
		switch alike := members[heading(g.label)]; {
		case len(alike) < fewest:
			gathered = append(gathered, g)
		case alike[0].parts[0] == g.parts[0]:
			gathered = append(gathered, group{heading(g.label), partsOf(alike), alike})
		}
	}
	return gathered
}

func partsOf(groups []group) (parts []int) {
	for _, g := range groups {
		parts = append(parts, g.parts...)
	}
	slices.Sort(parts)
	return parts
}
