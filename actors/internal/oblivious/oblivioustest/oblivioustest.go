// Package oblivioustest runs the circuits of oblivious algorithms in the clear, and makes problems for them.
package oblivioustest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret/secrettest"
)

// Case is a problem as its parties hold it.
type Case struct {
	Public *dcop.Public
	// Scopes has those of two levels or more, and Tables each party's own.
	Scopes [][]int
	Tables [][]oblivious.Table
}

// Split prepares a problem as Solve does.
func Split(t testing.TB, p *dcop.Problem) Case {
	t.Helper()
	views, err := p.Views(nil)
	if err != nil {
		t.Fatal(err)
	}
	oblivious.RoundBounds(views)
	c := Case{Public: &views[0].Public}
	for _, view := range views {
		merged, err := costs.Merge(view)
		if err != nil {
			t.Fatal(err)
		}
		private, err := costs.MergePrivate(view)
		if err != nil {
			t.Fatal(err)
		}
		tables, err := oblivious.Prepare(view, merged, private)
		if err != nil {
			t.Fatal(err)
		}
		for _, table := range tables {
			c.Scopes = append(c.Scopes, table.Scope)
		}
		c.Tables = append(c.Tables, tables)
	}
	c.Scopes = oblivious.Joining(c.Scopes)
	return c
}

// Solve runs a circuit that reveals the total. The assignment is nil if it is not feasible.
// The seed gives the random bits, and picks among the forms of the circuits.
func Solve(t testing.TB, p *dcop.Problem, seed uint64, circuit func(*secret.Engine, Case) oblivious.Answer) (assignment []int, total dcop.Cost) {
	t.Helper()
	c := Split(t, p)
	var answer oblivious.Answer
	if _, err := secrettest.Run([]int{2048, 0, 16}[seed%3], seed, func(e *secret.Engine) { answer = circuit(e, c) }); err != nil {
		t.Fatal(err)
	}
	if answer.Feasible().Share()[0] == 0 {
		return nil, 0
	}
	assignment = make([]int, len(p.Variables))
	for party, part := range answer.Parts(c.Public, true) {
		values, opened, ok := oblivious.ReadPart(c.Public, true, party, part.Share())
		if !ok {
			t.Fatal("a value is out of range")
		}
		for level, value := range values {
			assignment[level] = value
		}
		total = *opened
	}
	return assignment, total
}

// Problem uses the whole model: any ownership, helpers, lone variables, unequal domains, ties, both
// objectives, forbidden tuples, a constant and a cap.
func Problem(random *rand.Rand, arity int) *dcop.Problem {
	p, n := withAgents(1+random.IntN(6)), 1+random.IntN(8)
	for range n {
		addVariable(p, random.IntN(len(p.Agents)), 1+random.IntN(4))
	}
	low, span := -random.Int64N(20), []int64{1, 2, 20, 20, 1 << 50}[random.IntN(5)]
	if random.IntN(3) == 0 {
		low, p.Cap = random.Int64N(3), new(dcop.Cost(random.Int64N(span*int64(n))))
	} else {
		p.Objective = dcop.Objective(random.IntN(2))
	}
	p.Constant = dcop.Cost(low)
	forbidding := []float64{0, 0, 0.1, 0.4}[random.IntN(4)]
	for range random.IntN(2*n + 2) {
		addConstraint(p, random.Perm(n)[:min(n, 1+random.IntN(arity+1), arity)], func() dcop.Cost {
			if random.Float64() < forbidding {
				return dcop.Forbidden
			}
			return dcop.Cost(low + random.Int64N(span))
		})
	}
	return p
}

// WithHolders makes about half of the constraints private. Unless anyone may hold one, an owner of one of its variables does.
func WithHolders(random *rand.Rand, p *dcop.Problem, anyone bool) *dcop.Problem {
	for i, c := range p.Constraints {
		switch draw := random.IntN(6); {
		case draw == 0 && anyone:
			p.Constraints[i].Holder = new(random.IntN(len(p.Agents)))
		case draw < 4:
			p.Constraints[i].Holder = new(p.Variables[c.Scope[random.IntN(len(c.Scope))]].Agent)
		}
	}
	return p
}

// Dense has an agent for each variable, and a table on every pair.
func Dense(random *rand.Rand, sizes ...int) *dcop.Problem {
	p := withAgents(len(sizes))
	for v, size := range sizes {
		addVariable(p, v, size)
		for earlier := range v {
			addConstraint(p, []int{earlier, v}, func() dcop.Cost { return dcop.Cost(random.IntN(100)) })
		}
	}
	return p
}

func withAgents(count int) *dcop.Problem {
	p := &dcop.Problem{}
	for i := range count {
		p.Agents = append(p.Agents, fmt.Sprint("a", i))
	}
	return p
}

func addVariable(p *dcop.Problem, agent, size int) {
	v := dcop.Variable{Name: fmt.Sprint("x", len(p.Variables)), Agent: agent}
	for value := range size {
		v.Domain = append(v.Domain, dcop.Int(int64(value)))
	}
	p.Variables = append(p.Variables, v)
}

func addConstraint(p *dcop.Problem, scope []int, cost func() dcop.Cost) {
	c := dcop.Constraint{Name: fmt.Sprint("c", len(p.Constraints)), Scope: slices.Clone(scope), Costs: make([]dcop.Cost, 1)}
	for _, v := range scope {
		c.Costs = slices.Repeat(c.Costs, len(p.Variables[v].Domain))
	}
	for i := range c.Costs {
		c.Costs[i] = cost()
	}
	p.Constraints = append(p.Constraints, c)
}
