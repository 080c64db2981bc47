package meshfile

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/gltfdoc"
)

// sceneWriter writes a glTF file back as it was, but for what a transfer has changed.
type sceneWriter struct {
	*glbWriter
	asset Asset
	scene *gltfReader
	// original is the file's JSON before any edit.
	original object
	// newUVs says that the model's UVs are not the file's.
	newUVs bool
	// vertices and indices are the model's, split at its seams.
	vertices []glbVertex
	indices  []int
	// faces lists the model's faces that each of the file's became.
	faces [][]int
	// slots gives the place in the file of each pair of a new material and an old one.
	slots map[[2]int]int
}

func writeScene(ctx context.Context, a Asset) (*glbWriter, error) {
	scene, err := openScene(ctx, a.Original)
	if err != nil {
		return nil, err
	}
	w := &sceneWriter{glbWriter: newGLBWriter(a.Model, a.Rig), asset: a, scene: scene, slots: map[[2]int]int{}}
	if w.doc, err = scene.document(); err != nil {
		return nil, err
	}
	if slices.Contains(scene.doc.ExtensionsUsed, dracoExtension) { // the file also has the plain data, which is what is edited
		w.doc.Remove(dracoExtension)
	}
	w.original = gltfdoc.Clone(w.doc.Root)
	w.newUVs = a.FaceOrigins != nil || !slices.Equal(w.UVs, a.Original.UVs) || !slices.Equal(w.FaceUVs, a.Original.FaceUVs)
	w.vertices, w.indices = w.splitVertices(a.Repainted && w.needsTangents() || w.newUVs && a.Original.Tangents != nil)
	w.faces = make([][]int, len(scene.Faces))
	for f := range w.Faces {
		w.faces[w.origin(f)] = append(w.faces[w.origin(f)], f)
	}
	if w.skins() {
		w.addSkeleton()
	}
	morphed, numbers, err := w.rewriteObjects()
	if err != nil {
		return nil, err
	}
	if w.skins() {
		w.dropOldRig(numbers)
	}
	if err := w.widenAnimations(morphed); err != nil {
		return nil, err
	}
	w.addClips(morphed)
	return w.glbWriter, nil
}

// origin returns the file's face that one of the model's lies in.
func (w *sceneWriter) origin(face int) int {
	if w.asset.FaceOrigins == nil {
		return face
	}
	return w.asset.FaceOrigins[face]
}

// rewriteObjects returns the nodes that were given morphs, and the new number of each node with a mesh.
func (w *sceneWriter) rewriteObjects() (morphed []morphedNode, numbers map[int]int, err error) {
	numbers, rewritten := map[int]int{}, map[int]bool{}
	for _, o := range w.scene.survey.objects {
		old := &w.scene.doc.Nodes[o.node]
		mesh, morphs, err := w.rewriteMesh(o, *old.Mesh)
		if err != nil {
			return nil, nil, err
		}
		node := gltfdoc.At(w.doc.Root, "nodes", o.node)
		if numbers[o.node] = o.node; w.skins() {
			node = maps.Clone(gltfdoc.At(w.original, "nodes", o.node))
			maps.DeleteFunc(node, func(key string, _ any) bool { return key != "name" && key != "extras" && key != "weights" })
			node["mesh"] = *old.Mesh
			numbers[o.node] = w.addRootNode(node)
		}
		// Nodes that shared a mesh go on sharing it, unless it now differs between them.
		if meshes := gltfdoc.Items(w.doc.Root, "meshes"); !rewritten[*old.Mesh] && *old.Mesh < len(meshes) {
			meshes[*old.Mesh], rewritten[*old.Mesh] = mesh, true
		} else if !reflect.DeepEqual(mesh, gltfdoc.At(w.doc.Root, "meshes", *old.Mesh)) {
			node["mesh"] = gltfdoc.Append(w.doc.Root, "meshes", mesh)
		}
		if morphs != nil {
			own := make([]float64, len(gltfdoc.Items(mesh, "weights"))-len(morphs))
			copy(own, w.scene.morphWeights(old))
			morphed = append(morphed, morphedNode{numbers[o.node], own, morphs})
			if old.Weights != nil {
				node["weights"] = append(own, make([]float64, len(morphs))...)
			}
		}
	}
	return morphed, numbers, nil
}

// rewriteMesh returns the mesh of an object, and the rig's morphs that it was given.
func (w *sceneWriter) rewriteMesh(o sceneObject, index int) (mesh object, morphs []int, err error) {
	mesh = gltfdoc.Clone(gltfdoc.At(w.original, "meshes", index))
	blocks, all := w.gatherBlocks(o)
	morphs = w.morphsMoving(all)
	old, pieces := gltfdoc.Objects(mesh, "primitives"), o.pieces
	mesh["primitives"] = []any{}
	for p, primitive := range old {
		if len(pieces) == 0 || pieces[0].primitive != p { // points or lines, which a new rig cannot move
			if !w.skins() && morphs == nil {
				gltfdoc.Append(mesh, "primitives", primitive)
			}
			continue
		}
		piece, block := pieces[0], blocks[pieces[0].block]
		if err := w.rewriteVertices(primitive, block); err != nil {
			return nil, nil, err
		}
		if block.targets == nil {
			block.targets = w.addTargets(morphs, block.vertices, func(i int, move r3.Vec) r3.Vec { return w.toLocal(block, i).Direction(move) })
		}
		if morphs != nil {
			primitive["targets"] = slices.Concat(gltfdoc.Items(primitive, "targets"), block.targets)
		}
		if err := w.addPieces(mesh, primitive, piece, block); err != nil {
			return nil, nil, err
		}
		pieces = pieces[1:]
	}
	if morphs != nil {
		w.nameTargets(mesh, w.scene.doc.Meshes[index].targetNames(index), morphs)
	}
	return mesh, morphs, w.scene.ctx.Err()
}

// addPieces adds a primitive to a mesh, once for each material that its faces now have.
func (w *sceneWriter) addPieces(mesh, primitive object, piece scenePiece, block *sceneBlock) error {
	lists := map[int][]int{}
	for _, f := range slices.Concat(w.faces[piece.firstFace:piece.endFace]...) {
		a, b, c := block.numbers[w.indices[3*f]], block.numbers[w.indices[3*f+1]], block.numbers[w.indices[3*f+2]]
		if piece.block.mirrors && !w.skins() {
			b, c = c, b
		}
		material := none
		if w.asset.Repainted {
			material = atFace(w.FaceMaterials, f)
		}
		lists[material] = append(lists[material], a, b, c)
	}
	for _, material := range slices.Sorted(maps.Keys(lists)) {
		part := gltfdoc.Clone(primitive)
		if len(lists) > 1 || block.grown() || w.skins() {
			part["indices"] = w.addIndices(lists[material])
			delete(part, "mode")
		}
		if w.asset.Repainted {
			slot, err := w.slot(material, gltfdoc.Index(primitive["material"]), piece.uvSet)
			if err != nil {
				return err
			}
			part["material"] = slot
		}
		gltfdoc.Append(mesh, "primitives", part)
	}
	return nil
}

// dropOldRig removes what belonged to the nodes that a new skeleton has replaced. Animations keep their morphs.
func (w *sceneWriter) dropOldRig(numbers map[int]int) {
	if len(w.scene.doc.Skins) > 0 {
		w.warn("the target's own skeleton is replaced by the source's")
	} else if len(numbers) < len(w.scene.doc.Nodes) {
		w.warn("the target's meshes now hang from the skeleton, and its other nodes are left out")
	}
	delete(w.doc.Root, "cameras")
	for _, name := range w.doc.Extensions("extensionsUsed") {
		if !strings.Contains(name, "_materials_") && !strings.Contains(name, "_texture_") && name != "KHR_mesh_quantization" {
			w.doc.Remove(name)
			w.warn("the extension %q is left out, as it belongs to the target's own nodes", name)
		}
	}
	animations := gltfdoc.Objects(w.doc.Root, "animations")
	delete(w.doc.Root, "animations")
	for _, old := range animations {
		kept := maps.Clone(old)
		kept["channels"], kept["samplers"] = nil, nil
		for _, channel := range gltfdoc.Objects(old, "channels") {
			target := gltfdoc.Child(channel, "target")
			number, stays := numbers[gltfdoc.Index(target["node"])]
			if !stays || target["path"] != "weights" {
				w.warn("the target's own animations are left out, but for their blend shapes")
				continue
			}
			target["node"], channel["sampler"] = number, gltfdoc.Append(kept, "samplers", gltfdoc.At(old, "samplers", gltfdoc.Index(channel["sampler"])))
			gltfdoc.Append(kept, "channels", channel)
		}
		if kept["channels"] != nil {
			gltfdoc.Append(w.doc.Root, "animations", kept)
		}
	}
}

// widenAnimations lets the file's own animations hold the new morphs at zero.
func (w *sceneWriter) widenAnimations(morphed []morphedNode) error {
	for _, animation := range gltfdoc.Objects(w.doc.Root, "animations") {
		for _, channel := range gltfdoc.Objects(animation, "channels") {
			target := gltfdoc.Child(channel, "target")
			at := slices.IndexFunc(morphed, func(n morphedNode) bool { return n.node == gltfdoc.Index(target["node"]) })
			if at < 0 || target["path"] != "weights" || len(morphed[at].own) == 0 {
				continue
			}
			sampler := maps.Clone(gltfdoc.At(animation, "samplers", gltfdoc.Index(channel["sampler"])))
			old, err := w.scene.accessor(gltfdoc.Index(sampler["output"]), 1)
			if err != nil {
				return err
			}
			wide := table{width: 1}
			for weights := range slices.Chunk(old.values, len(morphed[at].own)) {
				wide.values = append(append(wide.values, weights...), make([]float64, len(morphed[at].carried))...)
			}
			sampler["output"] = w.addTable(wide, asFloats, 0)
			channel["sampler"] = gltfdoc.Append(animation, "samplers", sampler)
		}
	}
	return nil
}
