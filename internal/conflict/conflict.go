// Package conflict finds out why a problem is infeasible. It works in the clear, on the whole
// problem, and keeps nothing private.
package conflict

import (
	"context"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Verdict says whether a problem has a solution.
type Verdict int

// The verdicts.
const (
	Unknown Verdict = iota // time ran out
	Feasible
	Infeasible
)

// Explanation is a verdict and, for Infeasible, its reason.
type Explanation struct {
	Verdict Verdict
	// Constraints holds rising positions in Problem.Constraints. No assignment meets them all.
	Constraints []int
	// Capped means that the problem's hard constraints can be met. Then no assignment meets
	// Constraints and also keeps their costs, with Problem.Constant, below Problem.Cap; or, if
	// there is a Problem.Bound, beats it with every other constraint at its best.
	Capped bool
	// Minimal means that the conflict ends if any one of Constraints is left out.
	// It is false if time ran out first. A conflict of fewer constraints may exist elsewhere.
	Minimal bool
}

// Explain judges a valid problem, and returns what it knows when ctx ends.
func Explain(ctx context.Context, p *dcop.Problem) Explanation {
	var all, hard []int
	for i, c := range p.Constraints {
		all = append(all, i)
		if slices.Contains(c.Costs, dcop.Forbidden) {
			hard = append(hard, i)
		}
	}
	e := explain(ctx, p, hard, false)
	if e.Verdict == Feasible && p.Bound != nil {
		p = boundAsCap(p)
	}
	if e.Verdict == Feasible && p.Cap != nil {
		return explain(ctx, p, all, true)
	}
	return e
}

// explain tries to leave out each constraint of a conflict in turn. Costs under a cap are never
// negative, so a constraint that a set needs is needed by each of its conflicting subsets too.
func explain(ctx context.Context, p *dcop.Problem, set []int, capped bool) Explanation {
	verdict, set := refute(ctx, p, set, capped)
	if verdict != Infeasible {
		return Explanation{Verdict: verdict}
	}
	for needed := 0; needed < len(set); {
		switch verdict, used := refute(ctx, p, slices.Concat(set[:needed], set[needed+1:]), capped); verdict {
		case Feasible:
			needed++
		case Infeasible:
			set = used // It still begins with those that are needed.
		case Unknown:
			return Explanation{Verdict: Infeasible, Constraints: set, Capped: capped}
		}
	}
	return Explanation{Verdict: Infeasible, Constraints: set, Capped: capped, Minimal: true}
}
