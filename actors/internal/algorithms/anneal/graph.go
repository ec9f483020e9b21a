package anneal

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// graph is what the committee knows of a problem's shape: a publicGraph, a hiddenGraph or a completeGraph.
type graph interface {
	// lanes returns the length of each party's first input, and build makes the circuit's state from those inputs.
	lanes() []int
	build(e *secret.Engine, inputs []secret.Bits) *annealer
	// sweep returns the moves of a sweep, of that kind if it can.
	sweep(number int, k kind) []move
	hasTrees() bool
	// degree is the mean number of neighbours.
	degree() float64
	// entries counts those of the tables, once for each variable that they move and once more.
	entries() int
}

// shape is what every party knows.
type shape struct {
	*dcop.Public
	format
	revealTotal bool
	// padded is the number of values of every variable on a hidden graph, and else zero.
	padded int
}

func (s shape) size(level int) int { return max(s.padded, s.Levels[level].Size) }

func (s shape) sizes() (sizes []int) {
	for level := range s.Levels {
		sizes = append(sizes, s.size(level))
	}
	return sizes
}

func (s shape) shiftWidth() int { return oblivious.ShiftWidth(s.Public, s.revealTotal) }

// appendTable appends what annealer.add takes. The penalty is zero for a table that moves no variable.
func (s shape) appendTable(input []byte, costs []dcop.Cost, forbids bool, penalty uint64) []byte {
	input = oblivious.AppendCosts(input, costs, bucket.Bound{Most: 1<<s.width - 1}, forbids)
	if s.forbids && penalty > 0 {
		input = number.AppendPlanes(input, []uint64{penalty}, s.width-s.coarse)
	}
	return input
}

// takeShifts takes what is left of each party's input.
func (a *annealer) takeShifts(inputs []secret.Bits) {
	for _, input := range inputs {
		if input.Len() > 0 {
			a.shifts = append(a.shifts, number.Cut(&input, 1, input.Len()))
		}
	}
}

// publicGraph has the scope of every table, in rising order. Its holder inputs each, and then its shifts.
type publicGraph struct {
	shape
	scopes     [][]int
	neighbours [][]int
}

func newPublicGraph(s shape, joining [][]int) *publicGraph {
	g := &publicGraph{shape: s, scopes: oblivious.WithUnary(s.Public, joining), neighbours: make([][]int, len(s.Levels))}
	slices.SortFunc(g.scopes, slices.Compare)
	for _, scope := range joining {
		scope = oblivious.Unmarked(s.Public, scope)
		for i, v := range scope {
			g.neighbours[v] = append(append(g.neighbours[v], scope[:i]...), scope[i+1:]...)
		}
	}
	for v := range g.neighbours {
		slices.Sort(g.neighbours[v])
		g.neighbours[v] = slices.Compact(g.neighbours[v])
	}
	return g
}

// publicInput is a party's first input.
func (s shape) publicInput(self int, tables []oblivious.Table, o *owner) (input []byte) {
	var shift dcop.Cost
	for _, t := range tables {
		if holder, _ := oblivious.Holder(s.Public, t.Scope); holder == self {
			input, shift = s.appendTable(input, t.Costs, s.forbids, o.penalty(t)), shift+t.Shift
		}
	}
	return number.AppendPlanes(input, []uint64{uint64(shift)}, s.shiftWidth())
}

func (g *publicGraph) lanes() []int {
	lanes := slices.Repeat([]int{g.shiftWidth()}, len(g.Parties))
	for _, scope := range g.scopes {
		holder, _ := oblivious.Holder(g.Public, scope)
		lanes[holder] += g.tableLanes(oblivious.Entries(g.Public, scope), len(scope) > 1)
	}
	return lanes
}

func (g *publicGraph) build(e *secret.Engine, inputs []secret.Bits) *annealer {
	a, inputs := newAnnealer(e, g.format, g.sizes(), len(g.Levels)), slices.Clone(inputs)
	var gates []secret.Gate
	for _, scope := range g.scopes {
		holder, _ := oblivious.Holder(g.Public, scope)
		movers := oblivious.Unmarked(g.Public, scope)
		if len(scope) == 1 {
			movers = nil
		}
		gates = append(gates, a.add(e, &inputs[holder], oblivious.Unmarked(g.Public, scope), movers, g.forbids)...)
	}
	e.Layer(gates...)
	a.takeShifts(inputs)
	return a
}

func (g *publicGraph) sweep(number int, k kind) []move {
	if k == crowds && g.forbids { // neighbours that move at once would break hard constraints
		k = singles
	}
	return sweepOf(g.neighbours, number, k)
}

func (g *publicGraph) hasTrees() bool { return len(g.scopes) > len(g.Levels) }

func (g *publicGraph) degree() float64 {
	return float64(len(slices.Concat(g.neighbours...))) / float64(len(g.Levels))
}

func (g *publicGraph) entries() (entries int) {
	for _, scope := range g.scopes {
		entries += oblivious.Entries(g.Public, scope) * (len(scope) + 1)
	}
	return entries
}
