package textfile

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var pinColumns = []Column{{"vertex of A", 2000}, {"vertex of B", 13}}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func write(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "list.txt")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestIndexListsAsPeopleSaveThem(t *testing.T) {
	const plain = "0 5\n12 3\n"
	for name, content := range map[string]string{
		"plain":               plain,
		"byte-order mark":     "\ufeff" + plain,
		"UTF-16":              encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), plain),
		"UTF-16 without mark": encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), plain),
		"UTF-32":              encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), plain),
		"legacy comment":      encode(t, charmap.Windows1252, "# Füße\n"+plain),
		"mixed line ends":     "0 5\r\n\r12 3\r",
		"tabs and blanks":     "\n \t0\t5 \n   \n12\u00a03",
		"commas":              "0,5\n12, 3,\n",
		"spreadsheet":         "sep=;\n\"vertex A\";\"vertex B\"\n\"0\";\"5\";\n;;\n12,0;3,0\n",
		"savetxt":             "0.0e+00 5.0e+00\n1.2e+01 3.0e+00\n",
		"labels":              "0 5,nose\n12 3 paw # left\n",
		"code fence":          "```\n" + plain + "```\n",
		"printed array":       "[[ 0  5]\n [12  3]]\n",
	} {
		rows, err := ReadIndices(write(t, content), pinColumns...)
		if diff := cmp.Diff([][]int{{0, 5}, {12, 3}}, rows); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestBadIndexListsNameTheLineAndTheCause(t *testing.T) {
	for content, want := range map[string]string{
		"0 1\n\n1 13\n":       "line 3: vertex of B: 13 is out of the range 0 to 12; the likely cause is 1-based",
		"-1 2":                "line 1: vertex of A: -1 is out of the range",
		"1 2 3":               "should be 2 numbers",
		"1\n":                 "should be 2 numbers",
		"l2 3\n4 5":           `line 1: vertex of A: "l2" is not a whole number`,
		"1 2\nx y":            "line 2",
		"1.5 2":               "not a whole number",
		"1,000 2":             "thousands separator",
		"# nothing":           "empty",
		"PK\x03\x04\x00\x00x": "not a text file",
	} {
		path := write(t, content)
		if _, err := ReadIndices(path, pinColumns...); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("%q gave %v, want the path and %q", content, err, want)
		}
	}
}

func TestPairLists(t *testing.T) {
	pairs, err := ReadPairs(write(t, "source,target\n# all\na.obj b#2.obj # first\n\"my a.obj\"  \"c,d.obj\"\nmy a.obj\tC:\\my b.obj\r\na.obj; b.obj;\n"))
	want := []Pair{{"a.obj", "b#2.obj", 3}, {"my a.obj", "c,d.obj", 4}, {"my a.obj", `C:\my b.obj`, 5}, {"a.obj", "b.obj", 6}}
	if diff := cmp.Diff(want, pairs); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
	pairs, err = ReadPairs(write(t, "sep=,\nTest pairs\nb,a\n,,\na.obj,b.obj,two poses\n\"\",\"\"\n"))
	if diff := cmp.Diff([]Pair{{"a.obj", "b.obj", 5}}, pairs); err != nil || diff != "" {
		t.Errorf("%v\n%s", err, diff)
	}
	if _, err := ReadPairs(write(t, "a.obj,b.obj\n#N/A,b.obj\n")); err == nil || !strings.Contains(err.Error(), "line 2") {
		t.Errorf("a spreadsheet's error gave %v", err)
	}
	if pairs, err := ReadPairs(write(t, "cat0 cat1\ncat0 cat2.off\n")); len(pairs) != 2 {
		t.Errorf("names without extensions gave %v, %v", pairs, err)
	}
	if _, err := ReadPairs(write(t, "a.obj b.obj\nmy a.obj b.obj\n")); err == nil || !strings.Contains(err.Error(), "line 2") {
		t.Errorf("three names gave %v", err)
	}
}

func TestFloatNotations(t *testing.T) {
	for field, want := range map[string]float64{"1,5": 1.5, "-2,5E-1": -0.25, "1.5D+01": 15, ".5": 0.5, "+3.": 3, "2.5,": 2.5, "−4": -4} {
		if got, err := Float(field); got != want || err != nil {
			t.Errorf("Float(%q) = %v, %v; want %v", field, got, err, want)
		}
	}
	for _, field := range []string{"-1.#IND00", "1.#QNAN", "-nan(ind)"} {
		if got, _ := Float(field); !math.IsNaN(got) {
			t.Errorf("Float(%q) = %v, want NaN", field, got)
		}
	}
	if _, err := Float("1,234.5"); err == nil || !strings.Contains(err.Error(), "thousands") {
		t.Errorf("a thousands separator gave %v", err)
	}
}

func TestSpellingsIncludeOtherCodePages(t *testing.T) {
	for name, page := range map[string]encoding.Encoding{"größe.png": charmap.Windows1252, "кожа.png": charmap.Windows1251, "表.png": japanese.ShiftJIS} {
		if got := Spellings(encode(t, page, name)); !slices.Contains(got, name) {
			t.Errorf("%s is not among %q", name, got)
		}
	}
}

func FuzzLists(f *testing.F) {
	for _, seed := range []string{"0 5\n12,0;3 nose\n", "\xff\xfe1\x00 \x002\x00", "\"a b.obj\"\tc.obj # d\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text := Readable(Decode(data))
		if !utf8.ValidString(text) || strings.Contains(text, "\r") {
			t.Fatalf("decoded to %q", text)
		}
		for _, columns := range [][]Column{pinColumns, pinColumns[:1]} {
			rows, _ := parseIndices(text, columns)
			for _, row := range rows {
				if len(row) != len(columns) || row[0] < 0 || row[0] >= columns[0].Count {
					t.Fatalf("accepted %v", row)
				}
			}
		}
		rows, _ := Rows(text)
		for _, row := range rows {
			if slices.Contains(row.Words(), "") || slices.Contains(row.Numbers(), "") {
				t.Fatalf("%q has an empty cell", row.Text)
			}
		}
		pairs, _ := parsePairs(text)
		if slices.ContainsFunc(pairs, func(p Pair) bool { return p.A == "" || p.B == "" }) {
			t.Fatalf("accepted %v", pairs)
		}
	})
}
