package deploy

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/cluster/internal/manifest"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/settings"
)

// Each value of a manifest that Split writes is a setting, follows from public values, or is named in a note.

// publish returns a manifest without its parties and values, and the notes on what came from the data.
func publish(parties []actors.Party, options actors.Options) (*manifest.Manifest, []string) {
	m := &manifest.Manifest{Public: parties[0].View.Public, Protocol: parties[0].Protocol, Values: map[int][]string{}}
	// The exact values would show something of the tables.
	m.Public.Infinity, m.Public.TablesPerLevel = 0, 0
	bound(m, parties)
	note := fmt.Sprintf("the manifest is public, and these came from the data: level_span %s (rounded up to a power of ten), decimals %d, forbids %t",
		m.FormatCost(m.Public.LevelSpan), m.Public.Decimals, m.Public.Forbids)
	if m.Public.PrivateSpan > 0 {
		note += ", private_span " + m.FormatCost(m.Public.PrivateSpan)
	}
	if m.Public.TableSpan > 0 {
		note += ", table_span " + m.FormatCost(m.Public.TableSpan)
	}
	if m.Public.Cap != nil {
		note += ", cap " + m.FormatCost(*m.Public.Cap)
	}
	notes := []string{note + ", the objective, and the names of parties, variables and values"}
	if !m.Protocol.Algorithm.Traits().Oblivious {
		notes = append(notes, narrow(&m.Protocol, options.PublicWidth(m.Public.Levels))...)
	}
	if options.MaxDegree != m.Protocol.MaxDegree {
		notes = append(notes, fmt.Sprintf("max_degree %d came from the data too (rounded up to a power of two); "+
			"to keep that private, choose a --max-degree yourself", m.Protocol.MaxDegree))
	}
	if options.Order == actors.DegreeOrder {
		notes = append(notes, "the order by degree shows every party which variables are likely to be neighbours")
	}
	return m, notes
}

// narrow replaces the width that fits the tables by the public one. Tables on three or more variables
// have no public bound. They narrow the rounds only when memory is at stake, and in coarse steps.
func narrow(p *actors.Protocol, public int) (notes []string) {
	const step = 4
	fitting := p.Width
	p.Width = public
	for p.Width > step*fitting {
		p.Width /= step
	}
	if p.Width == public {
		return nil
	}
	return []string{fmt.Sprintf("width %d came from the data too, and shows roughly how large the largest constraints are; "+
		"to keep that private, choose a --width of %[1]d or less yourself", p.Width)}
}

// fit leaves out the longest lists of values until the manifest can be read, and notes how many.
func fit(m *manifest.Manifest) (notes []string) {
	dropped := 0
	levels := slices.SortedFunc(maps.Keys(m.Values), func(a, b int) int { return cmp.Or(len(m.Values[b])-len(m.Values[a]), a-b) })
	for excess := len(m.Encode()) - settings.MaxSize; excess > 0 && dropped < len(levels); dropped++ {
		excess -= len(manifest.List(m.Values[levels[dropped]]))
		delete(m.Values, levels[dropped])
	}
	if dropped == 0 {
		return nil
	}
	return []string{fmt.Sprintf("a manifest holds at most 1 MiB, so %d of its variables have a size and no values; "+
		"keep their values in the same order in all files", dropped)}
}

// bound sets the manifest's bounds on costs, each rounded up.
func bound(m *manifest.Manifest, parties []actors.Party) {
	public := &m.Public
	atLevel := make([]dcop.Cost, len(public.Levels))
	var private, table dcop.Cost
	for _, p := range parties {
		for _, t := range p.View.Tables {
			if end := t.Scope[len(t.Scope)-1]; public.Levels[end].Owner == p.View.Party {
				atLevel[end] += span(t)
			}
		}
		var own dcop.Cost
		for _, t := range p.View.Private {
			own += span(t)
			private = max(private, roundUp(own))
		}
		table = max(table, widestScope(p.View.Tables), widestScope(p.View.Private))
	}
	public.LevelSpan, public.PrivateSpan, public.TableSpan = roundUp(slices.Max(atLevel)), private, 0
	if m.Protocol.HideTopology {
		// One bound for both kinds, and always there, so that it does not tell whether any table is private.
		public.LevelSpan = max(public.LevelSpan, private)
		public.PrivateSpan = public.LevelSpan
	}
	if m.Protocol.Algorithm.Traits().Oblivious {
		public.TableSpan = roundUp(table)
	}
}

// widestScope returns the most that the spans of the tables with one scope add up to.
func widestScope(tables []dcop.Table) (widest dcop.Cost) {
	sums := map[string]dcop.Cost{}
	for _, t := range tables {
		scope := fmt.Sprint(t.Scope)
		sums[scope] += span(t)
		widest = max(widest, sums[scope])
	}
	return widest
}

func span(t dcop.Table) dcop.Cost {
	var low, high dcop.Cost
	for _, cost := range t.Costs {
		if cost != dcop.Forbidden {
			low, high = min(low, cost), max(high, cost)
		}
	}
	return high - low
}

// roundUp returns the least power of ten that is no less than c, or c if that is over 10^18.
func roundUp(c dcop.Cost) dcop.Cost {
	power := dcop.Cost(1)
	for power < c && power < 1e18 {
		power *= 10
	}
	return max(power, c)
}
