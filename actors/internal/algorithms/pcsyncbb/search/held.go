package search

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// held is a table with the party that starts with it as its share: the one that knows a private table,
// and the owner of a shared table's last level. The others read only its scope.
type held struct {
	dcop.Table
	holder int
}

// list returns the tables that a party has a part in, in an order that each pair agrees on: the shared
// ones, and then the private ones by holder. It is never nil. Where it adds two entries, it stops at most.
func (s Settings) list(view dcop.View, shared, private []dcop.Table, most dcop.Cost) []held {
	levels := view.Public.Levels
	if s.AllPairs {
		shared = AllPairs(levels, view.Party, shared)
	}
	all := make([]held, len(shared))
	for i, t := range shared {
		all[i] = held{t, levels[t.Scope[len(t.Scope)-1]].Owner}
	}
	if s.AllPairs && view.Public.PrivateSpan > 0 {
		return absorb(view, bothWays(levels, all), private, most)
	}
	for holder, scopes := range s.Announced {
		for _, scope := range scopes {
			all = append(all, held{dcop.Table{Scope: scope}, holder})
		}
		if holder == view.Party {
			for _, t := range private {
				all = append(all, held{t, holder})
			}
		}
	}
	return all
}

// bothWays adds, for each table between two parties, one of zeros that the earlier level's owner holds.
func bothWays(levels []dcop.Level, pairs []held) []held {
	var zeros []dcop.Cost // shared by all the new tables, which nothing writes to
	for _, t := range pairs {
		if earlier := levels[t.Scope[0]].Owner; earlier != t.holder {
			if len(zeros) < len(t.Costs) {
				zeros = make([]dcop.Cost, len(t.Costs))
			}
			pairs = append(pairs, held{dcop.Table{Scope: t.Scope, Costs: zeros[:len(t.Costs)]}, earlier})
		}
	}
	return pairs
}

// absorb adds each private table to the one that the party holds on the same levels in any case, so that
// it causes no message. If there is none, all its levels are the party's own, and it causes none either.
func absorb(view dcop.View, all []held, private []dcop.Table, most dcop.Cost) []held {
	ends := func(t dcop.Table) [2]int { return [2]int{t.Scope[0], t.Scope[len(t.Scope)-1]} }
	own := map[[2]int]int{}
	for i, t := range all {
		if t.holder == view.Party {
			own[ends(t.Table)] = i
		}
	}
	for _, t := range private {
		t = anchor(view, t)
		at, found := own[ends(t)]
		if !found {
			all = append(all, held{t, view.Party})
			continue
		}
		sums := slices.Clone(all[at].Costs)
		for i, cost := range t.Costs {
			sums[i] = min(costs.Add(sums[i], cost), most)
		}
		all[at].Costs = sums
	}
	return all
}

// anchor makes a unary table on another party's level a binary one, which does not depend on its other
// level: the party's first. It must have one. Other tables stay as they are.
func anchor(view dcop.View, t dcop.Table) dcop.Table {
	levels, l := view.Public.Levels, t.Scope[0]
	if len(t.Scope) > 1 || levels[l].Owner == view.Party {
		return t
	}
	own := slices.IndexFunc(levels, func(level dcop.Level) bool { return level.Owner == view.Party })
	if own < l {
		return dcop.Table{Scope: []int{own, l}, Costs: slices.Repeat(t.Costs, levels[own].Size)}
	}
	wide := dcop.Table{Scope: []int{l, own}}
	for _, cost := range t.Costs {
		wide.Costs = append(wide.Costs, slices.Repeat([]dcop.Cost{cost}, levels[own].Size)...)
	}
	return wide
}
