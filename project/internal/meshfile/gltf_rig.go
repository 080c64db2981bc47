package meshfile

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
	"meshmatch/project/internal/rig"
	"meshmatch/render/model"
)

// survey says where in a scene the vertices and faces of its model came from.
type survey struct {
	objects []sceneObject
	// transforms and weights have an entry for each vertex. Weights name the file's nodes.
	transforms []affine.Map
	weights    []rig.Blend
}

// sceneObject is a node with a mesh.
type sceneObject struct {
	node   int
	pieces []scenePiece
}

// scenePiece is a primitive as a node shows it.
type scenePiece struct {
	primitive, uvSet   int
	block              vertexBlock
	firstFace, endFace int
}

// openScene reads the scene that a model keeps, and no file.
func openScene(ctx context.Context, m *model.Model) (*gltfReader, error) {
	b := newBuilder(ctx, "")
	defer b.release()
	b.sealed = true
	description, chunk, err := splitGLB(m.Scene)
	if err != nil {
		return nil, err
	}
	r, err := newGLTFReader(b, description, chunk)
	if err != nil {
		return nil, err
	}
	r.survey = &survey{}
	if err := r.readScene(); err != nil {
		return nil, err
	}
	if _, err := b.finish(); err != nil {
		return nil, err
	}
	if len(r.Vertices) != len(m.Vertices) || !slices.Equal(r.Faces, m.Faces) {
		return nil, errors.New("its scene does not fit its mesh; open the model's file again")
	}
	return r, nil
}

// ReadRig returns what moves a model. It is empty unless the model has a scene.
func ReadRig(ctx context.Context, m *model.Model) (*rig.Rig, error) {
	if m.Scene == nil {
		return &rig.Rig{}, nil
	}
	scene, err := openScene(ctx, m)
	if err != nil {
		return nil, err
	}
	r := rigReader{gltfReader: scene, rig: &rig.Rig{}, numbers: map[int]int{}, morphs: map[int][]int{}, tables: map[int]table{}}
	for _, step := range []func() error{r.readNodes, r.readMorphs, r.readClips} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return r.rig, nil
}

type rigReader struct {
	*gltfReader
	rig *rig.Rig
	// numbers gives each of the file's nodes its place in the rig, and morphs each of its targets.
	numbers map[int]int
	morphs  map[int][]int
	tables  map[int]table
}

func (r *rigReader) readNodes() error {
	roots, err := r.placeNodes()
	if err != nil {
		return err
	}
	order, err := r.depthFirst(roots)
	parents := map[int]int{}
	for i, n := range order {
		g := &r.doc.Nodes[n]
		node := rig.Node{Name: g.Name, Parent: parents[n] - 1}
		node.Move, node.Turn, node.Scale = g.parts()
		r.numbers[n], r.rig.Nodes = i, append(r.rig.Nodes, node)
		for _, child := range g.Children {
			parents[child] = i + 1
		}
	}
	for _, object := range r.survey.objects {
		for _, joint := range valueOr(elementOrNil(r.doc.Skins, r.doc.Nodes[object.node].Skin), gltfSkin{}).Joints {
			if number, placed := r.numbers[joint]; placed {
				r.rig.Nodes[number].Joint = true
			}
		}
	}
	r.rig.Weights = r.survey.weights
	for _, blend := range r.rig.Weights {
		for i := range blend {
			number, placed := r.numbers[blend[i].Node]
			if !placed {
				return fmt.Errorf("node %d is its own ancestor; export the model again", blend[i].Node)
			}
			blend[i].Node = number
		}
	}
	return err
}

// readMorphs makes one morph of the targets that share a name, as a face's and its teeth's do.
func (r *rigReader) readMorphs() error {
	for _, object := range r.survey.objects {
		node := &r.doc.Nodes[object.node]
		mesh := &r.doc.Meshes[*node.Mesh]
		for k, name := range mesh.targetNames(*node.Mesh) {
			number := slices.IndexFunc(r.rig.Morphs, func(m rig.Morph) bool { return m.Name == name })
			if number < 0 {
				rest := valueOr(elementOrNil(r.morphWeights(node), &k), 0)
				number, r.rig.Morphs = len(r.rig.Morphs), append(r.rig.Morphs, rig.Morph{Name: name, Rest: rest})
			}
			r.morphs[object.node] = append(r.morphs[object.node], number)
			done := map[vertexBlock]bool{}
			for _, piece := range object.pieces {
				if done[piece.block] {
					continue
				}
				done[piece.block] = true
				if err := r.addMoves(&r.rig.Morphs[number], mesh.Primitives[piece.primitive], k, piece.block); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (r *rigReader) addMoves(morph *rig.Morph, p gltfPrimitive, target int, block vertexBlock) error {
	moves, err := r.targetMoves(p, target, "POSITION")
	for i := range min(moves.rows(), block.count) {
		v := int(block.first.vertex) + i
		if move := r.survey.transforms[v].Direction(vec(moves.row(i))); move != (r3.Vec{}) && isFinite(r3.Norm2(move)) {
			morph.Vertices, morph.Moves = append(morph.Vertices, v), append(morph.Moves, move)
		}
	}
	return err
}

// targetNames returns a different name for each morph target. Tools list them in the extras of the mesh or of its primitives.
func (m *gltfMesh) targetNames(index int) []string {
	var names []string
	for _, p := range m.Primitives {
		var listed struct{ TargetNames []string }
		_, _ = json.Unmarshal(p.Extras, &listed), json.Unmarshal(m.Extras, &listed) // extras may hold anything
		for k := len(names); k < len(p.Targets); k++ {
			name := valueOr(elementOrNil(listed.TargetNames, &k), "")
			if name == "" || slices.Contains(names, name) {
				name = fmt.Sprintf("%s %d", cmp.Or(name, m.Name, fmt.Sprint("mesh", index)), k)
			}
			names = append(names, name)
		}
	}
	return names
}

func (r *rigReader) readClips() error {
	var file struct{ Animations []gltfAnimation }
	if err := json.Unmarshal([]byte(r.text), &file); err != nil {
		if err = json.Unmarshal([]byte(withPlainIntegers(r.text)), &file); err != nil {
			return describeJSONError(r.text, err)
		}
	}
	taken := map[string]bool{}
	for i, animation := range file.Animations {
		clip := rig.Clip{Name: uniqueName(cmp.Or(animation.Name, fmt.Sprint("Animation ", i+1)), taken)}
		for _, channel := range animation.Channels {
			tracks, err := r.readChannel(channel, animation.Samplers)
			if err != nil {
				return fmt.Errorf("animation %d: %w", i, err)
			}
			clip.Tracks = append(clip.Tracks, tracks...)
		}
		r.rig.Clips = append(r.rig.Clips, clip)
	}
	return nil
}

func (r *rigReader) readChannel(channel gltfChannel, samplers []gltfAnimationSampler) (tracks []rig.Track, err error) {
	node, property := valueOr(channel.Target.Node, none), channel.Target.Path
	number, placed := r.numbers[node]
	if !placed || property.Width() == 0 {
		return nil, nil
	}
	sampler, err := element("sampler", samplers, channel.Sampler)
	if err != nil {
		return nil, err
	}
	times, timesErr := r.sharedTable(sampler.Input)
	values, valuesErr := r.sharedTable(sampler.Output)
	if err := cmp.Or(timesErr, valuesErr); err != nil {
		return nil, err
	}
	targets, rows := []int{number}, len(times.values)
	if property == rig.MorphWeight {
		targets = r.morphs[node]
	}
	if sampler.Interpolation == rig.Cubic {
		rows *= 3
	}
	if len(targets) > 0 && (rows == 0 || len(values.values) != rows*len(targets)*property.Width() || !slices.IsSorted(times.values)) {
		return nil, fmt.Errorf("the times of sampler %d do not rise, or do not fit its values; %w", channel.Sampler, errCutOff)
	}
	for k, target := range targets {
		track := rig.Track{Property: property, Target: target, Interpolation: sampler.Interpolation, Times: times.values, Values: values.values}
		if property == rig.MorphWeight {
			track.Values = make([]float64, rows)
			for i := range rows {
				track.Values[i] = values.values[i*len(targets)+k]
			}
		}
		tracks = append(tracks, track)
	}
	return tracks, nil
}

// sharedTable reads an accessor once, however many channels use it.
func (r *rigReader) sharedTable(index int) (t table, err error) {
	if t, known := r.tables[index]; known {
		return t, nil
	}
	if t, err = r.accessor(index, 1); err != nil {
		return t, err
	}
	if slices.ContainsFunc(t.values, func(x float64) bool { return !isFinite(x) }) {
		return t, fmt.Errorf("accessor %d holds NaN or infinity; %w", index, errCutOff)
	}
	r.tables[index] = t
	return t, r.setAside(8 * len(t.values))
}
