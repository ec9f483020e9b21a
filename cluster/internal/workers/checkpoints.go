package workers

import (
	"errors"
	"fmt"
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

// resumes reports whether a search keeps checkpoints. The baselines do not.
func resumes(p actors.Protocol) bool { return p.Algorithm == "" || p.Algorithm == actors.PCSyncBB }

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
	files map[string][]byte
	dir   string
	lock  *flock.Flock
}

func openCopies(parties []actors.Party) (copies, error) {
	c := make(copies, len(parties))
	for i, party := range parties {
		if err := c[i].open(party.StateDir); err != nil {
			c.close()
			return nil, err
		}
	}
	return c, nil
}

func (s *shelf) open(dir string) (err error) {
	if s.files, s.dir = map[string][]byte{}, dir; dir == "" {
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
			return false, fmt.Errorf("cannot save a checkpoint: %w; the earlier ones are intact, so mend that and run again", err)
		}
	}
	c[party].files[name] = file.GetData()
	if slices.ContainsFunc(c, func(s shelf) bool { return s.files[name] == nil }) {
		return false, nil
	}
	for _, s := range c {
		for older := range s.files {
			if older >= name {
				continue
			}
			if delete(s.files, older); s.dir != "" {
				_ = os.Remove(filepath.Join(s.dir, older)) // it does no harm if it stays
			}
		}
	}
	return true, nil
}
