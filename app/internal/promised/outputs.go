package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// script uses every command as it was released. Add lines for new outputs, and change none.
var script = []string{
	"sample -o demo --triangles 1000",
	"info demo/partial/a.obj --json",
	"match demo/a.obj demo/b.obj -o match --quality draft --faces 100 --pins pins.txt --formats masks,npz,mat,csv,sparse --write-lp match/program.lp",
	"export match/match.mmproj -o export",
	"carry match match/a_to_b.txt -o carry/values.npy",
	"transfer --project match/match.mmproj -o transfer/painted.obj --size 64",
	"transfer --project match/match.mmproj -o transfer/painted.glb --size 64",
	"transfer --project match/match.mmproj -o transfer/painted.ply --mode vertex-colors",
	"batch pairs.txt -o batch --quality draft --faces 100",
	"eval match --truth demo/truth.txt --json --plot eval/curve.svg",
	"eval batch export --truth demo/truth.txt --json",
}

var scriptInputs = map[string]string{"pins.txt": "0 0\n", "pairs.txt": "demo/a.obj demo/b.obj\n"}

// addOutputs runs the script, and looks at what it printed and wrote.
func (s *survey) addOutputs() error {
	for name, text := range scriptInputs {
		if err := os.WriteFile(filepath.Join(s.folder, name), []byte(text), 0o666); err != nil {
			return err
		}
	}
	for _, line := range script {
		args := strings.Fields(line)
		output, err := s.run(args...)
		if err == nil && strings.Contains(line, "--json") {
			err = s.addJSON(args[0]+" --json", output)
		}
		if err != nil {
			return err
		}
	}
	return fs.WalkDir(os.DirFS(s.folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || scriptInputs[name] != "" || strings.Contains(name, "/.") {
			return err
		}
		return s.addFile(name)
	})
}

func (s *survey) addFile(name string) error {
	data, err := os.ReadFile(filepath.Join(s.folder, name))
	if err != nil {
		return err
	}
	s.add("file", name)
	switch extension := path.Ext(name); {
	case extension == ".json" && path.Dir(name) == "match": // the other reports are the same
		return s.addJSON(name, data)
	case extension == ".csv":
		heading, _, _ := strings.Cut(string(data), "\n")
		for i, column := range strings.Split(strings.TrimSpace(heading), ",") {
			s.add("column", name, fmt.Sprint(i+1), column)
		}
	case extension == ".npz":
		arrays, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for _, array := range arrays.File {
			s.add("array", name, array.Name)
		}
	}
	return nil
}

func (s *survey) addJSON(source string, text []byte) error {
	var value any
	if err := json.Unmarshal(text, &value); err != nil {
		return fmt.Errorf("%s: %w", source, err)
	}
	s.addKeys(source, "", value)
	return nil
}

// addKeys gives each key a line with its type. Whether a list of plain values is empty depends on the match, so they get none.
func (s *survey) addKeys(source, key string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for name, member := range value {
			s.add("key", source, key+"."+name, typeOf(member))
			s.addKeys(source, key+"."+name, member)
		}
	case []any:
		for _, item := range value {
			s.addKeys(source, key+"[]", item)
		}
	}
}

func typeOf(value any) string {
	switch value.(type) {
	case map[string]any:
		return "object"
	case []any:
		return "list"
	case string:
		return "text"
	case bool:
		return "boolean"
	}
	return "number" // an unknown figure is null
}
