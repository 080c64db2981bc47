package project

import (
	"archive/zip"
	"bytes"
	"context"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"meshmatch/project/internal/archive"
	"meshmatch/project/internal/arrayfile"
	"meshmatch/project/internal/tooltest"
)

func encoded(t testing.TB, p *Project) []byte {
	t.Helper()
	var file bytes.Buffer
	must(t, encode(&file, p.current(), p.view))
	return file.Bytes()
}

func entriesOf(t testing.TB, file []byte) map[string][]byte {
	t.Helper()
	packed, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	must(t, err)
	entries := map[string][]byte{}
	for _, entry := range packed.File {
		content, err := entry.Open()
		must(t, err)
		entries[entry.Name], err = io.ReadAll(content)
		must(t, err)
	}
	return entries
}

func packed(t testing.TB, entries map[string][]byte) []byte {
	t.Helper()
	var file bytes.Buffer
	must(t, archive.Write(&file, collect(slices.Sorted(maps.Keys(entries)), func(name string) archive.Entry {
		return archive.Entry{Name: name, Write: writeBytes(entries[name])}
	})))
	return file.Bytes()
}

func TestAProjectComesBackAsItWasSaved(t *testing.T) {
	half := New(Setup{Inputs: [2]Input{B: twoOctahedra().Inputs[B]}})
	for _, want := range []*Project{fullProject(), half, New(Setup{})} {
		path := filepath.Join(t.TempDir(), "new folder", "work"+Extension)
		must(t, want.Save(t.Context(), path))
		got, err := Open(t.Context(), path)
		must(t, err)
		requireSame(t, want.State(), got.State())
		requireSame(t, want.View(), got.View())
		if got.Modified() || got.Path() != path || !bytes.Equal(encoded(t, got), []byte(contentOf(t, path))) {
			t.Errorf("modified %v, path %s, or saved again with other bytes", got.Modified(), got.Path())
		}
	}
}

// Never write these files again: they stand for those that users have saved.
func TestEveryVersionStillOpensAndMeansWhatItMeant(t *testing.T) {
	for name, want := range map[string]*Project{"version1": version1Project(), "version2": version2Project()} {
		p, err := Open(t.Context(), filepath.Join("testdata", name+Extension))
		must(t, err)
		requireSame(t, want.State(), p.State())
		requireSame(t, want.View(), p.View())
	}
}

// A field that is added to a model or a result must be saved, or be listed here on purpose.
func TestTheFullProjectUsesEveryField(t *testing.T) {
	p := fullProject()
	s := p.State()
	m := s.Inputs[A].Model
	for _, value := range []any{
		s, s.Setup, s.Settings, s.Transfer, s.Inputs[A], s.Inputs[B].Marks, *m, m.Materials[0],
		*s.Run(), *s.Run().Result, s.Run().Result.Measures, p.view, p.view.Cameras[A],
	} {
		for field, content := range reflect.ValueOf(value).Fields() {
			if content.IsZero() && !slices.Contains([]string{"Sources", "Imported", "stored"}, field.Name) {
				t.Errorf("%T.%s is not covered", value, field.Name)
			}
		}
	}
}

func TestRunsShareTheirFeaturesAndImages(t *testing.T) {
	names := strings.Join(slices.Collect(maps.Keys(entriesOf(t, encoded(t, fullProject())))), " ")
	requireSame(t, []int{2, 1}, []int{strings.Count(names, "features"), strings.Count(names, "images/")})
}

func TestAFailedSaveLeavesTheOldFile(t *testing.T) {
	path := fileWith(t, "work"+Extension, "old")
	p := withRun(t, identityRun(twoOctahedra()))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	requireError(t, p.Save(ctx, path), path)
	requireSame(t, []any{"old", []string{"work" + Extension}, true, ""}, []any{contentOf(t, path), namesIn(t, filepath.Dir(path)), p.Modified(), p.Path()})
}

func TestOpenNamesTheFileAndWhatIsWrong(t *testing.T) {
	whole := encoded(t, fullProject())
	with := func(name string, content []byte) []byte {
		entries := entriesOf(t, whole)
		if entries[name] = content; content == nil {
			delete(entries, name)
		}
		return packed(t, entries)
	}
	saying := func(before, after string) []byte {
		return with(manifestName, bytes.Replace(entriesOf(t, whole)[manifestName], []byte(before), []byte(after), 1))
	}
	holding := func(name string, a arrayfile.Array) []byte { return with(name, []byte(contentOf(t, npyWith(t, a)))) }
	for want, file := range map[string][]byte{
		"empty":                    nil,
		"cut off":                  whole[:len(whole)/2],
		"checksum":                 bytes.Replace(whole, []byte("box.obj"), []byte("fox.obj"), 1),
		"newer version":            with(manifestName, []byte(`{"format": "meshmatch project", "version": 3, "models": "new"}`)),
		"not a Meshmatch project":  with(manifestName, []byte(`{"name": "a browser extension"}`)),
		"more runs":                saying(`"runs": [`, `"runs": [`+strings.Repeat("{},", maxManifestObjects)),
		`"a/uvs.npy" is missing`:   with("a/uvs.npy", nil),
		`"../box.obj" is missing`:  saying("a/uvs.npy", "../box.obj"),
		"run 7 does not exist":     saying(`"shown": 1`, `"shown": 7`),
		"has no image":             saying(`"roughness": 0`+"\n", `"roughness": 5`+"\n"),
		"does not have 3 columns":  holding("b/triangles.npy", indexLayout.array([]int{0, 1, 2})),
		"vertex 6 does not exist":  holding("b/triangles.npy", cornerLayout.array([][3]int{{0, 1, 6}})),
		"lack corners":             holding("a/polygon_sizes.npy", indexLayout.array([]int{1 << 30})),
		"not on the other model":   holding("runs/1/b_to_a_faces.npy", indexLayout.array([]int{0, 0, 0, 0, 0, 10})),
		"a row for each vertex":    holding("runs/1/a_to_b_confidence.npy", confidenceLayout.array([]float32{1})),
		"not on the coarse meshes": holding("runs/1/product_triangles.npy", arrayfile.Array{Type: arrayfile.Int32, Shape: []int{8, 6}, Values: slices.Repeat([]float64{6}, 48)}),
	} {
		path := fileWith(t, "work"+Extension, string(file))
		_, err := Open(t.Context(), path)
		requireError(t, err, want, path)
	}
	_, err := Open(t.Context(), t.TempDir())
	requireError(t, err, "folder")
	_, err = Open(t.Context(), fileWith(t, "a.obj", "v 0 0 0"))
	requireError(t, err, "a.obj", "not a Meshmatch project")
}

func TestAProjectThatWasZippedAgainOpens(t *testing.T) {
	path := filepath.Join(t.TempDir(), "work"+Extension)
	file, err := os.Create(path)
	must(t, err)
	compressed := zip.NewWriter(file)
	for name, content := range entriesOf(t, encoded(t, fullProject())) {
		entry, err := compressed.Create(name)
		must(t, err)
		must(t, writeBytes(content)(entry))
	}
	must(t, firstError(compressed.Close(), file.Close()))
	p, err := Open(t.Context(), path)
	must(t, err)
	requireSame(t, fullProject().State(), p.State())
}

// FuzzOpen replaces one entry at a time, since changes to a whole file would only meet its checksums.
// Whatever opens must also export and save.
func FuzzOpen(f *testing.F) {
	whole := encoded(f, fullProject())
	entries := entriesOf(f, whole)
	names := slices.Sorted(maps.Keys(entries))
	for i, name := range names {
		f.Add(uint8(i), entries[name])
	}
	f.Add(uint8(len(names)), whole)
	f.Fuzz(func(t *testing.T, which uint8, content []byte) {
		file := content
		if int(which) < len(names) {
			changed := maps.Clone(entries)
			changed[names[which]] = content
			file = packed(t, changed)
		}
		p, err := decode(t.Context(), bytes.NewReader(file), int64(len(file)))
		if err != nil {
			return
		}
		for _, run := range p.State().Runs {
			files, _ := newExporter(run).files("", Formats())
			for _, file := range files {
				if !hasExtension(file.Path, ".png") { // too slow to fuzz
					must(t, file.Write(io.Discard))
				}
			}
			must(t, run.writeReport(io.Discard))
		}
		again := encoded(t, p)
		_, err = decode(t.Context(), bytes.NewReader(again), int64(len(again)))
		must(t, err)
	})
}

func TestStoredPathsAreComparedAsTextAndNeverFollowed(t *testing.T) {
	input, other := fileWith(t, "box.obj", "input"), fileWith(t, "other.obj", "other")
	link, saved := filepath.Join(t.TempDir(), "link.obj"), filepath.Join(t.TempDir(), "work"+Extension)
	tooltest.Symlink(t, input, link)
	s := twoOctahedra()
	s.Inputs[A].Model.Files = []string{link}
	must(t, New(s).Save(t.Context(), saved))
	must(t, firstError(os.Remove(link), os.Symlink(other, link))) // only a look at the stored path would lead here
	requireError(t, s.CheckOutputs(other), "is an input")

	p, err := Open(t.Context(), saved)
	must(t, err)
	requireError(t, p.State().CheckOutputs(link), "is an input")
	requireError(t, p.State().CheckOutputs(input), "is an input")
	must(t, p.State().CheckOutputs(other))
	again := twoOctahedra().Inputs
	again[A].Model.Colors = paintedBox().Colors[:6]
	repainted, err := p.State().WithRepainted(again[A], again[B])
	must(t, err)
	requireError(t, repainted.CheckOutputs(input), "is an input")
	must(t, repainted.CheckOutputs(other))
	if bytes.Contains(encoded(t, p), []byte("other.obj")) {
		t.Error("saving followed a stored path")
	}
}
