package actors

import (
	"cmp"
	"math/bits"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/search"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Split derives some public values from the whole problem. Parties that run apart agree on them.

// roundEntries and paillierEntries are how many table entries Split lets one round hold.
const (
	roundEntries    = 1 << 21
	paillierEntries = 1 << 12
)

// widest returns the width at which a party's rounds still fit.
func (p Protocol) widest(view dcop.View) int {
	if p.HideTopology {
		view.Tables = search.AllPairs(view.Public.Levels, view.Party, nil)
	}
	return p.widthFor(search.NodeEntries(view))
}

// PublicWidth returns Width or its default, narrowed so that rounds fit even if every two variables
// share a constraint. It depends on no table, so it reveals nothing. The Width that [Split] gives does.
func (p Protocol) PublicWidth(levels []dcop.Level) int {
	values := 0
	for _, level := range levels {
		values += level.Size
	}
	return min(cmp.Or(p.Width, defaultWidth), p.widthFor(max(1, values)))
}

// widthFor returns how many nodes of some entries each a round holds.
func (p Protocol) widthFor(nodeEntries int) int {
	entries := roundEntries
	if p.Shares == PaillierShares {
		entries = paillierEntries
	}
	return max(1, entries/nodeEntries)
}

// hideCounts coarsens the public values that would count constraints. ℓ stays as it was unless
// tuples are forbidden.
func hideCounts(public *dcop.Public) {
	public.Infinity = 1<<bits.Len64(uint64(public.Infinity)) - 1
	public.TablesPerLevel = len(public.Levels) - 1
}

// paperInfinity returns the paper's q∞, or a number that is too large to use.
func paperInfinity(problem *dcop.Problem) dcop.Cost {
	const tooLarge = 1 << 62
	n := uint64(len(problem.Variables))
	q := uint64(1)
	for _, c := range problem.Constraints {
		for _, cost := range c.Costs {
			for cost != dcop.Forbidden && q < uint64(max(cost, -cost)) {
				q *= 10
			}
		}
	}
	if high, low := bits.Mul64(n*(n-1)/2, q); high == 0 && low < tooLarge {
		return dcop.Cost(low + 1)
	}
	return tooLarge
}
