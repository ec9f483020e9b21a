package workers

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/gofrs/flock"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
	"github.com/pcsyncbb/pcsyncbb/internal/statedir"
)

// A checkpoint has the same name at all parties, and the names sort by round.
var isCheckpoint = regexp.MustCompile(`^[0-9][0-9a-f-]{0,63}\.checkpoint$`).MatchString

func listCheckpoints(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	var names []string
	for _, entry := range entries {
		if isCheckpoint(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	return names, err
}

// copies are the submitter's copies of a job's checkpoints, by party.
type copies []shelf

// shelf holds one party's checkpoints. If the user gave a state directory they are also kept
// there, just as the party would keep them, so that a run with or without nodes can resume.
type shelf struct {
	party actors.Party
	files map[string][]byte
	// answers names the files with the finished answer of an earlier run, which are never removed.
	answers []string
	dir     string
	lock    *flock.Flock
}

func openCopies(parties []actors.Party) (copies, error) {
	c := make(copies, len(parties))
	for i, party := range parties {
		if err := c[i].open(party); err != nil {
			c.close()
			return nil, err
		}
	}
	return c, nil
}

func (s *shelf) open(party actors.Party) (err error) {
	dir := party.StateDir
	if s.party, s.files, s.dir = party, map[string][]byte{}, dir; dir == "" {
		return nil
	}
	if s.lock, err = statedir.Lock(dir); err != nil {
		return err
	}
	names, err := listCheckpoints(dir)
	for _, name := range names {
		if s.files[name], err = os.ReadFile(filepath.Join(dir, name)); err != nil {
			break
		}
		// A file that cannot be read is refused by the party itself, which names it.
		if r, err := party.ReadCheckpoint(s.files[name]); err == nil && (r.Status != actors.Stopped || r.Sealed) {
			s.answers = append(s.answers, name)
		}
	}
	return err
}

func (c copies) close() {
	for _, s := range c {
		if s.lock != nil {
			_ = s.lock.Close()
		}
	}
}

// add keeps a checkpoint. Once all parties have it, the older ones go, and common is true.
func (c copies) add(party int, file *Checkpoint) (common bool, err error) {
	name := file.GetName()
	if party >= len(c) || !isCheckpoint(name) {
		return false, errors.New("a node sent a checkpoint that is not valid")
	}
	if dir := c[party].dir; dir != "" {
		if err := atomicfile.Write(filepath.Join(dir, name), file.GetData(), 0o600); err != nil {
			return false, statedir.SaveError(err, len(c[party].files))
		}
	}
	c[party].files[name] = file.GetData()
	if !c.allHave(name) {
		return false, nil
	}
	for _, s := range c {
		for older := range s.files {
			if older >= name || slices.Contains(s.answers, older) {
				continue
			}
			if delete(s.files, older); s.dir != "" {
				_ = os.Remove(filepath.Join(s.dir, older)) // it does no harm if it stays
			}
		}
	}
	return true, nil
}

func (c copies) allHave(name string) bool {
	return !slices.ContainsFunc(c, func(s shelf) bool { return s.files[name] == nil })
}

// newest returns the result at the newest checkpoint that all parties have, or nil if there is none.
func (c copies) newest(order []int) (*actors.Result, error) {
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(c[0].files))) {
		if !c.allHave(name) {
			continue
		}
		results := make([]*actors.PartyResult, len(c))
		for party, s := range c {
			var err error
			if results[party], err = s.party.ReadCheckpoint(s.files[name]); err != nil {
				return nil, fmt.Errorf("%s: %w", filepath.Join(s.dir, name), err)
			}
		}
		return actors.Merge(results, order)
	}
	return nil, nil
}
