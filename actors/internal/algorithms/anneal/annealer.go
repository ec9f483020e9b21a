package anneal

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// annealer is the state of the circuit.
type annealer struct {
	format
	// sizes and values describe the variables, and then any ghosts. The variables' one-hots lie end to end in current.
	variables int
	sizes     []int
	values    []secret.Bits
	current   secret.Bits
	// look, if set, gives the ghosts of some variables their values: for moves, or for the total.
	look func(e *secret.Engine, variables []int, total bool)

	tables []*table
	// sides holds, by variable, the tables that its moves take into account.
	sides      [][]*side
	strictness int
	shifts     []number.Number

	// best is an assignment like current, and bestKey its cost, its count of broken constraints, and a plane that is set until there is one.
	best    secret.Bits
	bestKey number.Number

	// These keep their storage between moves.
	lookups []lookup
	gates   []secret.Gate
}

// table is one of the problem's. Its axes are variables or ghosts.
type table struct {
	bucket.Table
	// byEntry has the planes of each entry side by side.
	byEntry secret.Bits
	// penalty is the holder's largest gap at forbidden entries, and zero at the others.
	penalty number.Number
	// soft is the costs as moves see them, with a multiple of the penalty in place of a ban.
	soft number.Number
}

// side is a table as one of its variables sees it.
type side struct {
	*table
	// others are the rest of its axes, and hots their values.
	others []int
	hots   []secret.Bits
	// rows has, for each combination of the others' values, the planes of soft for the variable's values.
	rows secret.Bits
}

func newAnnealer(e *secret.Engine, f format, sizes []int, variables int) *annealer {
	a := &annealer{format: f, variables: variables, sizes: sizes, sides: make([][]*side, variables), strictness: -1}
	var first []byte
	for _, size := range sizes[:variables] {
		first = append(append(first, 1), make([]byte, size-1)...)
	}
	a.current, a.best = e.Public(first), e.Public(first)
	a.values = a.split(a.current)
	for _, size := range sizes[variables:] {
		a.values = append(a.values, e.Zeros(size))
	}
	return a
}

// split cuts an assignment into one-hots.
func (a *annealer) split(assignment secret.Bits) (hots []secret.Bits) {
	for _, size := range a.sizes[:a.variables] {
		hots = append(hots, assignment.Cut(size))
	}
	return hots
}

// tableLanes is the length of a table's input: its key, and then any penalty.
func (f format) tableLanes(entries int, penalised bool) int {
	lanes := entries * oblivious.Planes(bucket.Bound{Most: 1<<f.width - 1}, f.forbids)
	if f.forbids && penalised {
		lanes += f.width - f.coarse
	}
	return lanes
}

// add takes a table from the front of an input. The movers take it into account; with none, only the total does.
// The gates must run before the first sweep.
func (a *annealer) add(e *secret.Engine, input *secret.Bits, scope, movers []int, forbids bool) (gates []secret.Gate) {
	t := &table{}
	for _, v := range scope {
		t.Axes = append(t.Axes, bucket.Axis{Variable: v, Size: a.sizes[v]})
	}
	t.Table = oblivious.CutTable(input, t.Axes, bucket.Bound{Most: 1<<a.width - 1}, forbids)
	entries := t.Cost.Len()
	key := t.Key().Widen(e, a.width+1)
	t.byEntry = e.Spread(e.Concat(key...), e.Layout(secret.Stride{Size: entries, Step: 1}, secret.Stride{Size: len(key), Step: entries}))
	if a.forbids && len(movers) > 0 {
		t.penalty = number.Zeros(e, entries, a.width-a.coarse)
		for _, plane := range t.penalty {
			gates = append(gates, secret.Gate{Out: plane, A: input.Cut(1), B: t.Forbidden[0]})
		}
	}
	for _, v := range movers {
		others := slices.DeleteFunc(slices.Clone(scope), func(other int) bool { return other == v })
		a.sides[v] = append(a.sides[v], &side{table: t, others: others, hots: a.hots(others)})
	}
	a.tables = append(a.tables, t)
	return gates
}

// softWidth is the planes of a table in moves.
func (a *annealer) softWidth() int { return a.width - a.coarse + a.strictness }

// setStrictness rewrites the tables for moves. That takes no gate, since a forbidden entry costs 0.
func (a *annealer) setStrictness(e *secret.Engine, strictness int) {
	if !a.forbids {
		strictness = 0
	}
	if strictness == a.strictness {
		return
	}
	a.strictness = strictness
	for _, t := range a.tables {
		if t.soft = t.Cost[a.coarse:]; t.penalty != nil {
			t.soft = t.soft.Clone(e).Widen(e, a.softWidth())
			planes, shift := t.penalty, strictness
			// A holder may not know the costs that weigh against its table. So the last penalty comes from the public bound.
			if strictness == maxStrictness {
				planes, shift = slices.Repeat(t.Forbidden, maxStrictness), len(t.penalty)
			}
			for i, plane := range planes {
				t.soft[i+shift].Xor(plane)
			}
		}
	}
	for v, sides := range a.sides {
		for _, s := range sides {
			var strides []secret.Stride
			var own secret.Stride
			for i, axis := range s.Axes {
				if stride := (secret.Stride{Size: axis.Size, Step: bucket.Entries(s.Axes[i+1:])}); axis.Variable == v {
					own = stride
				} else {
					strides = append(strides, stride)
				}
			}
			s.rows = e.Spread(e.Concat(s.soft...), e.Layout(append(strides, secret.Stride{Size: len(s.soft), Step: s.soft.Len()}, own)...))
		}
	}
}

// hots returns the values of some variables or ghosts.
func (a *annealer) hots(variables []int) []secret.Bits {
	hots := make([]secret.Bits, len(variables))
	for i, v := range variables {
		hots[i] = a.values[v]
	}
	return hots
}
