// Package archive writes reproducible zip files, and reads zip files that it does not trust.
package archive

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"time"
)

// All entries read from an archive may together be this much larger than the archive itself.
// Write does not compress, so this only bounds files that were packed again by other tools.
const (
	maxExpansion = 16
	freeBytes    = 32 << 20
)

// Entry is a name within an archive and the function that writes its content.
type Entry struct {
	Name  string
	Write func(io.Writer) error
}

// Write packs entries in order, with a fixed date. It does not compress: coordinates and images
// shrink too little to be worth the time.
func Write(w io.Writer, entries []Entry) error {
	earliest := time.Date(1980, time.January, 1, 0, 0, 0, 0, time.UTC)
	packed := zip.NewWriter(w)
	for _, entry := range entries {
		content, err := packed.CreateHeader(&zip.FileHeader{Name: entry.Name, Method: zip.Store, Modified: earliest})
		if err != nil {
			return err
		}
		if err := entry.Write(content); err != nil {
			return err
		}
	}
	return packed.Close()
}

// Reader reads entries into memory. A name is only ever a key, never a path.
type Reader struct {
	entries map[string]*zip.File
	budget  uint64 // the bytes that may still be read
}

// NewReader reads an archive's table of contents.
func NewReader(file io.ReaderAt, size int64) (*Reader, error) {
	packed, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errors.New("it is cut off, or is not a zip archive")
	}
	r := &Reader{entries: map[string]*zip.File{}, budget: freeBytes + maxExpansion*uint64(size)}
	for _, entry := range packed.File {
		if r.entries[entry.Name] != nil {
			return nil, fmt.Errorf("it has two entries named %q", entry.Name)
		}
		r.entries[entry.Name] = entry
	}
	return r, nil
}

// Read returns the content of an entry, once its size and checksum are found true.
func (r *Reader) Read(name string) ([]byte, error) {
	entry := r.entries[name]
	if entry == nil {
		return nil, fmt.Errorf("the entry %q is missing", name)
	}
	if entry.UncompressedSize64 > r.budget {
		return nil, fmt.Errorf("the entry %q claims %d bytes, far more than a file of this size holds", name, entry.UncompressedSize64)
	}
	r.budget -= entry.UncompressedSize64
	data, err := unpack(entry)
	if err != nil {
		return nil, fmt.Errorf("the entry %q cannot be read (%w)", name, err)
	}
	return data, nil
}

func unpack(entry *zip.File) ([]byte, error) {
	content, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer content.Close()
	data := make([]byte, entry.UncompressedSize64)
	if _, err := io.ReadFull(content, data); err != nil {
		return nil, err
	}
	_, err = io.Copy(io.Discard, content) // the end is where the checksum and any excess show
	return data, err
}
