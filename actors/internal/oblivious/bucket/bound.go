package bucket

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
)

// A Bound is a public limit on a table's finite costs, and so fixes their number of planes.
//
// Parties agree on limits for groups of tables, such as all that end at one level. A sum of
// tables is below the sum of its groups' limits, however many of each it holds, and below the sum of their own.
type Bound struct {
	Most uint64
	// excess is by how much the sum of the own limits is over Most. With it, the order of adding does not matter.
	excess uint64
	// grouped is the sum of the limits of groups, which is a set.
	grouped uint64
	groups  []uint64
	limit   func(group int) uint64
}

// InGroup returns the bound on a table in a group, with a limit of its own. All bounds that are added have the same limit.
func InGroup(own uint64, group int, limit func(group int) uint64) Bound {
	b := Bound{Most: min(own, limit(group)), grouped: limit(group), groups: make([]uint64, group/64+1), limit: limit}
	b.groups[group/64] = 1 << (group % 64)
	return b
}

// Plus bounds the sum of two tables.
func (b Bound) Plus(c Bound) Bound {
	if len(b.groups) < len(c.groups) {
		b, c = c, b
	}
	b.grouped, b.groups = b.grouped+c.grouped, slices.Clone(b.groups)
	for i, word := range c.groups {
		for both := word & b.groups[i]; both != 0; both &= both - 1 {
			b.grouped -= b.limit(64*i + bits.TrailingZeros64(both))
		}
		b.groups[i] |= word
	}
	own := min(b.Most+b.excess+c.Most+c.excess, math.MaxInt64)
	if b.Most = own; b.limit != nil {
		b.Most = min(own, b.grouped)
	}
	b.excess = own - b.Most
	return b
}

// Width is the number of planes.
func (b Bound) Width() int { return number.Width(b.Most) }
