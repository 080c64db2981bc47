package prepare

import (
	"slices"

	"meshmatch/solver/mesh"
)

// keepLargestSheet makes the surface of the largest sheet and those that hang on its boundary.
// In split, each sheet has vertices of its own, which stand for the input vertices in origin.
func (r *repairer) keepLargestSheet(s *stitcher, split *mesh.Mesh, origin []int) error {
	areas := s.sheetAreas()
	if len(areas) == 0 || slices.Max(areas) < smallestArea {
		return errNoArea
	}
	r.faces = split.Faces
	r.windByMajority(s, areas)
	kept, bridges := attachSheets(split, origin, s.sheets, areas)
	r.noteOtherSheets(s, kept)
	r.keep(func(f int) bool {
		wanted := kept[s.sheets.root(f)]
		if wanted && r.sources[f].reversed {
			r.log.add(reversedFace, centre(split, f))
		}
		return wanted
	})
	r.surface.Mesh, r.origin = withoutUnused(split.Vertices, slices.Concat(r.faces, bridges))
	for v, original := range r.origin {
		r.origin[v] = origin[original]
	}
	return nil
}

// windByMajority winds each sheet the way that most of its area is wound.
func (r *repairer) windByMajority(s *stitcher, areas []float64) {
	opposed := make([]float64, len(areas))
	for f := range s.Faces {
		if root, opposite := s.sheets.find(f); opposite {
			opposed[root] += s.FaceArea(f)
		}
	}
	for f := range s.Faces {
		if root, opposite := s.sheets.find(f); opposite != (opposed[root] > areas[root]/2) {
			r.reverse(f)
		}
	}
}

// attachSheets marks the roots of the sheets to keep. A sizeable sheet whose boundary touches that of a
// kept one at a vertex, as a limb does that a hole all but severs, is joined to it there by one new face.
func attachSheets(split *mesh.Mesh, origin []int, sheets *sets, areas []float64) (kept []bool, bridges [][3]int) {
	const sizeable, mostSheets = 2e-3, 32
	largest := slices.Max(areas)
	kept = make([]bool, len(areas))
	kept[slices.Index(areas, largest)] = true
	if !slices.ContainsFunc(areas, func(area float64) bool { return area >= sizeable*largest && area < largest }) {
		return kept, nil
	}
	for range mostSheets {
		topology := mesh.NewTopology(split)
		leaving := map[int]int{} // by input vertex, a boundary halfedge of a kept sheet
		var arriving []int
		for h := range 3 * len(split.Faces) {
			if root := sheets.root(h / 3); topology.Twin(h) < 0 && kept[root] {
				leaving[origin[topology.From(h)]] = h
			} else if topology.Twin(h) < 0 && areas[root] >= sizeable*largest {
				arriving = append(arriving, h)
			}
		}
		for _, bridge := range bridges {
			delete(leaving, origin[bridge[0]])
			delete(leaving, origin[bridge[1]])
			delete(leaving, origin[bridge[2]])
		}
		i := slices.IndexFunc(arriving, func(h int) bool { _, touches := leaving[origin[topology.To(h)]]; return touches })
		if i < 0 {
			break
		}
		in := arriving[i]
		out := leaving[origin[topology.To(in)]]
		bridges = append(bridges, [3]int{topology.To(out), topology.From(out), topology.From(in)})
		kept[sheets.root(in/3)] = true
		for _, h := range topology.Outgoing(topology.To(in)) {
			split.Faces[h/3][h%3] = topology.From(out)
		}
	}
	return kept, bridges
}

// noteOtherSheets tells the sheets that painting cut off from flaps that were loose anyway.
func (r *repairer) noteOtherSheets(s *stitcher, kept []bool) {
	touchesPaint := r.touchesPaint()
	cutOff := make([]bool, len(s.Faces))
	for f, face := range s.Faces {
		if root := s.sheets.root(f); !kept[root] && (touchesPaint[face[0]] || touchesPaint[face[1]] || touchesPaint[face[2]]) {
			cutOff[root] = true
		}
	}
	for f := range s.Faces {
		root := s.sheets.root(f)
		r.detached[r.sources[f].face] = cutOff[root]
		if root == f && cutOff[root] {
			r.log.add(detachedPiece, centre(&s.Mesh, f))
		} else if root == f && !kept[root] {
			r.log.add(looseFlap, centre(&s.Mesh, f))
		}
	}
}
