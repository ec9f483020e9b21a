package actors

import (
	"math/bits"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/algorithms/pcsyncbb"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Split derives some public values from the whole problem. Parties that run apart agree on them.

// PublicWidth returns Width or its default, narrowed so that rounds fit even if every two variables
// share a constraint. It depends on no table, so it reveals nothing. The Width that [Split] gives does.
func (p Protocol) PublicWidth(levels []dcop.Level) int {
	return pcsyncbb.PublicWidth(p.settings(), levels)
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
