package meshopt

import (
	"encoding/json"
	"testing"

	"meshmatch/project/internal/tooltest"
)

// reference has the meshoptimizer library pack each kind of data, and unpack it again.
const reference = `(async () => {
const { MeshoptEncoder: encoder, MeshoptDecoder: decoder } = await import(require('url').pathToFileURL(require.resolve('meshoptimizer')))
await Promise.all([encoder.ready, decoder.ready])
const count = 600, cases = [], bytes = a => new Uint8Array(a.buffer)
const add = (data, byteStride, mode, filter) => {
	const count = data.length / byteStride, packed = encoder.encodeGltfBuffer(data, count, byteStride, mode), plain = Buffer.alloc(data.length)
	decoder.decodeGltfBuffer(plain, count, byteStride, packed, mode, filter)
	cases.push({ count, byteStride, mode, filter, packed: Buffer.from(packed).toString('base64'), plain: plain.toString('base64') })
}
const units = width => Float32Array.from(Array.from({ length: count }, (_, i) => {
	const v = [Math.sin(i / 9), Math.cos(i / 31), Math.sin(i * i), Math.cos(i / 5)], length = Math.hypot(...v.slice(0, width))
	return v.map(x => x / length)
}).flat())
add(Uint8Array.from({ length: 48 * count }, (_, i) => Math.floor(i / 48) * (i % 48) / 8), 48, 'ATTRIBUTES', 'NONE')
add(encoder.encodeFilterOct(units(3), count, 4, 8), 4, 'ATTRIBUTES', 'OCTAHEDRAL')
add(encoder.encodeFilterOct(units(3), count, 8, 12), 8, 'ATTRIBUTES', 'OCTAHEDRAL')
add(encoder.encodeFilterQuat(units(4), count, 8, 12), 8, 'ATTRIBUTES', 'QUATERNION')
add(encoder.encodeFilterExp(units(4), count, 16, 15), 16, 'ATTRIBUTES', 'EXPONENTIAL')
const grid = Array.from({ length: count }, (_, v) => [v, v + 1, v + 21, v, v + 21, v + 20]).flat(), ordered = Uint32Array.from(grid)
encoder.reorderMesh(ordered, true, false)
const indices = [...ordered, ...ordered, ...grid, ...grid.map((_, i) => i * i % 41), ...grid.map((_, i) => i * i % 9973)]
for (const mode of ['TRIANGLES', 'INDICES']) {
	add(bytes(Uint16Array.from(indices)), 2, mode, 'NONE')
	add(bytes(Uint32Array.from(indices)), 4, mode, 'NONE')
}
console.log(JSON.stringify(cases))
})()`

func TestDecodingAgreesWithTheReferenceLibrary(t *testing.T) {
	var cases []struct {
		View
		Packed, Plain []byte
	}
	if err := json.Unmarshal([]byte(tooltest.Node(t, "meshoptimizer", reference)), &cases); err != nil || len(cases) != 9 {
		t.Fatalf("%d cases, %v", len(cases), err)
	}
	for _, c := range cases {
		got, err := c.Decode(c.Packed)
		if err != nil {
			t.Fatalf("%v: %v", c.View, err)
		}
		for i, want := range c.Plain {
			rounded := c.Filter == "OCTAHEDRAL" || c.Filter == "QUATERNION"
			if off := int8(got[i] - want); off != 0 && (!rounded || off*off != 1) {
				t.Fatalf("%v: byte %d is %d, not %d", c.View, i, got[i], want)
			}
		}
		if _, err := c.Decode(c.Packed[:len(c.Packed)/2]); err == nil {
			t.Errorf("%v: half of the data was accepted", c.View)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for kind, header := range []byte{0xa0, 0xe1, 0xd1} {
		f.Add(append([]byte{header}, make([]byte, 40)...), 3, 4, uint8(kind))
	}
	f.Fuzz(func(t *testing.T, data []byte, count, stride int, kind uint8) {
		view := View{count, stride, []string{"ATTRIBUTES", "TRIANGLES", "INDICES"}[kind%3], []string{"", "OCTAHEDRAL", "QUATERNION", "EXPONENTIAL"}[kind/3%4]}
		if plain, err := view.Decode(data); err == nil && len(plain) != count*stride {
			t.Fatalf("%v gave %d bytes", view, len(plain))
		}
	})
}
