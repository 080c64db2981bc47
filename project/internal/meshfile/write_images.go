package meshfile

import (
	"image"
	"image/color"
	"math"

	"meshmatch/render/model"
)

func formatOf(picture *model.Image) string {
	_, format, _ := picture.Header() // a broken image is reported when its pixels are needed
	return format
}

// portableImage returns the image as PNG or JPEG, which every tool reads.
func portableImage(picture *model.Image) (*model.Image, error) {
	if format := formatOf(picture); format == "png" || format == "jpeg" {
		return picture, nil
	}
	pixels, err := picture.Pixels()
	return model.NewImageFromPixels(picture.Name, pixels), err
}

// channel is where one channel of a new image comes from. Without an image it is at its brightest.
type channel struct {
	image *model.Image
	index int
	// adjust, unless nil, changes a value from 0 to 1.
	adjust func(float64) float64
}

func channelOf(texture model.Texture) channel {
	return channel{image: texture.Image, index: texture.Channel}
}

// greyImage returns one channel of a texture, multiplied by a factor.
func greyImage(texture model.Texture, factor float64) (*model.Image, error) {
	pixels, err := texture.Image.Pixels()
	if err != nil {
		return nil, err
	}
	if kind := pixels.ColorModel(); factor == 1 && texture.Channel != alphaChannel && (kind == color.GrayModel || kind == color.Gray16Model) {
		return portableImage(texture.Image)
	}
	grey := channelOf(texture)
	grey.adjust = func(x float64) float64 { return x * factor }
	return combineChannels(grey)
}

// tintedImage multiplies sRGB colours by a factor in linear light.
func tintedImage(picture *model.Image, tint [3]float64) (*model.Image, error) {
	if tint == [3]float64{1, 1, 1} {
		return portableImage(picture)
	}
	channels := colorChannels(picture)
	for c, factor := range tint {
		channels[c].adjust = func(x float64) float64 { return model.ToSRGB(model.ToLinear(x) * factor) }
	}
	return combineChannels(channels...)
}

func colorChannels(picture *model.Image) []channel {
	return []channel{{image: picture}, {image: picture, index: 1}, {image: picture, index: 2}, {image: picture, index: alphaChannel}}
}

// combineChannels makes a grey image of one channel, or a colour image of four. It is as large and as deep as any of them.
func combineChannels(channels ...channel) (*model.Image, error) {
	var size image.Point
	sources, bytesPerValue := make([]image.Image, len(channels)), 1
	for c, channel := range channels {
		if channel.image == nil {
			continue
		}
		pixels, err := channel.image.Pixels()
		if err != nil {
			return nil, err
		}
		sources[c], size = pixels, image.Pt(max(size.X, pixels.Bounds().Dx()), max(size.Y, pixels.Bounds().Dy()))
		if model.IsDeep(pixels) {
			bytesPerValue = 2
		}
	}
	combined, data := model.NewPixels(size, len(channels) == 1, bytesPerValue == 2)
	for c, channel := range channels {
		table, read := channel.table(), straightReader(sources[c], size)
		for y := range size.Y {
			for x := range size.X {
				value, at := table[read(x, y)[channel.index]], ((y*size.X+x)*len(channels)+c)*bytesPerValue
				if bytesPerValue == 2 {
					data[at], data[at+1] = byte(value>>8), byte(value)
				} else {
					data[at] = byte((int(value) + 0x80) / 0x101)
				}
			}
		}
	}
	return model.NewImageFromPixels("combined.png", combined), nil
}

// table returns what becomes of each 16-bit value.
func (c channel) table() []uint16 {
	table := make([]uint16, math.MaxUint16+1)
	for i := range table {
		if table[i] = uint16(i); c.adjust != nil {
			table[i] = uint16(math.Round(unit(c.adjust(float64(i)/math.MaxUint16)) * math.MaxUint16))
		}
	}
	return table
}

// straightReader reads an image as if it had the given size. No image is white.
func straightReader(pixels image.Image, size image.Point) func(x, y int) [4]uint16 {
	if pixels == nil {
		return func(int, int) [4]uint16 { return [4]uint16{0xffff, 0xffff, 0xffff, 0xffff} }
	}
	read, own := model.StraightPixels(pixels), pixels.Bounds().Size()
	if own == size {
		return read
	}
	return func(x, y int) [4]uint16 { return read(x*own.X/size.X, y*own.Y/size.Y) }
}
