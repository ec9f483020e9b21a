package dcop

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/source"
	"github.com/pcsyncbb/pcsyncbb/internal/reading/hook"
)

func init() { hook.Open = open }

// open reads the files once, as standard input needs. The function that it returns gives
// today's reading of them, or the first release's.
func open(party string, paths []string) func(first bool) (*Problem, error) {
	files, err := source.Read(paths...)
	return func(first bool) (*Problem, error) {
		if err != nil {
			return nil, fileError(err)
		}
		files := slices.Clone(files)
		for i := range files {
			files[i].FirstReading = first
		}
		p, err := parse(files, party)
		return p, fileError(err)
	}
}
