package secret

import (
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/vector"
)

// Bits is a vector of secret bits. Each place is a lane. Like a slice, it refers to its storage.
// Its methods are local: they send nothing.
type Bits struct {
	lanes int
	// share has a byte for each lane. It is nil in an engine that only counts.
	share []byte
}

// FromShare wraps this party's share of some bits, without copying it.
func FromShare(share []byte) Bits { return Bits{len(share), share} }

// Share returns this party's share. It is for back ends and checkpoints: nothing may branch on it.
func (b Bits) Share() []byte { return b.share }

// Format prints a placeholder in place of the share.
func (b Bits) Format(f fmt.State, _ rune) { _, _ = fmt.Fprintf(f, "secret.Bits(%d)", b.lanes) }

// Len is the number of lanes.
func (b Bits) Len() int { return b.lanes }

// Slice returns the lanes from one place up to another, in the same storage.
func (b Bits) Slice(from, to int) Bits {
	if from < 0 || to < from || to > b.lanes {
		panic("secret: slice out of range")
	}
	if b.share == nil {
		return Bits{lanes: to - from}
	}
	return Bits{to - from, b.share[from:to:to]}
}

// Row is Slice for the i-th stretch of size lanes.
func (b Bits) Row(i, size int) Bits { return b.Slice(i*size, (i+1)*size) }

// Cut removes the first lanes, and returns them.
func (b *Bits) Cut(lanes int) Bits {
	first := b.Slice(0, lanes)
	*b = b.Slice(lanes, b.lanes)
	return first
}

// Set copies a into b.
func (b Bits) Set(a Bits) {
	sameLength(a, b)
	copy(b.share, a.share)
}

// Xor adds a to b. The two do not overlap.
func (b Bits) Xor(a Bits) {
	sameLength(a, b)
	vector.Xor(b.share, b.share, a.share)
}

// SetXor sets b to x ⊕ y, neither of which overlaps it.
func (b Bits) SetXor(x, y Bits) {
	sameLength(x, b)
	sameLength(y, b)
	vector.Xor(b.share, x.share, y.share)
}

// Clear sets every lane to zero.
func (b Bits) Clear() { clear(b.share) }

// Gather sets lane i to lane index[i] of a.
func (b Bits) Gather(a Bits, index []int32) {
	if b.share != nil {
		vector.Gather(b.share, a.share, index[:b.lanes])
	}
}

func sameLength(a, b Bits) {
	if a.lanes != b.lanes {
		panic("secret: vectors of different lengths")
	}
}

// Zeros returns a new vector.
func (e *Engine) Zeros(lanes int) Bits { return e.allocate(lanes, true) }

// Public returns a sharing of bits that all parties know, each a byte of 0 or 1.
func (e *Engine) Public(bits []byte) Bits {
	b := e.allocate(len(bits), false)
	for i := range b.share {
		b.share[i] = bits[i] & e.one
	}
	return b
}

// Concat returns a copy of the vectors, end to end.
func (e *Engine) Concat(parts ...Bits) Bits {
	lanes := 0
	for _, part := range parts {
		lanes += part.lanes
	}
	b := e.allocate(lanes, false)
	rest := b
	for _, part := range parts {
		rest.Cut(part.lanes).Set(part)
	}
	return b
}

// Xor returns a ⊕ b.
func (e *Engine) Xor(a, b Bits) Bits {
	sum := e.allocate(a.lanes, false)
	sum.SetXor(a, b)
	return sum
}

// Not returns ¬a.
func (e *Engine) Not(a Bits) Bits {
	b := e.allocate(a.lanes, false)
	vector.Fill(b.share, e.one)
	b.Xor(a)
	return b
}

// Gather returns the lanes of a that index lists.
func (e *Engine) Gather(a Bits, index []int32) Bits {
	b := e.allocate(len(index), false)
	b.Gather(a, index)
	return b
}

// Repeat returns a with each lane repeated: aabbcc.
func (e *Engine) Repeat(a Bits, times int) Bits {
	b := e.allocate(a.lanes*times, false)
	for i, share := range a.share {
		vector.Fill(b.share[i*times:][:times], share)
	}
	return b
}

// Tile returns a repeated as a whole: abcabc.
func (e *Engine) Tile(a Bits, times int) Bits {
	b := e.allocate(a.lanes*times, false)
	replicate(b.share, copy(b.share, a.share))
	return b
}

// Fold returns the XOR of a's rows of size lanes.
func (e *Engine) Fold(a Bits, size int) Bits {
	b := e.Zeros(size)
	if b.share != nil {
		fold(b.share, a.share)
	}
	return b
}

func fold(sum, rows []byte) {
	if len(sum) == 1 {
		for _, share := range rows {
			sum[0] ^= share
		}
		return
	}
	for ; len(rows) > 0; rows = rows[len(sum):] {
		vector.Xor(sum, sum, rows[:len(sum)])
	}
}

// replicate fills dst with copies of its first bytes.
func replicate(dst []byte, first int) {
	for first > 0 && first < len(dst) {
		first += copy(dst[first:], dst[:first])
	}
}
