package oblivious

import (
	"math/bits"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Prepare checks a party's tables against the public bounds, and returns them ready to input.
func Prepare(view dcop.View) ([]Table, error) {
	merged, err := costs.Merge(view)
	if err == nil {
		_, _, err = costs.Normalize(view, merged)
	}
	if err != nil {
		return nil, err
	}
	tables := make([]Table, len(merged))
	for i, t := range merged {
		least := dcop.Forbidden
		for at, cost := range t.Costs {
			if cost != dcop.Forbidden && view.Public.Objective == dcop.Maximize {
				t.Costs[at] = -cost
			}
			least = min(least, t.Costs[at])
		}
		for at, cost := range t.Costs {
			if cost != dcop.Forbidden {
				t.Costs[at] -= least
			}
		}
		if tables[i].Table = t; least != dcop.Forbidden {
			tables[i].Shift = least
		}
	}
	return tables, err
}

// Scopes lists those of two levels or more in some views, each once and in rising order.
func Scopes(views []dcop.View) (scopes [][]int) {
	for _, view := range views {
		for _, t := range view.Tables {
			if len(t.Scope) > 1 && view.Public.Levels[t.Scope[0]].Owner == view.Party {
				scopes = append(scopes, t.Scope)
			}
		}
	}
	slices.SortFunc(scopes, slices.Compare)
	return slices.CompactFunc(scopes, slices.Equal)
}

// RoundBounds is for an operator who has all views. It gives them a bound on each level, one below a
// power of two, in place of the public values that would count constraints.
func RoundBounds(views []dcop.View) {
	levels := views[0].Public.Levels
	spans := make([]dcop.Cost, len(levels))
	for _, view := range views {
		for _, t := range view.Tables {
			if end := t.Scope[len(t.Scope)-1]; levels[end].Owner == view.Party {
				var low, high dcop.Cost
				for _, cost := range t.Costs {
					if cost != dcop.Forbidden {
						low, high = min(low, cost), max(high, cost)
					}
				}
				spans[end] += high - low
			}
		}
	}
	roundUp := func(c dcop.Cost) dcop.Cost { return 1<<bits.Len64(uint64(max(1, c))) - 1 }
	span := roundUp(slices.Max(spans))
	for i := range views {
		public := &views[i].Public
		public.Infinity, public.TablesPerLevel = roundUp(public.Infinity), anyNumber
		if span <= (1<<62)/dcop.Cost(len(levels)) {
			public.LevelSpan, public.Infinity = span, span*dcop.Cost(len(levels))+1
		}
	}
}

// anyNumber stands for Public.TablesPerLevel, which a run on secret bits has no use for.
const anyNumber = 1 << 30
