package project

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"meshmatch/project/internal/archive"
	"meshmatch/project/internal/arrayfile"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

var (
	errNewer      = errors.New("it was saved by a newer version of Meshmatch; update Meshmatch to open it")
	errNotProject = errors.New("it is not a Meshmatch project")
)

// Open reads a project file of this or any earlier version. It needs and reads no other file.
func Open(ctx context.Context, path string) (*Project, error) {
	file, size, err := openRegular(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	release, err := reserveFor(path, size)
	if err != nil {
		return nil, err
	}
	defer release()
	p, err := decode(ctx, file, size)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, errNewer), errors.Is(err, errNotProject):
		return nil, fmt.Errorf("cannot open %s: %w", path, err)
	case err != nil && !hasExtension(path, Extension):
		return nil, fmt.Errorf("cannot open %s: %w (%w)", path, errNotProject, err)
	case err != nil:
		return nil, fmt.Errorf("the project %s is damaged: %w; open an earlier copy", path, err)
	}
	p.path = absolute(path)
	return p, nil
}

func decode(ctx context.Context, file io.ReaderAt, size int64) (*Project, error) {
	entries, err := archive.NewReader(file, size)
	if err != nil {
		return nil, err
	}
	m, err := readManifest(entries)
	if err != nil {
		return nil, err
	}
	u := &unpacker{ctx: ctx, entries: entries, features: map[entryName][][]float32{}}
	for side, record := range m.Models {
		if record != nil {
			u.inputs[side] = u.input(record)
		}
	}
	state := &State{Setup: u.setup(m.Setup), Transfer: m.Transfer, Shown: m.Shown}
	for _, record := range m.Runs {
		state.Runs = append(state.Runs, u.run(record))
	}
	if u.err != nil {
		return nil, u.err
	}
	if err := state.verify(); err != nil {
		return nil, err
	}
	p := start(state)
	p.view = m.View
	return p, nil
}

func readManifest(entries *archive.Reader) (*manifest, error) {
	text, err := entries.Read(manifestName)
	if err != nil {
		return nil, err
	}
	var m manifest
	// The version comes first: the rest of a newer manifest may have any form.
	switch err := json.Unmarshal(text, &m.manifestHeader); {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", manifestName, err)
	case m.Format != formatName || m.Version < 1:
		return nil, errNotProject
	case m.Version > formatVersion:
		return nil, fmt.Errorf("its format is version %d, and this program reads up to %d: %w", m.Version, formatVersion, errNewer)
	}
	if err := checkManifestSize(text); err != nil {
		return nil, err
	}
	if err := json.Unmarshal(text, &m); err != nil {
		return nil, fmt.Errorf("%s: %w", manifestName, err)
	}
	m.migrate()
	return &m, nil
}

// unpacker follows a manifest's references. After its first error it reads nothing more.
type unpacker struct {
	ctx      context.Context
	entries  *archive.Reader
	inputs   [2]Input
	features map[entryName][][]float32
	err      error
}

func (u *unpacker) require(ok bool, format string, args ...any) bool {
	if !ok && u.err == nil {
		u.err = fmt.Errorf(format, args...)
	}
	return u.err == nil
}

func (u *unpacker) bytes(name entryName) (data []byte) {
	if u.err = firstError(u.err, u.ctx.Err()); u.err == nil {
		data, u.err = u.entries.Read(string(name))
	}
	return data
}

func (u *unpacker) array(name entryName) arrayfile.Array {
	if name == "" {
		return arrayfile.Array{}
	}
	a, err := arrayfile.Decode(u.bytes(name))
	u.require(err == nil, "the entry %q: %w", name, err)
	return a
}

func unpack[T any](u *unpacker, name entryName, l layout[T]) []T {
	a := u.array(name)
	if !u.require(len(a.Values) == 0 || a.Columns() == l.columns, "the entry %q does not have %d columns", name, l.columns) {
		return nil
	}
	return arrayfile.Items(a, l.get)
}

func (u *unpacker) mesh(record meshRecord) *mesh.Mesh {
	return &mesh.Mesh{Vertices: unpack(u, record.Vertices, pointLayout), Faces: unpack(u, record.Triangles, cornerLayout)}
}

func (u *unpacker) input(record *modelRecord) Input {
	input := NewInput(record.Name, &model.Model{
		Mesh: u.mesh(record.meshRecord), Files: record.Files, Groups: record.Groups, Sections: record.Sections,
		Polygons:      u.polygons(record),
		FacePolygons:  unpack(u, record.FacePolygons, indexLayout),
		UVs:           unpack(u, record.UVs, uvLayout),
		FaceUVs:       unpack(u, record.FaceUVs, cornerLayout),
		Normals:       unpack(u, record.Normals, pointLayout),
		FaceNormals:   unpack(u, record.FaceNormals, cornerLayout),
		Tangents:      unpack(u, record.Tangents, tangentLayout),
		FaceSections:  unpack(u, record.FaceSections, indexLayout),
		Colors:        unpack(u, record.Colors, colorLayout),
		FaceColors:    unpack(u, record.FaceColors, colorLayout),
		FaceGroups:    unpack(u, record.FaceGroups, indexLayout),
		Materials:     u.materials(record),
		FaceMaterials: unpack(u, record.FaceMaterials, indexLayout),
	})
	if record.Scene != "" {
		input.Model.Scene = u.bytes(record.Scene)
	}
	input.Warnings, input.stored = record.Warnings, map[string]bool{}
	for _, path := range input.Model.Inputs() {
		input.stored[path] = true
	}
	return input
}

func (u *unpacker) polygons(record *modelRecord) (polygons [][]int) {
	corners := unpack(u, record.PolygonCorners, indexLayout)
	for _, size := range unpack(u, record.PolygonSizes, indexLayout) {
		if !u.require(size > 0 && size <= len(corners), "the polygons of %s lack corners", record.Name) {
			return nil
		}
		polygons, corners = append(polygons, corners[:size:size]), corners[size:]
	}
	return polygons
}

func (u *unpacker) materials(record *modelRecord) (materials []model.Material) {
	images := collect(record.Images, func(r imageRecord) *model.Image { return model.NewImage(r.Name, r.Path, u.bytes(r.Entry)) })
	for _, r := range record.Materials {
		material := r.Material
		material.Maps = map[model.MapKind]model.Texture{}
		for _, kind := range slices.Sorted(maps.Keys(r.Maps)) {
			place, ok := r.Images[kind]
			known := slices.Contains(model.MapKinds(), kind)
			if !u.require(ok && known && place >= 0 && place < len(images), "the %q map of material %q has no image", kind, r.Name) {
				return nil
			}
			texture := r.Maps[kind]
			texture.Image = images[place]
			material.Maps[kind] = texture
		}
		materials = append(materials, material)
	}
	return materials
}

func (u *unpacker) setup(record setupRecord) Setup {
	s := Setup{Inputs: u.inputs, Pins: unpack(u, record.Pins, pinLayout), HolePairs: record.HolePairs, Settings: record.Settings}
	s.SurfacePins = unpack(u, record.SurfacePins, surfacePinLayout)
	for _, paths := range record.Curves {
		s.Curves = append(s.Curves, solver.CurvePair{A: unpack(u, paths[A], placeLayout), B: unpack(u, paths[B], placeLayout)})
	}
	if record.Seed != nil {
		s.Seed = &solver.Seed{FaceA: record.Seed[A], FaceB: record.Seed[B]}
	}
	for side, marks := range record.Marks {
		s.Inputs[side].Marks = solver.Marks{
			Loops: marks.Loops, Faces: unpack(u, marks.Faces, indexLayout),
			Part: marks.Part, OnlyPart: marks.OnlyPart, LeftOut: unpack(u, marks.LeftOut, indexLayout),
		}
		s.Inputs[side].Hidden = unpack(u, record.Hidden[side], indexLayout)
		name := record.Features[side]
		if u.features[name] == nil {
			a := u.array(name)
			u.features[name] = arrayfile.Items(a, featureLayout(a.Columns()).get)
		}
		s.Inputs[side].Features = u.features[name]
	}
	return s
}

func (u *unpacker) run(record runRecord) *Run {
	run := record.run()
	run.Number, run.Imported, run.Setup = record.Number, record.Imported, u.setup(record.Setup)
	r := run.Result
	r.AToB, r.ConfidenceA = u.points(record.Maps[A])
	r.BToA, r.ConfidenceB = u.points(record.Maps[B])
	if len(record.Coarse) == len(sides) {
		r.Coarse.A, r.Coarse.B = u.mesh(record.Coarse[A]), u.mesh(record.Coarse[B])
	}
	for _, name := range record.Sketches {
		r.Sketches = append(r.Sketches, unpack(u, name, indexLayout))
	}
	r.Common = u.common(record.Common)
	r.Coarse.Triangles = unpack(u, record.ProductTriangles, productLayout)
	energies := unpack(u, record.ProductEnergies, energyLayout)
	if u.require(len(energies) == len(r.Coarse.Triangles), "not every product triangle of run %d has an energy", run.Number) {
		for i, energy := range energies {
			r.Coarse.Triangles[i].Energy = energy
		}
	}
	return run
}

func (u *unpacker) points(record mapRecord) (points []mesh.SurfacePoint, confidence []float32) {
	faces, weights := unpack(u, record.Faces, indexLayout), unpack(u, record.Weights, weightLayout)
	if !u.require(len(faces) == len(weights), "the entries %q and %q differ in length", record.Faces, record.Weights) {
		return nil, nil
	}
	for i, face := range faces {
		points = append(points, mesh.SurfacePoint{Face: face, Weights: weights[i]})
	}
	return points, unpack(u, record.Confidence, confidenceLayout)
}
