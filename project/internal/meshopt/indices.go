package meshopt

// indexWriter appends indices of some bytes each, within the capacity of its data.
type indexWriter struct {
	data []byte
	size int
}

func (w *indexWriter) put(indices ...uint32) {
	for _, index := range indices {
		for b := range w.size {
			w.data = append(w.data, byte(index>>(8*b)))
		}
	}
}

// decodeIndices reads changes to either of two running values.
func decodeIndices(out indexWriter, count int, in *stream) {
	var last [2]uint32
	for range count {
		code := in.varint()
		last[code&1] += unzigzag(code >> 1)
		out.put(last[code&1])
	}
}

// recent holds the last 16 things that were seen.
type recent[T any] struct {
	items [16]T
	end   byte
}

func (r *recent[T]) push(item T)      { r.items[r.end&15], r.end = item, r.end+1 }
func (r *recent[T]) ago(steps byte) T { return r.items[(r.end-1-steps)&15] }

type triangleDecoder struct {
	in       *stream
	edges    recent[[2]uint32]
	vertices recent[uint32]
	// next is the first vertex that has not been used, and last is the last that was spelled out.
	next, last uint32
}

// The half-bytes that name a vertex, besides those that count back through the recent ones.
const (
	fresh      = 0
	beforeLast = 13
	afterLast  = 14
	spelledOut = 15
)

// decodeTriangles reads a code for each triangle: a recent edge and a vertex, or three vertices.
func decodeTriangles(out indexWriter, count int, in *stream) {
	const tableSize, noEdge, noTable = 16, 15, 14
	d, table := triangleDecoder{in: in}, in.takeTail(tableSize)
	for _, code := range in.take(count) {
		var t [3]uint32
		switch edge, low := code>>4, code&15; {
		case edge != noEdge:
			shared := d.edges.ago(edge)
			t = [3]uint32{shared[0], shared[1], d.third(low)}
		case low < noTable:
			t = d.whole(fresh, table[low])
		default:
			others := in.take(1)[0]
			if others == 0 {
				d.next = 0
			}
			t = d.whole((low-noTable)*spelledOut, others)
		}
		d.edges.push([2]uint32{t[2], t[1]})
		d.edges.push([2]uint32{t[0], t[2]})
		out.put(t[:]...)
	}
}

// newVertex reads a vertex that is not among the recent ones.
func (d *triangleDecoder) newVertex(code byte) uint32 {
	switch code {
	case fresh:
		d.next++
		return d.next - 1
	case beforeLast:
		d.last--
	case afterLast:
		d.last++
	default:
		d.last += unzigzag(d.in.varint())
	}
	return d.last
}

func (d *triangleDecoder) third(code byte) uint32 {
	if code == fresh || code >= beforeLast {
		d.vertices.push(d.newVertex(code))
		code = 0
	}
	return d.vertices.ago(code)
}

func (d *triangleDecoder) whole(first, others byte) (t [3]uint32) {
	before := d.vertices
	for k, code := range [3]byte{first, others >> 4, others & 15} {
		if code == fresh || code == spelledOut {
			t[k] = d.newVertex(code)
			d.vertices.push(t[k])
		} else {
			t[k] = before.ago(code - 1)
		}
	}
	d.edges.push([2]uint32{t[1], t[0]})
	return t
}
