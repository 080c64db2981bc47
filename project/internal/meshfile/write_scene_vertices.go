package meshfile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
	"meshmatch/project/internal/gltfdoc"
	"meshmatch/project/internal/rig"
)

// sceneBlock is the vertices that some primitives share: the file's own in their order, and then those that seams and cuts add.
type sceneBlock struct {
	vertexBlock
	vertices []glbVertex
	// added says what each further vertex is made of.
	added []mixture
	// numbers gives the place in vertices of each of the model's split vertices.
	numbers map[int]int
	// attributes are the new ones, and targets the rig's morphs. Both are nil until they are written.
	attributes object
	targets    []any
	// rewritten holds what each accessor of a morph target has become.
	rewritten map[int]int
}

// mixture is a blend of three of a block's own vertices.
type mixture struct {
	vertices [3]int
	shares   [3]float64
}

func (m mixture) main() int { return m.vertices[floats.MaxIdx(m.shares[:])] }

func (b *sceneBlock) grown() bool { return len(b.added) > 0 }

// gatherBlocks returns the blocks of an object, and all their vertices.
func (w *sceneWriter) gatherBlocks(o sceneObject) (blocks map[vertexBlock]*sceneBlock, all []glbVertex) {
	blocks = map[vertexBlock]*sceneBlock{}
	for _, piece := range o.pieces {
		b, first := blocks[piece.block], int(piece.block.first.vertex)
		if b == nil {
			b = &sceneBlock{vertexBlock: piece.block, numbers: map[int]int{}, rewritten: map[int]int{}}
			b.vertices, blocks[piece.block] = slices.Clone(w.vertices[first:][:b.count]), b
			for i := range b.count {
				b.numbers[first+i] = i
			}
			all = append(all, b.vertices...)
		}
		for _, f := range slices.Concat(w.faces[piece.firstFace:piece.endFace]...) {
			for _, split := range w.indices[3*f:][:3] {
				if _, known := b.numbers[split]; !known {
					b.numbers[split], b.vertices, all = len(b.vertices), append(b.vertices, w.vertices[split]), append(all, w.vertices[split])
					b.added = append(b.added, w.mixture(w.vertices[split].vertex, w.origin(f), first))
				}
			}
		}
	}
	return blocks, all
}

func (w *sceneWriter) mixture(vertex, face, first int) mixture {
	if own := vertex - first; vertex < len(w.scene.Vertices) {
		return mixture{[3]int{own, own, own}, [3]float64{1}}
	}
	place, _ := w.scene.Closest(face, w.Vertices[vertex])
	corners := w.scene.Faces[face]
	return mixture{[3]int{corners[0] - first, corners[1] - first, corners[2] - first}, place.Weights}
}

// toScene returns the transform that the file applies to a vertex of a block.
func (w *sceneWriter) toScene(b *sceneBlock, i int) affine.Map {
	if i >= b.count {
		i = b.added[i-b.count].main()
	}
	return w.scene.survey.transforms[int(b.first.vertex)+i]
}

// toLocal takes the scene to the space that a vertex is written in. Under a new skeleton that is the scene's own.
func (w *sceneWriter) toLocal(b *sceneBlock, i int) affine.Map {
	if w.skins() {
		return affine.Identity()
	}
	return w.toScene(b, i).Inverse()
}

// rewriteVertices gives a primitive the attributes and morph targets of its block.
func (w *sceneWriter) rewriteVertices(primitive object, b *sceneBlock) (err error) {
	if b.attributes == nil {
		b.attributes = gltfdoc.Ensure(primitive, "attributes")
		if err := w.extendAttributes(b); err != nil {
			return err
		}
		w.replaceAttributes(b)
	}
	primitive["attributes"] = b.attributes
	for _, target := range gltfdoc.Objects(primitive, "targets") {
		if w.newUVs { // they changed tangents that are gone
			delete(target, "TANGENT")
		}
		for _, name := range slices.Sorted(maps.Keys(target)) {
			old := gltfdoc.Index(target[name])
			if _, done := b.rewritten[old]; !done {
				if b.rewritten[old], err = w.extend(b, old, name, true); err != nil {
					return err
				}
			}
			target[name] = b.rewritten[old]
		}
	}
	return nil
}

func isInfluence(attribute string) bool {
	return strings.HasPrefix(attribute, "JOINTS_") || strings.HasPrefix(attribute, "WEIGHTS_")
}

func (w *sceneWriter) extendAttributes(b *sceneBlock) (err error) {
	for _, name := range slices.Sorted(maps.Keys(b.attributes)) {
		switch {
		case !isInfluence(name):
			if b.attributes[name], err = w.extend(b, gltfdoc.Index(b.attributes[name]), name, false); err != nil {
				return err
			}
		case w.skins():
			delete(b.attributes, name)
		}
	}
	if w.skins() {
		w.addWeights(b.attributes, b.vertices)
	} else if b.grown() {
		return w.extendInfluences(b)
	}
	return nil
}

// ownRows reads an accessor with a row for each of a block's own vertices.
func (w *sceneWriter) ownRows(b *sceneBlock, accessor, leastWidth int) (table, error) {
	t, err := w.scene.accessor(accessor, leastWidth)
	rows := table{make([]float64, b.count*t.width), t.width}
	copy(rows.values, t.values)
	return rows, err
}

// extend returns an accessor with rows for the added vertices, and in the scene's space under a new skeleton.
func (w *sceneWriter) extend(b *sceneBlock, accessor int, name string, isTarget bool) (int, error) {
	spatial, leastWidth := name == "POSITION" || name == "NORMAL" || name == "TANGENT", 1
	moves := spatial && w.skins()
	if !b.grown() && !moves {
		return accessor, nil
	}
	if spatial {
		leastWidth = 3
	}
	t, err := w.ownRows(b, accessor, leastWidth)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	for _, m := range b.added {
		row := make([]float64, t.width)
		for k, v := range m.vertices {
			floats.AddScaled(row, m.shares[k], t.row(v))
		}
		if length := floats.Norm(row, 2); name == "NORMAL" && !isTarget && length > 0 {
			floats.Scale(1/length, row)
		}
		t.values = append(t.values, row...)
	}
	old := w.scene.doc.Accessors[accessor]
	kept := storage{old.ComponentType, old.Normalized}
	for i := 0; moves && i < t.rows(); i++ {
		kept = asFloats
		moveRow(t.row(i), w.toScene(b, i), name, isTarget)
	}
	if isTarget && kept == asFloats {
		return w.addSparse(t), nil
	}
	return w.addTable(t, kept, targetVertices), nil
}

// moveRow applies a transform to a position, a normal or a tangent, or to a morph target's change of one.
func moveRow(row []float64, transform affine.Map, name string, isChange bool) {
	v := vec(row)
	switch {
	case name == "POSITION" && !isChange:
		v = transform.Point(v)
	case name == "POSITION":
		v = transform.Direction(v)
	case name == "NORMAL":
		v = r3.Scale(r3.Norm(v), r3.Unit(transform.Normal(v)))
	default:
		v = r3.Scale(r3.Norm(v), r3.Unit(transform.Direction(v)))
	}
	if copy(row, []float64{v.X, v.Y, v.Z}); len(row) > 3 && transform.Mirrors() {
		row[3] = -row[3]
	}
}

// extendInfluences blends the file's own skin for the added vertices.
func (w *sceneWriter) extendInfluences(b *sceneBlock) error {
	blends, sets := make([]rig.Blend, b.count), countSets(b.attributes, "WEIGHTS_")
	for set := range sets {
		joints, err := w.ownRows(b, gltfdoc.Index(b.attributes[fmt.Sprint("JOINTS_", set)]), 4)
		if err != nil {
			return err
		}
		weights, err := w.ownRows(b, gltfdoc.Index(b.attributes[fmt.Sprint("WEIGHTS_", set)]), 4)
		if err != nil {
			return err
		}
		for v := range blends {
			for k, weight := range weights.row(v)[:4] {
				blends[v] = blends[v].Plus(weight, rig.Blend{{Node: int(joints.row(v)[k]), Weight: 1}})
			}
		}
	}
	for _, m := range b.added {
		var blend rig.Blend
		for k, v := range m.vertices {
			blend = blend.Plus(m.shares[k], blends[v])
		}
		blends = append(blends, blend)
	}
	for v := range blends {
		blends[v] = blends[v].Strongest(4 * sets)
	}
	for set := range sets {
		b.attributes[fmt.Sprint("JOINTS_", set)], b.attributes[fmt.Sprint("WEIGHTS_", set)] = w.addInfluences(blends, 4*set)
	}
	return nil
}

func countSets(attributes object, prefix string) (count int) {
	for attributes[fmt.Sprint(prefix, count)] != nil {
		count++
	}
	return count
}

// replaceAttributes writes what the transfer has made. UVs and colours that it replaces become the last set of their kind.
func (w *sceneWriter) replaceAttributes(b *sceneBlock) {
	add := func(width int, row func(i int, v *glbVertex) [4]float64) int {
		return w.addAttribute(tableOf(len(b.vertices), width, func(i int) [4]float64 { return row(i, &b.vertices[i]) }))
	}
	displace := func(prefix string, accessor int) {
		if old, has := b.attributes[prefix+"0"]; has {
			b.attributes[fmt.Sprint(prefix, countSets(b.attributes, prefix))] = old
		}
		b.attributes[prefix+"0"] = accessor
	}
	if b.attributes["NORMAL"] == nil {
		b.attributes["NORMAL"] = add(3, func(i int, v *glbVertex) [4]float64 { return rowOf(w.toLocal(b, i).Normal(v.frame.Normal), 0) })
	}
	if !w.asset.Repainted {
		return
	}
	if has := b.attributes["TANGENT"] != nil; has && w.newUVs || !has && w.needsTangents() {
		b.attributes["TANGENT"] = add(4, func(i int, v *glbVertex) [4]float64 {
			row := rowOf(v.frame.Tangent, math.Copysign(1, v.frame.Sign))
			moveRow(row[:], w.toLocal(b, i), "TANGENT", false)
			return row
		})
	}
	if w.FaceUVs != nil && (w.newUVs || b.attributes["TEXCOORD_0"] == nil) {
		displace("TEXCOORD_", add(2, func(_ int, v *glbVertex) [4]float64 { return v.gltfUV() }))
	}
	if w.Colors != nil {
		displace("COLOR_", add(4, func(_ int, v *glbVertex) [4]float64 { return v.gltfColor() }))
	} else if w.isTinted(b) { // the old colours would multiply the new images
		displace("COLOR_", add(3, func(int, *glbVertex) [4]float64 { return [4]float64{1, 1, 1} }))
	}
}

func (w *sceneWriter) isTinted(b *sceneBlock) bool {
	for i := 0; w.scene.Colors != nil && i < b.count; i++ {
		if c := w.scene.Colors[int(b.first.vertex)+i]; c.R&c.G&c.B&c.A != math.MaxUint8 {
			return true
		}
	}
	return false
}
