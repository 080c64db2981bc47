package batch

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"meshmatch/project"
)

// Separator stands between the names of two models in the name of their pair.
const Separator = "__"

// maxStemBytes keeps a pair's name within what file systems allow.
const maxStemBytes = 100

// Pair is two model files and the name of the folder for their result.
type Pair struct {
	Name   string
	Models [2]string
}

// ReadPairs reads a list with two models on each line. A model is looked for in modelDir if that
// is given, and otherwise beside the list and then in the working folder. Its extension may be left out.
func ReadPairs(list, modelDir string) ([]Pair, error) {
	lines, err := project.ReadPairList(list)
	if err != nil {
		return nil, err
	}
	folders := []string{filepath.Dir(list), "."}
	if modelDir != "" {
		folders = []string{modelDir}
	}
	var pairs []Pair
	taken := map[string]bool{} // in lower case, for file systems that ignore it
	for _, line := range lines {
		pair := Pair{Models: [2]string{find(line[0], folders), find(line[1], folders)}}
		name := folderName(pair.Models[0]) + Separator + folderName(pair.Models[1])
		pair.Name = name
		for n := 2; taken[strings.ToLower(pair.Name)]; n++ {
			pair.Name = fmt.Sprintf("%s-%d", name, n)
		}
		taken[strings.ToLower(pair.Name)] = true
		pairs = append(pairs, pair)
	}
	return pairs, nil
}

// find returns the first file that a name may stand for, or else the likeliest, for the error to name.
func find(name string, folders []string) string {
	if filepath.IsAbs(name) {
		folders = []string{""}
	}
	for _, folder := range folders {
		path := filepath.Join(folder, name)
		if isFile(path) {
			return path
		}
		for _, extension := range project.ModelExtensions() {
			if isFile(path + "." + extension) {
				return path + "." + extension
			}
		}
	}
	return filepath.Join(folders[0], name)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// Stem returns a file's name without its folder and extension.
func Stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func folderName(model string) string {
	name := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, Stem(model))
	return strings.ToValidUTF8(name[:min(len(name), maxStemBytes)], "")
}

// Shard is one of several shares of a list: every Count-th pair, from pair Index on, counting from 1.
// The zero value is the whole list.
type Shard struct{ Index, Count int }

// UnmarshalText reads "I/N".
func (s *Shard) UnmarshalText(text []byte) error {
	index, count, _ := strings.Cut(string(text), "/")
	var errIndex, errCount error
	s.Index, errIndex = strconv.Atoi(index)
	s.Count, errCount = strconv.Atoi(count)
	if errors.Join(errIndex, errCount) != nil || s.Index < 1 || s.Index > s.Count {
		return fmt.Errorf("%q is not I/N with I from 1 to N", text)
	}
	return nil
}

func (s Shard) of(pairs []Pair) (share []Pair) {
	for i, pair := range pairs {
		if s.Count == 0 || i%s.Count == s.Index-1 {
			share = append(share, pair)
		}
	}
	return share
}
