package prepare

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"
)

// repairKind is a kind of repair. Notes are listed in this order.
type repairKind int

const (
	weldedVertex repairKind = iota
	degenerateFace
	duplicateFace
	unusedVertex
	detachedPiece
	sharedEdge
	pinchedVertex
	tangledFace
	looseFlap
	twistedEdge
	reversedFace
	insideOut
	filledGap
	closedHole
	strayMark
	tinyHandle
	cutHandle
	openedSeam
	repairKinds
)

// wording holds the singular and the plural sentence of each kind.
var wording = [repairKinds][2]string{
	weldedVertex:   {"Welded 1 vertex to another at the same place", "Welded %d vertices to others at the same place"},
	degenerateFace: {"Dropped 1 face that uses a vertex twice", "Dropped %d faces that use a vertex twice"},
	duplicateFace:  {"Dropped 1 duplicate face", "Dropped %d duplicate faces"},
	unusedVertex:   {"1 unused vertex follows the nearest surface", "%d unused vertices follow the nearest surface"},
	detachedPiece:  {"Left out 1 piece that the painted faces cut off", "Left out %d pieces that the painted faces cut off"},
	sharedEdge:     {"Split 1 edge that more than two faces share", "Split %d edges that more than two faces share"},
	pinchedVertex:  {"Split 1 vertex where separate sheets touch", "Split %d vertices where separate sheets touch"},
	tangledFace:    {"Dropped 1 face at an edge that could not be split", "Dropped %d faces at edges that could not be split"},
	looseFlap:      {"1 loose flap follows the nearest surface", "%d loose flaps follow the nearest surface"},
	twistedEdge:    {"Cut 1 edge to give a one-sided surface two sides", "Cut %d edges to give a one-sided surface two sides"},
	reversedFace:   {"Turned over 1 face that was wound against its neighbours", "Turned over %d faces that were wound against their neighbours"},
	insideOut:      {"Turned the mesh right side out"},
	filledGap:      {"Filled 1 small gap, which counts as surface", "Filled %d small gaps, which count as surface"},
	closedHole:     {"Closed 1 hole with a patch that counts as missing surface", "Closed %d holes with patches that count as missing surface"},
	strayMark:      {"Ignored 1 loop mark whose vertex is on no boundary loop", "Ignored %d loop marks whose vertices are on no boundary loop"},
	tinyHandle:     {"Removed 1 tiny handle", "Removed %d tiny handles"},
	openedSeam:     {"Opened 1 seam where two parts were glued together", "Opened %d seams where two parts were glued together"},
	cutHandle:      {"Cut 1 handle at its narrowest, as the other shape has fewer", "Cut %d handles at their narrowest, as the other shape has fewer"},
}

// notebook counts repairs and keeps an even sample of their places.
type notebook [repairKinds]struct {
	count  int
	places []r3.Vec
	// halvings is how often places was thinned out.
	halvings int
}

const mostPlaces = 512

func (n *notebook) add(kind repairKind, place r3.Vec) {
	page := &n[kind]
	if len(page.places) == mostPlaces {
		for i := range mostPlaces / 2 {
			page.places[i] = page.places[2*i]
		}
		page.places = page.places[:mostPlaces/2]
		page.halvings++
	}
	if page.count%(1<<page.halvings) == 0 {
		page.places = append(page.places, place)
	}
	page.count++
}

func (n *notebook) notes() []Note {
	var notes []Note
	for kind, page := range n {
		if page.count == 1 {
			notes = append(notes, Note{Description: wording[kind][0], Places: page.places})
		} else if page.count > 1 {
			notes = append(notes, Note{Description: fmt.Sprintf(wording[kind][1], page.count), Places: page.places})
		}
	}
	return notes
}
