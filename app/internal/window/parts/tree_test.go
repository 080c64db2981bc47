//go:build !headless

package parts

import (
	"fmt"
	"strings"
	"testing"

	"meshmatch/solver"
)

func outline(groups []group) string {
	var texts []string
	for _, g := range groups {
		texts = append(texts, fmt.Sprintf("%s:%d", g.label, len(g.parts)))
	}
	return strings.Join(texts, " ")
}

func TestTheListFoldsNamesOnlyWhereThereAreMany(t *testing.T) {
	few := []string{"Knight_Body", "Sword", "Knight_Head", "Sword", "Knight_Cape", "Spare_Sword"}
	many := []string{"body", "helper-skirt", "helper-hair", "left_eye", "helper-hair", "helper-tights", "left_ear"}
	for i := range plainNames {
		many = append(many, fmt.Sprint("joint-", i))
	}
	for _, c := range []struct {
		names        []string
		filter, want string
	}{
		{few, "", "Knight_Body:1 Sword:2 Knight_Head:1 Knight_Cape:1 Spare_Sword:1"},
		{few, "*SWORD", "Sword:2 Spare_Sword:1"},
		{few, "cape knight", "Knight_Cape:1"},
		{few, "shield", ""},
		{many, "", "body:1 helper-…:4 left_eye:1 left_ear:1 joint-…:16"},
		{many, "helper", "helper-skirt:1 helper-hair:2 helper-tights:1"},
	} {
		catalogue := &Catalogue{names: c.names, parts: make([]solver.Part, len(c.names))}
		if got := outline(catalogue.tree(c.filter)); got != c.want {
			t.Errorf("%q lists %q, want %q", c.filter, got, c.want)
		}
	}
}
