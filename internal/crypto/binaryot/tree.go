package binaryot

import (
	"crypto/subtle"

	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
)

// An OT of all but one of 16 seeds, by a punctured tree of Goldreich, Goldwasser and Micali. Envelope c
// of a group of base OTs holds the four siblings of the path to leaf c. They give every leaf but that one.

// tree has its root at 1, and the children of node i at 2i and 2i+1.
type tree [2 * groupChoices][prg.SeedSize]byte

// leaves holds a group's streams. The sender has r_x at place x⊕Δ, and so nil at place 0.
type leaves [groupChoices]*prg.Stream

func (t *tree) grow(random *prg.Stream) {
	random.Fill(t[1][:])
	for node := 1; node < groupChoices; node++ {
		t.split(node, 0)
	}
}

// split derives a node's children, and exchanges them if swap is 1.
func (t *tree) split(node int, swap byte) {
	stream := prg.NewKey(t[node]).Stream(0)
	left, right := t[2*node][:], t[2*node+1][:]
	stream.Fill(left)
	stream.Fill(right)
	first := t[2*node]
	subtle.ConstantTimeCopy(int(swap), left, right)
	subtle.ConstantTimeCopy(int(swap), right, first[:])
}

// without returns the siblings of the path to a leaf, from the top.
func (t *tree) without(leaf int) (siblings [envelopeSize]byte) {
	for depth := 1; depth <= groupBits; depth++ {
		copy(siblings[(depth-1)*prg.SeedSize:], t[(groupChoices+leaf)>>(groupBits-depth)^1][:])
	}
	return siblings
}

// regrow returns the tree without leaf delta, mirrored so that the missing path is the leftmost. No index then depends on delta.
func regrow(siblings []byte, delta byte) *tree {
	t := new(tree)
	for depth := 1; depth <= groupBits; depth++ {
		first := 1 << depth
		copy(t[first+1][:], siblings[(depth-1)*prg.SeedSize:])
		for parent := first/2 + 1; parent < first; parent++ {
			t.split(parent, delta>>(groupBits-depth)&1)
		}
	}
	return t
}

// leaves returns the streams from some place on.
func (t *tree) leaves(from int) (l leaves) {
	for x := from; x < groupChoices; x++ {
		l[x] = prg.NewKey(t[groupChoices+x]).Stream(0)
	}
	return l
}
