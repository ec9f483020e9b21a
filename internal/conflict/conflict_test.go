package conflict

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// canMeet is the plain twin of refute: it tries every assignment.
func canMeet(p *dcop.Problem, set []int, capped bool) bool {
	part := dcop.Problem{Variables: p.Variables, Constant: p.Constant, Objective: p.Objective}
	if capped {
		part.Cap, part.Bound = p.Cap, p.Bound
	}
	for i, c := range p.Constraints {
		finite := slices.DeleteFunc(slices.Clone(c.Costs), func(c dcop.Cost) bool { return c == dcop.Forbidden })
		switch {
		case slices.Contains(set, i):
			part.Constraints = append(part.Constraints, c)
		case part.Bound != nil && p.Objective == dcop.Maximize:
			part.Constant += slices.Max(finite)
		case part.Bound != nil:
			part.Constant += slices.Min(finite)
		}
	}
	var try func(assignment []int) bool
	try = func(assignment []int) bool {
		if len(assignment) == len(p.Variables) {
			_, feasible := part.Evaluate(assignment)
			return feasible
		}
		for value := range p.Variables[len(assignment)].Domain {
			if try(append(assignment, value)) {
				return true
			}
		}
		return false
	}
	return try(nil)
}

func addVariables(p *dcop.Problem, count, size int) {
	for range count {
		p.Variables = append(p.Variables, dcop.Variable{Domain: make([]dcop.Value, size)})
	}
}

func randomProblem(r *rand.Rand) *dcop.Problem {
	p, lowest := &dcop.Problem{Constant: dcop.Cost(r.IntN(3))}, -3
	switch r.IntN(3) {
	case 0:
		p.Cap, lowest = new(dcop.Cost(r.IntN(25))), 0
	case 1:
		p.Bound, p.Objective = big.NewRat(r.Int64N(40)-25, 2), dcop.Objective(r.IntN(2))
	}
	for range 3 + r.IntN(4) {
		addVariables(p, 1, 1+r.IntN(4))
	}
	tightness := r.Float64() / 2
	for range r.IntN(14) {
		c, entries := dcop.Constraint{Scope: r.Perm(len(p.Variables))[:1+r.IntN(3)]}, 1
		for _, v := range c.Scope {
			entries *= len(p.Variables[v].Domain)
		}
		for i := range entries {
			if c.Costs = append(c.Costs, dcop.Cost(lowest+r.IntN(6))); r.Float64() < tightness {
				c.Costs[i] = dcop.Forbidden
			}
		}
		p.Constraints = append(p.Constraints, c)
	}
	return p
}

func differ(p *dcop.Problem, x, y int) {
	size := len(p.Variables[x].Domain)
	c := dcop.Constraint{Scope: []int{x, y}, Costs: make([]dcop.Cost, size*size)}
	for i := range size {
		c.Costs[i*size+i] = dcop.Forbidden
	}
	p.Constraints = append(p.Constraints, c)
}

func TestAgreesWithBruteForce(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(1, 2)), map[string]int{}
	for i := range 6000 {
		p := randomProblem(r)
		all, e := r.Perm(len(p.Constraints)), Explain(t.Context(), p)
		if canMeet(p, all, true) {
			if seen["feasible"]++; e.Verdict != Feasible {
				t.Fatalf("problem %d is feasible: got %+v", i, e)
			}
			continue
		}
		if e.Verdict != Infeasible || !e.Minimal || e.Capped != canMeet(p, all, false) || canMeet(p, e.Constraints, e.Capped) {
			t.Fatalf("problem %d is infeasible: got %+v", i, e)
		}
		for k := range e.Constraints {
			if !canMeet(p, slices.Concat(e.Constraints[:k], e.Constraints[k+1:]), e.Capped) {
				t.Fatalf("problem %d: %+v is not minimal", i, e)
			}
		}
		if e.Capped && p.Bound != nil && len(e.Constraints) > 0 {
			seen["bounded"]++
		} else if len(e.Constraints) > 2 {
			seen[map[bool]string{false: "hard", true: "capped"}[e.Capped]]++
		}
	}
	if min(seen["feasible"], seen["hard"], seen["capped"], seen["bounded"]) < 100 {
		t.Errorf("too few problems of some kind: %v", seen)
	}
}

// hiddenClique is a long path that can be coloured, and after it a clique that cannot.
func hiddenClique(path, colours int) *dcop.Problem {
	p := &dcop.Problem{}
	addVariables(p, path+colours+1, colours)
	for v := range path {
		differ(p, v, v+1)
	}
	for x := path; x < len(p.Variables); x++ {
		for y := path; y < x; y++ {
			differ(p, x, y)
		}
	}
	return p
}

func TestFindsASmallConflictInALargeProblem(t *testing.T) {
	e := Explain(t.Context(), hiddenClique(2000, 5))
	if !e.Minimal || len(e.Constraints) != 15 || e.Constraints[0] != 2000 {
		t.Errorf("got %+v", e)
	}
}

// countdown is a context that ends once it has been asked a number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestClaimsOnlyWhatItProvedInTime(t *testing.T) {
	p, seen := hiddenClique(2, 3), map[Verdict]bool{}
	for steps := 0; ; steps++ {
		ctx := &countdown{t.Context(), steps}
		e := Explain(ctx, p)
		if e.Verdict == Feasible || e.Verdict == Infeasible && canMeet(p, e.Constraints, false) || e.Minimal != (ctx.left >= 0) {
			t.Fatalf("after %d steps: got %+v", steps, e)
		}
		if e.Minimal {
			break
		}
		seen[e.Verdict] = true
	}
	if !seen[Unknown] || !seen[Infeasible] {
		t.Errorf("saw only %v", seen)
	}
}
