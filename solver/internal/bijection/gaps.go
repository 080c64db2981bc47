package bijection

import (
	"meshmatch/solver/internal/bijection/net"
)

// regions are the parts into which the drawn lines cut a closed sheet.
type regions struct {
	of    []int
	faces [][]int
	// euler holds twice the Euler characteristic of each.
	euler []int
	// onLine marks the vertices that are in none.
	onLine []bool
}

func (s *sheet) regions() *regions {
	r := &regions{onLine: make([]bool, len(s.places))}
	r.of, r.faces = s.Regions()
	r.euler = make([]int, len(r.faces))
	for h, label := range s.Labels {
		if label != net.None {
			r.onLine[s.From(h)] = true
		} else {
			r.euler[r.of[h/3]]--
		}
	}
	counted := make([]bool, len(s.places))
	for f, face := range s.Faces {
		r.euler[r.of[f]] += 2
		for _, v := range face {
			if !r.onLine[v] && !counted[v] {
				r.euler[r.of[f]], counted[v] = r.euler[r.of[f]]+2, true
			}
		}
	}
	return r
}

// region is a part of the guest between lines, and the part of the overlay between the same lines.
type region struct{ onGuest, onHost []int }

// pair gives each region of the guest its partner on the host. Where the two differ in their rims, their handles
// or their pins, no map between them exists, and it returns their vertices instead.
func (d *drawing) pair(o *overlay) (pairs []region, faults []int) {
	guest, host := d.guest.regions(), o.regions()
	partners, backwards := make([]int, len(guest.faces)), make([]int, len(host.faces))
	badGuest, badHost := make([]bool, len(guest.faces)), make([]bool, len(host.faces))
	links := func(visit func(g, h int)) {
		for h, chain := range o.chains {
			if chain != nil {
				visit(guest.of[h/3], host.of[chain[0]/3])
			}
		}
	}
	links(func(g, h int) { partners[g], backwards[h] = h, g })
	links(func(g, h int) {
		if partners[g] != h || backwards[h] != g || guest.euler[g] != host.euler[h] {
			badGuest[g], badHost[h] = true, true
		}
	})
	for v, pinned := range d.pinned {
		if target := int(d.goals[v].vertices[0]); pinned && !guest.onLine[v] {
			if g, h := guest.of[d.guest.Corner(v).Face], host.of[o.Corner(target).Face]; host.onLine[target] || partners[g] != h {
				badGuest[g], badHost[h] = true, true
			}
		}
	}
	links(func(g, h int) { badGuest[g] = badGuest[g] || badHost[h] })
	for g, faces := range guest.faces {
		pairs = append(pairs, region{faces, host.faces[partners[g]]})
		for i := 0; badGuest[g] && i < len(faces); i++ {
			faults = append(faults, d.guest.Faces[faces[i]][:]...)
		}
	}
	return pairs, faults
}
