package project

import (
	"encoding/json"
	"math"

	"meshmatch/render/model"
	"meshmatch/solver"
)

// Extension ends the name of a project file.
const Extension = ".mmproj"

// The manifest is described in docs/project-file.md. Every later release must open what this one
// saves: add fields freely, but raise formatVersion when an old reader would misread the file.
const (
	manifestName  = "manifest.json"
	formatName    = "meshmatch project"
	formatVersion = 2

	maxManifestBytes   = 16 << 20
	maxManifestObjects = 200_000
)

// entryName names an entry of the archive. It is empty for a list with nothing in it.
type entryName string

type manifestHeader struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

type manifest struct {
	manifestHeader
	Models   [2]*modelRecord  `json:"models"`
	Setup    setupRecord      `json:"setup"`
	Transfer TransferSettings `json:"transfer"`
	Runs     []runRecord      `json:"runs"`
	Shown    int              `json:"shown"`
	View     View             `json:"view"`
}

// migrate brings a manifest of an earlier version up to the present one, with the meaning that it had.
func (m *manifest) migrate() {
	if m.Version >= 2 {
		return
	}
	// Version 1 matched one part of each model, and never the whole.
	for side, record := range m.Models {
		m.Setup.Marks[side].OnlyPart = record != nil
		for i := range m.Runs {
			m.Runs[i].Setup.Marks[side].OnlyPart = true
		}
	}
}

type meshRecord struct {
	Vertices  entryName `json:"vertices"`
	Triangles entryName `json:"triangles"`
}

type modelRecord struct {
	Name     string   `json:"name"`
	Files    []string `json:"files,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	meshRecord
	PolygonSizes   entryName        `json:"polygon_sizes,omitempty"`
	PolygonCorners entryName        `json:"polygon_corners,omitempty"`
	FacePolygons   entryName        `json:"face_polygons,omitempty"`
	UVs            entryName        `json:"uvs,omitempty"`
	FaceUVs        entryName        `json:"face_uvs,omitempty"`
	Normals        entryName        `json:"normals,omitempty"`
	FaceNormals    entryName        `json:"face_normals,omitempty"`
	Tangents       entryName        `json:"tangents,omitempty"`
	Colors         entryName        `json:"colors,omitempty"`
	FaceColors     entryName        `json:"face_colors,omitempty"`
	Groups         []string         `json:"groups,omitempty"`
	FaceGroups     entryName        `json:"face_groups,omitempty"`
	Sections       []model.Section  `json:"sections,omitempty"`
	FaceSections   entryName        `json:"face_sections,omitempty"`
	Scene          entryName        `json:"scene,omitempty"`
	Materials      []materialRecord `json:"materials,omitempty"`
	FaceMaterials  entryName        `json:"face_materials,omitempty"`
	Images         []imageRecord    `json:"images,omitempty"`
}

type materialRecord struct {
	model.Material
	// Images gives each map's place in modelRecord.Images.
	Images map[model.MapKind]int `json:"images,omitempty"`
}

type imageRecord struct {
	Name  string    `json:"name"`
	Path  string    `json:"path,omitempty"`
	Entry entryName `json:"entry"`
}

type setupRecord struct {
	Marks       [2]marksRecord `json:"marks"`
	Hidden      [2]entryName   `json:"hidden"`
	Features    [2]entryName   `json:"features"`
	Pins        entryName      `json:"pins,omitempty"`
	SurfacePins entryName      `json:"surface_pins,omitempty"`
	Curves      [][2]entryName `json:"curves,omitempty"`
	Seed        *[2]int        `json:"seed,omitempty"`
	HolePairs   [][2]int       `json:"hole_pairs,omitempty"`
	Settings    Settings       `json:"settings"`
}

type marksRecord struct {
	Loops    map[int]solver.HoleKind `json:"loops,omitempty"`
	Faces    entryName               `json:"faces,omitempty"`
	Part     int                     `json:"part"`
	OnlyPart bool                    `json:"only_part"`
	LeftOut  entryName               `json:"left_out,omitempty"`
}

type runRecord struct {
	Number   int         `json:"number"`
	Imported string      `json:"imported,omitempty"`
	Setup    setupRecord `json:"setup"`
	summary
	Maps             [2]mapRecord  `json:"maps"`
	Coarse           []meshRecord  `json:"coarse,omitempty"`
	ProductTriangles entryName     `json:"product_triangles,omitempty"`
	Sketches         []entryName   `json:"sketches,omitempty"`
	ProductEnergies  entryName     `json:"product_energies,omitempty"`
	Common           *commonRecord `json:"common,omitempty"`
}

type mapRecord struct {
	Faces      entryName `json:"faces"`
	Weights    entryName `json:"weights"`
	Confidence entryName `json:"confidence,omitempty"`
}

// figure is a number that JSON holds as null where it is unknown or infinite.
type figure float64

func (f figure) MarshalJSON() ([]byte, error) {
	if !finite(float64(f)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(f))
}

func (f *figure) UnmarshalJSON(text []byte) error {
	*f = figure(math.NaN())
	return json.Unmarshal(text, (*float64)(f)) // null changes nothing
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
