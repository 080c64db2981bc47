package model

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

func encoded(t *testing.T, encode func(io.Writer, image.Image) error, c color.Color) []byte {
	t.Helper()
	picture := image.NewNRGBA64(image.Rect(0, 0, 3, 2))
	for i := range 6 {
		picture.Set(i%3, i/3, c)
	}
	var file bytes.Buffer
	if err := encode(&file, picture); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestImageFormats(t *testing.T) {
	grey := color.Gray16{Y: 0x8080}
	for format, data := range map[string][]byte{
		"png":  encoded(t, png.Encode, grey),
		"bmp":  encoded(t, bmp.Encode, grey),
		"jpeg": encoded(t, func(w io.Writer, m image.Image) error { return jpeg.Encode(w, m, nil) }, grey),
		"tiff": encoded(t, func(w io.Writer, m image.Image) error { return tiff.Encode(w, m, nil) }, grey),
		"tga":  {0, 0, 11, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3, 0, 2, 0, 8, 0, 0x85, 0x80},
	} {
		picture := NewImage("a", "", data)
		size, found, _ := picture.Header()
		pixels, err := picture.Pixels()
		if err != nil || found != format || size != image.Pt(3, 2) {
			t.Fatalf("%s was read as %s of size %v: %v", format, found, size, err)
		}
		if got := StraightPixels(pixels)(2, 1); got[1]>>8 != 0x80 || got[3] != 0xffff || IsDeep(pixels) != (format == "png" || format == "tiff") {
			t.Errorf("%s has the pixel %x in a %T", format, got, pixels)
		}
	}
}

func TestBadImagesAreRefusedByTheirHeaders(t *testing.T) {
	claiming := func(side uint32) []byte {
		const widthOffset = 18
		data := encoded(t, bmp.Encode, color.White)
		binary.LittleEndian.PutUint32(data[widthOffset:], side)
		binary.LittleEndian.PutUint32(data[widthOffset+4:], side)
		return data
	}
	for want, data := range map[string][]byte{"over the limit": claiming(MaxImageSide + 1), "cut off": claiming(MaxImageSide), "save it as PNG": []byte("DDS ")} {
		if _, err := NewImage("skin.bmp", "", data).Pixels(); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "skin.bmp") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestWrapping(t *testing.T) {
	for wrap, want := range map[Wrap]r2.Vec{Repeat: {X: 0.25, Y: 0.75}, Clamp: {X: 1}, Mirror: {X: 0.75, Y: 0.25}} {
		if got := (Texture{Wrap: [2]Wrap{wrap, wrap}}).Place(r2.Vec{X: 1.25, Y: -0.25}); got != want {
			t.Errorf("rule %d gave %v, want %v", wrap, got, want)
		}
	}
}

// triangle lies in the XY plane, with u along Y and v along X.
func triangle() *Model {
	return &Model{
		Mesh: &mesh.Mesh{Vertices: []r3.Vec{{}, {X: 2}, {Y: 3}}, Faces: [][3]int{{0, 1, 2}}},
		UVs:  []r2.Vec{{}, {Y: 1}, {X: 1}}, FaceUVs: [][3]int{{0, 1, 2}},
	}
}

func TestFramesFollowMirroredUVs(t *testing.T) {
	for _, frame := range triangle().Frames() {
		if frame != (Frame{Normal: r3.Vec{Z: 1}, Tangent: r3.Vec{Y: 1}, Sign: -1}) {
			t.Errorf("got %+v", frame)
		}
	}
}

func TestValidate(t *testing.T) {
	if err := triangle().Validate(); err != nil {
		t.Fatal(err)
	}
	for want, damage := range map[string]func(*Model){
		"vertex 3":      func(m *Model) { m.Faces[0][1] = 3 },
		"UV -2":         func(m *Model) { m.FaceUVs[0][1] = -2 },
		"material 0":    func(m *Model) { m.FaceMaterials = []int{0} },
		"corner 3":      func(m *Model) { m.Polygons, m.FacePolygons = [][]int{{0, 1, 3}}, []int{0} },
		"vertex colour": func(m *Model) { m.Colors = make([]color.NRGBA, 2) },
		"no image":      func(m *Model) { m.Materials = []Material{{Maps: map[MapKind]Texture{Normal: {}}}} },
	} {
		m := triangle()
		damage(m)
		if err := m.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
