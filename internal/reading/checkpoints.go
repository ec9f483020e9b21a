package reading

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// ForSolve loads a problem under the reading that the checkpoints in options.StateDir were made with.
func ForSolve(paths []string, options actors.Options) (*dcop.Problem, error) {
	files := Open("", paths...)
	today, err := files.Today()
	if len(checkpoints(options.StateDir, "party-*/")) == 0 {
		return today, err
	}
	fitting := func(p *dcop.Problem) int {
		if p == nil {
			return 0
		}
		parties, _, _ := actors.Split(p, options) // none, if these settings cannot have made the checkpoints
		return Fitting(parties...)
	}
	if c := files.Change(today, err); c != nil && fitting(c.First) > fitting(today) {
		return c.Resume(options.StateDir)
	}
	return today, err
}

// Fitting counts the parties that could resume from a checkpoint in their state directory.
func Fitting(parties ...actors.Party) (n int) {
	for _, p := range parties {
		if slices.ContainsFunc(checkpoints(p.StateDir, ""), func(name string) bool {
			data, err := os.ReadFile(filepath.Join(p.StateDir, name))
			if err == nil {
				_, err = p.ReadCheckpoint(data)
			}
			return err == nil // the run reports a file that cannot be used
		}) {
			n++
		}
	}
	return n
}

func checkpoints(dir, under string) []string {
	if dir == "" {
		return nil
	}
	names, _ := fs.Glob(os.DirFS(dir), under+"*.checkpoint") // the pattern is valid
	return names
}
