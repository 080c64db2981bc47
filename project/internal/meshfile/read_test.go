package meshfile

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"image/color"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

func TestTextVariantsReadAlike(t *testing.T) {
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	variants := map[string]func(string) string{
		"as it is":         replace(),
		"byte-order mark":  func(s string) string { return "\ufeff" + s },
		"no last line end": strings.TrimSpace,
		"CRLF":             replace("\n", "\r\n"),
		"CR":               replace("\n", "\r"),
		"tabs and blanks":  replace(" ", " \t", "\n", " \n\n  "),
		"decimal commas":   replace(".5", ",5"),
		"exponents":        replace("1.5", "15E-1"),
		"legacy comments":  replace("0 0 0\n", "0 0 0 # F\xfc\xdfe\n"),
		"UTF-16": func(s string) string {
			wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s)
			return wide
		},
	}
	for name, vary := range variants {
		for file, text := range map[string]string{"a.obj": pyramidOBJ, "a.OFF": pyramidOFF, "a.Ply": pyramidPLY} {
			m := read(t, file, vary(text))
			expect(t, name+", "+file, m.Vertices, pyramidVertices)
			expect(t, name+", "+file, m.Faces, pyramidFaces)
			expect(t, name+", "+file, m.FacePolygons, []int{0, 0, 1, 2, 3, 4})
		}
		expect(t, name+", STL", read(t, "a.STL", vary(triangleSTL)).Vertices, []r3.Vec{{}, {X: 1.5}, {Y: 1}})
	}
}

func TestOFFHeaders(t *testing.T) {
	for _, header := range []string{"OFF5 5 0\n", "OFF 5 5 8\n", "# a\noff\n\n5 5\n", "5 5 0\n"} {
		expect(t, header, read(t, "a.off", header+pyramidBody).Faces, pyramidFaces)
	}
}

func TestOFFAttributes(t *testing.T) {
	m := read(t, "a.off", "STCNOFF\n3 1 0\n0 0 0 0 0 1 255 0 0 0 0\n1 0 0 0 0 1 1 1 1 1 0\n0 1 0 0 0 1 0 0 0 0.25 1\n3 0 1 2 1.0 0 0 0.2\n")
	expect(t, "colours", m.Colors, []color.NRGBA{red, {R: 1, G: 1, B: 1, A: 255}, {A: 255}})
	expect(t, "face colours", m.FaceColors, []color.NRGBA{{R: 255, A: 51}})
	expect(t, "UVs", m.UVs, []r2.Vec{{}, {X: 1}, {X: 0.25, Y: 1}})
	expect(t, "normal", m.Normals[2], r3.Vec{Z: 1})
}

func pack(order binary.ByteOrder, values ...any) string {
	var data bytes.Buffer
	for _, value := range values {
		if err := binary.Write(&data, order, value); err != nil {
			panic(err)
		}
	}
	return data.String()
}

// oddPLY has its faces first, an element of no use, and properties of many types in an unusual order.
func oddPLY(format string, order binary.ByteOrder, lineEnd string) string {
	header := "ply\nformat " + format + " 1.0\ncomment not end_header\ncomment TextureFile  my skin.png\n" +
		"element face 1\nproperty uchar flags\nproperty list ushort float texcoord\nproperty list int8 uint vertex_index\n" +
		"element edge 1\nproperty list uchar short ends\n" +
		"element vertex 3\nproperty short z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\nproperty double x\nproperty float32 y\nend_header\n"
	return strings.ReplaceAll(header, "\n", lineEnd) + pack(order,
		uint8('\n'), uint16(6), []float32{0, 0, 1, 0, 0.5, 1}, int8(3), []uint32{2, 0, 1}, uint8(2), []int16{0, 1},
		int16(-7), []uint8{1, 0, 0}, 0.1, float32(0), int16(0), []uint8{0, 0, 0}, 1.0, float32(0), int16(0), []uint8{0, 1, 0}, 0.0, float32(2))
}

func TestBinaryPLY(t *testing.T) {
	for _, content := range []string{oddPLY("binary_little_endian", binary.LittleEndian, "\n"), oddPLY("binary_big_endian", binary.BigEndian, "\r\n")} {
		m := read(t, "a.ply", content, "my skin.png", plainPNG(t, red))
		uvs, _ := m.CornerUVs(0)
		expect(t, "vertices", m.Vertices, []r3.Vec{{X: 0.1, Z: -7}, {X: 1}, {Y: 2}})
		expect(t, "faces", m.Faces, [][3]int{{2, 0, 1}})
		expect(t, "UVs", uvs, [3]r2.Vec{{}, {X: 1}, {X: 0.5, Y: 1}})
		expect(t, "dark colours", m.Colors[0], color.NRGBA{R: 1, A: 255})
		expect(t, "texture", m.Images()[0].Name, "my skin.png")
	}
}

func before(text, marker string) string {
	start, _, _ := strings.Cut(text, marker)
	return start
}

func TestPLYStrips(t *testing.T) {
	header := strings.Replace(before(pyramidPLY, "4 0 3"), "face 5", "tristrips 1", 1)
	expect(t, "faces", read(t, "a.ply", header+"8 0 1 3 2 -1 0 1 4\n").Faces, [][3]int{{0, 1, 3}, {1, 2, 3}, {0, 1, 4}})
}

func binarySTL(header string, count uint32, x float32) string {
	return fmt.Sprintf("%-80s", header) + pack(binary.LittleEndian, count, []float32{0, 0, 1, 0, 0, 0, x, 0, 0, 0, 1, 0}, uint16(0))
}

func TestTextSTLDialects(t *testing.T) {
	for _, content := range []string{strings.ToUpper(triangleSTL), strings.ReplaceAll(triangleSTL, "end", "end "), triangleSTL + "solid empty\nendsolid empty"} {
		expect(t, content, read(t, "a.stl", content).Vertices, []r3.Vec{{}, {X: 1.5}, {Y: 1}})
	}
}

func TestBinarySTL(t *testing.T) {
	for _, content := range []string{binarySTL("solid facet vertex", 1, 2), binarySTL("ply\n", 1, 2), binarySTL("solid", 0, 2), binarySTL("solid", 1, 2) + "\n"} {
		expect(t, "vertices", read(t, "a.stl", content).Vertices, []r3.Vec{{}, {X: 2}, {Y: 1}})
	}
}

func TestFaultsNameTheFileThePlaceAndTheCause(t *testing.T) {
	edit := func(text, old, replacement string) string { return strings.Replace(text, old, replacement, 1) }
	binaryPLY := oddPLY("binary_big_endian", binary.BigEndian, "\n")
	for _, c := range []struct{ name, content, place, cause string }{
		{"a.obj", edit(pyramidOBJ, "0.5 2", "0.5 nan"), "line 5", "not a position"},
		{"a.obj", edit(pyramidOBJ, "0.5 2", "0.5 -1.#IND00"), "line 5", "not a position"},
		{"a.obj", edit(pyramidOBJ, "0.5 2", "0.5 1e200"), "line 5", "beyond the limit"},
		{"a.obj", edit(pyramidOBJ, "1.5 1 0", "1,5,1,0"), "line 3", "blanks between numbers"},
		{"a.obj", edit(pyramidOBJ, "f 2 3 5", "f 2 3 6"), "line 8", "vertex 6, but the file has 5"},
		{"a.obj", edit(pyramidOBJ, "f 2 3 5", "f 2 3 -6"), "line 8", "vertex -6"},
		{"a.obj", edit(pyramidOBJ, "f 2 3 5", "f 0 3 5"), "line 8", "counts from 1"},
		{"a.obj", pyramidOBJ[:len(pyramidOBJ)-3], "line 10", "cut off"},
		{"a.obj", strings.TrimSuffix(texturedOBJ, "/3\n"), "line 9", "cut off"},
		{"a.obj", pyramidOBJ[:12], "line 2", "cut off"},
		{"a.obj", "v 0 0 0\n", "", "point cloud"},
		{"a.obj", "\x64\x86\x03\x00\x00\x00text", "", "binary data"},
		{"a.off", edit(pyramidOFF, "3 3 0 4", "3 3 0 5"), "line 12", "1-based"},
		{"a.off", pyramidOFF[:len(pyramidOFF)-8], "line 11", "4 of 5 faces"},
		{"a.off", edit(pyramidOFF, "5 5 0", "4 5 0"), "line 7", "too few vertices"},
		{"a.off", "4OFF\n1 1 0\n", "line 1", "three-dimensional"},
		{"a.ply", edit(pyramidPLY, "1.5 1 0", "1.5 inf 0"), "line 12", "not a position"},
		{"a.ply", edit(pyramidPLY, "3 3 0 4", "3 3 0 9"), "line 19", "out of the range"},
		{"a.ply", edit(pyramidPLY, "float y", "quad y"), "line 5", "known type"},
		{"a.ply", pyramidPLY[:60], "line", "cut off"},
		{"a.ply", binaryPLY[:len(binaryPLY)-2], fmt.Sprint("offset ", len(binaryPLY)-17), "cut off"},
		{"a.stl", binarySTL("solid", 2, 1), "offset 134", "1 of 2 triangles"},
		{"a.stl", binarySTL("", 1, float32(math.NaN())), "offset 108", "not a position"},
		{"a.stl", before(triangleSTL, "endloop"), "line 6", "cut off"},
		{"a.stl", "", "", "empty"},
		{"a.FBX", "x", "it is FBX", "plain GLB"},
		{"a.usdz", "PK\x03\x04", "USD", "export it as GLB"},
		{"a.blend", "BLENDER", "File > Export", "GLB"},
		{"a.glb", "version https://git-lfs.example/spec/v1\n", "", "git lfs pull"},
		{"a.3ds", "MM", "", "not a format that can be read"},
	} {
		path := folder(t, c.name, c.content)
		_, _, err := Read(t.Context(), path)
		expectText(t, fmt.Sprint(err), path, c.place, c.cause)
	}
}

func TestUncountedDataIsReported(t *testing.T) {
	for name, content := range map[string]string{"a.off": pyramidOFF + "3 0 1 2\n", "a.ply": pyramidPLY + "3 0 1 2\n"} {
		_, warnings := readWithWarnings(t, folder(t, name, content))
		expectText(t, warnings, name, "left out")
	}
}

func TestLyingHeadersAreRefusedBeforeAllocating(t *testing.T) {
	for _, c := range [][2]string{
		{"a.off", "OFF\n2000000000 5 0\n" + pyramidBody},
		{"a.off", "OFF\n40000000 5 0\n" + pyramidBody},
		{"a.off", "OFF\n5 40000000 0\n" + pyramidBody},
		{"a.ply", strings.Replace(pyramidPLY, "vertex 5", "vertex 40000000", 1)},
		{"a.ply", strings.Replace(pyramidPLY, "3 3 0 4", "2000000000 3 0 4", 1)},
		{"a.stl", binarySTL("", 10_000_000, 1)},
		{"a.gltf", strings.Replace(quadGLTF(`"nodes":[{"mesh":0}]`, `"attributes":{"POSITION":0}`), `"count":4`, `"count":40000000`, 1)},
		{"a.gltf", `{"meshes":[{"primitives":[{"attributes":{"POSITION":0}}]}],"accessors":[{"componentType":5126,"type":"VEC3","count":40000000}]}`},
	} {
		path := folder(t, c[0], c[1])
		var start, end runtime.MemStats
		runtime.ReadMemStats(&start)
		_, _, err := Read(t.Context(), path)
		runtime.ReadMemStats(&end)
		if allocated := end.TotalAlloc - start.TotalAlloc; err == nil || allocated > 4<<20 {
			t.Errorf("%.40q gave %v after allocating %d bytes", c[1], err, allocated)
		}
	}
}

func TestFileOverTheSizeLimit(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs sparse files")
	}
	path := folder(t, "a.obj", "")
	if err := os.Truncate(path, maxFileBytes+1); err != nil {
		t.Fatal(err)
	}
	_, _, err := Read(t.Context(), path)
	expectText(t, fmt.Sprint(err), "over the limit")
}

func TestReadingStopsOnCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := decode(ctx, "a.obj", []byte(strings.Repeat(pyramidOBJ, 1000)+"v broken")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkRead500kTriangles(b *testing.B) {
	m := grid(500)
	var off bytes.Buffer
	if err := WriteOFF(&off, m.Mesh); err != nil {
		b.Fatal(err)
	}
	contents := map[string][]byte{"a.off": off.Bytes()}
	for _, name := range []string{"a.obj", "a.ply", "a.glb"} {
		files, err := Encode(m, name)
		if err != nil {
			b.Fatal(err)
		}
		contents[name] = files[0].Data
	}
	for name, data := range contents {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, _, err := decode(b.Context(), name, data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
