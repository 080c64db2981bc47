package tga

import (
	"image/color"
	"slices"
	"testing"
)

// file returns a 2 × 2 image. A palette has two entries of 24 bits.
func file(kind, depth, descriptor byte, palette []byte, pixels ...byte) []byte {
	header := []byte{1, 0, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 2, 0, depth, descriptor, 'x'}
	if palette != nil {
		header[1], header[5], header[7] = 1, 2, 24
	}
	return slices.Concat(header, palette, pixels)
}

var (
	red, blue = color.NRGBA{R: 255, A: 255}, color.NRGBA{B: 255, A: 255}
	// Each is blue but for its top left pixel.
	samples = map[string][]byte{
		"bottom up":     file(typeTrueColor, 24, 0, nil, 255, 0, 0, 255, 0, 0, 0, 0, 255, 255, 0, 0),
		"unused alpha":  file(typeTrueColor, 32, topToBottom, nil, 0, 0, 255, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0),
		"run over rows": file(typeTrueColor+typeRunLength, 24, topToBottom, nil, 0, 0, 0, 255, 0x82, 255, 0, 0),
		"16 bits":       file(typeTrueColor, 16, topToBottom|rightToLeft, nil, 31, 0, 0, 0x7c, 31, 0, 31, 0),
		"palette":       file(typeMapped, 8, topToBottom, []byte{255, 0, 0, 0, 0, 255}, 1, 0, 0, 0),
	}
)

func TestDecode(t *testing.T) {
	for name, data := range samples {
		picture, err := Decode(data)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for i, want := range []color.NRGBA{red, blue, blue, blue} {
			if got := picture.At(i%2, i/2); got != want {
				t.Errorf("%s: pixel %d is %v, want %v", name, i, got, want)
			}
		}
		if _, err := Decode(data[:len(data)-1]); err == nil {
			t.Errorf("%s: a cut-off file was accepted", name)
		}
	}
}

func TestGreyWithAlpha(t *testing.T) {
	picture, err := Decode(file(typeGrey+typeRunLength, 16, 8, nil, 0x83, 100, 50))
	if want := (color.NRGBA{R: 100, G: 100, B: 100, A: 50}); err != nil || picture.At(1, 1) != want {
		t.Errorf("got %v, %v", picture, err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, data := range samples {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		config, _ := DecodeConfig(data)
		if picture, err := Decode(data); err == nil && picture.Bounds().Dx() != config.Width {
			t.Fatalf("%v has not the width %d", picture.Bounds(), config.Width)
		}
	})
}
