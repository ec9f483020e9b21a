// Package circuit describes Boolean circuits, and walks them on vectors: one pass
// evaluates many copies of a circuit. It holds no secrets of its own.
package circuit

import "crypto/subtle"

type op uint8

const (
	opXor op = iota
	opNot
	opAnd
)

// gate reads wires a and b (equal, for NOT) and sets wire out.
type gate struct {
	op        op
	a, b, out int
}

// layer holds the AND gates of one depth, and then the free gates that they make ready.
type layer struct{ ands, free []gate }

// Circuit is a circuit of XOR, NOT and AND gates. Its first wires are its inputs.
type Circuit struct {
	inputs  int
	ands    int
	layers  []layer
	outputs []int
	depth   []int // for each wire, the most AND gates on a path to it
	reads   []int // for each wire, how many gates and outputs read it
}

// Inputs is the number of input wires.
func (c *Circuit) Inputs() int { return c.inputs }

// Ands is the number of AND gates.
func (c *Circuit) Ands() int { return c.ands }

// Gates is the number of gates of all kinds.
func (c *Circuit) Gates() int { return len(c.depth) - c.inputs }

// And is an AND gate as Run presents it.
type And struct {
	// Index counts the circuit's AND gates from zero, in the order in which Run meets them.
	Index int
	// A and B may be read, and Out must be filled. None may be kept.
	A, B, Out []byte
}

// Gates says what NOT and AND mean for some encoding of wires. XOR is always the bytes' XOR.
type Gates interface {
	Not(out, a []byte)
	// And gets all the gates of one depth together.
	And(gates []And) error
}

// Run evaluates the circuit on inputs of equal length, which it does not change.
func (c *Circuit) Run(inputs [][]byte, gates Gates) ([][]byte, error) {
	w := wires{values: make([][]byte, len(c.depth)), reads: append([]int(nil), c.reads...), inputs: c.inputs}
	copy(w.values, inputs)
	index := 0
	for _, l := range c.layers {
		if len(l.ands) > 0 {
			ands := make([]And, len(l.ands))
			for i, g := range l.ands {
				ands[i] = And{Index: index + i, A: w.values[g.a], B: w.values[g.b], Out: w.set(g.out)}
			}
			index += len(ands)
			if err := gates.And(ands); err != nil {
				return nil, err
			}
			for _, g := range l.ands {
				w.done(g)
			}
		}
		for _, g := range l.free {
			if g.op == opNot {
				gates.Not(w.set(g.out), w.values[g.a])
			} else {
				subtle.XORBytes(w.set(g.out), w.values[g.a], w.values[g.b])
			}
			w.done(g)
		}
	}
	outputs := make([][]byte, len(c.outputs))
	for i, wire := range c.outputs {
		outputs[i] = w.values[wire]
	}
	return outputs, nil
}

// wires holds the live wires of a Run, and reuses the buffers of those that nothing will read again.
type wires struct {
	values [][]byte
	reads  []int
	inputs int
	spare  [][]byte
}

func (w *wires) set(wire int) []byte {
	if last := len(w.spare) - 1; last >= 0 {
		w.values[wire], w.spare = w.spare[last], w.spare[:last]
	} else {
		w.values[wire] = make([]byte, len(w.values[0]))
	}
	return w.values[wire]
}

func (w *wires) done(g gate) {
	for _, wire := range [...]int{g.a, g.b} {
		if w.reads[wire]--; w.reads[wire] == 0 && wire >= w.inputs {
			w.spare = append(w.spare, w.values[wire])
		}
	}
}

// Flip sets out to a with the lowest bit of each byte flipped: NOT on bits, and on Shamir shares of bits.
func Flip(out, a []byte) {
	for i, x := range a {
		out[i] = x ^ 1
	}
}
