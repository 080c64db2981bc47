package render

import (
	"encoding/binary"
	"image"
	"slices"
)

// Frame draws scenes and keeps what each pixel shows, for picking.
// The zero value is ready. It reuses its buffers, and is not safe for concurrent use.
type Frame struct {
	// Smooth takes four samples a pixel, at about three times the cost.
	Smooth bool

	samples       int // along each side of a pixel
	width, height int // in samples
	lens          lens
	layers        []projectedLayer
	cells         []cell
	fine          []uint8
	ghostCells    []cell
}

// cell is the nearest surface at one sample: its nearness in fixed point, above the number of its face.
// The nearer of two cells is thus the larger. Faces count through all layers from 1, and 0 is the background.
type cell int64

const (
	faceBits     = 28
	nearnessUnit = 1 << 33
)

func (c cell) face() int32 { return int32(c & (1<<faceBits - 1)) }

func (c cell) nearness() float32 { return float32(c>>faceBits) / nearnessUnit }

// nearnessCell may wrap around. That does no harm to a sum that ends within range.
func nearnessCell(nearness float64) cell { return cell(nearness*nearnessUnit) << faceBits }

type projectedLayer struct {
	Layer
	firstFace int32
	vertices  []screenVertex
}

// Draw fills a picture, whose bounds must start at the origin, with a scene.
func (f *Frame) Draw(picture *image.RGBA, scene *Scene, camera Camera) {
	f.samples = 1
	if f.Smooth {
		f.samples = 2
	}
	f.width, f.height = f.samples*picture.Rect.Dx(), f.samples*picture.Rect.Dy()
	f.lens = camera.lens(f.width, f.height)
	f.cells = resized(f.cells, f.width*f.height)
	f.project(scene.Layers)
	if f.Smooth {
		f.fine = resized(f.fine, 4*len(f.cells))
	}
	inParallel(picture.Rect.Dy(), func(top, bottom int) { f.drawBand(picture, scene, top, bottom) })
	f.drawGhosts(picture)
	f.annotate(picture, scene)
}

func (f *Frame) project(layers []Layer) {
	f.layers = resized(f.layers, len(layers))
	firstFace := int32(1)
	for i, layer := range layers {
		m, out := layer.Surface.mesh, &f.layers[i]
		out.Layer, out.firstFace, out.vertices = layer, firstFace, resized(out.vertices, len(m.Vertices))
		firstFace += int32(len(m.Faces))
		inParallel(len(m.Vertices), func(first, last int) {
			for v := first; v < last; v++ {
				out.vertices[v] = snap(f.lens.project(m.Vertices[v]))
			}
		})
	}
}

func (f *Frame) drawBand(picture *image.RGBA, scene *Scene, top, bottom int) {
	first, last := top*f.samples, bottom*f.samples
	clear(f.cells[first*f.width : last*f.width])
	for i := range f.layers {
		f.rasterise(f.cells, &f.layers[i], nil, first, last)
	}
	shader := shaders.Get().(*shader)
	defer shaders.Put(shader)
	shader.begin(f, scene.Background)
	for y := top; y < bottom; y++ {
		row := picture.Pix[y*picture.Stride:][:4*picture.Rect.Dx()]
		if !f.Smooth {
			shader.shadeRow(row, y)
			continue
		}
		upper, lower := f.fine[8*y*f.width:][:4*f.width], f.fine[(8*y+4)*f.width:][:4*f.width]
		shader.shadeRow(upper, 2*y)
		shader.shadeRow(lower, 2*y+1)
		averageQuads(row, upper, lower)
	}
}

func averageQuads(row, upper, lower []uint8) {
	// Every other channel of a pair of samples has room to spare in one word.
	const even, half = 0x00ff00ff_00ff00ff, 0x0002_0002
	mean := func(a, b uint64) uint32 {
		sum := a&even + b&even
		return (uint32(sum) + uint32(sum>>32) + half) >> 2 & (even >> 32)
	}
	for i := 0; i < len(row); i += 4 {
		a, b := binary.LittleEndian.Uint64(upper[2*i:]), binary.LittleEndian.Uint64(lower[2*i:])
		binary.LittleEndian.PutUint32(row[i:], mean(a, b)|mean(a>>8, b>>8)<<8)
	}
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
