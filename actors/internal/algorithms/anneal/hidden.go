package anneal

import (
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// hiddenGraph gives every variable the same number of slots, and the same number of values.
//
// A slot has a table and a one-hot of the neighbour that it is with, or zeros for both. Its ghost is a copy of
// that neighbour's value. Both owners of a table have it in a slot, and a bit says which one counts in the total.
type hiddenGraph struct {
	shape
	slots int
}

// degrees refuses tables that would not fit in the slots. They are binary or unary.
func degrees(public *dcop.Public, self int, tables []dcop.Table, slots int) error {
	neighbours := map[int]int{}
	for _, t := range tables {
		for _, level := range t.Scope {
			if neighbours[level] += len(t.Scope) - 1; neighbours[level] > slots && public.Levels[level].Owner == self {
				return fmt.Errorf("variable %q has more neighbours than the agreed max degree of %d; raise that at all parties", public.Levels[level].Name, slots)
			}
		}
	}
	return nil
}

// input is a party's first input: for each own level its unary table and its slots, and then the party's shifts.
func (g hiddenGraph) input(tables []oblivious.Table, o *owner) (input []byte) {
	var shift dcop.Cost
	for _, level := range o.levels {
		unary, _ := oblivious.Find(tables, []int{level})
		input, shift = g.appendTable(input, o.unary[level], g.bans, 0), shift+unary.Shift
		filled := slices.DeleteFunc(slices.Clone(tables), func(t oblivious.Table) bool { return len(t.Scope) != 2 || !slices.Contains(t.Scope, level) })
		for slot := range g.slots {
			neighbour, counts, costs := make([]byte, len(g.Levels)), byte(0), make([]dcop.Cost, g.padded*g.padded)
			if slot < len(filled) {
				t := filled[slot]
				// The ghost's axis comes first.
				other, rowStep, columnStep := t.Scope[0], g.padded, 1
				if other == level {
					other, rowStep, columnStep, counts, shift = t.Scope[1], 1, g.padded, 1, shift+t.Shift
				}
				neighbour[other] = 1
				columns := g.Levels[t.Scope[1]].Size
				for at, cost := range t.Costs {
					costs[at/columns*rowStep+at%columns*columnStep] = cost
				}
			}
			input = g.appendTable(append(append(input, neighbour...), counts), costs, g.forbids, o.scales[level].largest)
		}
	}
	return number.AppendPlanes(input, []uint64{uint64(shift)}, g.shiftWidth())
}

func (g hiddenGraph) lanes() []int {
	unary := g.format
	unary.forbids = g.bans
	lanes := slices.Repeat([]int{g.shiftWidth()}, len(g.Parties))
	for _, level := range g.Levels {
		lanes[level.Owner] += unary.tableLanes(g.padded, false) + g.slots*(len(g.Levels)+1+g.tableLanes(g.padded*g.padded, true))
	}
	return lanes
}

func (g hiddenGraph) build(e *secret.Engine, inputs []secret.Bits) *annealer {
	n := len(g.Levels)
	a, inputs := newAnnealer(e, g.format, slices.Repeat([]int{g.padded}, n*(1+g.slots)), n), slices.Clone(inputs)
	var gates []secret.Gate
	// By ghost: a one-hot of its neighbour, and the same if its table counts in the total.
	var neighbours, counted []secret.Bits
	for v, level := range g.Levels {
		input := &inputs[level.Owner]
		a.add(e, input, []int{v}, nil, g.bans)
		for range g.slots {
			ghost, neighbour, counts := n+len(neighbours), input.Cut(n), e.Zeros(n)
			neighbours, counted = append(neighbours, neighbour), append(counted, counts)
			gates = append(gates, secret.Gate{Out: counts, A: input.Cut(1), B: neighbour})
			gates = append(gates, a.add(e, input, []int{ghost, v}, []int{v}, g.forbids)...)
		}
	}
	e.Layer(gates...)
	a.takeShifts(inputs)
	a.look = func(e *secret.Engine, variables []int, total bool) {
		var gates []secret.Gate
		copyValue := func(ghost int, hot secret.Bits) {
			a.values[n+ghost].Clear()
			gates = append(gates, secret.Gate{Out: a.values[n+ghost], A: hot, B: a.current})
		}
		for _, v := range variables {
			for ghost := v * g.slots; ghost < (v+1)*g.slots; ghost++ {
				copyValue(ghost, neighbours[ghost])
			}
		}
		if total {
			for ghost, hot := range counted {
				copyValue(ghost, hot)
			}
		}
		e.Layer(gates...)
	}
	return a
}

func (g hiddenGraph) sweep(number int, _ kind) []move {
	return blindSweep(len(g.Levels), number, min(max(g.slots, 3), 12))
}

func (hiddenGraph) hasTrees() bool { return false }

func (g hiddenGraph) entries() int { return 2 * len(g.Levels) * (1 + g.slots) * g.padded * g.padded }

func (g hiddenGraph) degree() float64 { return float64(g.slots) }
