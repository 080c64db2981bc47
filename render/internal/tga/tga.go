// Package tga decodes Truevision TGA images: true-colour, grey and colour-mapped, raw or run-length encoded.
package tga

import (
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"slices"
)

const (
	headerSize = 18

	typeMapped    = 1
	typeTrueColor = 2
	typeGrey      = 3
	typeRunLength = 8 // added to the others

	alphaBitsMask = 0x0f
	rightToLeft   = 0x10
	topToBottom   = 0x20

	longestRun = 128
)

var (
	errFormat = errors.New("not a TGA file")
	errCutOff = errors.New("the file is cut off")
)

type header struct {
	kind, descriptor                  byte
	runLength                         bool
	width, height, depth              int
	mapFirst, mapLength, mapDepth, id int
}

func parseHeader(data []byte) (header, error) {
	if len(data) < headerSize || data[1] > 1 {
		return header{}, errFormat
	}
	word := func(at int) int { return int(binary.LittleEndian.Uint16(data[at:])) }
	h := header{
		id: int(data[0]), kind: data[2] &^ typeRunLength, runLength: data[2]&typeRunLength != 0,
		width: word(12), height: word(14), depth: int(data[16]), descriptor: data[17],
	}
	colorDepths := []int{15, 16, 24, 32}
	if data[1] == 1 {
		h.mapFirst, h.mapLength, h.mapDepth = word(3), word(5), int(data[7])
		if !slices.Contains(colorDepths, h.mapDepth) {
			return header{}, errFormat
		}
	}
	oneOrTwoBytes := h.depth == 8 || h.depth == 16
	switch {
	case h.kind == typeTrueColor && slices.Contains(colorDepths, h.depth),
		h.kind == typeGrey && oneOrTwoBytes,
		h.kind == typeMapped && oneOrTwoBytes && h.mapLength > 0:
		return h, nil
	}
	return header{}, errFormat
}

// DecodeConfig returns the size of an image.
func DecodeConfig(data []byte) (image.Config, error) {
	h, err := parseHeader(data)
	return image.Config{ColorModel: color.NRGBAModel, Width: h.width, Height: h.height}, err
}

// Decode returns the pixels of an image.
func Decode(data []byte) (image.Image, error) {
	h, err := parseHeader(data)
	if err != nil {
		return nil, err
	}
	mapStart := headerSize + h.id
	pixelStart := mapStart + h.mapLength*bytesOf(h.mapDepth)
	if pixelStart > len(data) {
		return nil, errCutOff
	}
	palette, size := data[mapStart:pixelStart], bytesOf(h.depth)
	raw, err := h.unpack(data[pixelStart:])
	if err != nil {
		return nil, err
	}
	picture, anyAlpha := image.NewNRGBA(image.Rect(0, 0, h.width, h.height)), false
	for i := range h.width * h.height {
		x, y := i%h.width, i/h.width
		if h.descriptor&rightToLeft != 0 {
			x = h.width - 1 - x
		}
		if h.descriptor&topToBottom == 0 {
			y = h.height - 1 - y
		}
		c := h.color(raw[i*size:(i+1)*size], palette)
		anyAlpha = anyAlpha || c.A != 0
		picture.SetNRGBA(x, y, c)
	}
	if !anyAlpha { // writers that have no alpha leave its bits at zero
		for i := 3; i < len(picture.Pix); i += 4 {
			picture.Pix[i] = 0xff
		}
	}
	return picture, nil
}

func bytesOf(bits int) int { return (bits + 7) / 8 }

// unpack returns the bytes of all pixels with the runs expanded.
func (h header) unpack(data []byte) ([]byte, error) {
	size := bytesOf(h.depth)
	want := h.width * h.height * size
	if !h.runLength && len(data) >= want {
		return data, nil
	}
	if !h.runLength || want > len(data)*longestRun {
		return nil, errCutOff
	}
	raw := make([]byte, 0, want)
	for len(raw) < want {
		if len(data) == 0 {
			return nil, errCutOff
		}
		repeats, length := 1, (int(data[0])%longestRun+1)*size
		if data[0] >= longestRun {
			repeats, length = length/size, size
		}
		if len(data) <= length {
			return nil, errCutOff
		}
		for range repeats {
			raw = append(raw, data[1:1+length]...)
		}
		data = data[1+length:]
	}
	return raw, nil
}

func (h header) color(pixel, palette []byte) color.NRGBA {
	switch h.kind {
	case typeGrey:
		c := color.NRGBA{R: pixel[0], G: pixel[0], B: pixel[0], A: 0xff}
		if len(pixel) == 2 {
			c.A = pixel[1]
		}
		return c
	case typeMapped:
		index, size := int(pixel[0])-h.mapFirst, bytesOf(h.mapDepth)
		if len(pixel) == 2 {
			index += int(pixel[1]) << 8
		}
		index = min(max(index, 0), h.mapLength-1)
		pixel = palette[index*size : (index+1)*size]
	}
	switch len(pixel) {
	case 2:
		bits := binary.LittleEndian.Uint16(pixel)
		widen := func(five uint16) uint8 { return uint8((five & 31) * 255 / 31) }
		c := color.NRGBA{R: widen(bits >> 10), G: widen(bits >> 5), B: widen(bits), A: 0xff}
		if h.descriptor&alphaBitsMask != 0 && bits>>15 == 0 {
			c.A = 0
		}
		return c
	case 3:
		return color.NRGBA{R: pixel[2], G: pixel[1], B: pixel[0], A: 0xff}
	}
	return color.NRGBA{R: pixel[2], G: pixel[1], B: pixel[0], A: pixel[3]}
}
