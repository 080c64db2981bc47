package batch

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"meshmatch/internal/memory"
	"meshmatch/project"
	"meshmatch/solver"
)

// Bytes is an amount of memory.
type Bytes int64

const (
	kilobyte Bytes = 1 << (10 * (iota + 1))
	megabyte
	gigabyte
	terabyte
)

var bytesPattern = regexp.MustCompile(`^(\d+\.?\d*) ?([MGT])(I?B)?$`)

// UnmarshalText reads an amount such as 800M or 1.5G.
func (b *Bytes) UnmarshalText(text []byte) error {
	if parts := bytesPattern.FindStringSubmatch(strings.ToUpper(string(text))); parts != nil {
		number, _ := strconv.ParseFloat(parts[1], 64) // the pattern has checked it
		amount := number * float64(map[string]Bytes{"M": megabyte, "G": gigabyte, "T": terabyte}[parts[2]])
		if amount >= float64(megabyte) && amount <= float64(1024*terabyte) {
			*b = Bytes(amount)
			return nil
		}
	}
	return fmt.Errorf("%q is not an amount of memory such as 800M or 16G", text)
}

// DefaultMemory returns half of the machine's memory, or most of what a container, a scheduler or ulimit grants.
func DefaultMemory() Bytes {
	budget := 4 * gigabyte
	if total, err := memlimit.FromSystem(); err == nil {
		budget = Bytes(total / 2)
	}
	return min(budget, Bytes(memory.Limit()/5*4))
}

// The estimates below lie somewhat above the measured peaks.

// preparedMemory is what a model holds between matches.
func preparedMemory(input project.Input) Bytes {
	return 16*megabyte + Bytes(len(input.Model.Faces))*kilobyte
}

// matchMemory is the peak of one match, its models included.
func matchMemory(inputs [2]project.Input, settings project.Settings) Bytes {
	const (
		perBandedFace  = 100 * kilobyte
		perPairOfFaces = 1800 // of a dense level
		// The faces of the first, dense level, and of the last one by quality.
		coarseFaces, normalFaces, fineFaces = 250, 1000, 4000
	)
	faces := normalFaces
	if settings.Faces > 0 {
		faces = settings.Faces
	} else if settings.Quality == solver.QualityFine {
		faces = fineFaces
	}
	a, b := Bytes(min(faces, len(inputs[project.A].Model.Faces))), Bytes(min(faces, len(inputs[project.B].Model.Faces)))
	dense := Bytes(coarseFaces * coarseFaces)
	if settings.Dense || settings.WithDefaults().Method != solver.MethodFast {
		dense = a * b
	}
	return 2*(preparedMemory(inputs[project.A])+preparedMemory(inputs[project.B])) + max(a, b)*perBandedFace + dense*perPairOfFaces
}
