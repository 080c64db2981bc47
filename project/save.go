package project

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"meshmatch/project/internal/archive"
	"meshmatch/project/internal/arrayfile"
	"meshmatch/project/internal/atomicfile"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// Save writes the project to one self-contained file, which becomes its Path. If that fails or is
// killed, the old file stays whole. Editing may go on meanwhile.
func (p *Project) Save(ctx context.Context, path string) error {
	p.saving.Lock()
	defer p.saving.Unlock()
	state, view := p.snapshot()
	file := projectFile(path, state, view)
	if err := state.writeFiles(ctx, file); err != nil {
		return err
	}
	atomicfile.Sweep(file)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.saved, p.path = state, absolute(path)
	return nil
}

func (p *Project) snapshot() (*State, View) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.current(), p.view
}

func projectFile(path string, state *State, view View) atomicfile.File {
	return atomicfile.File{Path: path, Write: func(w io.Writer) error { return encode(w, state, view) }}
}

// packer gathers the entries that a manifest refers to.
type packer struct {
	entries  []archive.Entry
	features map[*[]float32]entryName // by first row: runs share them
}

func encode(w io.Writer, state *State, view View) error {
	if _, err := json.Marshal(view); err != nil {
		view = View{} // a broken camera must not cost the work
	}
	p := &packer{features: map[*[]float32]entryName{}}
	m := manifest{
		manifestHeader: manifestHeader{formatName, formatVersion},
		Transfer:       state.Transfer, Runs: []runRecord{}, Shown: state.Shown, View: view,
	}
	for side, input := range state.Inputs {
		if input.Model != nil {
			m.Models[side] = p.model(Side(side).letter()+"/", input)
		}
	}
	m.Setup = p.setup("setup/", state.Setup)
	for i, run := range state.Runs {
		m.Runs = append(m.Runs, p.run(fmt.Sprintf("runs/%d/", i), run))
	}
	text, err := json.MarshalIndent(m, "", " ")
	if err != nil {
		return err
	}
	if err := checkManifestSize(text); err != nil {
		return err
	}
	return archive.Write(w, slices.Insert(p.entries, 0, archive.Entry{Name: manifestName, Write: writeBytes(text)}))
}

// checkManifestSize bounds the memory that decoding a manifest takes.
func checkManifestSize(text []byte) error {
	if len(text) > maxManifestBytes || bytes.Count(text, []byte("{")) > maxManifestObjects {
		return errors.New("it lists more runs, materials or groups than a project can hold")
	}
	return nil
}

func writeBytes(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// pack adds a list, which becomes an array only while it is written.
func pack[T any](p *packer, name string, l layout[T], items []T) entryName {
	if len(items) == 0 {
		return ""
	}
	name += ".npy"
	p.entries = append(p.entries, archive.Entry{Name: name, Write: func(w io.Writer) error {
		return arrayfile.Encode(w, l.array(items))
	}})
	return entryName(name)
}

func (p *packer) mesh(prefix string, m *mesh.Mesh) meshRecord {
	return meshRecord{pack(p, prefix+"vertices", pointLayout, m.Vertices), pack(p, prefix+"triangles", cornerLayout, m.Faces)}
}

func (p *packer) model(prefix string, input Input) *modelRecord {
	m := input.Model
	record := &modelRecord{
		Name: input.Name, Files: input.filesToStore(), Warnings: input.Warnings, Groups: m.Groups, Sections: m.Sections,
		meshRecord:     p.mesh(prefix, m.Mesh),
		PolygonSizes:   pack(p, prefix+"polygon_sizes", indexLayout, collect(m.Polygons, func(c []int) int { return len(c) })),
		PolygonCorners: pack(p, prefix+"polygon_corners", indexLayout, slices.Concat(m.Polygons...)),
		FacePolygons:   pack(p, prefix+"face_polygons", indexLayout, m.FacePolygons),
		UVs:            pack(p, prefix+"uvs", uvLayout, m.UVs),
		FaceUVs:        pack(p, prefix+"face_uvs", cornerLayout, m.FaceUVs),
		Normals:        pack(p, prefix+"normals", pointLayout, m.Normals),
		FaceNormals:    pack(p, prefix+"face_normals", cornerLayout, m.FaceNormals),
		Tangents:       pack(p, prefix+"tangents", tangentLayout, m.Tangents),
		FaceSections:   pack(p, prefix+"face_sections", indexLayout, m.FaceSections),
		Colors:         pack(p, prefix+"colors", colorLayout, m.Colors),
		FaceColors:     pack(p, prefix+"face_colors", colorLayout, m.FaceColors),
		FaceGroups:     pack(p, prefix+"face_groups", indexLayout, m.FaceGroups),
		FaceMaterials:  pack(p, prefix+"face_materials", indexLayout, m.FaceMaterials),
	}
	if m.Scene != nil {
		record.Scene = entryName(prefix + "scene.glb")
		p.entries = append(p.entries, archive.Entry{Name: string(record.Scene), Write: writeBytes(m.Scene)})
	}
	images := m.Images()
	for i, image := range images {
		record.Images = append(record.Images, p.image(fmt.Sprintf("%simages/%d", prefix, i), image))
	}
	for _, material := range m.Materials {
		places := map[model.MapKind]int{}
		for kind, texture := range material.Maps {
			places[kind] = slices.Index(images, texture.Image)
		}
		record.Materials = append(record.Materials, materialRecord{material, places})
	}
	return record
}

// filesToStore adds where links lead, since stored paths are later compared as text.
func (in Input) filesToStore() []string {
	files := slices.Clone(in.Model.Files)
	for _, path := range in.Model.Inputs() {
		if in.stored[path] {
			continue
		}
		if resolved := atomicfile.Resolve(path); resolved != path && exists(resolved) && !slices.Contains(files, resolved) {
			files = append(files, resolved)
		}
	}
	return files
}

func (p *packer) image(name string, image *model.Image) imageRecord {
	if _, format, err := image.Header(); err == nil {
		name += "." + format
	}
	p.entries = append(p.entries, archive.Entry{Name: name, Write: func(w io.Writer) error {
		data, err := image.Bytes()
		if err != nil {
			return err
		}
		return writeBytes(data)(w)
	}})
	return imageRecord{image.Name, image.Path, entryName(name)}
}

func (p *packer) setup(prefix string, s Setup) setupRecord {
	record := setupRecord{Pins: pack(p, prefix+"pins", pinLayout, s.Pins), HolePairs: s.HolePairs, Settings: s.Settings}
	record.SurfacePins = pack(p, prefix+"surface_pins", surfacePinLayout, s.SurfacePins)
	for i, curve := range s.Curves {
		name := fmt.Sprintf("%scurves/%d_", prefix, i)
		record.Curves = append(record.Curves, [2]entryName{pack(p, name+"a", placeLayout, curve.A), pack(p, name+"b", placeLayout, curve.B)})
	}
	if s.Seed != nil {
		record.Seed = &[2]int{s.Seed.FaceA, s.Seed.FaceB}
	}
	for side, input := range s.Inputs {
		name := prefix + Side(side).letter()
		record.Marks[side] = marksRecord{
			Loops: input.Marks.Loops, Faces: pack(p, name+"_marked", indexLayout, input.Marks.Faces),
			Part: input.Marks.Part, OnlyPart: input.Marks.OnlyPart, LeftOut: pack(p, name+"_left_out", indexLayout, input.Marks.LeftOut),
		}
		record.Hidden[side] = pack(p, name+"_hidden", indexLayout, input.Hidden)
		if rows := input.Features; len(rows) > 0 {
			if p.features[&rows[0]] == "" {
				p.features[&rows[0]] = pack(p, name+"_features", featureLayout(len(rows[0])), rows)
			}
			record.Features[side] = p.features[&rows[0]]
		}
	}
	return record
}

func (p *packer) run(prefix string, run *Run) runRecord {
	coarse := run.Result.Coarse
	energies := collect(coarse.Triangles, func(t solver.ProductTriangle) float64 { return t.Energy })
	record := runRecord{
		Number: run.Number, Imported: run.Imported, Setup: p.setup(prefix, run.Setup), summary: summarise(run),
		ProductTriangles: pack(p, prefix+"product_triangles", productLayout, coarse.Triangles),
		ProductEnergies:  pack(p, prefix+"product_energies", energyLayout, energies),
		Common:           p.common(prefix+"common_", run.Result.Common),
	}
	for i, sketch := range run.Result.Sketches {
		record.Sketches = append(record.Sketches, pack(p, fmt.Sprintf("%ssketches/%d", prefix, i), indexLayout, sketch))
	}
	if run.hasCoarse() {
		record.Coarse = []meshRecord{p.mesh(prefix+"coarse_a_", coarse.A), p.mesh(prefix+"coarse_b_", coarse.B)}
	}
	for _, side := range sides {
		name, points := prefix+side.direction(), run.Map(side)
		record.Maps[side] = mapRecord{
			Faces:      pack(p, name+"_faces", indexLayout, collect(points, func(q mesh.SurfacePoint) int { return q.Face })),
			Weights:    pack(p, name+"_weights", weightLayout, run.weights(side)),
			Confidence: pack(p, name+"_confidence", confidenceLayout, run.confidence(side)),
		}
	}
	return record
}
