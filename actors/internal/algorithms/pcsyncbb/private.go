package pcsyncbb

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithm"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/bounds"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/party"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// announce is for a public graph. Each party tells the scope of each private table to the owners of its levels.
func announce(agent party.Port, s algorithm.Settings, view dcop.View, private []dcop.Table) ([][][]int, error) {
	levels := view.Public.Levels
	scopesFor := func(peer int) (scopes [][]int) {
		for _, t := range private {
			if foreign(levels, peer, t.Scope) < len(t.Scope) {
				scopes = append(scopes, t.Scope)
			}
		}
		return scopes
	}
	return agent.ExchangeScopes(len(levels), scopesFor, func(holder int, scope []int) bool {
		return foreign(levels, view.Party, scope) < len(scope) && bounds.Entries(levels, scope) <= bounds.MaxPrivateEntries &&
			(s.Shares != algorithm.PaillierShares || foreign(levels, holder, scope) == 1)
	})
}

// foreign counts the levels of a scope that a party does not own.
func foreign(levels []dcop.Level, party int, scope []int) (count int) {
	for _, l := range scope {
		if levels[l].Owner != party {
			count++
		}
	}
	return count
}

// takesPrivate refuses a private table that the settings cannot handle.
func takesPrivate(s algorithm.Settings, view dcop.View) error {
	levels := view.Public.Levels
	owns := slices.ContainsFunc(levels, func(l dcop.Level) bool { return l.Owner == view.Party })
	for _, t := range view.Private {
		if err := bounds.CheckSize(view, t); err != nil {
			return err
		}
		var why string
		switch others := foreign(levels, view.Party, t.Scope); {
		case s.HideTopology && len(t.Scope) > 2:
			why = "has more than 2 variables, and the topology can be hidden only with at most 2; split the constraint, or do not hide it"
		case s.HideTopology && others > 1:
			why = "has no variable of that party's, so its messages would show it; do not hide the topology"
		case s.HideTopology && !owns:
			why = "belongs to a party with no variable, so its messages would show it; give that party a variable, or do not hide the topology"
		case s.Shares == algorithm.PaillierShares && others > 1:
			why = "has more than one variable of other parties, and Paillier shares take only one; use shares by oblivious transfer"
		default:
			continue
		}
		return fmt.Errorf("%s %s", bounds.Name(view, t), why)
	}
	return nil
}

// checkForbidding refuses merged private tables that could together make a share wrap.
func checkForbidding(view dcop.View, private []dcop.Table) error {
	for l, count := range bounds.Forbidding(view.Public.Levels, private) {
		if most := bounds.PrivatePerLevel(view.Public); count > most {
			return fmt.Errorf("more than %d of this party's private constraints that forbid values end at variable %q; "+
				"join some, or raise the bound on the tables at one variable at all parties", most, view.Public.Levels[l].Name)
		}
	}
	return nil
}

// publishPrivate rounds PrivateSpan up, since it would be one holder's exact sum, and makes room for checkForbidding.
func publishPrivate(views []dcop.View) error {
	public := views[0].Public
	if public.PrivateSpan == 0 {
		return nil
	}
	for _, view := range views {
		private, err := costs.MergePrivate(view)
		if err != nil {
			return err
		}
		public.TablesPerLevel += max(0, slices.Max(bounds.Forbidding(public.Levels, private))-bounds.PrivatePerLevel(public))
	}
	for i := range views {
		views[i].Public.PrivateSpan, views[i].Public.TablesPerLevel = 1<<bits.Len64(uint64(public.PrivateSpan))-1, public.TablesPerLevel
	}
	return nil
}

// privateEntries bounds, by level, the entries that private tables add to a node at any party.
// On a hidden graph it follows from the public values.
func privateEntries(views []dcop.View, s algorithm.Settings) []int {
	public := views[0].Public
	entries := make([]int, len(public.Levels))
	if s.HideTopology && public.PrivateSpan > 0 {
		for l, level := range public.Levels {
			entries[l] = l * level.Size
		}
		return entries
	}
	for _, view := range views {
		for _, t := range view.Private {
			others := slices.DeleteFunc(slices.Clone(t.Scope), func(l int) bool { return public.Levels[l].Owner == view.Party })
			entries[t.Scope[len(t.Scope)-1]] += bounds.Entries(public.Levels, others)
		}
	}
	return entries
}
