package meshfile

import (
	"maps"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/gltfdoc"
	"meshmatch/project/internal/rig"
)

// morphedNode is a node whose mesh has the rig's morphs after its own.
type morphedNode struct {
	node int
	// own holds the weights of its own morphs at rest, and carried the numbers of the rig's.
	own     []float64
	carried []int
}

// addSkeleton makes the rig's nodes the only ones, with a skin and a scene.
func (w *glbWriter) addSkeleton() {
	root, skin, scene := w.doc.Root, object{}, object{}
	root["nodes"], root["skins"], root["scenes"], root["scene"] = []any{}, []any{skin}, []any{scene}, 0
	inverseBinds := table{width: gltfWidths["MAT4"]}
	w.joints = make([]int, len(w.rig.Nodes))
	for n, world := range rig.World(w.rig.Nodes) {
		node := w.rig.Nodes[n]
		gltfdoc.Append(root, "nodes", object{
			"name": node.Name, "translation": []float64{node.Move.X, node.Move.Y, node.Move.Z}, "scale": []float64{node.Scale.X, node.Scale.Y, node.Scale.Z},
			"rotation": []float64{clampUnit(node.Turn.Imag), clampUnit(node.Turn.Jmag), clampUnit(node.Turn.Kmag), clampUnit(node.Turn.Real)},
		})
		if node.Parent < 0 {
			gltfdoc.Append(scene, "nodes", n)
			skin["name"] = node.Name
		} else {
			gltfdoc.Append(gltfdoc.At(root, "nodes", node.Parent), "children", n)
		}
		if node.Joint {
			w.joints[n], inverseBinds.values = gltfdoc.Append(skin, "joints", n), append(inverseBinds.values, world.Inverse().Matrix()...)
		}
	}
	skin["inverseBindMatrices"] = w.addTable(inverseBinds, asFloats, 0)
}

func clampUnit(x float64) float64 { return min(max(x, -1), 1) }

// addRootNode adds a node to the only scene. It takes the rig's skin, if there is one.
func (w *glbWriter) addRootNode(node object) int {
	if w.skins() {
		node["skin"] = 0
	}
	number := gltfdoc.Append(w.doc.Root, "nodes", node)
	gltfdoc.Append(gltfdoc.At(w.doc.Root, "scenes", 0), "nodes", number)
	return number
}

func (w *glbWriter) skins() bool { return w.rig.Weights != nil }

// addWeights gives some vertices the rig's weights.
func (w *glbWriter) addWeights(attributes object, vertices []glbVertex) {
	blends := make([]rig.Blend, len(vertices))
	for i, v := range vertices {
		for _, influence := range w.rig.Weights[v.vertex] {
			blends[i] = append(blends[i], rig.Influence{Node: w.joints[influence.Node], Weight: influence.Weight})
		}
	}
	attributes["JOINTS_0"], attributes["WEIGHTS_0"] = w.addInfluences(blends, 0)
}

// addInfluences stores four influences of each blend, from the first on.
func (w *glbWriter) addInfluences(blends []rig.Blend, first int) (joints, weights int) {
	column := func(value func(rig.Influence) float64) table {
		return tableOf(len(blends), 4, func(i int) (row [4]float64) {
			for k := first; k < min(first+4, len(blends[i])); k++ {
				row[k-first] = value(blends[i][k])
			}
			return row
		})
	}
	return w.addTable(column(func(i rig.Influence) float64 { return float64(i.Node) }), asShorts, targetVertices),
		w.addAttribute(column(func(i rig.Influence) float64 { return i.Weight }))
}

// morphsMoving returns the numbers of the rig's morphs that move one of some vertices.
func (w *glbWriter) morphsMoving(vertices []glbVertex) (morphs []int) {
	included := make([]bool, len(w.Vertices))
	for _, v := range vertices {
		included[v.vertex] = true
	}
	for m, morph := range w.rig.Morphs {
		if slices.ContainsFunc(morph.Vertices, func(v int) bool { return included[v] }) {
			morphs = append(morphs, m)
		}
	}
	return morphs
}

// addTargets stores some of the rig's morphs. Local takes a move of vertex i into the space of its mesh.
func (w *glbWriter) addTargets(morphs []int, vertices []glbVertex, local func(i int, move r3.Vec) r3.Vec) (targets []any) {
	for _, m := range morphs {
		morph := &w.rig.Morphs[m]
		targets = append(targets, object{"POSITION": w.addSparse(tableOf(len(vertices), 3, func(i int) [4]float64 {
			if at, moves := slices.BinarySearch(morph.Vertices, vertices[i].vertex); moves {
				return rowOf(local(i, morph.Moves[at]), 0)
			}
			return [4]float64{}
		}))})
	}
	return targets
}

// nameTargets lists a mesh's own morphs, and then those that it was given.
func (w *glbWriter) nameTargets(mesh object, own []string, morphs []int) {
	taken, names := map[string]bool{}, slices.Clone(own)
	for _, name := range own {
		uniqueName(name, taken)
	}
	for _, m := range morphs {
		name := w.rig.Morphs[m].Name
		if names = append(names, uniqueName(name, taken)); names[len(names)-1] != name {
			w.warn("the target has blend shapes of its own with the source's names, so the carried ones end in a number")
		}
	}
	gltfdoc.Ensure(mesh, "extras")["targetNames"] = names
	for len(gltfdoc.Items(mesh, "weights")) < len(names) {
		gltfdoc.Append(mesh, "weights", 0)
	}
}

// addClips adds the rig's animations.
func (w *glbWriter) addClips(morphed []morphedNode) {
	taken, inputs := map[string]bool{}, map[[2]*float64]int{} // tracks often share their times
	for _, animation := range gltfdoc.Objects(w.doc.Root, "animations") {
		name, _ := animation["name"].(string)
		uniqueName(name, taken)
	}
	for _, clip := range w.rig.Clips {
		animation, weights := object{"name": uniqueName(clip.Name, taken)}, map[int]rig.Track{}
		add := func(t rig.Track) {
			ends := [2]*float64{&t.Times[0], &t.Times[len(t.Times)-1]}
			if _, known := inputs[ends]; !known {
				inputs[ends] = w.addTable(table{t.Times, 1}, asFloats, 0)
			}
			sampler := object{"input": inputs[ends], "output": w.addTable(table{t.Values, t.Property.Width()}, asFloats, 0)}
			if t.Interpolation == rig.Step || t.Interpolation == rig.Cubic {
				sampler["interpolation"] = t.Interpolation
			}
			gltfdoc.Append(animation, "channels", object{"sampler": gltfdoc.Append(animation, "samplers", sampler), "target": object{"node": t.Target, "path": t.Property}})
		}
		for _, track := range clip.Tracks {
			if track.Property == rig.MorphWeight {
				weights[track.Target] = track
			} else {
				add(track)
			}
		}
		for _, node := range morphed {
			if track := node.join(weights); track.Times != nil {
				add(track)
			}
		}
		if animation["channels"] != nil {
			gltfdoc.Append(w.doc.Root, "animations", animation)
		}
	}
}

// join makes one track of those of single morphs, as glTF wants the weights of all of a node's at each time.
func (n morphedNode) join(tracks map[int]rig.Track) rig.Track {
	const cubicSteps = 4 // straight pieces for each curved one
	joined, times := rig.Track{Property: rig.MorphWeight, Target: n.node, Interpolation: rig.Step}, map[float64]bool{}
	for _, m := range n.carried {
		track, animated := tracks[m]
		if animated && track.Interpolation != rig.Step {
			joined.Interpolation = ""
		}
		for i, time := range track.Times {
			times[time] = true
			for step := 1; i > 0 && track.Interpolation == rig.Cubic && step < cubicSteps; step++ {
				times[float64(float32(time-(time-track.Times[i-1])*float64(step)/cubicSteps))] = true
			}
		}
	}
	joined.Times = slices.Sorted(maps.Keys(times))
	for _, time := range joined.Times {
		joined.Values = append(joined.Values, n.own...)
		for _, m := range n.carried {
			weight := 0.0
			if track, animated := tracks[m]; animated {
				weight = track.At(time)[0]
			}
			joined.Values = append(joined.Values, weight)
		}
	}
	return joined
}
