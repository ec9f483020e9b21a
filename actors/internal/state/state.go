// Package state keeps one party's checkpoints in a directory.
//
// A checkpoint is named by the attempt that wrote it and the rounds that it covers. It is kept
// until all parties are known to have a newer one, and a finished one for good. The files hold
// the party's secret values and shares, so only their owner may read them.
package state

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/run"
	"github.com/pcsyncbb/pcsyncbb/internal/atomicfile"
	"github.com/pcsyncbb/pcsyncbb/internal/statedir"
)

const (
	suffix = ".checkpoint"
	// interval is the least time between two checkpoints of a running search.
	interval = 3 * time.Second
)

// Dir is a state directory that this process has locked. It is a run.Journal.
type Dir struct {
	// Interval is the least time between checkpoints.
	Interval time.Duration

	path    string
	problem []byte
	lock    *flock.Flock
	names   []Name

	attempt uint64
	newest  *Name // the one resumed from, or last saved
	saved   time.Time
}

// Open locks a directory, which it makes if need be, and checks every checkpoint in it.
// problem is a digest of all that the run depends on.
func Open(path string, problem []byte) (*Dir, error) {
	lock, err := statedir.Lock(path)
	if err != nil {
		return nil, err
	}
	d := &Dir{Interval: interval, path: path, problem: problem, lock: lock}
	if err := d.scan(); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func (d *Dir) scan() error {
	entries, err := os.ReadDir(d.path)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		path := filepath.Join(d.path, entry.Name())
		switch {
		case strings.HasSuffix(path, suffix):
			c, err := read(path, d.problem)
			if err != nil {
				return err
			}
			d.names = append(d.names, c.name())
		case strings.HasPrefix(entry.Name(), ".") && strings.Contains(entry.Name(), suffix):
			_ = os.Remove(path) // left by a write that was cut short; it does no harm if it stays
		}
	}
	return nil
}

// Close releases the directory.
func (d *Dir) Close() { _ = d.lock.Close() } // the lock ends with the process in any case

// Names lists the checkpoints, newest first.
func (d *Dir) Names() []Name { return slices.SortedFunc(slices.Values(d.names), NewestFirst) }

// Begin starts an attempt from the first of the checkpoints that all parties hold. If there is
// none it starts afresh, and leaves those that are here for a later attempt.
func (d *Dir) Begin(attempt uint64, common []Name) {
	d.attempt, d.saved = attempt, time.Now()
	if len(common) > 0 {
		d.newest = &common[0]
	} else {
		// Some party may have been given the wrong directory. Its own would make these good again.
		d.names = nil
	}
}

// Resume implements run.Journal.
func (d *Dir) Resume(restore func(run.Checkpoint) error) error {
	if d.newest == nil {
		return nil
	}
	path := filepath.Join(d.path, d.newest.file())
	c, err := read(path, d.problem)
	if err != nil {
		return err
	}
	if err := restore(c.Checkpoint); err != nil {
		return damaged(path, err)
	}
	d.Confirm()
	return nil
}

// Due implements run.Journal.
func (d *Dir) Due() bool { return time.Since(d.saved) >= d.Interval }

// Save implements run.Journal.
func (d *Dir) Save(content run.Checkpoint) error {
	c := checkpoint{Problem: d.problem, Attempt: d.attempt, Checkpoint: content}
	data, err := c.encode()
	if err == nil {
		err = atomicfile.Write(filepath.Join(d.path, c.name().file()), data, 0o600)
	}
	if err != nil {
		return statedir.SaveError(err, len(d.names))
	}
	d.names, d.newest, d.saved = append(d.names, c.name()), new(c.name()), time.Now()
	return nil
}

// Confirm implements run.Journal. After a run has gone back, the checkpoints that are ahead
// of it stay until it passes them, since the party that lacks them may yet find its own.
func (d *Dir) Confirm() {
	d.names = slices.DeleteFunc(d.names, func(name Name) bool {
		if d.newest == nil || name == *d.newest || name.Finished || name.Round > d.newest.Round {
			return false
		}
		// One that cannot be removed does no harm, and is tried again next time.
		err := os.Remove(filepath.Join(d.path, name.file()))
		return err == nil || errors.Is(err, os.ErrNotExist)
	})
}
