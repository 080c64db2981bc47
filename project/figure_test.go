package project

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"image/color"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/project/internal/gltfdoc"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// limb is a closed, flattened tube from y = 0 to y = 4, whose first and last vertex of each ring lie in one place.
func limb(rings, sides int) *mesh.Mesh {
	m := &mesh.Mesh{}
	for v := range (rings + 1) * (sides + 1) {
		ring, side := v/(sides+1), v%(sides+1)
		sin, cos := math.Sincos(2 * math.Pi * float64(side%sides) / float64(sides))
		width := float64(min(ring, rings-ring, 1))
		m.Vertices = append(m.Vertices, r3.Vec{X: 0.3 * width * sin, Y: 4 * float64(ring) / float64(rings), Z: 0.2 * width * cos})
		if ring > 0 && ring < rings && side < sides {
			m.Faces = append(m.Faces, [3]int{v, v + 1, v + sides + 2}, [3]int{v, v - sides - 1, v + 1})
		}
	}
	return m
}

// swelling is the figure's blend shape.
func swelling(p r3.Vec) r3.Vec { return r3.Vec{X: 0.2 * max(0, 1-4*(p.Y-3.2)*(p.Y-3.2))} }

// figureJSON describes an avatar of one limb with an elbow at y = 2, and a mirrored badge that hangs from the forearm.
// In "wave" it rises by 1, and its elbow bends by a right angle about z.
const figureJSON = `{"asset":{"version":"2.0","copyright":"<the artist>"},"scene":0,"scenes":[{"name":"stage","nodes":[0,1]}],
"extensionsUsed":["VRM","KHR_materials_clearcoat"],
"extensions":{"VRM":{"humanoid":{"humanBones":[{"bone":"hips","node":2}]},"materialProperties":[{"name":"skin","textureProperties":{"_MainTex":0}}]}},
"nodes":[{"name":"Body","mesh":0,"skin":0,"extras":{"id":12345678901234567890}},{"name":"Armature","children":[2]},{"name":"arm","children":[3]},
 {"name":"forearm","translation":[0,2,0],"children":[4]},{"name":"Badge","mesh":1,"translation":[0,1,0.3],"scale":[-0.1,0.05,0.1]}],
"skins":[{"name":"Armature","joints":[2,3],"inverseBindMatrices":7}],
"meshes":[{"name":"body","extras":{"targetNames":["swell"]},"primitives":[{"material":0,"indices":0,"targets":[{"POSITION":6}],
  "attributes":{"POSITION":1,"NORMAL":2,"TEXCOORD_0":3,"TEXCOORD_1":3,"JOINTS_0":4,"WEIGHTS_0":5,"TANGENT":12}}]},
 {"name":"badge","primitives":[{"material":0,"indices":0,"attributes":{"POSITION":1,"TEXCOORD_0":13}}]}],
"materials":[{"name":"skin","pbrMetallicRoughness":{"baseColorTexture":{"index":0}},"extensions":{"KHR_materials_clearcoat":{"clearcoatTexture":{"index":0}}}}],
"textures":[{"source":0}],"images":[{"mimeType":"image/png","bufferView":14}],
"animations":[{"name":"wave","samplers":[{"input":8,"output":9},{"input":8,"output":10},{"input":8,"output":11}],"channels":[
 {"sampler":0,"target":{"node":3,"path":"rotation"}},{"sampler":1,"target":{"node":2,"path":"translation"}},{"sampler":2,"target":{"node":0,"path":"weights"}}]}]}`

// riggedFigure writes the figure of figureJSON in one colour, and returns its path.
func riggedFigure(t *testing.T, paint color.NRGBA) string {
	t.Helper()
	const rings, sides = 20, 8
	m := limb(rings, sides)
	d, err := gltfdoc.Parse(figureJSON, nil)
	must(t, err)
	add := func(kind string, componentType, count int, values any) gltfdoc.Object {
		data, err := binary.Append(nil, binary.LittleEndian, values)
		must(t, err)
		accessor := gltfdoc.Object{"bufferView": d.AddView(data, gltfdoc.Object{}), "type": kind, "componentType": componentType, "count": count}
		gltfdoc.Append(d.Root, "accessors", accessor)
		return accessor
	}
	floats := func(kind string, rows ...[]float64) {
		accessor := add(kind, 5126, len(rows), collect(slices.Concat(rows...), func(x float64) float32 { return float32(x) }))
		for c := range rows[0] {
			column := collect(rows, func(row []float64) float64 { return float64(float32(row[c])) })
			gltfdoc.Append(accessor, "min", slices.Min(column))
			gltfdoc.Append(accessor, "max", slices.Max(column))
		}
	}
	each := func(row func(p r3.Vec, u float64) []float64) (rows [][]float64) {
		for v, p := range m.Vertices {
			rows = append(rows, row(p, float64(v%(sides+1))/sides))
		}
		return rows
	}
	lower := func(p r3.Vec) float64 { return min(max(math.Round(4*(p.Y-1.5))/4, 0), 1) }
	add("SCALAR", 5123, 3*len(m.Faces), collect(m.Faces, func(f [3]int) [3]uint16 { return [3]uint16{uint16(f[0]), uint16(f[1]), uint16(f[2])} }))
	floats("VEC3", each(func(p r3.Vec, _ float64) []float64 { return []float64{p.X, p.Y, p.Z} })...)
	floats("VEC3", each(func(_ r3.Vec, u float64) []float64 {
		return []float64{math.Sin(2 * math.Pi * u), 0, math.Cos(2 * math.Pi * u)}
	})...)
	floats("VEC2", each(func(p r3.Vec, u float64) []float64 { return []float64{0.7 * u, 1 - p.Y/4} })...)
	add("VEC4", 5121, len(m.Vertices), collect(m.Vertices, func(p r3.Vec) [4]uint8 { return [4]uint8{0, uint8(math.Ceil(lower(p)))} }))
	floats("VEC4", each(func(p r3.Vec, _ float64) []float64 { return []float64{1 - lower(p), lower(p), 0, 0} })...)
	floats("VEC3", each(func(p r3.Vec, _ float64) []float64 { return []float64{swelling(p).X, 0, 0} })...)
	floats("MAT4", []float64{0: 1, 5: 1, 10: 1, 15: 1}, []float64{0: 1, 5: 1, 10: 1, 13: -2, 15: 1})
	floats("SCALAR", []float64{0}, []float64{1})
	floats("VEC4", []float64{0, 0, 0, 1}, []float64{0, 0, math.Sqrt2 / 2, math.Sqrt2 / 2})
	floats("VEC3", []float64{0, 0, 0}, []float64{0, 1, 0})
	floats("SCALAR", []float64{0}, []float64{1})
	floats("VEC4", each(func(_ r3.Vec, u float64) []float64 {
		return []float64{math.Cos(2 * math.Pi * u), 0, -math.Sin(2 * math.Pi * u), 1}
	})...)
	floats("VEC2", each(func(p r3.Vec, u float64) []float64 { return []float64{1 - 0.2*u, 1 - p.Y/4} })...)
	d.AddView([]byte(contentOf(t, paintFile(t, "paint.png", paint))), gltfdoc.Object{})
	glb, err := d.GLB()
	must(t, err)
	return fileWith(t, "figure.glb", string(glb))
}

func mustRead(t *testing.T, path string) Input {
	t.Helper()
	in, err := ReadInput(t.Context(), path)
	must(t, err)
	return in
}

func motionOf(t *testing.T, in Input) *Motion {
	t.Helper()
	motion, err := in.Motion(t.Context())
	must(t, err)
	return motion
}

// matchedAs matches A and B by nearest points, as if B had the given shape.
func matchedAs(t *testing.T, a, b Input, shape *mesh.Mesh) *Project {
	t.Helper()
	nearest := func(from, to *mesh.Mesh) []mesh.SurfacePoint {
		locator := mesh.NewLocator(to)
		return collect(from.Vertices, func(p r3.Vec) mesh.SurfacePoint { return locator.Nearest(p, nil) })
	}
	return withRun(t, &Run{Imported: "nearest", Setup: Setup{Inputs: [2]Input{a, b}}, Result: &solver.Result{
		AToB: nearest(a.Model.Mesh, shape), BToA: nearest(shape, a.Model.Mesh),
	}})
}

// jsonOf returns the JSON of a GLB file.
func jsonOf(t *testing.T, path string) (root gltfdoc.Object) {
	t.Helper()
	decoder := json.NewDecoder(bytes.NewReader([]byte(contentOf(t, path))[gltfdoc.HeaderBytes+gltfdoc.ChunkHeaderBytes:]))
	decoder.UseNumber()
	must(t, decoder.Decode(&root))
	return root
}

// farthest returns the largest distance between the points of two lists, as far as the first goes.
func farthest(want, got []r3.Vec) (distance float64) {
	for i, p := range want {
		distance = max(distance, r3.Norm(r3.Sub(p, got[i])))
	}
	return distance
}

func requireNear(t *testing.T, what string, want, got []r3.Vec, tolerance float64) {
	t.Helper()
	if distance := farthest(want, got); !(distance <= tolerance) {
		t.Fatalf("%s: a point is off by %g", what, distance)
	}
}
