package project

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"meshmatch/solver"
)

// provedRun is an identityRun with the octahedron as its common triangulation.
func provedRun() *Run {
	run := identityRun(twoOctahedra())
	run.Result.Common = &solver.Common{Scope: solver.ScopeRepaired, A: octahedron(), B: octahedron(), FacesA: count(8), FacesB: append(count(7), -1)}
	return run
}

func TestOnlyAProvedMapHasTheCommonFilesAndIsCalledOneToOne(t *testing.T) {
	dir := t.TempDir()
	for _, run := range []*Run{provedRun(), identityRun(twoOctahedra())} {
		must(t, withRun(t, run).Export(t.Context(), dir))
		var report struct {
			OneToOne  bool `json:"one_to_one"`
			Guarantee string
		}
		must(t, json.Unmarshal([]byte(contentOf(t, dir, ExportedReport)), &report))
		files := slices.DeleteFunc(namesIn(t, dir), func(name string) bool { return !strings.HasPrefix(name, "common_") })
		if run.Result.Common == nil {
			requireSame(t, []any{false, true, 0}, []any{report.OneToOne, strings.Contains(report.Guarantee, "not proved"), len(files)})
			continue
		}
		requireSame(t, []any{true, []string{"common_a.off", "common_b.off", "common_faces.txt"}}, []any{report.OneToOne, files})
		requireSame(t, "0 0\n1 1\n2 2\n3 3\n4 4\n5 5\n6 6\n7 -1\n", contentOf(t, dir, "common_faces.txt"))
	}
}

func TestADamagedCommonTriangulationIsRefused(t *testing.T) {
	must(t, provedRun().verify())
	for want, damage := range map[string]func(c *solver.Common){
		"incomplete":  func(c *solver.Common) { c.FacesB = c.FacesB[1:] },
		"is not on A": func(c *solver.Common) { c.FacesA[0] = 8 },
		"6":           func(c *solver.Common) { c.A.Faces[0][0] = 6 },
	} {
		run := provedRun()
		damage(run.Result.Common)
		requireError(t, run.verify(), want)
	}
}
