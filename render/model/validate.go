package model

import (
	"errors"
	"fmt"
)

// Validate reports the first index that is out of range or list that has the wrong length.
// A model that passes can be used without further checks.
func (m *Model) Validate() error {
	if m.Mesh == nil {
		return errors.New("the model has no mesh")
	}
	faces := len(m.Faces)
	return errors.Join(
		checkCorners("vertex", m.Faces, faces, 0, len(m.Vertices)),
		checkCorners("UV", m.FaceUVs, faces, -1, len(m.UVs)),
		checkCorners("normal", m.FaceNormals, faces, -1, len(m.Normals)),
		checkLength("vertex colour", m.Colors, len(m.Vertices)),
		checkLength("face colour", m.FaceColors, faces),
		checkLength("material", m.FaceMaterials, faces),
		checkRange("material", m.FaceMaterials, -1, len(m.Materials)),
		checkLength("group", m.FaceGroups, faces),
		checkRange("group", m.FaceGroups, -1, len(m.Groups)),
		checkLength("tangent", m.Tangents, len(m.Normals)),
		checkLength("section", m.FaceSections, faces),
		checkRange("section", m.FaceSections, 0, len(m.Sections)),
		m.checkPolygons(),
		m.checkMaps(),
	)
}

func (m *Model) checkPolygons() error {
	if m.Polygons == nil && m.FacePolygons == nil {
		return nil
	}
	if len(m.FacePolygons) != len(m.Faces) {
		return errors.New("not every triangle has a polygon")
	}
	for _, corners := range m.Polygons {
		if len(corners) < 3 {
			return errors.New("a polygon has fewer than three corners")
		}
		if err := checkRange("corner", corners, 0, 3*len(m.Faces)); err != nil {
			return err
		}
	}
	return checkRange("polygon", m.FacePolygons, 0, len(m.Polygons))
}

func (m *Model) checkMaps() error {
	for _, material := range m.Materials {
		for kind, texture := range material.Maps {
			if texture.Image == nil || texture.Channel < 0 || texture.Channel > 3 {
				return fmt.Errorf("the %s map of material %q has no image or no such channel", kind, material.Name)
			}
		}
	}
	return nil
}

func checkCorners(what string, corners [][3]int, faces, low, end int) error {
	for f := range corners {
		if err := checkRange(what, corners[f][:], low, end); err != nil {
			return err
		}
	}
	return checkLength(what, corners, faces)
}

func checkLength[T any](what string, list []T, want int) error {
	if list != nil && len(list) != want {
		return fmt.Errorf("the %s list has %d entries, not %d", what, len(list), want)
	}
	return nil
}

func checkRange(what string, indices []int, low, end int) error {
	for _, index := range indices {
		if index < low || index >= end {
			return fmt.Errorf("%s %d does not exist", what, index)
		}
	}
	return nil
}
