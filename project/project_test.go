package project

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"meshmatch/solver"
)

func TestHistoryBehavesLikeTwoStacks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := New(twoOctahedra())
		var done, undone []solver.Pin
		t.Repeat(map[string]func(*rapid.T){
			"edit": func(t *rapid.T) {
				pin := solver.Pin{A: rapid.IntRange(0, 6).Draw(t, "vertex")}
				err := p.Edit("Add Pin", func(s *State) { s.Pins = append(s.Pins, pin) })
				if valid := pin.A < 6; valid != (err == nil) {
					t.Fatalf("pin %v: error %v", pin, err)
				} else if valid {
					done, undone = append(done, pin), nil
				}
			},
			"undo": func(*rapid.T) {
				if p.Undo(); len(done) > 0 {
					done, undone = done[:len(done)-1], append(undone, done[len(done)-1])
				}
			},
			"redo": func(*rapid.T) {
				if p.Redo(); len(undone) > 0 {
					undone, done = undone[:len(undone)-1], append(done, undone[len(undone)-1])
				}
			},
			"": func(t *rapid.T) {
				undo, redo := p.History()
				if !slices.Equal(p.State().Pins, done) || p.Modified() != (len(done) > 0) ||
					(undo != "") != (len(done) > 0) || (redo != "") != (len(undone) > 0) {
					t.Fatalf("pins %v, modified %v, undo %q, redo %q; want %v then %v", p.State().Pins, p.Modified(), undo, redo, done, undone)
				}
			},
		})
	})
}

func TestAnEditLeavesEarlierSnapshotsAlone(t *testing.T) {
	p := fullProject()
	before := p.State()
	must(t, p.Edit("Change all", func(s *State) {
		s.Pins[0].A, s.Seed.FaceA, s.HolePairs[0][A], s.Runs[0] = 1, 1, 1, s.Runs[1]
		s.Inputs[A].Marks.Faces[0], s.Inputs[A].Marks.Loops[4] = 3, solver.HoleMissing
	}))
	requireSame(t, fullProject().State(), before)
}

func TestHistoryIsBounded(t *testing.T) {
	p := New(Setup{})
	for i := range maxUndo + 10 {
		must(t, p.Edit("Set", func(s *State) { s.Settings.Hypothesis = i + 1 }))
	}
	for range 2 * maxUndo {
		p.Undo()
	}
	if oldest := p.State().Settings.Hypothesis; oldest != 10 || !p.Modified() {
		t.Errorf("the oldest state is that of edit %d, modified %v; want 10, true", oldest, p.Modified())
	}
}

func TestSavingClearsTheMarkOnlyForWhatWasSaved(t *testing.T) {
	p := withRun(t, identityRun(twoOctahedra()))
	must(t, p.Save(t.Context(), filepath.Join(t.TempDir(), "work"+Extension)))
	p.SetView(View{Linked: true})
	marks := []bool{p.Modified()}
	p.Undo()
	marks = append(marks, p.Modified())
	p.Redo()
	requireSame(t, []bool{false, true, false}, append(marks, p.Modified()))
}

func TestAnotherModelTakesItsGuidanceAndRunsAway(t *testing.T) {
	p := fullProject()
	late := p.State().Run()
	must(t, p.SetInput(B, twoOctahedra().Inputs[B]))
	s := p.State()
	if len(s.Pins)+len(s.HolePairs)+len(s.Runs) > 0 || *s.Seed != (solver.Seed{FaceA: 9, FaceB: -1}) || len(s.Inputs[A].Marks.Faces) != 2 {
		t.Errorf("after opening B: %+v", s)
	}
	requireError(t, p.AddRun(late), "another model")
	p.Undo()
	requireSame(t, fullProject().State(), p.State())
	must(t, p.AddRun(late))
	requireSame(t, 4, p.State().Run().Number)
}

func TestShapesAreKeptForEachSetOfMarks(t *testing.T) {
	plain := twoOctahedra().Inputs[A]
	marked := plain
	marked.Marks.Faces = []int{0}
	shapes := collect([]Input{plain, marked, plain, marked}, func(in Input) *solver.Shape {
		shape, err := in.Shape(t.Context())
		must(t, err)
		return shape
	})
	if shapes[0] != shapes[2] || shapes[1] != shapes[3] || len(shapes[0].Info().Holes) != 0 || len(shapes[1].Info().Holes) != 1 {
		t.Error("a shape was prepared twice, or for the wrong marks")
	}
}

func TestACancelledPreparationIsNotKept(t *testing.T) {
	s := twoOctahedra()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Match(ctx, Control{}); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want a cancellation", err)
	}
	_, err := s.Inputs[A].Shape(t.Context())
	must(t, err)
}

func TestMatchRefusesWhatCannotBeMeant(t *testing.T) {
	features := func(columns int) [][]float32 { return slices.Repeat([][]float32{make([]float32, columns)}, 6) }
	for want, change := range map[string]func(*Setup){
		"both sides":         func(s *Setup) { s.Inputs[B] = Input{} },
		"only one model":     func(s *Setup) { s.Inputs[A].Features = features(2) },
		"must be equal":      func(s *Setup) { s.Inputs[A].Features, s.Inputs[B].Features = features(2), features(3) },
		"edge of a hole":     func(s *Setup) { s.HolePairs = [][2]int{{0, 0}} },
		"no triangle 8":      func(s *Setup) { s.Seed = &solver.Seed{FaceB: 8} },
		`quality "splendid"`: func(s *Setup) { s.Settings.Quality = "splendid" },
	} {
		s := twoOctahedra()
		change(&s)
		_, err := s.Match(t.Context(), Control{})
		requireError(t, err, want)
	}
}
