package meshfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"meshmatch/project/internal/textfile"
)

// plyBody yields the numbers of a PLY file, be it text or binary.
type plyBody interface {
	startRecord() error
	next(t numberType) (float64, error)
	bytesLeft() int
	// place names where the reading stands.
	place() string
	hasMore() bool
}

type plyText struct {
	lines  *textfile.Scanner
	fields []string
}

func (t *plyText) startRecord() error {
	if !t.lines.Scan() {
		return errCutOff
	}
	t.fields = t.lines.Fields()
	return nil
}

func (t *plyText) next(numberType) (float64, error) {
	if len(t.fields) == 0 && t.lines.Remaining() == 0 {
		return 0, errCutOff
	} else if len(t.fields) == 0 {
		return 0, errors.New("the line has fewer numbers than the header lists; check the header's counts and properties")
	}
	field := t.fields[0]
	t.fields = t.fields[1:]
	return textfile.Float(field)
}

func (t *plyText) bytesLeft() int { return t.lines.Remaining() }
func (t *plyText) place() string  { return fmt.Sprint("line ", t.lines.Number()) }
func (t *plyText) hasMore() bool  { return t.lines.Scan() }

type plyBinary struct {
	data           []byte
	offset, record int
	order          binary.ByteOrder
}

func (b *plyBinary) startRecord() error {
	b.record = b.offset
	return nil
}

func (b *plyBinary) next(t numberType) (float64, error) {
	if b.bytesLeft() < t.size {
		return 0, errCutOff
	}
	b.offset += t.size
	return t.decode(b.data[b.offset-t.size:], b.order), nil
}

func (b *plyBinary) bytesLeft() int { return len(b.data) - b.offset }
func (b *plyBinary) place() string  { return fmt.Sprint("offset ", b.record) }

func (b *plyBinary) hasMore() bool {
	b.record = b.offset
	return b.bytesLeft() > len("\r\n")
}

// plyRecord holds the values of each property: one, or those of its list.
type plyRecord [][]float64

func (r plyRecord) read(body plyBody, element *plyElement) error {
	if err := body.startRecord(); err != nil {
		return err
	}
	for i := range element.properties {
		property, length := &element.properties[i], 1.0
		if property.isList() {
			var err error
			if length, err = body.next(property.length); err != nil {
				return err
			}
			if length < 0 || length != math.Trunc(length) || length > maxFileBytes {
				return fmt.Errorf("a list cannot have %g entries; check the header's counts and properties", length)
			}
		}
		r[i] = r[i][:0]
		for range int(length) {
			value, err := body.next(property.value)
			if err != nil {
				return err
			}
			r[i] = append(r[i], value)
		}
	}
	return nil
}

// pick copies the values of some single-valued properties to the start of values.
func (r plyRecord) pick(values []float64, columns []int) []float64 {
	values = values[:0]
	for _, column := range columns {
		values = append(values, r[column][0])
	}
	return values
}
