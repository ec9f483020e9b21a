package wcsp

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// onePath returns layers in which an assignment has only its cheapest path, so that even one that is
// not optimal has the file's own cost. If those are too large, it warns and returns the layers given.
func (n *network) onePath(f function, layers []layer) []layer {
	if !slices.ContainsFunc(layers, branches) {
		return layers
	}
	// A state is now a set of the old ones, each with what it costs above the cheapest.
	const mostSets = 1 << 13
	sets, known := []map[int]int64{{0: 0}}, map[string]int64{}
	m := machine{end: func(int64) int64 { return 0 }}
	for _, l := range layers {
		m.reads = append(m.reads, l.variable)
	}
	m.step = func(i int, state int64, value int, move func(next, cost int64)) {
		if len(sets) > mostSets {
			return
		}
		set := n.advance(f, layers[i], sets[state])[value]
		if set == nil {
			return
		}
		cheapest := slices.Min(slices.Collect(maps.Values(set)))
		for old, paid := range set {
			set[old] = plus(paid, -cheapest)
		}
		key := fmt.Sprint(set) // in the order of its keys
		if _, seen := known[key]; !seen {
			known[key], sets = int64(len(sets)), append(sets, set)
		}
		move(known[key], cheapest)
	}
	if single := n.unfold(f, m); len(sets) <= mostSets && n.chainSize(single) <= max(1<<18, n.chainSize(layers)) {
		return single
	}
	n.draft.Warn(f.pos, "the automaton of constraint %s has several paths for the same values, so the total that a deployment reveals "+
		"for an assignment that is not optimal may be too bad; make it deterministic, with one start", draft.Quote(f.name))
	return layers
}

// branches reports whether some state has two ways on by one value. Arcs are in the order of their values.
func branches(l layer) bool {
	for _, arcs := range l.states {
		for i := 1; i < len(arcs); i++ {
			if arcs[i].value == arcs[i-1].value {
				return true
			}
		}
	}
	return false
}
