package meshfile

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
	"meshmatch/project/internal/rig"
	"meshmatch/render/model"
)

// vertexTables are the attributes of a primitive. One that it lacks has no rows.
type vertexTables struct {
	position, normal, tangent, uv, color table
	joints, weights                      [2]table
}

func (r *gltfReader) readAttributes(attributes map[string]int, uvSet int) (t vertexTables, err error) {
	for _, attribute := range []struct {
		name  string
		width int
		into  *table
	}{
		{"POSITION", 3, &t.position}, {"NORMAL", 3, &t.normal}, {"TANGENT", 3, &t.tangent}, {fmt.Sprint("TEXCOORD_", uvSet), 2, &t.uv}, {"COLOR_0", 3, &t.color},
		{"JOINTS_0", 4, &t.joints[0]}, {"WEIGHTS_0", 4, &t.weights[0]}, {"JOINTS_1", 4, &t.joints[1]}, {"WEIGHTS_1", 4, &t.weights[1]},
	} {
		index, present := attributes[attribute.name]
		if !present {
			continue
		}
		if *attribute.into, err = r.accessor(index, attribute.width); err != nil {
			return t, fmt.Errorf("%s: %w", attribute.name, err)
		}
		if attribute.into.rows() < t.position.rows() {
			r.warn("%s has fewer entries than there are vertices, and is left out", attribute.name)
			*attribute.into = table{}
		}
	}
	return t, nil
}

// morphWeights returns the weights that a node's morph targets have at rest.
func (r *gltfReader) morphWeights(node *gltfNode) []float64 {
	if node.Weights != nil {
		return node.Weights
	}
	return r.doc.Meshes[*node.Mesh].Weights
}

// targetMoves returns how a morph target changes an attribute. It has no rows if it does not.
func (r *gltfReader) targetMoves(p gltfPrimitive, target int, attribute string) (table, error) {
	index, present := valueOr(elementOrNil(p.Targets, &target), nil)[attribute]
	if !present {
		return table{}, nil
	}
	moves, err := r.accessor(index, 3)
	if err != nil {
		return table{}, fmt.Errorf("morph target %d: %w", target, err)
	}
	return moves, nil
}

func (r *gltfReader) applyMorphs(t table, p gltfPrimitive, attribute string, weights []float64) error {
	for target, weight := range weights {
		if weight == 0 {
			continue
		}
		moves, err := r.targetMoves(p, target, attribute)
		if err != nil {
			return err
		}
		for i := range min(moves.rows(), t.rows()) {
			floats.AddScaled(t.row(i)[:3], weight, moves.row(i)[:3])
		}
	}
	return nil
}

// influences returns the joints of a skin that move a vertex, with the weights as the file has them.
func (t *vertexTables) influences(vertex, joints int) (blend rig.Blend) {
	for set := range t.joints {
		for k := 0; k < 4 && t.joints[set].rows() > 0 && t.weights[set].rows() > 0; k++ {
			if joint, weight := t.joints[set].row(vertex)[k], t.weights[set].row(vertex)[k]; weight > 0 && isIndex(joint, joints) {
				blend = append(blend, rig.Influence{Node: int(joint), Weight: weight})
			}
		}
	}
	return blend
}

// place returns the transform of a vertex: that of its joints, or without any that of its node.
func (r *gltfReader) place(blend rig.Blend, node int, joints []affine.Map) (transform affine.Map) {
	var sum affine.Map
	total := 0.0
	for _, influence := range blend {
		sum.Add(influence.Weight, joints[influence.Node])
		total += influence.Weight
	}
	for i, influence := range blend {
		blend[i] = rig.Influence{Node: r.doc.Skins[*r.doc.Nodes[node].Skin].Joints[influence.Node], Weight: influence.Weight / total}
	}
	if transform.Add(1/total, sum); blend == nil {
		transform, blend = r.world[node], rig.Blend{{Node: node, Weight: 1}}
	}
	if s := r.survey; s != nil {
		s.transforms, s.weights = append(s.transforms, transform), append(s.weights, blend)
	}
	return transform
}

func (r *gltfReader) addVertices(p gltfPrimitive, uvSet, node int, joints []affine.Map) (vertexBlock, error) {
	t, err := r.readAttributes(p.Attributes, uvSet)
	if err == nil {
		err = r.applyMorphs(t.position, p, "POSITION", r.morphWeights(&r.doc.Nodes[node]))
	}
	if err == nil {
		err = r.applyMorphs(t.normal, p, "NORMAL", r.morphWeights(&r.doc.Nodes[node]))
	}
	if err != nil {
		return vertexBlock{}, err
	}
	block := vertexBlock{first: sharedCorner(len(r.Vertices), false, false), count: t.position.rows()}
	if t.uv.rows() > 0 {
		block.first.uv = int32(len(r.UVs))
	}
	if t.normal.rows() > 0 {
		block.first.normal = int32(len(r.Normals))
	}
	for i := range block.count {
		transform := r.place(t.influences(i, len(joints)), node, joints)
		block.mirrors = transform.Mirrors()
		r.addShading(&t, i, transform)
		if err := r.addVertex(transform.Point(vec(t.position.row(i)))); err != nil {
			return block, fmt.Errorf("accessor %d, entry %d: %w", p.Attributes["POSITION"], i, err)
		}
	}
	return block, nil
}

// addShading adds all that a vertex has but its position.
func (r *gltfReader) addShading(t *vertexTables, i int, transform affine.Map) {
	if t.uv.rows() > 0 {
		r.addUV(r2.Vec{X: t.uv.row(i)[0], Y: 1 - t.uv.row(i)[1]})
	}
	if t.normal.rows() > 0 && t.tangent.rows() > 0 && t.tangent.width == 4 {
		var tangent model.Tangent
		row := t.tangent.row(i)
		if moveRow(row, transform, "TANGENT", false); isFinite(r3.Norm2(vec(row))) {
			tangent = model.Tangent{Direction: vec(row), Sign: math.Copysign(1, row[3])}
		}
		r.Tangents = append(append(r.Tangents, make([]model.Tangent, len(r.Normals)-len(r.Tangents))...), tangent)
	}
	if t.normal.rows() > 0 {
		r.addNormal(transform.Normal(vec(t.normal.row(i))))
	}
	if t.color.rows() > 0 {
		rgba := [4]float64{3: 1}
		copy(rgba[:], t.color.row(i))
		r.vertexColors.set(len(r.Vertices), []float64{
			model.ToSRGB(unit(rgba[0])), model.ToSRGB(unit(rgba[1])), model.ToSRGB(unit(rgba[2])), unit(rgba[3]),
		})
	}
}
