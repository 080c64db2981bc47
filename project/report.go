package project

import (
	"encoding/json"
	"io"

	"meshmatch/solver"
)

// report is the content of report.json. Its indices are those of the user's own files.
type report struct {
	summary
	Optimal   bool                `json:"optimal"`
	OneToOne  bool                `json:"one_to_one"`
	Scope     solver.Scope        `json:"one_to_one_scope,omitempty"`
	Guarantee string              `json:"guarantee,omitempty"`
	Imported  string              `json:"imported,omitempty"`
	Models    bySide[modelReport] `json:"models"`
	Settings  settingsReport      `json:"settings"`
}

type modelReport struct {
	Name        string `json:"name"`
	Vertices    int    `json:"vertices"`
	Triangles   int    `json:"triangles"`
	CoarseFaces int    `json:"coarse_faces"`
}

type settingsReport struct {
	Settings
	Pins [][2]int `json:"pins"`
	// SurfacePins and Curves are counts.
	SurfacePins int                 `json:"surface_pins"`
	Curves      int                 `json:"curves"`
	SeedFaces   []int               `json:"seed_faces"`
	HolePairs   [][2]int            `json:"hole_pairs"`
	Marks       bySide[marksReport] `json:"marks"`
	// Features counts the user's own descriptors of a vertex.
	Features int `json:"features"`
}

type marksReport struct {
	Loops    map[int]solver.HoleKind `json:"loops"`
	Faces    int                     `json:"marked_faces"`
	Part     int                     `json:"part"`
	OnlyPart bool                    `json:"only_part"`
	LeftOut  []int                   `json:"left_out"`
}

func (r *Run) writeReport(w io.Writer) error {
	content := report{
		summary: summarise(r), Optimal: r.Result.Optimal(), Imported: r.Imported, Settings: r.Setup.report(),
		Models: bySide[modelReport]{r.Setup.Inputs[A].report(), r.Setup.Inputs[B].report()},
	}
	if c := r.Result.Common; c != nil {
		content.OneToOne, content.Scope = true, c.Scope
	}
	if r.Imported == "" {
		content.Guarantee = r.Result.Guarantee()
	}
	if r.hasCoarse() {
		content.Models.A.CoarseFaces, content.Models.B.CoarseFaces = len(r.Result.Coarse.A.Faces), len(r.Result.Coarse.B.Faces)
	}
	for _, input := range r.Setup.Inputs {
		content.Warnings = append(content.Warnings, input.Warnings...)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(content)
}

func (in Input) report() modelReport {
	return modelReport{Name: in.Name, Vertices: len(in.Model.Vertices), Triangles: len(in.Model.Faces)}
}

func (s Setup) report() settingsReport {
	a, b := s.Inputs[A], s.Inputs[B]
	marks := func(in Input) marksReport {
		m := cloneMarks(in.Marks)
		return marksReport{m.Loops, len(in.markedPolygons()), m.Part, onlyPart(m), listed(m.LeftOut)}
	}
	content := settingsReport{
		Settings: s.Settings.WithDefaults(), SeedFaces: []int{}, HolePairs: listed(s.HolePairs),
		SurfacePins: len(s.SurfacePins), Curves: len(s.Curves),
		Pins:  collect(s.Pins, func(pin solver.Pin) [2]int { return [2]int{pin.A, pin.B} }),
		Marks: bySide[marksReport]{marks(a), marks(b)},
	}
	if s.Seed != nil {
		content.SeedFaces = append(content.SeedFaces, a.polygon(s.Seed.FaceA))
		if s.Seed.FaceB >= 0 {
			content.SeedFaces = append(content.SeedFaces, b.polygon(s.Seed.FaceB))
		}
	}
	if len(a.Features) > 0 {
		content.Features = len(a.Features[0])
	}
	return content
}
