package meshfile

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
)

// parts returns what a node does to its children, taken apart.
func (n *gltfNode) parts() (move r3.Vec, turn r3.Rotation, scale r3.Vec) {
	if n.Matrix != nil {
		return affine.FromMatrix(n.Matrix[:]).Decompose()
	}
	return vec(n.Translation[:]), affine.Quaternion(n.Rotation[:]), vec(new(valueOr(n.Scale, [3]float64{1, 1, 1}))[:])
}

func (n *gltfNode) transform() affine.Map {
	if n.Matrix != nil {
		return affine.FromMatrix(n.Matrix[:])
	}
	return affine.Compose(n.parts())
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
			r.doc.Nodes, r.world = append(r.doc.Nodes, gltfNode{Mesh: &i}), append(r.world, affine.Identity())
		}
	}
	if err := r.checkSceneSize(order); err != nil {
		return err
	}
	for _, n := range order {
		if err := r.addNode(n); err != nil {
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
	r.world = make([]affine.Map, len(r.doc.Nodes))
	for n := range r.doc.Nodes {
		if r.world[n] = r.doc.Nodes[n].transform(); !isChild[n] {
			roots = append(roots, n)
		}
	}
	order, err := r.depthFirst(roots)
	for _, n := range order {
		for _, child := range r.doc.Nodes[n].Children {
			r.world[child] = r.world[n].After(r.world[child])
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

func (r *gltfReader) addNode(n int) error {
	node, object := &r.doc.Nodes[n], sceneObject{node: n}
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
	for i, p := range mesh.Primitives {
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
			if blocks[key], err = r.addVertices(p, uvSet, n, joints); err != nil {
				return err
			}
		}
		first := r.triangles
		if err := r.addFaces(p, blocks[key]); err != nil {
			return err
		}
		if r.triangles > first {
			object.pieces = append(object.pieces, scenePiece{i, uvSet, blocks[key], first, r.triangles})
		}
	}
	if r.survey != nil && object.pieces != nil {
		r.survey.objects = append(r.survey.objects, object)
	}
	return nil
}

// jointTransforms returns what each joint of a skin does to a vertex in the rest pose.
func (r *gltfReader) jointTransforms(index *int) ([]affine.Map, error) {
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
	joints := make([]affine.Map, len(skin.Joints))
	for j, node := range skin.Joints {
		world, err := element("node", r.world, node)
		if err != nil {
			return nil, err
		}
		if joints[j] = *world; j < inverseBinds.rows() {
			joints[j] = world.After(affine.FromMatrix(inverseBinds.row(j)))
		}
	}
	return joints, nil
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
