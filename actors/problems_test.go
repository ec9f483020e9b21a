package actors

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

func addVariable(p *dcop.Problem, agent, size int) {
	v := dcop.Variable{Name: fmt.Sprint("x", len(p.Variables)), Agent: agent}
	for value := range size {
		v.Domain = append(v.Domain, dcop.Int(int64(value)))
	}
	p.Variables = append(p.Variables, v)
}

func addConstraint(p *dcop.Problem, scope []int, cost func() dcop.Cost) {
	c := dcop.Constraint{Name: fmt.Sprint("c", len(p.Constraints)), Scope: scope}
	size := 1
	for _, v := range scope {
		size *= len(p.Variables[v].Domain)
	}
	for range size {
		c.Costs = append(c.Costs, cost())
	}
	p.Constraints = append(p.Constraints, c)
}

func withAgents(count int) *dcop.Problem {
	p := &dcop.Problem{}
	for i := range count {
		p.Agents = append(p.Agents, fmt.Sprint("a", i))
	}
	return p
}

// binaryProblem has one variable for each agent, and unary and binary costs. Small cost
// ranges give ties, and few constraints give disconnected graphs.
func binaryProblem(random *rand.Rand) *dcop.Problem {
	n := 1 + random.IntN(9)
	p := withAgents(n)
	p.Objective = dcop.Objective(random.IntN(2))
	for agent := range n {
		addVariable(p, agent, 1+random.IntN(6-n/3))
	}
	span, low := []int64{1, 2, 4, 100, 1 << 50}[random.IntN(5)], -random.Int64N(3)
	for range random.IntN(2*n + 1) {
		addConstraint(p, random.Perm(n)[:1+min(n-1, random.IntN(4), 1)], func() dcop.Cost { return dcop.Cost(low + random.Int64N(span)) })
	}
	return p
}

// generalProblem uses the whole model: any arity, any ownership, forbidden tuples, wholly
// forbidden rows, a constant and a cap.
func generalProblem(random *rand.Rand) *dcop.Problem {
	p := withAgents(1 + random.IntN(6))
	n := 1 + random.IntN(7)
	for range n {
		addVariable(p, random.IntN(len(p.Agents)), 1+random.IntN(4))
	}
	low := -random.Int64N(20)
	if random.IntN(3) == 0 {
		low, p.Cap = random.Int64N(3), new(dcop.Cost(random.IntN(15*n)))
	} else {
		p.Objective = dcop.Objective(random.IntN(2))
	}
	p.Constant = dcop.Cost(low)
	forbidding := []float64{0, 0.1, 0.4}[random.IntN(3)]
	for range random.IntN(n + 3) {
		addConstraint(p, random.Perm(n)[:1+random.IntN(min(n, 5))], func() dcop.Cost {
			if random.Float64() < forbidding {
				return dcop.Forbidden
			}
			return dcop.Cost(low + random.Int64N(20))
		})
		if c := p.Constraints[len(p.Constraints)-1]; forbidding > 0 && random.IntN(4) == 0 {
			for i := range len(c.Costs) / len(p.Variables[c.Scope[0]].Domain) {
				c.Costs[i] = dcop.Forbidden
			}
		}
	}
	return p
}

// denseProblem joins every pair of n agents. It takes long from about n = 12.
func denseProblem(n, size int) *dcop.Problem {
	random := rand.New(rand.NewPCG(uint64(n), uint64(size)))
	p := withAgents(n)
	for k := range n {
		addVariable(p, k, size)
		for t := range k {
			addConstraint(p, []int{t, k}, func() dcop.Cost { return dcop.Cost(random.IntN(100)) })
		}
	}
	return p
}

func bruteForce(p *dcop.Problem) (best dcop.Cost, feasible bool) {
	assignment := make([]int, len(p.Variables))
	for {
		if cost, ok := p.Evaluate(assignment); ok && (!feasible || (cost < best) == (p.Objective == dcop.Minimize)) {
			best, feasible = cost, true
		}
		v := 0
		for ; v < len(assignment) && assignment[v] == len(p.Variables[v].Domain)-1; v++ {
			assignment[v] = 0
		}
		if v == len(assignment) {
			return best, feasible
		}
		assignment[v]++
	}
}

func wantOptimum(t *testing.T, p *dcop.Problem, result *Result, err error) {
	t.Helper()
	want, feasible := bruteForce(p)
	switch {
	case err != nil:
		t.Fatal(err)
	case !feasible:
		if result.Status != Infeasible || result.Assignment != nil {
			t.Fatalf("got %s with %v, want %s", result.Status, result.Assignment, Infeasible)
		}
	case result.Status != Finished:
		t.Fatalf("got %s, want %s", result.Status, Finished)
	default:
		if got, ok := p.Evaluate(result.Assignment); !ok || got != want {
			t.Fatalf("got cost %d (feasible: %t), want %d", got, ok, want)
		}
	}
}
