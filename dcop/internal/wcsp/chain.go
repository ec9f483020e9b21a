package wcsp

import (
	"encoding/binary"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

const (
	// narrow is the size up to which a global function is always one table.
	narrow = 1 << 12
	// maxStates and maxArcs bound one layer, and one chain, before equal states are merged.
	maxStates = 1 << 14
	maxArcs   = 1 << 21
)

// A machine reads the values of some variables in turn. An assignment costs what its cheapest path does.
type machine struct {
	reads []int
	start int64
	// step calls move for each way on from a state, when reads[i] has that value.
	step func(i int, state int64, value int, move func(next, cost int64))
	end  func(state int64) int64
}

// A layer holds, for each state, the ways on by one variable. States are positions in their layers.
// The first layer has one state, or none if there is no path, and the last leads to one.
type layer struct {
	variable int
	states   [][]arc
}

type arc struct {
	value, next int
	cost        int64
}

// unfold returns the layers of the states that a machine can reach, or nil if they are too many.
func (n *network) unfold(f function, m machine) []layer {
	layers, states, arcs := make([]layer, len(m.reads)), []int64{m.start}, 0
	for i, v := range m.reads {
		var reached []int64
		position := map[int64]int{}
		layers[i] = layer{v, make([][]arc, len(states))}
		for from, state := range states {
			for value := range n.size(v) {
				moves := 0
				m.step(i, state, value, func(next, cost int64) {
					if moves++; i == len(m.reads)-1 {
						next, cost = 0, plus(cost, m.end(next))
					}
					if cost >= n.bound {
						return
					}
					if _, known := position[next]; !known {
						position[next], reached = len(reached), append(reached, next)
					}
					layers[i].states[from] = append(layers[i].states[from], arc{value, position[next], cost})
				})
				if arcs += moves; !n.spend(f, max(moves, 1)) || len(reached) > maxStates || arcs > maxArcs {
					return nil
				}
			}
		}
		states = reached
	}
	merge(layers)
	return layers
}

// merge drops the states that lead nowhere, and makes one of those with the same ways on.
func merge(layers []layer) {
	const dropped = -1
	moved := []int{0} // where each state of the next layer went
	for i, l := range slices.Backward(layers) {
		position, moves := map[string]int{}, make([]int, len(l.states))
		layers[i].states = nil
		for from, arcs := range l.states {
			var key []byte
			arcs = slices.DeleteFunc(arcs, func(a arc) bool { return moved[a.next] == dropped })
			for at, a := range arcs {
				arcs[at].next = moved[a.next]
				for _, field := range []int64{int64(a.value), int64(moved[a.next]), a.cost} {
					key = binary.AppendVarint(key, field)
				}
			}
			to, known := position[string(key)]
			if len(arcs) == 0 {
				to = dropped
			} else if !known {
				to, position[string(key)] = len(position), len(position)
				layers[i].states = append(layers[i].states, arcs)
			}
			moves[from] = to
		}
		moved = moves
	}
}

// widthAfter is the number of states that layer i leads to.
func widthAfter(layers []layer, i int) int {
	if i == len(layers)-1 {
		return 1
	}
	return len(layers[i+1].states)
}

// chainSize is the number of entries in the tables of a chain.
func (n *network) chainSize(layers []layer) (size int64) {
	if layers == nil {
		return infinite
	}
	for i, l := range layers {
		size += int64(len(l.states)) * int64(n.size(l.variable)) * int64(widthAfter(layers, i))
	}
	return size
}

// addLayers adds one table if that is narrow or the smaller way, and else a chain.
func (n *network) addLayers(f function, layers []layer) {
	var scope []int
	for _, l := range layers {
		scope = append(scope, l.variable)
	}
	switch {
	case n.err != nil:
	case layers == nil:
		n.err = f.pos.Errorf("constraint %s is past the limit of %d states after one variable, or %d steps in all; split it, or use smaller domains",
			draft.Quote(f.name), maxStates, maxArcs)
	case len(layers[0].states) > 0 && n.combinations(scope) <= max(narrow, n.chainSize(layers)):
		if costs := n.addTable(f, scope, infinite); costs != nil {
			n.fill(f, costs, layers, map[int]int64{0: 0})
		}
	default:
		n.addChain(f, n.onePath(f, layers))
	}
}

// fill sets the part of a table that the remaining layers span, given the cheapest way to each state.
func (n *network) fill(f function, costs []draft.Cost, layers []layer, cheapest map[int]int64) {
	if len(layers) == 0 {
		costs[0] = n.cost(cheapest[0])
		return
	}
	stride := len(costs) / n.size(layers[0].variable)
	for value, next := range n.advance(f, layers[0], cheapest) {
		n.fill(f, costs[value*stride:][:stride], layers[1:], next)
	}
}

// advance takes the cheapest way to each state one layer on, for each value.
func (n *network) advance(f function, l layer, cheapest map[int]int64) map[int]map[int]int64 {
	byValue := map[int]map[int]int64{}
	for state, paid := range cheapest {
		arcs := l.states[state]
		if !n.spend(f, len(arcs)) {
			return nil
		}
		for _, a := range arcs {
			if byValue[a.value] == nil {
				byValue[a.value] = map[int]int64{}
			}
			if best, known := byValue[a.value][a.next]; !known || plus(paid, a.cost) < best {
				byValue[a.value][a.next] = plus(paid, a.cost)
			}
		}
	}
	return byValue
}

// addChain adds a table for each layer, on the state before, the variable, and the state after.
// Where there is a choice of states, an auxiliary variable holds it.
func (n *network) addChain(f function, layers []layer) {
	if len(layers[0].states) == 0 {
		n.addTable(f, []int{layers[0].variable}, infinite)
		return
	}
	var before []int
	last := 0
	for i, l := range layers {
		var after []int
		width := widthAfter(layers, i)
		if last = max(last, l.variable); width > 1 {
			after = []int{n.addAuxiliary(f, width, l.variable, last)}
		}
		costs := n.addTable(f, slices.Concat(before, []int{l.variable}, after), infinite)
		if costs == nil {
			return
		}
		for from, arcs := range l.states {
			for _, a := range arcs {
				entry := &costs[(from*n.size(l.variable)+a.value)*width+a.next]
				*entry = n.cost(min(whole(*entry), a.cost))
			}
		}
		before = after
	}
}

// whole undoes network.cost.
func whole(c draft.Cost) int64 {
	units, _, fits := c.Units(0)
	switch {
	case c.IsForbidden():
		return infinite
	case !fits:
		return -infinite
	}
	return units
}
