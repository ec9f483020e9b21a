package elimination

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// hidden is elimination along a secret order, whose width is public.
//
// Steps are in the order of assignment, the reverse of elimination. There is a register for each unit
// of width, and the registers hold all earlier variables that a later step needs. So one table, with an
// axis for each register, has the cost of all later steps. The first steps fill the registers, from
// the last to the first. Each step after that swaps a register that will be free with the first,
// and stores its variable there. If none will be free, no later step needs the variable.
type hidden struct {
	oblivious.Padded
	width int
}

// step is secret, but for the number of registers that are filled.
type step struct {
	// variable is a one-hot. held has one for each filled register, after the swap.
	variable secret.Bits
	held     secret.Bits
	// swap is a one-hot of a register, and store is one bit. Both are empty while registers are being filled.
	swap, store secret.Bits
}

// solve is the circuit.
func (h hidden) solve(e *secret.Engine, g oblivious.Graph, order secretOrder) oblivious.Answer {
	n := len(h.Levels)
	steps := h.allocate(e, order)
	rankings, choices := number.Rankings(e, slices.Repeat([]int{h.Size}, n)), make([]bucket.Choice, n)
	rest := bucket.Table{Axes: h.axes(h.width)}
	rest.Cost = number.Zeros(e, bucket.Entries(rest.Axes), 1)
	for k, s := range slices.Backward(steps) {
		// The tables of this step and the later ones end at their variables, or at those in the registers.
		for level := range min(n, n-k+h.width) {
			group := h.EndingAt(level)
			group.Most = 0 // it adds no table
			rest.Bound = rest.Bound.Plus(group)
		}
		rest, choices[k] = h.eliminate(e, g, s, rest, rankings[k])
	}
	values := h.readBack(e, steps, choices)
	return oblivious.NewAnswer(e, h.Public, h.RevealTotal, values, []bucket.Table{rest}, g.Shifts)
}

// axes returns those of the last registers. Variable 0 is kept for a step's own.
func (h hidden) axes(filled int) (axes []bucket.Axis) {
	for register := h.width - filled; register < h.width; register++ {
		axes = append(axes, bucket.Axis{Variable: register + 1, Size: h.Size})
	}
	return axes
}

// allocate puts the variables in registers.
func (h hidden) allocate(e *secret.Engine, order secretOrder) []step {
	n := len(h.Levels)
	byVariable := secret.NewLayout([]secret.Stride{{Size: n, Step: 1}, {Size: h.width, Step: n}})
	steps, held := make([]step, n), e.Zeros(0)
	for k := range steps {
		s := &steps[k]
		if s.variable = order.variables.Row(n-1-k, n); k < h.width {
			s.held, held = held, e.Concat(s.variable, held)
			continue
		}
		needed := e.Zeros(n)
		if k < n-1 {
			needed = order.separators.Row(n-2-k, n)
		}
		free := e.Not(number.Pick(e, needed, number.Number{e.Spread(held, byVariable)})[0])
		s.swap = e.Zeros(h.width)
		none := e.Public([]byte{1}) // of the registers so far is free
		for register := range h.width {
			e.Layer(secret.Gate{Out: s.swap.Row(register, 1), A: none, B: free.Row(register, 1)})
			none.Xor(s.swap.Row(register, 1))
		}
		s.swap.Row(0, 1).Xor(none)
		s.store = e.Not(none)
		s.held = s.swapped(e, held)
		held = s.stored(e, s.held, s.variable)
	}
	return steps
}

// swapped returns registers, a row each, after the step's swap.
func (s step) swapped(e *secret.Engine, registers secret.Bits) secret.Bits {
	if s.swap.Len() == 0 {
		return registers
	}
	count, size := s.swap.Len(), registers.Len()/s.swap.Len()
	change := e.Xor(registers.Row(0, size), number.Pick(e, s.swap, number.Number{registers})[0])
	after := e.Concat(registers)
	after.Row(0, size).Xor(change) // if the first is the one to swap, change is zero
	e.Layer(secret.Gate{Out: after, A: e.Repeat(s.swap, size), B: e.Tile(change, count)})
	return after
}

// stored returns registers after the step has stored a row.
func (s step) stored(e *secret.Engine, registers, row secret.Bits) secret.Bits {
	if s.swap.Len() == 0 {
		return e.Concat(row, registers)
	}
	after := e.Concat(registers)
	number.Select(e, number.Number{after.Row(0, row.Len())}, s.store, number.Number{row})
	return after
}

// tables selects the step's unary table, and its table with each register.
func (h hidden) tables(e *secret.Engine, g oblivious.Graph, s step) []bucket.Table {
	n, own := len(h.Levels), bucket.Axis{Size: h.Size}
	registers := h.axes(s.held.Len() / n)
	picked := number.Pick(e, s.variable, g.Binary)
	tables := make([]bucket.Table, len(registers)+1)
	e.Parallel(len(tables), func(e *secret.Engine, i int) {
		// Each of these may end at another level.
		t, key := bucket.Table{Axes: []bucket.Axis{own}, Bound: h.EndingAt(min(i, n-1))}, number.Number(nil)
		if i < len(registers) {
			t.Axes, key = append(t.Axes, registers[i]), number.Pick(e, s.held.Row(i, n), picked)
		} else {
			key = number.Pick(e, s.variable, g.Unary)
		}
		t.Cost, t.Forbidden = key[:h.Bound.Width()], key[h.Bound.Width():]
		tables[i] = t
	})
	return tables
}

// eliminate takes the cost of the later steps, over the registers as this step leaves them.
// It returns the cost with this step too, over the registers as it finds them.
func (h hidden) eliminate(e *secret.Engine, g oblivious.Graph, s step, rest bucket.Table, ranking number.Number) (bucket.Table, bucket.Choice) {
	// If the variable is stored, the first axis of rest is the variable's. If not, rest does not depend on it.
	ifStored := rest
	if s.swap.Len() > 0 {
		ifStored = moveIf(e, s.store, rest)
	}
	ifStored.Axes = append([]bucket.Axis{{Size: h.Size}}, rest.Axes[1:]...)
	least, choice := bucket.Eliminate(e, append(h.tables(e, g, s), ifStored), ranking)
	if !h.Forbids { // then only padding was, and a variable always has a value of its own
		least.Forbidden = nil
	}
	if s.swap.Len() > 0 {
		accumulate(e, least, rest)
		h.swapAxes(e, least, s.swap)
	}
	return least, choice
}

// inParts works through lanes a slice at a time.
func inParts(e *secret.Engine, lanes int, work func(e *secret.Engine, from, to int)) {
	for from := 0; from < lanes; from += bucket.SliceLanes {
		e.Scratch(func(e *secret.Engine) { work(e, from, min(from+bucket.SliceLanes, lanes)) })
	}
}

// moveIf returns t if a bit is set, and then clears t. If not, it returns zeros.
func moveIf(e *secret.Engine, bit secret.Bits, t bucket.Table) bucket.Table {
	key := t.Key()
	moved := number.Zeros(e, key.Len(), len(key))
	inParts(e, key.Len(), func(e *secret.Engine, from, to int) {
		number.Select(e, moved.Slice(from, to), bit, key.Slice(from, to))
	})
	for i, plane := range key {
		plane.Xor(moved[i])
	}
	t.Cost, t.Forbidden = moved[:len(t.Cost)], moved[len(t.Cost):]
	return t
}

// accumulate adds t to sum, which has the same axes and room for it. It uses up t.
func accumulate(e *secret.Engine, sum, t bucket.Table) {
	inParts(e, sum.Cost.Len(), func(e *secret.Engine, from, to int) {
		part := func(t bucket.Table) bucket.Table {
			return bucket.Table{Cost: t.Cost.Slice(from, to), Forbidden: t.Forbidden.Slice(from, to), Bound: t.Bound}
		}
		addend := part(t)
		addend.Bound = bucket.Bound{} // sum's covers it
		sum.Key().Slice(from, to).Set(bucket.Add(e, addend, part(sum)).Key().Clone(e))
	})
}

// swapAxes swaps a table's first axis with the one that a one-hot selects.
func (h hidden) swapAxes(e *secret.Engine, t bucket.Table, swap secret.Bits) {
	layouts := make([]secret.Layout, h.width)
	for register := range layouts {
		strides := make([]secret.Stride, h.width)
		for i := range strides {
			strides[i] = secret.Stride{Size: h.Size, Step: bucket.Entries(t.Axes[i+1:])}
		}
		strides[0], strides[register] = strides[register], strides[0]
		layouts[register] = secret.NewLayout(strides)
	}
	for planes := range slices.Chunk(t.Key(), max(1, bucket.SliceLanes/t.Cost.Len())) {
		e.Scratch(func(e *secret.Engine) {
			planes.Set(number.Pick(e, swap, planes.Map(func(plane secret.Bits) secret.Bits { return e.Spread(plane, layouts...) })))
		})
	}
}

// readBack returns a one-hot of each level's value. The registers now hold one-hots of values.
func (h hidden) readBack(e *secret.Engine, steps []step, choices []bucket.Choice) []secret.Bits {
	n, registers := len(h.Levels), e.Zeros(0)
	var variables, chosen []secret.Bits
	for k, s := range steps {
		registers = s.swapped(e, registers)
		rest := registers
		value := choices[k].Read(e, number.Cut(&rest, h.Size, registers.Len()/h.Size))
		registers = s.stored(e, registers, value)
		variables, chosen = append(variables, e.Repeat(s.variable, h.Size)), append(chosen, e.Tile(value, n))
	}
	routed := e.Zeros(n * h.Size)
	e.Layer(secret.Gate{Out: routed, A: e.Concat(variables...), B: e.Concat(chosen...)})
	values := make([]secret.Bits, n)
	for l, level := range h.Levels {
		values[l] = routed.Row(l, h.Size).Slice(0, level.Size)
	}
	return values
}

// withWidth sets the number of registers. A graph needs fewer than it has variables, and the circuit at least one.
func (h hidden) withWidth(width int) hidden {
	h.width = max(1, min(width, len(h.Levels)-1))
	return h
}
