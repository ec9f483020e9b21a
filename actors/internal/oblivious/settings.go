package oblivious

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/crypto/compare"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
)

// This file has what the oblivious algorithms do alike before a run.

// Resolve checks the threshold and the memory limit, and fills in their defaults.
func Resolve(s algorithm.Settings, parties int) (algorithm.Settings, error) {
	if s.MaxMemory = cmp.Or(s.MaxMemory, algorithm.DefaultMemory); s.MaxMemory < 0 {
		return s, fmt.Errorf("max memory %d is negative; give a number of bytes", s.MaxMemory)
	}
	if parties < 2 {
		return s, errors.New("a run needs at least 2 parties; add one, which need own no variable")
	}
	if s.Threshold == algorithm.AllButOne {
		s.Threshold = parties - 1
	}
	// Two parties have no honest majority to default to.
	if s.Threshold = cmp.Or(s.Threshold, compare.MaxThreshold(parties), 1); s.Threshold < 1 || s.Threshold >= parties {
		return s, fmt.Errorf("threshold %d is out of range for %d parties; use 1 to %d, or all", s.Threshold, parties, parties-1)
	}
	return s, nil
}

// Describe returns what follows from the public values alone.
func Describe(public dcop.Public, s algorithm.Settings) algorithm.Description {
	return algorithm.Description{Threshold: s.Threshold, Bits: number.Width(uint64(public.Infinity - 1)), Hubs: NewCommittee(public, s).Size()}
}

// Publish refuses tables that the settings cannot handle, and rounds the public bounds.
func Publish(views []dcop.View, s algorithm.Settings) error {
	for _, view := range views {
		if err := takes(view, s); err != nil {
			return err
		}
	}
	RoundBounds(views)
	return nil
}

func takes(view dcop.View, s algorithm.Settings) error {
	own := func(level int) bool { return view.Public.Levels[level].Owner == view.Party }
	for _, t := range slices.Concat(view.Tables, view.Private) {
		if s.HideTopology && !slices.ContainsFunc(t.Scope, own) {
			return fmt.Errorf("a private constraint on %q has none of its holder's variables, so the topology cannot be hidden; "+
				"add one to the constraint, or do not hide it", view.Public.Levels[t.Scope[0]].Name)
		}
		if s.HideTopology && len(t.Scope) > 2 {
			return fmt.Errorf("a constraint on %q has %d variables, and the topology can be hidden only with at most 2; "+
				"split the constraint, or do not hide it", view.Public.Levels[t.Scope[0]].Name, len(t.Scope))
		}
	}
	return nil
}
