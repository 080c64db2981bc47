package meshfile

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/model"
)

// affine holds the images of the three axes and of the origin.
type affine [4]r3.Vec

var identity = affine{{X: 1}, {Y: 1}, {Z: 1}, {}}

// affineOf takes a 4 × 4 matrix, column by column.
func affineOf(m []float64) affine { return affine{vec(m), vec(m[4:]), vec(m[8:]), vec(m[12:])} }

func (a affine) direction(v r3.Vec) r3.Vec {
	return r3.Add(r3.Add(r3.Scale(v.X, a[0]), r3.Scale(v.Y, a[1])), r3.Scale(v.Z, a[2]))
}

func (a affine) point(p r3.Vec) r3.Vec { return r3.Add(a.direction(p), a[3]) }

func (a affine) after(b affine) affine {
	return affine{a.direction(b[0]), a.direction(b[1]), a.direction(b[2]), a.point(b[3])}
}

func (a affine) mirrors() bool { return r3.Dot(a[0], r3.Cross(a[1], a[2])) < 0 }

func (a affine) normal(n r3.Vec) r3.Vec {
	if a == identity {
		return n
	}
	n = r3.Unit(affine{r3.Cross(a[1], a[2]), r3.Cross(a[2], a[0]), r3.Cross(a[0], a[1])}.direction(n))
	if a.mirrors() {
		return r3.Scale(-1, n)
	}
	return n
}

func (n *gltfNode) transform() affine {
	if n.Matrix != nil {
		return affineOf(n.Matrix[:])
	}
	transform, scale := identity, valueOr(n.Scale, [3]float64{1, 1, 1})
	turn := quat.Number{Imag: n.Rotation[0], Jmag: n.Rotation[1], Kmag: n.Rotation[2], Real: n.Rotation[3]}
	for axis := range scale {
		if length := quat.Abs(turn); length > 0 {
			transform[axis] = r3.Rotation(quat.Scale(1/length, turn)).Rotate(transform[axis])
		}
		transform[axis] = r3.Scale(scale[axis], transform[axis])
	}
	transform[3] = vec(n.Translation[:])
	return transform
}

// readScene adds the meshes of the default scene, depth first.
func (r *gltfReader) readScene() error {
	roots, err := r.placeNodes()
	if err != nil {
		return err
	}
	if r.doc.Scene >= 0 && r.doc.Scene < len(r.doc.Scenes) {
		roots = r.doc.Scenes[r.doc.Scene].Nodes
	}
	order, err := r.depthFirst(roots)
	if err != nil {
		return err
	}
	order = slices.DeleteFunc(order, func(n int) bool { return r.doc.Nodes[n].Mesh == nil })
	if len(order) == 0 { // a library of meshes, without a scene
		for i := range r.doc.Meshes {
			order = append(order, len(r.doc.Nodes))
			r.doc.Nodes, r.world = append(r.doc.Nodes, gltfNode{Mesh: &i}), append(r.world, identity)
		}
	}
	if err := r.checkSceneSize(order); err != nil {
		return err
	}
	for _, n := range order {
		if err := r.addNode(&r.doc.Nodes[n], r.world[n]); err != nil {
			return fmt.Errorf("mesh %d: %w", *r.doc.Nodes[n].Mesh, err)
		}
	}
	return nil
}

// placeNodes works out every node's transform, and returns the nodes without a parent.
func (r *gltfReader) placeNodes() (roots []int, err error) {
	isChild := map[int]bool{}
	for _, node := range r.doc.Nodes {
		for _, child := range node.Children {
			isChild[child] = true
		}
	}
	r.world = make([]affine, len(r.doc.Nodes))
	for n := range r.doc.Nodes {
		if r.world[n] = r.doc.Nodes[n].transform(); !isChild[n] {
			roots = append(roots, n)
		}
	}
	order, err := r.depthFirst(roots)
	for _, n := range order {
		for _, child := range r.doc.Nodes[n].Children {
			r.world[child] = r.world[n].after(r.world[child])
		}
	}
	return roots, err
}

func (r *gltfReader) depthFirst(roots []int) (order []int, err error) {
	seen, stack := map[int]bool{}, slices.Clone(roots)
	slices.Reverse(stack)
	for len(stack) > 0 {
		n := stack[len(stack)-1]
		node, err := element("node", r.doc.Nodes, n)
		if err != nil {
			return nil, err
		}
		if seen[n] {
			return nil, fmt.Errorf("node %d has two parents or is its own ancestor; export the model again", n)
		}
		seen[n], order, stack = true, append(order, n), stack[:len(stack)-1]
		for _, child := range slices.Backward(node.Children) {
			stack = append(stack, child)
		}
	}
	return order, nil
}

// checkSceneSize counts before anything is read, as a small file can show one mesh a great many times.
func (r *gltfReader) checkSceneSize(nodes []int) error {
	count := func(accessor int) int {
		if accessor < 0 || accessor >= len(r.doc.Accessors) {
			return 0 // reported when it is read
		}
		return min(max(r.doc.Accessors[accessor].Count, 0), 1<<32)
	}
	sizes := make([]struct{ vertices, triangles int }, len(r.doc.Meshes))
	for i, mesh := range r.doc.Meshes {
		seen := map[string]bool{}
		for _, p := range mesh.Primitives {
			if key := fmt.Sprint(p.Attributes); !seen[key] {
				seen[key], sizes[i].vertices = true, sizes[i].vertices+count(p.Attributes["POSITION"])
			}
			sizes[i].triangles += max(count(valueOr(p.Indices, p.Attributes["POSITION"]))/3, 1)
		}
	}
	vertices, triangles := 0, 0
	for _, n := range nodes {
		size, err := element("mesh", sizes, *r.doc.Nodes[n].Mesh)
		if err != nil {
			return err
		}
		vertices, triangles = vertices+size.vertices, triangles+size.triangles
		if err := cmp.Or(checkCount("vertices", vertices, maxVertices, 0, 0), checkCount("triangles", triangles, maxTriangles, 0, 0)); err != nil {
			return err
		}
	}
	return r.claim(vertices, triangles)
}

// vertexBlock is where the attributes of a primitive start in the model's lists, or none.
type vertexBlock struct {
	first   corner
	count   int
	mirrors bool
}

func (v vertexBlock) corner(index int) corner {
	shift := func(first int32) int32 {
		if first == none {
			return none
		}
		return first + int32(index)
	}
	return corner{vertex: shift(v.first.vertex), uv: shift(v.first.uv), normal: shift(v.first.normal)}
}

func (r *gltfReader) addNode(node *gltfNode, world affine) error {
	mesh := &r.doc.Meshes[*node.Mesh]
	r.group = none
	if name := cmp.Or(node.Name, mesh.Name); name != "" {
		r.group, r.Groups = len(r.Groups), append(r.Groups, name)
	}
	joints, err := r.jointTransforms(node.Skin)
	if err != nil {
		return err
	}
	blocks := map[string]vertexBlock{} // primitives often share their vertices
	for _, p := range mesh.Primitives {
		if _, placed := p.Attributes["POSITION"]; !placed || valueOr(p.Mode, modeTriangles) < modeTriangles {
			r.warn("points and lines are left out")
			continue
		}
		uvSet := 0
		if r.material = valueOr(p.Material, none); r.material >= 0 && r.material < len(r.Materials) {
			uvSet = r.useMaterial(r.material)
		} else {
			r.material = none
		}
		key := fmt.Sprint(p.Attributes, uvSet)
		if _, known := blocks[key]; !known {
			if blocks[key], err = r.addVertices(p.Attributes, uvSet, world, joints); err != nil {
				return err
			}
		}
		if err := r.addFaces(p, blocks[key]); err != nil {
			return err
		}
	}
	return nil
}

// jointTransforms returns what each joint of a skin does to a vertex in the rest pose.
func (r *gltfReader) jointTransforms(index *int) ([]affine, error) {
	if index == nil {
		return nil, nil
	}
	skin, err := element("skin", r.doc.Skins, *index)
	if err != nil {
		return nil, err
	}
	var inverseBinds table
	if skin.InverseBindMatrices != nil {
		if inverseBinds, err = r.accessor(*skin.InverseBindMatrices, gltfWidths["MAT4"]); err != nil {
			return nil, err
		}
	}
	joints := make([]affine, len(skin.Joints))
	for j, node := range skin.Joints {
		world, err := element("node", r.world, node)
		if err != nil {
			return nil, err
		}
		if joints[j] = *world; j < inverseBinds.rows() {
			joints[j] = world.after(affineOf(inverseBinds.row(j)))
		}
	}
	return joints, nil
}

// vertexTables are the attributes of a primitive. One that it lacks has no rows.
type vertexTables struct {
	position, normal, uv, color table
	joints, weights             [2]table
}

func (r *gltfReader) readAttributes(attributes map[string]int, uvSet int) (t vertexTables, err error) {
	for _, attribute := range []struct {
		name  string
		width int
		into  *table
	}{
		{"POSITION", 3, &t.position}, {"NORMAL", 3, &t.normal}, {fmt.Sprint("TEXCOORD_", uvSet), 2, &t.uv}, {"COLOR_0", 3, &t.color},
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

// skinned blends the transforms of a vertex's joints. Without any it returns the node's.
func (t *vertexTables) skinned(vertex int, joints []affine, world affine) affine {
	var blend affine
	total := 0.0
	for set := range t.joints {
		for k := 0; k < 4 && t.joints[set].rows() > 0 && t.weights[set].rows() > 0; k++ {
			if joint, weight := t.joints[set].row(vertex)[k], t.weights[set].row(vertex)[k]; weight > 0 && isIndex(joint, len(joints)) {
				for column, v := range joints[int(joint)] {
					blend[column] = r3.Add(blend[column], r3.Scale(weight, v))
				}
				total += weight
			}
		}
	}
	if total == 0 {
		return world
	}
	for column := range blend {
		blend[column] = r3.Scale(1/total, blend[column])
	}
	return blend
}

func (r *gltfReader) addVertices(attributes map[string]int, uvSet int, world affine, joints []affine) (vertexBlock, error) {
	t, err := r.readAttributes(attributes, uvSet)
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
		transform := t.skinned(i, joints, world)
		block.mirrors = transform.mirrors()
		if t.uv.rows() > 0 {
			r.addUV(r2.Vec{X: t.uv.row(i)[0], Y: 1 - t.uv.row(i)[1]})
		}
		if t.normal.rows() > 0 {
			r.addNormal(transform.normal(vec(t.normal.row(i))))
		}
		if t.color.rows() > 0 {
			rgba := [4]float64{3: 1}
			copy(rgba[:], t.color.row(i))
			r.vertexColors.set(len(r.Vertices), []float64{
				model.ToSRGB(unit(rgba[0])), model.ToSRGB(unit(rgba[1])), model.ToSRGB(unit(rgba[2])), unit(rgba[3]),
			})
		}
		if err := r.addVertex(transform.point(vec(t.position.row(i)))); err != nil {
			return block, fmt.Errorf("accessor %d, entry %d: %w", attributes["POSITION"], i, err)
		}
	}
	return block, nil
}

func (r *gltfReader) addFaces(p gltfPrimitive, block vertexBlock) error {
	corners, err := r.readCorners(p.Indices, block)
	if err != nil {
		return err
	}
	first := len(r.corners)
	switch valueOr(p.Mode, modeTriangles) {
	case modeStrip:
		err = r.addStrip(corners)
	case modeFan:
		for i := 2; i < len(corners) && err == nil; i++ {
			_, err = r.addPolygon(corners[0], corners[i-1], corners[i])
		}
	default:
		for i := 0; i < len(corners) && err == nil; i += 3 {
			_, err = r.addPolygon(corners[i:min(i+3, len(corners))]...)
		}
	}
	for c := first; block.mirrors && c < len(r.corners); c += 3 {
		r.corners[c+1], r.corners[c+2] = r.corners[c+2], r.corners[c+1]
	}
	return err
}

func (r *gltfReader) readCorners(accessor *int, block vertexBlock) (corners []corner, err error) {
	if accessor == nil {
		for i := range block.count {
			corners = append(corners, block.corner(i))
		}
		return corners, nil
	}
	indices, err := r.accessor(*accessor, 1)
	if err != nil {
		return nil, err
	}
	corners = make([]corner, len(indices.values))
	for i, index := range indices.values {
		if !isIndex(index, block.count) {
			return nil, fmt.Errorf("accessor %d, entry %d: a face uses vertex %.0f of %d; %w", *accessor, i, index, block.count, errCutOff)
		}
		corners[i] = block.corner(int(index))
	}
	return corners, nil
}
