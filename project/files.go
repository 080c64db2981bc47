package project

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"meshmatch/internal/memory"
	"meshmatch/project/internal/arrayfile"
	"meshmatch/project/internal/atomicfile"
	"meshmatch/project/internal/meshfile"
	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
)

// maxArrayFileBytes is the limit on a .npy file: 512 features of a million vertices fit.
const maxArrayFileBytes = 4 << 30

// ReadInput reads a model file with its materials and textures.
func ReadInput(ctx context.Context, path string) (Input, error) {
	m, warnings, err := meshfile.Read(ctx, path)
	if err != nil {
		return Input{}, err
	}
	input := NewInput(filepath.Base(path), m)
	input.Warnings = warnings
	return input, nil
}

// ModelExtensions lists the endings of the files that ReadInput reads.
func ModelExtensions() []string { return meshfile.Extensions() }

// ReadPairList reads the names of two model files from each line.
func ReadPairList(path string) ([][2]string, error) {
	pairs, err := textfile.ReadPairs(path)
	return collect(pairs, func(pair textfile.Pair) [2]string { return [2]string{pair.A, pair.B} }), err
}

// WriteFile writes a file, and its folder if need be, so that a failure leaves the old one whole.
// It refuses to replace a file that one of the models came from.
func (s Setup) WriteFile(ctx context.Context, path string, write func(io.Writer) error) error {
	return s.writeFiles(ctx, atomicfile.File{Path: path, Write: write})
}

// WriteModel writes a model as WriteFile would, in the format that the name gives: OBJ, GLB or PLY.
// It returns the paths of all files, since materials and images may stand beside the model's own.
func (s Setup) WriteModel(ctx context.Context, path string, m *model.Model) ([]string, error) {
	encoded, err := meshfile.Encode(m, filepath.Base(path))
	if err != nil {
		return nil, err
	}
	beside := func(file meshfile.File) string { return filepath.Join(filepath.Dir(path), file.Name) }
	files := collect(encoded, func(file meshfile.File) atomicfile.File { return atomicfile.Bytes(beside(file), file.Data) })
	return collect(encoded, beside), s.writeFiles(ctx, files...)
}

func (s Setup) writeFiles(ctx context.Context, files ...atomicfile.File) error {
	if err := s.CheckOutputs(collect(files, func(f atomicfile.File) string { return f.Path })...); err != nil {
		return err
	}
	return atomicfile.Write(ctx, files...)
}

// CheckOutputs finds out whether files can be written without replacing one that the setup came
// from. It creates their folders.
func (s Setup) CheckOutputs(paths ...string) error {
	read, stored := listed(s.Sources), []string{}
	for _, input := range s.Inputs {
		if input.Model == nil {
			continue
		}
		for _, path := range input.Model.Inputs() {
			if input.stored[path] {
				stored = append(stored, path)
			} else {
				read = append(read, path)
			}
		}
	}
	return firstError(atomicfile.CheckByName(paths, stored), atomicfile.Check(paths, read))
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func removeIfPresent(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// openRegular opens a file that is neither empty, nor a folder, nor a pipe or device that might never end.
func openRegular(path string) (*os.File, int64, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, 0, cannotRead(path, err)
	case !info.Mode().IsRegular():
		return nil, 0, cannotRead(path, errors.New("it is a folder or a device, not a file"))
	case info.Size() == 0:
		return nil, 0, cannotRead(path, errors.New("the file is empty"))
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, 0, cannotRead(path, err)
	}
	return file, info.Size(), nil
}

// reserveFor sets aside the memory for reading a file of arrays, whose numbers grow to 64 bits.
func reserveFor(path string, size int64) (release func(), err error) {
	const growth = 4
	if release, err = memory.Reserve(growth * int(size)); err != nil {
		return nil, cannotRead(path, fmt.Errorf("it %w; allow more memory", err))
	}
	return release, nil
}

func cannotRead(path string, err error) error {
	return fmt.Errorf("cannot read %s: %w", path, textfile.Cause(err))
}

func readNPY(path string) (arrayfile.Array, error) {
	file, size, err := openRegular(path)
	if err != nil {
		return arrayfile.Array{}, err
	}
	defer file.Close()
	if size > maxArrayFileBytes {
		return arrayfile.Array{}, cannotRead(path, fmt.Errorf("it is over the limit of %d GB for an array", maxArrayFileBytes>>30))
	}
	release, err := reserveFor(path, size)
	if err != nil {
		return arrayfile.Array{}, err
	}
	defer release()
	data := make([]byte, size)
	if _, err := io.ReadFull(file, data); err != nil {
		return arrayfile.Array{}, cannotRead(path, err)
	}
	array, err := arrayfile.Decode(data)
	if err != nil {
		return array, cannotRead(path, err)
	}
	return array, nil
}
