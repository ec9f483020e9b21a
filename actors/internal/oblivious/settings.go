package oblivious

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
)

// This file has what the oblivious algorithms do alike before a run.

// Resolve checks the threshold and the memory limit, and fills in their defaults.
func Resolve(s algorithm.Settings, parties int) (_ algorithm.Settings, err error) {
	if s.MaxMemory = cmp.Or(s.MaxMemory, algorithm.DefaultMemory); s.MaxMemory < 0 {
		return s, fmt.Errorf("max memory %d is negative; give a number of bytes", s.MaxMemory)
	}
	s.Threshold, err = algorithm.HonestMajority(s.Threshold, parties)
	return s, err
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
	for _, t := range view.Tables {
		if s.HideTopology && len(t.Scope) > 2 {
			return fmt.Errorf("a constraint on %q has %d variables, and the topology can be hidden only with at most 2; "+
				"split the constraint, or do not hide it", view.Public.Levels[t.Scope[0]].Name, len(t.Scope))
		}
	}
	return nil
}

// anyNumber stands for Public.TablesPerLevel, which a run on secret bits has no use for.
const anyNumber = 1 << 30

// RoundBounds is for an operator who has all views. It gives them a bound on each level and on each table, one below a
// power of two, in place of the public values that would count constraints.
func RoundBounds(views []dcop.View) {
	levels := views[0].Public.Levels
	spans := make([]dcop.Cost, len(levels))
	var widest dcop.Cost
	for _, view := range views {
		byScope := map[string]dcop.Cost{}
		for _, t := range view.Tables {
			if end := t.Scope[len(t.Scope)-1]; levels[end].Owner == view.Party {
				var low, high dcop.Cost
				for _, cost := range t.Costs {
					if cost != dcop.Forbidden {
						low, high = min(low, cost), max(high, cost)
					}
				}
				scope := fmt.Sprint(t.Scope)
				byScope[scope] += high - low
				spans[end], widest = spans[end]+high-low, max(widest, byScope[scope])
			}
		}
	}
	roundUp := func(c dcop.Cost) dcop.Cost { return 1<<bits.Len64(uint64(max(1, c))) - 1 }
	span := roundUp(slices.Max(spans))
	for i := range views {
		public := &views[i].Public
		public.Infinity, public.TablesPerLevel = roundUp(public.Infinity), anyNumber
		public.TableSpan = roundUp(widest)
		if span <= (1<<62)/dcop.Cost(len(levels)) {
			public.LevelSpan, public.Infinity = span, span*dcop.Cost(len(levels))+1
		}
	}
}
