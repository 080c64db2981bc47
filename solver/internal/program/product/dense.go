package product

import "cmp"

// spelling gives the terms of a dense space: that of an arc of A with a walk of B is a base of the one plus an offset of the other.
type spelling struct {
	// bases is by cell and slot. Each of its product edges has one of three kinds of offsets.
	bases []Terms
	kinds [][EdgeSlots]uint8
	// offsets is by slot, kind and walk, and facesB by walk.
	offsets [EdgeSlots][3][]Term
	facesB  []Term
}

func newSpelling(s *Space) spelling {
	var p spelling
	var byArc [3][]Term
	for _, cell := range s.cells {
		bases, kinds := Terms{SlotFaceA: s.FaceTermA(cell.Face)}, [EdgeSlots]uint8{}
		for slot, arc := range cell.Arcs {
			reverse := s.A.Reverse[arc]
			bases[slot], kinds[slot] = Plus(s.rows.first[min(arc, reverse)]), uint8(1+cmp.Compare(arc, reverse))
			if offsets := &byArc[kinds[slot]]; *offsets == nil {
				*offsets = make([]Term, len(s.B.From))
				s.rows.spread(arc, *offsets)
				for i := range *offsets {
					(*offsets)[i] -= bases[slot]
				}
			}
		}
		p.bases, p.kinds = append(p.bases, bases), append(p.kinds, kinds)
	}
	for _, walk := range s.walks {
		for slot, arc := range walk.Arcs {
			for kind := range byArc {
				p.offsets[slot][kind] = append(p.offsets[slot][kind], byArc[kind][arc])
			}
		}
		p.facesB = append(p.facesB, s.FaceTermB(walk.Face))
	}
	return p
}

func (p *spelling) spell(cell, walk int, terms *Terms) {
	bases, kinds := &p.bases[cell], &p.kinds[cell]
	for slot, kind := range kinds {
		terms[slot] = bases[slot] + p.offsets[slot][kind][walk]
	}
	terms[SlotFaceA], terms[SlotFaceB] = bases[SlotFaceA], p.facesB[walk]
}

// spellRun is spell for consecutive walks.
func (p *spelling) spellRun(cell, walk int, run []Terms) {
	bases, kinds := p.bases[cell], &p.kinds[cell]
	offsets := func(slot int) []Term { return p.offsets[slot][kinds[slot]][walk:][:len(run)] }
	first, second, third, faces := offsets(0), offsets(1), offsets(2), p.facesB[walk:][:len(run)]
	for i := range run {
		t := &run[i]
		t[0], t[1], t[2], t[SlotFaceA], t[SlotFaceB] = bases[0]+first[i], bases[1]+second[i], bases[2]+third[i], bases[SlotFaceA], faces[i]
	}
}
