// Package number has the circuits on secret numbers: add, compare, select and minimum.
//
// Each comes in two forms, chosen by the public number of lanes. On wide vectors it takes the
// fewest gates, and on narrow ones the fewest layers.
package number

import (
	"math/bits"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Number holds an unsigned number in each lane, as bit planes of one length. The lowest comes first.
type Number []secret.Bits

// Width is the number of planes for numbers up to most. It is at least 1.
func Width(most uint64) int { return max(1, bits.Len64(most)) }

// AppendPlanes appends numbers in the clear, plane after plane, with a byte for each bit.
func AppendPlanes(planes []byte, values []uint64, width int) []byte {
	for plane := range width {
		for _, value := range values {
			planes = append(planes, byte(value>>plane&1))
		}
	}
	return planes
}

// Read is the inverse of AppendPlanes for one number.
func Read(planes []byte) (value uint64) {
	for plane, bit := range planes {
		value |= uint64(bit&1) << plane
	}
	return value
}

// Cut removes a number from the front of planes that lie end to end. It copies nothing.
func Cut(planes *secret.Bits, lanes, width int) Number {
	n := make(Number, width)
	for i := range n {
		n[i] = planes.Cut(lanes)
	}
	return n
}

// Zeros returns a new number.
func Zeros(e *secret.Engine, lanes, width int) Number {
	return Cut(new(e.Zeros(lanes*width)), lanes, width)
}

// Public returns a sharing of numbers that all parties know.
func Public(e *secret.Engine, values []uint64, width int) Number {
	return Cut(new(e.Public(AppendPlanes(nil, values, width))), len(values), width)
}

// Len is the number of lanes.
func (n Number) Len() int { return n[0].Len() }

// Map applies a function to each plane.
func (n Number) Map(f func(secret.Bits) secret.Bits) Number {
	mapped := make(Number, len(n))
	for i, plane := range n {
		mapped[i] = f(plane)
	}
	return mapped
}

// Slice returns some lanes, in the same storage.
func (n Number) Slice(from, to int) Number {
	return n.Map(func(plane secret.Bits) secret.Bits { return plane.Slice(from, to) })
}

// Row is Slice for the i-th stretch of size lanes.
func (n Number) Row(i, size int) Number { return n.Slice(i*size, (i+1)*size) }

// Set copies a, which has as many planes, into n.
func (n Number) Set(a Number) {
	for i, plane := range n {
		plane.Set(a[i])
	}
}

// Clone returns a copy.
func (n Number) Clone(e *secret.Engine) Number {
	return n.Map(func(plane secret.Bits) secret.Bits { return e.Concat(plane) })
}

// Widen returns n with planes of zeros added, up to a width.
func (n Number) Widen(e *secret.Engine, width int) Number {
	if width <= len(n) {
		return n
	}
	return append(n[:len(n):len(n)], Zeros(e, n.Len(), width-len(n))...)
}
