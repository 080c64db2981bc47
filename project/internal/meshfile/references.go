package meshfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"meshmatch/internal/memory"
	"meshmatch/project/internal/atomicfile"
	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
)

// A model can refer only to files with these extensions.
var (
	materialExtensions = []string{"mtl"}
	bufferExtensions   = []string{"bin", "glbin", "glbuf"}
)

// ImageExtensions returns the extensions of the images that can be read, in lower case and without the dot.
func ImageExtensions() []string {
	return []string{"png", "jpg", "jpeg", "tga", "bmp", "tif", "tiff", "webp"}
}

// ReadImage reads an image file and checks its header. Errors name the file.
func ReadImage(path string) (*model.Image, error) {
	data, err := readRegularFile(context.Background(), path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	image := model.NewImage(textfile.Readable(filepath.Base(path)), absolute(path), data)
	if _, _, err := image.Header(); err != nil {
		return nil, err
	}
	return image, nil
}

// readRegularFile looks before it opens, as opening a pipe or a device may never return.
func readRegularFile(ctx context.Context, path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, textfile.Cause(err)
	case info.IsDir():
		return nil, errors.New("this is a folder; choose a file in it")
	case !info.Mode().IsRegular():
		return nil, errors.New("not a regular file")
	case info.Size() > maxFileBytes:
		return nil, fmt.Errorf("%d MiB is over the limit of %d MiB for a file", info.Size()>>20, maxFileBytes>>20)
	}
	release, err := memory.Reserve(2 * int(info.Size())) // text is copied as it is decoded
	if err != nil {
		return nil, fmt.Errorf("reading it %w; make the file smaller, or allow more memory", err)
	}
	defer release()
	file, err := os.Open(path)
	if err != nil {
		return nil, textfile.Cause(err)
	}
	defer func() { _ = file.Close() }()
	const bytesPerRead = 8 << 20
	data := make([]byte, info.Size())
	for part := range slices.Chunk(data, bytesPerRead) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if _, err := io.ReadFull(file, part); err != nil {
			return nil, textfile.Cause(err)
		}
	}
	return data, nil
}

// locate finds the file that a model in folder calls name. As models move between machines, it also
// looks for the bare file name in the folder and in "textures", and in any letter case.
func locate(folder, name string, extensions []string) (string, error) {
	name = strings.Trim(name, `"`)
	if !slices.Contains(extensions, extensionOf(name)) {
		return "", fmt.Errorf("it is not a file of type %s", strings.Join(extensions, ", "))
	}
	for _, spelling := range textfile.Spellings(name) {
		spelling = strings.ReplaceAll(spelling, `\`, "/")
		places := []string{spelling, path.Base(spelling), "textures/" + path.Base(spelling), "../textures/" + path.Base(spelling)}
		if isRemote(spelling) {
			places = places[1:]
		}
		for _, place := range places {
			if found, ok := findIgnoringCase(folder, place); ok {
				return found, checkLinkTarget(found, extensions)
			}
		}
	}
	if isRemote(strings.ReplaceAll(name, `\`, "/")) {
		return "", errors.New("network addresses are never fetched; put the file beside the model")
	}
	return "", errors.New("it was not found; put it beside the model")
}

// isRemote recognises URLs and Windows network paths.
func isRemote(name string) bool {
	return strings.Contains(name, "://") || strings.HasPrefix(name, "//") || strings.HasPrefix(name, "/??/")
}

func checkLinkTarget(path string, extensions []string) error {
	target, err := filepath.EvalSymlinks(path)
	if err == nil && !slices.Contains(extensions, extensionOf(target)) {
		return errors.New("it is a link to another kind of file")
	}
	return nil
}

// findIgnoringCase prefers the spelling that the folders list. Windows and macOS accept any, and one file would be read as several.
func findIgnoringCase(folder, name string) (string, bool) {
	exact := filepath.FromSlash(name)
	if !filepath.IsAbs(exact) {
		if listed, ok := findListed(folder, name); ok {
			return listed, true
		}
		exact = filepath.Join(folder, exact)
	}
	_, err := os.Stat(exact)
	return exact, err == nil
}

func findListed(folder, name string) (string, bool) {
	for part := range strings.SplitSeq(path.Clean(name), "/") {
		entries, _ := os.ReadDir(folder) // what cannot be listed holds no match
		if part != ".." && !slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return entry.Name() == part }) {
			i := slices.IndexFunc(entries, func(entry os.DirEntry) bool { return strings.EqualFold(entry.Name(), part) })
			if i < 0 {
				return "", false
			}
			part = entries[i].Name()
		}
		folder = filepath.Join(folder, part)
	}
	return folder, true
}

// readReference returns the path and the content of a material library or a buffer.
func (b *builder) readReference(name string, extensions []string) (string, []byte, error) {
	if b.sealed {
		return "", nil, errors.New("a kept scene must need no other file")
	}
	path, err := locate(b.folder(), name, extensions)
	if err != nil {
		return "", nil, err
	}
	data, err := readRegularFile(b.ctx, path)
	if err == nil {
		b.Files = append(b.Files, path)
	}
	return path, data, err
}

// image returns the image that a file in folder calls name, or warns and returns nil.
func (b *builder) image(folder, name string) *model.Image {
	if b.sealed {
		return nil
	}
	path, err := locate(folder, name, ImageExtensions())
	if err != nil && folder != b.folder() {
		path, err = locate(b.folder(), name, ImageExtensions())
	}
	if err == nil && b.images[path] == nil && b.ctx.Err() == nil {
		b.images[path], err = ReadImage(path)
		if err != nil && !slices.Contains(b.Files, path) { // it must still not be overwritten
			b.Files = append(b.Files, path)
		} else if err == nil {
			b.warnIfForeign(path)
		}
	}
	if err != nil {
		b.warn("texture %s is left out: %v", textfile.Quote(name), err)
		return nil
	}
	return b.images[path]
}

// warnIfForeign names a file from beyond the model's folder and the textures folder beside that.
// A stranger's model may name the user's own files, which would then travel with the result.
func (b *builder) warnIfForeign(path string) {
	path = atomicfile.Resolve(path)
	for _, folder := range []string{atomicfile.Resolve(b.folder()), filepath.Dir(atomicfile.Resolve(b.Files[0]))} {
		relative, err := filepath.Rel(folder, path)
		if err == nil && (filepath.IsLocal(relative) || strings.HasPrefix(strings.ToLower(filepath.ToSlash(relative)), "../textures/")) {
			return
		}
	}
	// Not through warn, whose limit would let lesser faults crowd this out.
	warning := fmt.Sprintf("%s: it uses %s, from outside its folder; projects and exports will hold a copy, so check it before you share them",
		filepath.Base(b.Files[0]), textfile.QuoteWhole(path))
	if !slices.Contains(b.warnings, warning) {
		b.warnings = append(b.warnings, warning)
	}
}
