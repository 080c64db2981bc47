package project

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"meshmatch/project/internal/arrayfile"
	"meshmatch/project/internal/meshfile"
	"meshmatch/render/model"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// commonRecord is a solver.Common in the project file.
type commonRecord struct {
	Scope     solver.Scope `json:"scope"`
	Triangles entryName    `json:"triangles"`
	Vertices  [2]entryName `json:"vertices"`
	Faces     [2]entryName `json:"faces"`
}

func (p *packer) common(prefix string, c *solver.Common) *commonRecord {
	if c == nil {
		return nil
	}
	return &commonRecord{
		Scope: c.Scope, Triangles: pack(p, prefix+"triangles", cornerLayout, c.A.Faces),
		Vertices: [2]entryName{pack(p, prefix+"a_vertices", pointLayout, c.A.Vertices), pack(p, prefix+"b_vertices", pointLayout, c.B.Vertices)},
		Faces:    [2]entryName{pack(p, prefix+"a_faces", indexLayout, c.FacesA), pack(p, prefix+"b_faces", indexLayout, c.FacesB)},
	}
}

func (u *unpacker) common(record *commonRecord) *solver.Common {
	if record == nil {
		return nil
	}
	a := u.mesh(meshRecord{record.Vertices[A], record.Triangles})
	return &solver.Common{
		Scope: record.Scope, A: a, B: &mesh.Mesh{Vertices: unpack(u, record.Vertices[B], pointLayout), Faces: a.Faces},
		FacesA: unpack(u, record.Faces[A], indexLayout), FacesB: unpack(u, record.Faces[B], indexLayout),
	}
}

func (r *Run) verifyCommon() error {
	c := r.Result.Common
	if c == nil {
		return nil
	}
	if len(c.A.Vertices) != len(c.B.Vertices) || len(c.FacesA) != len(c.A.Faces) || len(c.FacesB) != len(c.A.Faces) || c.Scope == "" {
		return errors.New("the common triangulation is incomplete")
	}
	for side, faces := range [2][]int{c.FacesA, c.FacesB} {
		if slices.ContainsFunc(faces, func(f int) bool { return f < -1 || f >= len(r.mesh(Side(side)).Faces) }) {
			return fmt.Errorf("the common triangulation is not on %s", Side(side))
		}
	}
	return firstError(verifyModel(&model.Model{Mesh: c.A}), verifyModel(&model.Model{Mesh: c.B}))
}

// commonFrom returns the common triangulation with one side as its A, or nil.
func (r *Run) commonFrom(side Side) *solver.Common {
	c := r.Result.Common
	if c == nil || side == A {
		return c
	}
	return &solver.Common{Scope: c.Scope, A: c.B, B: c.A, FacesA: c.FacesB, FacesB: c.FacesA}
}

func (e *exporter) commonMesh(w io.Writer, side Side) error {
	return meshfile.WriteOFF(w, e.commonFrom(side).A)
}

// commonFaces counts faces as the command line does: the triangles of a polygon share its number.
func (e *exporter) commonFaces(w io.Writer, _ Side) error {
	var columns [2]arrayfile.Array
	for _, side := range sides {
		columns[side] = indexLayout.array(collect(e.commonFrom(side).FacesA, func(f int) int {
			if f < 0 {
				return f
			}
			return e.Setup.Inputs[side].polygon(f)
		}))
	}
	return writeTable(w, ' ', columns[:]...)
}
