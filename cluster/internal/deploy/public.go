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
	m.Public.Infinity, m.Public.TablesPerLevel, m.Public.LevelSpan = 0, 0, levelSpan(parties)
	note := fmt.Sprintf("the manifest is public, and these came from the data: level_span %s (rounded up to a power of ten), decimals %d, forbids %t",
		m.FormatCost(m.Public.LevelSpan), m.Public.Decimals, m.Public.Forbids)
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

// fit leaves out the longest lists of values until the manifest can be read, and returns how many.
func fit(m *manifest.Manifest) (dropped int) {
	levels := slices.SortedFunc(maps.Keys(m.Values), func(a, b int) int { return cmp.Or(len(m.Values[b])-len(m.Values[a]), a-b) })
	for excess := len(m.Encode()) - settings.MaxSize; excess > 0 && dropped < len(levels); dropped++ {
		excess -= len(manifest.List(m.Values[levels[dropped]]))
		delete(m.Values, levels[dropped])
	}
	return dropped
}

// levelSpan returns the least power of ten, up to 10^18, that bounds the spans of the tables that
// end at any one level.
func levelSpan(parties []actors.Party) dcop.Cost {
	levels := parties[0].View.Public.Levels
	spans := make([]dcop.Cost, len(levels))
	for _, p := range parties {
		for _, t := range p.View.Tables {
			var low, high dcop.Cost
			for _, cost := range t.Costs {
				if cost != dcop.Forbidden {
					low, high = min(low, cost), max(high, cost)
				}
			}
			if end := t.Scope[len(t.Scope)-1]; levels[end].Owner == p.View.Party {
				spans[end] += high - low
			}
		}
	}
	bound, widest := dcop.Cost(1), slices.Max(spans)
	for bound < widest && bound < 1e18 {
		bound *= 10
	}
	return max(bound, widest)
}
