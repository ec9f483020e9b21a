package dcop

import (
	"context"
	"slices"
)

// SolvePlain finds an optimal assignment by branch and bound, with no privacy at all. It is
// the reference against which the private solver is tested.
//
// assignment[i] is a position in the domain of Variables[i]. It is nil if the problem is
// infeasible. The error is that of Validate, or ctx.Err() if ctx ends first.
func (p *Problem) SolvePlain(ctx context.Context) (assignment []int, err error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	s := plainSearch{
		problem: p,
		ending:  make([][]Constraint, len(p.Variables)),
		current: make([]int, len(p.Variables)),
		bound:   Forbidden,
	}
	floor := p.Constant
	for _, c := range p.Constraints {
		best, high := finiteRange(c.Costs)
		if p.Objective == Maximize {
			best = high
		}
		floor += best
		last := slices.Max(c.Scope)
		s.ending[last] = append(s.ending[last], Constraint{Scope: c.Scope, Costs: distances(c.Costs, best)})
	}
	if p.Cap != nil {
		s.bound = *p.Cap - floor
	}
	if err := s.extend(ctx, 0, 0); err != nil {
		return nil, err
	}
	if _, feasible := p.Evaluate(s.best); !feasible { // The best may still miss the Bound.
		return nil, nil
	}
	return s.best, nil
}

// distances says how far each cost is from the best one. Under either objective, the optimum
// has the smallest sum of distances, and a partial sum never falls.
func distances(costs []Cost, best Cost) []Cost {
	out := slices.Clone(costs)
	for i, c := range out {
		if c != Forbidden {
			out[i] = max(c-best, best-c)
		}
	}
	return out
}

type plainSearch struct {
	problem *Problem
	ending  [][]Constraint // distances, by the last variable of their scope
	current []int
	best    []int
	bound   Cost // only a smaller sum of distances improves on best
}

// extend tries every value of variable v, given the sum of the tables that end before it.
func (s *plainSearch) extend(ctx context.Context, v int, sum Cost) error {
	if v == len(s.current) {
		s.best, s.bound = slices.Clone(s.current), sum
		return nil
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for value := 0; value < len(s.problem.Variables[v].Domain) && sum < s.bound; value++ {
		s.current[v] = value
		if next := s.problem.add(sum, s.ending[v], s.current); next < s.bound {
			if err := s.extend(ctx, v+1, next); err != nil {
				return err
			}
		}
	}
	return nil
}
