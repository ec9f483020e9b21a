package anneal

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// completeGraph hides a graph with private tables. An owner cannot count the neighbours that hold
// those, so slots would not do. Every pair has a table instead: the sum of both owners'.
type completeGraph struct {
	shape
	pairs oblivious.Padded
}

func (g completeGraph) penaltyWidth() int {
	if g.forbids {
		return g.width - g.coarse
	}
	return 0
}

// input has a penalty for each own level, and then the tables.
func (g completeGraph) input(self int, tables []oblivious.Table, o *owner) (input []byte) {
	for _, level := range o.levels {
		input = number.AppendPlanes(input, []uint64{o.scales[level].largest}, g.penaltyWidth())
	}
	return append(input, g.pairs.Input(self, tables)...)
}

func (g completeGraph) lanes() []int {
	lanes := g.pairs.Lanes()
	for _, level := range g.Levels {
		lanes[level.Owner] += g.penaltyWidth()
	}
	return lanes
}

func (g completeGraph) build(e *secret.Engine, inputs []secret.Bits) *annealer {
	n, d := len(g.Levels), g.padded
	a, inputs, penalties := newAnnealer(e, g.format, g.sizes(), n), slices.Clone(inputs), make([]secret.Bits, n)
	for v, level := range g.Levels {
		penalties[v] = inputs[level.Owner].Cut(g.penaltyWidth())
	}
	all := g.pairs.Unpack(e, inputs)
	var gates []secret.Gate
	for v := range n {
		a.add(e, new(e.Concat(all.Unary.Row(v, d)...)), []int{v}, nil, g.bans)
		for later := v + 1; later < n; later++ {
			input, scope := e.Concat(append(all.Binary.Row(v*n+later, d*d), penalties[v])...), []int{v, later}
			gates = append(gates, a.add(e, &input, scope, scope, g.forbids)...)
		}
	}
	e.Layer(gates...)
	a.shifts = all.Shifts
	return a
}

func (g completeGraph) sweep(number int, _ kind) []move { return blindSweep(len(g.Levels), number, 8) }

func (completeGraph) hasTrees() bool { return false }

func (g completeGraph) degree() float64 { return float64(len(g.Levels) - 1) }

func (g completeGraph) entries() int { return 3 * len(g.Levels) * len(g.Levels) * g.padded * g.padded }
