package rendezvous

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

// stored is what a party knows of who holds which checkpoint. When the parties cannot stop together,
// each reports from the newest that all hold. A party that cannot tell which one that is reports
// no values, unless they are the same either way. So no two report parts of different assignments.
type stored struct {
	party actors.Party
	// held names this party's checkpoints, newest first. While its actor runs, they are the same as
	// before, those that it began with.
	held, before []string
	// joins holds each other party's last word, which outlasts its connection.
	joins []*Join
}

// list reads the directory, which a running actor would be changing.
func (s *stored) list() {
	entries, _ := os.ReadDir(s.party.StateDir) // the party's actor reports a directory that cannot be used
	s.held = nil
	for _, entry := range slices.Backward(entries) {
		if strings.HasSuffix(entry.Name(), ".checkpoint") {
			s.held = append(s.held, entry.Name())
		}
	}
}

// holders says whether all parties are known to hold a checkpoint, or some party to lack it.
// A party says that its actor runs before that can save anything.
func (s *stored) holders(name string) (all, lacked bool) {
	all = true
	for party, join := range s.joins {
		if party != s.party.View.Party && !slices.Contains(join.GetHeld(), name) {
			all = false
			lacked = lacked || join != nil && (!join.GetRunning() || slices.Contains(s.before, name))
		}
	}
	return all, lacked
}

// candidates lists, newest first, the checkpoints that could be the newest that all parties hold.
func (s *stored) candidates() (names []string) {
	for _, name := range s.held {
		all, lacked := s.holders(name)
		if !lacked {
			names = append(names, name)
		}
		if all {
			break
		}
	}
	return names
}

func (s *stored) read(name string) (*actors.PartyResult, error) {
	path := filepath.Join(s.party.StateDir, name)
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r, err := s.party.ReadCheckpoint(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// best returns the result at the newest checkpoint that all hold, or nil, and a sentence about it.
func (s *stored) best() (r *actors.PartyResult, news string, err error) {
	doubt := false
	for _, name := range s.candidates() {
		newer := r
		if r, err = s.read(name); err != nil {
			return nil, "", err
		}
		doubt = doubt || newer != nil && !maps.Equal(newer.Values, r.Values)
	}
	switch {
	case r == nil:
		return nil, "", nil
	case s.party.Protocol.Algorithm.Traits().Oblivious:
		return r, "Not all parties could stop together, and what is stored is only shares. Run all parties again to go on from there.", nil
	case doubt:
		r.Values = nil
		return r, "An assignment is stored, but only a party that is missing can say which checkpoint all have. Run all parties again to get it.", nil
	}
	return r, fmt.Sprintf("Not all parties could stop together, so the result is that of the checkpoint of round %d.", r.Stats.Rounds), nil
}

// settle runs once all parties have saved the end of an attempt. It removes the checkpoint before
// that one, which would leave a later process in doubt.
func (s *stored) settle() {
	ended := slices.IndexFunc(s.held, func(name string) bool { all, _ := s.holders(name); return all })
	if ended < 0 {
		return
	}
	for _, name := range s.held[ended+1:] {
		if all, _ := s.holders(name); all {
			if r, err := s.read(name); err == nil && r.Status == actors.Stopped && !r.Sealed {
				_ = os.Remove(filepath.Join(s.party.StateDir, name)) // it does no harm if it stays
			}
		}
	}
}
