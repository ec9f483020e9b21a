package bucket

import (
	"math/bits"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
)

// A Bound is a public limit on a table's finite costs, and so fixes their number of planes.
//
// Parties agree on limits for groups of tables, such as all that end at one level. A sum of
// tables is below the sum of its groups' limits, however many of each it holds.
type Bound struct {
	Most   uint64
	groups []uint64 // a set
	limit  func(group int) uint64
}

// InGroup returns the bound on a table in a group. All bounds that are added have the same limit.
func InGroup(group int, limit func(group int) uint64) Bound {
	b := Bound{Most: limit(group), groups: make([]uint64, group/64+1), limit: limit}
	b.groups[group/64] = 1 << (group % 64)
	return b
}

// Plus bounds the sum of two tables.
func (b Bound) Plus(c Bound) Bound {
	if len(b.groups) < len(c.groups) {
		b, c = c, b
	}
	b.Most, b.groups = b.Most+c.Most, slices.Clone(b.groups)
	for i, word := range c.groups {
		for both := word & b.groups[i]; both != 0; both &= both - 1 {
			b.Most -= b.limit(64*i + bits.TrailingZeros64(both))
		}
		b.groups[i] |= word
	}
	return b
}

// Width is the number of planes.
func (b Bound) Width() int { return number.Width(b.Most) }
