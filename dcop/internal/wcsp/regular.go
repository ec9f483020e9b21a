package wcsp

import (
	"maps"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// readRegular reads a weighted automaton. Of a state or a step that is listed twice, the last cost counts.
func (n *network) readRegular(s syntax, f function) {
	s.field("nb_states")
	count := n.index("the number of states", draft.MaxDomain+1)
	state := func() int64 { return int64(n.index("a state of wregular", count)) }
	weighted := func(name string) map[int64]int64 {
		costs := map[int64]int64{}
		s.field(name)
		s.list(name, func() {
			s.group(func() {
				at := state()
				costs[at] = s.readCost("the cost of a state")
			})
		})
		return costs
	}
	starts, ends := weighted("starts"), weighted("ends")
	if len(starts) == 0 && n.spend(f, count) { // toulbar2 then starts anywhere, for nothing.
		for at := range int64(count) {
			starts[at] = 0
		}
	}

	const unstarted = -1
	type origin struct {
		state int64
		value int
	}
	steps := map[origin]map[int64]int64{}
	set := func(from origin, next, cost int64) {
		if steps[from] == nil {
			steps[from] = map[int64]int64{}
		}
		steps[from][next] = cost
	}
	listed := 0
	s.field("transitions")
	s.list("transitions", func() {
		if listed++; listed > maxTransitions {
			n.failf("the automaton is past the limit of %d transitions; use fewer", maxTransitions)
		}
		s.group(func() {
			set(origin{state(), n.index("a value of wregular", draft.MaxDomain)}, state(), s.readCost("the cost of a transition"))
		})
	})
	if n.err != nil {
		return
	}
	for _, from := range slices.Collect(maps.Keys(steps)) {
		if paid, starting := starts[from.state]; starting {
			first := origin{unstarted, from.value}
			for next, cost := range steps[from] {
				if best, known := steps[first][next]; !known || plus(paid, cost) < best {
					set(first, next, plus(paid, cost))
				}
			}
		}
	}
	n.addLayers(f, n.unfold(f, machine{
		reads: f.scope,
		start: unstarted,
		step: func(_ int, state int64, value int, move func(next, cost int64)) {
			ways := steps[origin{state, value}]
			for _, next := range slices.Sorted(maps.Keys(ways)) {
				move(next, ways[next])
			}
		},
		end: func(state int64) int64 {
			if cost, accepts := ends[state]; accepts {
				return cost
			}
			return infinite
		},
	}))
}

const maxTransitions = 1 << 18
