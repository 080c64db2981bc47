package model

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	_ "image/jpeg" // each import registers a format
	"image/png"
	"sync"

	_ "golang.org/x/image/bmp" // as do these
	_ "golang.org/x/image/tiff"
	_ "golang.org/x/image/webp"

	"meshmatch/internal/memory"
	"meshmatch/render/internal/tga"
)

// MaxImageSide is the most pixels that an image may have along a side.
const MaxImageSide = 16384

// mostPixelsPerByte is more than any format but WebP can pack: one bit a pixel, deflated a thousand times.
const mostPixelsPerByte = 10_000

// Image is a picture that is decoded, or encoded, only when that is first needed.
// It is safe for concurrent use.
type Image struct {
	// Name is a file name for it, without a folder.
	Name string
	// Path is the absolute path of the file that it was read from, or empty.
	Path string

	bytes  func() ([]byte, error)
	pixels func() (image.Image, error)
	header func() (image.Config, string, error)
}

// NewImage wraps the content of a PNG, JPEG, TGA, BMP, TIFF or WebP file.
func NewImage(name, path string, data []byte) *Image {
	i := &Image{Name: name, Path: path}
	i.bytes = func() ([]byte, error) { return data, nil }
	i.header = func() (image.Config, string, error) { return decodeHeader(data) }
	i.pixels = sync.OnceValues(func() (image.Image, error) { return decodePixels(data) })
	return i
}

// NewImageFromPixels wraps pixels, which must not change afterwards. Its bytes are a PNG file.
func NewImageFromPixels(name string, pixels image.Image) *Image {
	i := &Image{Name: name}
	i.pixels = func() (image.Image, error) { return pixels, nil }
	i.header = func() (image.Config, string, error) {
		return image.Config{Width: pixels.Bounds().Dx(), Height: pixels.Bounds().Dy()}, "png", nil
	}
	i.bytes = sync.OnceValues(i.encode)
	return i
}

// Turned returns the image upside down, or with its green inverted, or both. Its bytes are a PNG file.
func (i *Image) Turned(upsideDown, invertGreen bool) *Image {
	turned := &Image{Name: i.Name, Path: i.Path}
	turned.pixels = sync.OnceValues(func() (image.Image, error) {
		pixels, err := i.pixels()
		if err != nil {
			return nil, err
		}
		return turn(pixels, upsideDown, invertGreen), nil
	})
	turned.header = func() (image.Config, string, error) {
		config, _, err := i.header()
		return config, "png", err
	}
	turned.bytes = sync.OnceValues(turned.encode)
	return turned
}

func (i *Image) encode() ([]byte, error) {
	pixels, err := i.pixels()
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	err = (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, pixels)
	return file.Bytes(), err
}

// Bytes returns the image as a file: for one that was read, exactly as it was. The caller must not change it.
func (i *Image) Bytes() ([]byte, error) {
	data, err := i.bytes()
	return data, i.named(err)
}

// Pixels returns the decoded image. The caller must not change it.
func (i *Image) Pixels() (image.Image, error) {
	pixels, err := i.pixels()
	return pixels, i.named(err)
}

// Header returns the size and the format ("png", "jpeg", …) without decoding the pixels.
func (i *Image) Header() (size image.Point, format string, err error) {
	config, format, err := i.header()
	return image.Pt(config.Width, config.Height), format, i.named(err)
}

func (i *Image) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("image %s: %w", i.Name, err)
}

func decodeHeader(data []byte) (image.Config, string, error) {
	config, format, err := image.DecodeConfig(bytes.NewReader(data))
	if errors.Is(err, image.ErrFormat) { // TGA has no signature, so it is tried last
		format = "tga"
		if config, err = tga.DecodeConfig(data); err != nil {
			return config, "", errors.New("not a PNG, JPEG, TGA, BMP, TIFF or WebP file; save it as PNG")
		}
	}
	switch {
	case err != nil:
		return config, "", unreadable(err)
	case config.Width < 1 || config.Height < 1:
		return config, "", errors.New("it has no pixels")
	case max(config.Width, config.Height) > MaxImageSide:
		return config, "", fmt.Errorf("%d × %d pixels is over the limit of %d a side; scale it down",
			config.Width, config.Height, MaxImageSide)
	case format != "webp" && config.Width*config.Height/mostPixelsPerByte > len(data):
		return config, "", fmt.Errorf("its header claims %d × %d pixels, but it has only %d bytes; it is cut off or damaged",
			config.Width, config.Height, len(data))
	}
	return config, format, nil
}

func decodePixels(data []byte) (pixels image.Image, err error) {
	config, format, err := decodeHeader(data)
	if err != nil {
		return nil, err
	}
	const bytesPerPixel = 8 // of 16-bit colour, or of a decoder that works on a copy
	release, err := memory.Reserve(config.Width * config.Height * bytesPerPixel)
	if err != nil {
		return nil, fmt.Errorf("decoding it %w; scale it down, or allow more memory", err)
	}
	defer release()
	if format == "tga" {
		pixels, err = tga.Decode(data)
	} else {
		pixels, _, err = image.Decode(bytes.NewReader(data))
	}
	if err != nil {
		return nil, unreadable(err)
	}
	return pixels, nil
}

func unreadable(cause error) error {
	return fmt.Errorf("it cannot be decoded (%w); save it again as PNG", cause)
}
