package conflict

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// boundAsCap restates a problem with a Bound as one with a Cap that allows the same assignments.
// Each cost becomes its distance from the best in its table.
func boundAsCap(p *dcop.Problem) *dcop.Problem {
	sign := dcop.Cost(1)
	if p.Objective == dcop.Maximize {
		sign = -1
	}
	q, bestTotal, widest := &dcop.Problem{Variables: p.Variables}, p.Constant, dcop.Cost(0)
	for _, c := range p.Constraints {
		low, high := dcop.Forbidden, -dcop.Forbidden
		for _, cost := range c.Costs {
			if cost != dcop.Forbidden {
				low, high = min(low, sign*cost), max(high, sign*cost)
			}
		}
		c.Costs = slices.Clone(c.Costs)
		for i, cost := range c.Costs {
			if cost != dcop.Forbidden {
				c.Costs[i] = sign*cost - low
			}
		}
		if q.Constraints = append(q.Constraints, c); low <= high {
			bestTotal, widest = bestTotal+sign*low, widest+high-low
		}
	}
	// Bisect for the least distance from the best total that the bound forbids.
	judge, low, high := *p, dcop.Cost(0), widest+1
	judge.Variables, judge.Constraints = nil, nil
	for low < high {
		middle := low + (high-low)/2
		judge.Constant = bestTotal + sign*middle
		if _, allowed := judge.Evaluate(nil); allowed {
			low = middle + 1
		} else {
			high = middle
		}
	}
	q.Cap = &low
	return q
}
