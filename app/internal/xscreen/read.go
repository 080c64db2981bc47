//go:build linux

package xscreen

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Reader is the tool that Read needs.
const Reader = "tesseract"

// Word is a piece of text on the screen.
type Word struct {
	Text   string
	Centre image.Point
}

// Picture returns the green channel of the screen.
func (s *Screen) Picture() (*image.Gray, error) {
	const headerSize, bytesPerLine, colours, colourSize = 0, 12, 19, 12 // fields of the XWD format
	file, err := os.ReadFile(filepath.Join(s.folder, "Xvfb_screen0"))
	if err != nil {
		return nil, err
	}
	field := func(index int) int { return int(binary.BigEndian.Uint32(file[4*index:])) }
	pixels, picture := file[field(headerSize)+colourSize*field(colours):], image.NewGray(image.Rect(0, 0, width, height))
	for y := range height {
		row := pixels[y*field(bytesPerLine):]
		for x := range width {
			picture.Pix[y*width+x] = row[4*x+1]
		}
	}
	return picture, nil
}

// Read returns the words in a picture of the screen. Attempts differ in where they misread.
func Read(picture *image.Gray, attempt int) ([]Word, error) {
	const sparseText, oneBlock = "11", "6"
	large, layout := doubled(inkOf(picture)), [2]string{sparseText, oneBlock}[attempt%2]
	command := exec.Command(Reader, "stdin", "stdout", "--psm", layout, "--dpi", "200", "-c", "tessedit_do_invert=0", "tsv")
	command.Env = append(os.Environ(), "OMP_THREAD_LIMIT=1")
	command.Stdin = bytes.NewReader(append(fmt.Appendf(nil, "P5 %d %d 255\n", large.Rect.Dx(), large.Rect.Dy()), large.Pix...))
	table, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Reader, err)
	}
	var words []Word
	for line := range strings.Lines(string(table)) {
		const boxColumn = 6
		var corner, size image.Point
		var confidence float64
		var text string
		columns := strings.SplitN(line, "\t", boxColumn+1)
		if _, err := fmt.Sscan(columns[len(columns)-1], &corner.X, &corner.Y, &size.X, &size.Y, &confidence, &text); err == nil {
			words = append(words, Word{text, corner.Add(size.Div(2)).Div(2)})
		}
	}
	return words, nil
}

// inkOf makes all text dark on white, whatever it stands on. The ground is the commonest shade nearby.
func inkOf(picture *image.Gray) *image.Gray {
	const reachX, reachY, faintest = 20, 9, 40
	ink := image.NewGray(picture.Rect)
	for y := range height {
		var counts [256]int
		ground := uint8(0)
		count := func(x, change int) {
			for near := max(y-reachY, 0); x >= 0 && x < width && near < min(y+reachY, height); near += 2 {
				shade := picture.Pix[near*width+x]
				if counts[shade] += change; counts[shade] > counts[ground] {
					ground = shade
				}
			}
		}
		for x := range reachX {
			count(x, 1)
		}
		for x, shade := range picture.Pix[y*width:][:width] {
			count(x-reachX, -1)
			count(x+reachX, 1)
			ink.Pix[y*width+x] = 255
			if contrast := max(shade, ground) - min(shade, ground); contrast >= faintest {
				ink.Pix[y*width+x] -= contrast
			}
		}
	}
	return ink
}

// doubled brings the letters of a window to a size that Tesseract reads well.
func doubled(picture *image.Gray) *image.Gray {
	large := image.NewGray(image.Rect(0, 0, 2*width-1, 2*height-1))
	at := func(x, y int) int { return int(picture.Pix[y/2*width+x/2]) }
	for y := range large.Rect.Dy() {
		for x := range large.Rect.Dx() {
			large.Pix[y*large.Stride+x] = uint8((at(x, y) + at(x+1, y) + at(x, y+1) + at(x+1, y+1)) / 4)
		}
	}
	return large
}
