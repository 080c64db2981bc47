package project

import "testing"

// readAsEveryList reads pairs of vertices as pins and as the truth.
func readAsEveryList(t *testing.T, text string, check func(pairs [][2]int, err error)) {
	t.Helper()
	s, path := twoOctahedra(), fileWith(t, "list.csv", text)
	check(s.ReadHolePairs(path))
	check(s.ReadTruth(path))
}

func TestEveryListTakesTheSameForms(t *testing.T) {
	for _, text := range []string{
		"\"a\",\"b\"\n\"0\",\"1\"\n\"5\",\"4\"\n", "a,b\n0,1\n,\n5,4\n\"\",\"\"\n", "0 1 nose\n5,4 left ear 2\n", "0,1,nantes\n5;4;*Ohr*\n",
		"sep=;\nPoints of scan 2\nvertex 1;vertex 2\n0,0;1,0\n5,0;4,0\n", "```\n[[0 1]\n [5 4]]\n```", "| A | B |\n|---|---|\n| 0 | 1 |\n| 5 | 4 |",
		"#NOTE: #N/A is gone\n0 1 # was #REF!\n#3 3\n5 4\n",
	} {
		readAsEveryList(t, text, func(pairs [][2]int, err error) {
			must(t, err)
			requireSame(t, [][2]int{{0, 1}, {5, 4}}, pairs)
		})
	}
}

func TestNoListDropsARowInSilence(t *testing.T) {
	for _, row := range []string{"l0 0 nose", "NaN,0,nose", "NA,NA", "x,3,nose", "l0 O2", "#N/A,0", "0;#WERT!", `"#REF!","0"`, "#DIV/0! 3", "0,,nose", "9 1"} {
		readAsEveryList(t, "a,b\n"+row+"\n5,4\n1,1\n", func(_ [][2]int, err error) { requireError(t, err, "list.csv", "line 2") })
	}
	_, err := twoOctahedra().Inputs[A].ReadMarks(t.Context(), fileWith(t, "marks.csv", "0\n#N/A\n"))
	requireError(t, err, "marks.csv", "line 2")
}
