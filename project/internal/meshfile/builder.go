package meshfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/memory"
	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

const none = -1

// builder collects what a parser finds. The parser appends to the model's vertex, UV, normal and
// material lists, adds polygons, and sees to it that their indices are in range.
type builder struct {
	*model.Model
	ctx   context.Context
	steps int

	corners   []corner
	polygons  []polygon
	triangles int
	// material and group apply to the polygons that are added next.
	material, group int
	section         int

	vertexColors, polygonColors colorList

	images map[string]*model.Image
	// tiledMaps holds, by the name of their material, the maps that may be UDIM tiles.
	tiledMaps map[string][]tiledMap
	warnings  []string
	// converted says that assimp wrote what is being read. A sealed builder reads no file.
	converted, sealed bool

	// claimed is the memory that is set aside for the model, until the releases are called.
	claimed  int
	releases []func()
}

type corner struct{ vertex, uv, normal int32 }

// polygon owns the corners from the end of the one before it.
type polygon struct{ end, material, group, section int32 }

func newBuilder(ctx context.Context, path string) *builder {
	return &builder{
		Model: &model.Model{Mesh: &mesh.Mesh{}, Files: []string{path}},
		ctx:   ctx, material: none, group: none, images: map[string]*model.Image{}, tiledMaps: map[string][]tiledMap{},
	}
}

func (b *builder) folder() string { return filepath.Dir(b.Files[0]) }

func (b *builder) warn(format string, args ...any) {
	if len(b.warnings) >= maxWarnings {
		return
	}
	warning := filepath.Base(b.Files[0]) + ": " + fmt.Sprintf(format, args...)
	if !slices.Contains(b.warnings, warning) {
		b.warnings = append(b.warnings, warning)
	}
}

// step is called for each record, and now and then looks whether reading was cancelled or outgrows its memory.
func (b *builder) step() error {
	const stepsPerCheck = 4096
	if b.steps++; b.steps%stepsPerCheck != 0 {
		return nil
	}
	return cmp.Or(b.ctx.Err(), b.claim(len(b.Vertices), b.triangles))
}

// claim sets aside the memory that reading a model of this size takes.
func (b *builder) claim(vertices, triangles int) error {
	const bytesPerVertex, bytesPerTriangle = 80, 160 // peaks, as measured with UVs and normals
	needed := vertices*bytesPerVertex + triangles*bytesPerTriangle
	if needed <= b.claimed {
		return nil
	}
	needed = max(needed, b.claimed+b.claimed/8) // so that a model of unknown size asks seldom
	err := b.setAside(needed - b.claimed)
	if err == nil {
		b.claimed = needed
	}
	return err
}

func (b *builder) setAside(bytes int) error {
	release, err := memory.Reserve(bytes)
	if err != nil {
		return fmt.Errorf("reading it %w; decimate the model, or allow more memory", err)
	}
	b.releases = append(b.releases, release)
	return nil
}

func (b *builder) release() {
	for _, release := range b.releases {
		release()
	}
}

func isFinite(x float64) bool { return x-x == 0 }

func (b *builder) addVertex(p r3.Vec) error {
	switch {
	case !isFinite(p.X) || !isFinite(p.Y) || !isFinite(p.Z):
		return fmt.Errorf("a vertex is at (%g, %g, %g), which is not a position; delete or move it and export again", p.X, p.Y, p.Z)
	case max(math.Abs(p.X), math.Abs(p.Y), math.Abs(p.Z)) > math.MaxFloat32:
		return fmt.Errorf("a vertex is at (%g, %g, %g), beyond the limit of %.1e; delete or move it and export again", p.X, p.Y, p.Z, math.MaxFloat32)
	case len(b.Vertices) >= maxVertices:
		return fmt.Errorf("over the limit of %d vertices; decimate the model", maxVertices)
	}
	b.Vertices = append(b.Vertices, p)
	return b.step()
}

func (b *builder) addUV(uv r2.Vec) { b.UVs = append(b.UVs, b.soundUV(uv)) }

func (b *builder) soundUV(uv r2.Vec) r2.Vec {
	if !(math.Abs(uv.X) <= math.MaxFloat32 && math.Abs(uv.Y) <= math.MaxFloat32) {
		b.warn("some UVs are NaN or infinite, and were set to 0")
		return r2.Vec{}
	}
	return uv
}

// addNormal turns a broken normal into zero, which stands for none.
func (b *builder) addNormal(n r3.Vec) {
	if !isFinite(r3.Norm2(n)) {
		n = r3.Vec{}
	}
	b.Normals = append(b.Normals, n)
}

// addPolygon reports whether the corners make a polygon. Points and lines do not.
func (b *builder) addPolygon(corners ...corner) (bool, error) {
	switch {
	case len(corners) < 3:
		b.warn("faces with fewer than three corners are left out")
		return false, b.step()
	case len(corners) > maxPolygonCorners:
		return false, fmt.Errorf("a polygon has %d corners, over the limit of %d; triangulate the model", len(corners), maxPolygonCorners)
	case b.triangles+len(corners)-2 > maxTriangles:
		return false, fmt.Errorf("over the limit of %d triangles; decimate the model", maxTriangles)
	}
	b.triangles += len(corners) - 2
	b.corners = append(b.corners, corners...)
	b.polygons = append(b.polygons, polygon{end: int32(len(b.corners)), material: int32(b.material), group: int32(b.group), section: int32(b.section)})
	return true, b.step()
}

// addStrip adds the triangles of a strip, but for those without area that only join its pieces.
func (b *builder) addStrip(strip []corner) error {
	for i := 0; i+2 < len(strip); i++ {
		p, q, r := strip[i], strip[i+1+i%2], strip[i+2-i%2]
		if p == q || q == r || r == p {
			continue
		}
		if _, err := b.addPolygon(p, q, r); err != nil {
			return err
		}
	}
	return nil
}

// reserve makes room for counts that checkCount has passed.
func (b *builder) reserve(vertices, polygons int) error {
	if err := b.claim(vertices, polygons); err != nil {
		return err
	}
	b.Vertices = slices.Grow(b.Vertices, vertices)
	b.polygons = slices.Grow(b.polygons, polygons)
	b.corners = slices.Grow(b.corners, 3*polygons)
	return nil
}

func (b *builder) finish() (*model.Model, error) {
	switch {
	case b.triangles == 0 && len(b.Vertices) > 0:
		return nil, fmt.Errorf("it has %d vertices but no faces; it is cut off, or a point cloud that needs a surface reconstructed first", len(b.Vertices))
	case b.triangles == 0:
		return nil, errors.New("it holds no mesh; check that the model was selected when it was exported")
	}
	if err := b.claim(len(b.Vertices), b.triangles); err != nil {
		return nil, err
	}
	b.allocateFaces()
	b.Colors = b.vertexColors.resolve(len(b.Vertices))
	colors := b.polygonColors.resolve(len(b.polygons))
	var cutter earCutter
	var outline []r3.Vec
	places, start := make([]int, len(b.corners)), int32(0)
	for p, polygon := range b.polygons {
		corners := b.corners[start:polygon.end]
		outline = outline[:0]
		for _, c := range corners {
			outline = append(outline, b.Vertices[c.vertex])
		}
		for _, triangle := range cutter.triangulate(outline) {
			for k, c := range triangle {
				places[int(start)+c] = 3*len(b.Faces) + k
			}
			b.addTriangle(p, corners[triangle[0]], corners[triangle[1]], corners[triangle[2]])
			if colors != nil {
				b.FaceColors = append(b.FaceColors, colors[p])
			}
		}
		if b.Polygons != nil {
			b.Polygons[p] = places[start:polygon.end:polygon.end]
		}
		if err := b.step(); err != nil || len(corners) > 4 && b.ctx.Err() != nil {
			break
		}
		start = polygon.end
	}
	if err := b.ctx.Err(); err != nil {
		return nil, err
	}
	b.readTiledMaps()
	return b.Model, nil
}

// allocateFaces makes the lists that some polygon needs. The others stay nil.
func (b *builder) allocateFaces() {
	b.Faces = make([][3]int, 0, b.triangles)
	if slices.ContainsFunc(b.corners, func(c corner) bool { return c.uv != none }) {
		b.FaceUVs = make([][3]int, 0, b.triangles)
	} else {
		b.UVs = nil
	}
	if slices.ContainsFunc(b.corners, func(c corner) bool { return c.normal != none }) {
		b.FaceNormals = make([][3]int, 0, b.triangles)
	} else {
		b.Normals, b.Tangents = nil, nil
	}
	if b.Tangents != nil {
		b.Tangents = append(b.Tangents, make([]model.Tangent, len(b.Normals)-len(b.Tangents))...)
	}
	if b.Sections != nil {
		b.FaceSections = make([]int, 0, b.triangles)
	}
	if slices.ContainsFunc(b.polygons, func(p polygon) bool { return p.material != none }) {
		b.FaceMaterials = make([]int, 0, b.triangles)
	}
	if slices.ContainsFunc(b.polygons, func(p polygon) bool { return p.group != none }) {
		b.FaceGroups = make([]int, 0, b.triangles)
	}
	if len(b.polygons) < b.triangles {
		b.Polygons, b.FacePolygons = make([][]int, len(b.polygons)), make([]int, 0, b.triangles)
	}
}

func (b *builder) addTriangle(polygon int, p, q, r corner) {
	b.Faces = append(b.Faces, [3]int{int(p.vertex), int(q.vertex), int(r.vertex)})
	b.FaceUVs = appendIfKept(b.FaceUVs, [3]int{int(p.uv), int(q.uv), int(r.uv)})
	b.FaceNormals = appendIfKept(b.FaceNormals, [3]int{int(p.normal), int(q.normal), int(r.normal)})
	b.FaceMaterials = appendIfKept(b.FaceMaterials, int(b.polygons[polygon].material))
	b.FaceGroups = appendIfKept(b.FaceGroups, int(b.polygons[polygon].group))
	b.FaceSections = appendIfKept(b.FaceSections, int(b.polygons[polygon].section))
	b.FacePolygons = appendIfKept(b.FacePolygons, polygon)
}

func appendIfKept[T any](list []T, value T) []T {
	if list == nil {
		return nil
	}
	return append(list, value)
}

// colorList collects colours whose scale, 0 to 1 or 0 to 255, is known only once all are seen.
type colorList struct {
	colors  [][4]float32 // a negative channel is at its brightest
	largest [2]float32   // of the colours, and of alpha
}

// set gives item i a colour of three or four channels. Items must come in order.
func (l *colorList) set(i int, channels []float64) {
	for len(l.colors) <= i {
		l.colors = append(l.colors, [4]float32{none, none, none, none})
	}
	for c, value := range channels {
		if isFinite(value) {
			l.colors[i][c] = float32(max(value, 0))
			l.largest[c/3] = max(l.largest[c/3], float32(value))
		}
	}
}

// resolve returns count colours, white where none was set, or nil if none was.
func (l *colorList) resolve(count int) []color.NRGBA {
	if l.colors == nil {
		return nil
	}
	l.set(count-1, nil)
	const largestFraction = 1.5 // leaves room for rounding and slight overexposure
	colors := make([]color.NRGBA, count)
	for i, channels := range l.colors {
		var bytes [4]uint8
		for c, value := range channels {
			if value < 0 {
				value = 255
			} else if l.largest[c/3] <= largestFraction {
				value *= 255
			}
			bytes[c] = uint8(min(value, 255) + 0.5)
		}
		if l.largest[1] == 0 { // writers that have no alpha often leave it at zero
			bytes[3] = 255
		}
		colors[i] = color.NRGBA{R: bytes[0], G: bytes[1], B: bytes[2], A: bytes[3]}
	}
	return colors
}

// parseFloats reads each field into the start of values, which it returns.
func parseFloats(values []float64, fields []string) ([]float64, error) {
	values = values[:0]
	for _, field := range fields {
		x, err := textfile.Float(field)
		if err != nil {
			return nil, err
		}
		values = append(values, x)
	}
	return values, nil
}

func vec(values []float64) r3.Vec { return r3.Vec{X: values[0], Y: values[1], Z: values[2]} }
