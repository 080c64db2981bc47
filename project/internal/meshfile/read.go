// Package meshfile reads and writes 3D models: OBJ with MTL, PLY, OFF, STL, glTF and GLB, and through assimp FBX and Collada.
package meshfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"meshmatch/project/internal/gltfdoc"
	"meshmatch/project/internal/textfile"
	"meshmatch/render/model"
)

// The limits. A count is checked against them, and against the size of the file, before memory is set aside for it.
const (
	maxFileBytes      = 2 << 30
	maxVertices       = 50_000_000
	maxTriangles      = 50_000_000
	maxPolygonCorners = 100_000
	maxWarnings       = 20
)

// Extensions returns the extensions that Read knows, in lower case and without the dot.
func Extensions() []string {
	return []string{"obj", "ply", "off", "stl", "glb", "gltf", "vrm", "fbx", "dae"}
}

// Read reads a model with its materials and textures. One of those that is missing gives a warning.
// Errors and warnings name the file.
func Read(ctx context.Context, path string) (*model.Model, []string, error) {
	data, err := readRegularFile(ctx, path)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	m, warnings, err := decode(ctx, path, data)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, warnings, nil
}

// decode reads the content of the file at path, beside which it finds what the model refers to.
func decode(ctx context.Context, path string, data []byte) (*model.Model, []string, error) {
	parse, err := chooseParser(path, data)
	if err != nil {
		return nil, nil, err
	}
	b := newBuilder(ctx, absolute(path))
	defer b.release()
	if err := parse(b, data); err != nil {
		return nil, nil, err
	}
	m, err := b.finish()
	return m, b.warnings, err
}

type parser func(b *builder, data []byte) error

const exportInstead = "export it as GLB, or as OBJ with its textures"

// chooseParser trusts a signature over the extension.
func chooseParser(path string, data []byte) (parser, error) {
	const signatureBytes = 256
	start := strings.TrimSpace(textfile.Decode(data[:min(len(data), signatureBytes)]))
	startsWith := func(signature string) bool { return strings.HasPrefix(start, signature) }
	extension := extensionOf(path)
	switch {
	case len(data) == 0 || start == "" && len(data) < stlHeaderBytes:
		return nil, errors.New("the file is empty; export it again")
	case extension == "stl" && hasBinarySTLSize(data):
		return parseSTL, nil
	case bytes.HasPrefix(data, []byte(gltfdoc.Magic)):
		return parseGLB, nil
	case startsWith("ply\n"):
		return parsePLY, nil
	case startsWith("OFF\n"), startsWith("COFF\n"):
		return parseOFF, nil
	case extension == "fbx", startsWith("Kaydara FBX"):
		return convertedParser("fbx", "FBX"), nil
	case extension == "dae":
		return convertedParser("dae", "Collada"), nil
	case slices.Contains([]string{"usd", "usda", "usdc", "usdz"}, extension):
		return nil, errors.New("USD files cannot be read; " + exportInstead)
	case extension == "blend", startsWith("BLENDER"):
		return nil, errors.New("a .blend file cannot be read; in Blender choose File > Export and " + exportInstead)
	case startsWith("version https://git-lfs"):
		return nil, errors.New("this is a Git LFS pointer, not the model; fetch it with `git lfs pull`")
	case startsWith("PK\x03\x04"), startsWith("\x1f\x8b"):
		return nil, errors.New("this is a compressed archive; unpack it and open the model inside, or " + exportInstead)
	case strings.HasPrefix(strings.ToLower(start), "<!doctype html"), startsWith("<html"):
		return nil, errors.New("this is a web page, not a model; download the file itself")
	}
	parsers := map[string]parser{
		"obj": parseOBJ, "ply": parsePLY, "off": parseOFF, "stl": parseSTL, "glb": parseGLB, "gltf": parseGLTF, "vrm": parseGLB,
	}
	if parse, ok := parsers[extension]; ok {
		return parse, nil
	}
	return nil, errors.New("not a format that can be read (OBJ, PLY, OFF, STL, GLB, glTF, VRM, FBX or Collada); " + exportInstead)
}

func extensionOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

// checkCount refuses a count from a header that is over its limit, or more than the file can hold.
func checkCount(what string, count, limit, leastBytesEach, bytesLeft int) error {
	switch {
	case count < 0:
		return fmt.Errorf("the header claims %d %s", count, what)
	case count > limit:
		return fmt.Errorf("the header claims %d %s, over the limit of %d; the file is damaged, or needs decimating", count, what, limit)
	case leastBytesEach > 0 && count > (bytesLeft+1)/leastBytesEach: // the last line end is optional
		return fmt.Errorf("the header claims %d %s, but only %d bytes follow; %w", count, what, bytesLeft, errCutOff)
	}
	return nil
}

var errCutOff = errors.New("the file is cut off or damaged, so copy or export it again")
