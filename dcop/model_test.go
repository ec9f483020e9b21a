package dcop

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// randomProblem draws from the whole model, small enough to enumerate.
func randomProblem(r *rand.Rand) *Problem {
	p := &Problem{Objective: Objective(r.IntN(2))}
	lowest := -9
	if p.Objective == Minimize && r.IntN(2) == 0 {
		p.Cap, lowest = new(Cost(r.IntN(30))), 0
	}
	p.Constant = Cost(r.IntN(2) * (lowest + r.IntN(12)))
	for a := range 1 + r.IntN(4) {
		p.Agents = append(p.Agents, fmt.Sprint("a", a))
	}
	for i := range 1 + r.IntN(5) {
		v := Variable{Name: fmt.Sprint("x", i), Agent: r.IntN(len(p.Agents))}
		for value := range 1 + r.Int64N(3) {
			v.Domain = append(v.Domain, Int(value))
		}
		p.Variables = append(p.Variables, v)
	}
	for range r.IntN(6) {
		c := Constraint{Scope: r.Perm(len(p.Variables))[:1+r.IntN(min(4, len(p.Variables)))]}
		size, hard := 1, r.IntN(3) == 0
		for _, v := range c.Scope {
			size *= len(p.Variables[v].Domain)
		}
		for range size {
			cost := Cost(lowest + r.IntN(12))
			if hard && r.IntN(2) == 0 {
				cost = Forbidden
			}
			c.Costs = append(c.Costs, cost)
		}
		p.Constraints = append(p.Constraints, c)
	}
	return p
}

func allAssignments(p *Problem) [][]int {
	all := [][]int{nil}
	for _, v := range p.Variables {
		var longer [][]int
		for _, a := range all {
			for value := range v.Domain {
				longer = append(longer, append(slices.Clone(a), value))
			}
		}
		all = longer
	}
	return all
}

// pair has the totals 11, 12, 13 for x = a, and 14, forbidden, 16 for x = b.
func pair() *Problem {
	return &Problem{
		Agents: []string{"p", "q", "r"},
		Variables: []Variable{
			{Name: "x", Agent: 0, Domain: []Value{Text("a"), Text("b")}},
			{Name: "y", Agent: 1, Domain: []Value{Int(1), Float(1), Bool(true)}},
		},
		Constraints: []Constraint{{Name: "c", Scope: []int{0, 1}, Costs: []Cost{1, 2, 3, 4, Forbidden, 6}}},
		Constant:    10,
	}
}

func TestEvaluate(t *testing.T) {
	p := pair()
	p.Cap = new(Cost(16))
	for _, c := range []struct {
		assignment []int
		want       Cost
	}{{[]int{0, 2}, 13}, {[]int{1, 0}, 14}, {[]int{1, 1}, 0}, {[]int{1, 2}, 0}, {[]int{0, 3}, 0}, {nil, 0}} {
		if total, feasible := p.Evaluate(c.assignment); total != c.want || feasible != (c.want != 0) {
			t.Errorf("%v: got %d, %v, want %d", c.assignment, total, feasible, c.want)
		}
	}
}

func TestSolvePlainMatchesBruteForce(t *testing.T) {
	infeasible := 0
	for seed := range uint64(3000) {
		p := randomProblem(rand.New(rand.NewPCG(seed, 1)))
		want, solvable := Cost(0), false
		for _, a := range allAssignments(p) {
			if total, ok := p.Evaluate(a); ok && (!solvable || (total < want) == (p.Objective == Minimize)) {
				want, solvable = total, true
			}
		}
		a, err := p.SolvePlain(t.Context())
		if got, _ := p.Evaluate(a); err != nil || got != want || (a != nil) != solvable {
			t.Fatalf("seed %d: got %v costing %d, %v; want %d, solvable %v", seed, a, got, err, want, solvable)
		}
		if !solvable {
			infeasible++
		}
	}
	if infeasible < 100 || infeasible > 1500 {
		t.Errorf("%d of the problems were infeasible; the test needs both kinds", infeasible)
	}
}

func TestSolvePlainStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if a, err := pair().SolvePlain(ctx); a != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, %v", a, err)
	}
}

func TestWidestCostsDoNotWrap(t *testing.T) {
	p := pair()
	p.Constant = 0
	p.Constraints = []Constraint{{Scope: []int{0}, Costs: []Cost{maxMagnitude - 1, 1 - maxMagnitude}}}
	if a, err := p.SolvePlain(t.Context()); err != nil || a[0] != 1 {
		t.Errorf("got %v, %v", a, err)
	}
	if views, err := p.Views(nil); err != nil || views[0].Public.Infinity != math.MaxInt64 {
		t.Errorf("got %v, %v", views, err)
	}
}

func TestViewsKeepEveryTotal(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 2))
		p := randomProblem(r)
		order := r.Perm(len(p.Variables))
		views, err := p.Views(order)
		if err != nil {
			t.Fatal(err)
		}
		// Each table is in the view of its last level's owner, so those tables are the whole problem.
		rebuilt := &Problem{Cap: views[0].Public.Cap}
		for _, v := range order {
			rebuilt.Variables = append(rebuilt.Variables, p.Variables[v])
		}
		for _, view := range views {
			if err := view.Validate(); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			for _, table := range view.Tables {
				if view.Public.Levels[slices.Max(table.Scope)].Owner == view.Party {
					rebuilt.Constraints = append(rebuilt.Constraints, Constraint{Scope: table.Scope, Costs: table.Costs})
				}
			}
		}
		for _, a := range allAssignments(p) {
			var byLevel []int
			for _, v := range order {
				byLevel = append(byLevel, a[v])
			}
			want, feasible := p.Evaluate(a)
			if got, ok := rebuilt.Evaluate(byLevel); got != want || ok != feasible {
				t.Fatalf("seed %d, %v: got %d, %v; want %d, %v", seed, a, got, ok, want, feasible)
			}
		}
	}
}

func TestViewsHoldOnlyTheirOwnTables(t *testing.T) {
	p := pair()
	p.Constraints = append(p.Constraints, Constraint{Scope: []int{1, 0}, Costs: []Cost{2, 2, 2, 2, 2, 9}})
	views, err := p.Views([]int{1, 0})
	if err != nil {
		t.Fatal(err)
	}
	public := Public{
		Parties: []string{"p", "q", "r"}, Levels: []Level{{"y", 1, 3}, {"x", 0, 2}},
		Infinity: 1 + 6 + 9 + 10, Forbids: true, TablesPerLevel: 1,
	}
	first, second := Table{[]int{0, 1}, []Cost{1, 4, 2, Forbidden, 3, 6}}, Table{[]int{0, 1}, []Cost{2, 2, 2, 2, 2, 9}}
	want := []View{
		{Public: public, Party: 0, Tables: []Table{first, second}},
		{Public: public, Party: 1, Tables: []Table{first, second, {[]int{0}, []Cost{10, 10, 10}}}},
		{Public: public, Party: 2, Tables: nil},
	}
	if !reflect.DeepEqual(views, want) {
		t.Errorf("got  %v\nwant %v", views, want)
	}
	p.Cap = new(Cost(99))
	if views, err := p.Views(nil); err != nil || views[0].Public.Infinity != 1+6+9+10 {
		t.Errorf("with a cap: got %v, %v", views, err)
	}
	for _, order := range [][]int{{}, {0}, {0, 0}, {0, 2}, {-1, 0}} {
		if _, err := p.Views(order); err == nil {
			t.Errorf("order %v was accepted", order)
		}
	}
}

func TestViewsShareNoMemory(t *testing.T) {
	capped := func() *Problem { p := pair(); p.Cap = new(Cost(99)); return p }
	p := capped()
	views, _ := p.Views(nil)
	want, _ := capped().Views(nil)
	v := views[0]
	v.Public.Parties[0], v.Public.Levels[0].Size, *v.Public.Cap, v.Tables[0].Scope[0], v.Tables[0].Costs[0] = "z", 7, 7, 7, 7
	if !reflect.DeepEqual(p, capped()) || !reflect.DeepEqual(views[1:], want[1:]) {
		t.Error("a change to one view showed elsewhere")
	}
}

func TestValidateRefuses(t *testing.T) {
	for i, c := range []struct {
		want  string
		spoil func(*Problem)
	}{
		{"no variable", func(p *Problem) { p.Variables = nil }},
		{"objective", func(p *Problem) { p.Objective = 2 }},
		{"decimals", func(p *Problem) { p.Decimals = -1 }},
		{"two agents", func(p *Problem) { p.Agents[1] = "p" }},
		{"two variables", func(p *Problem) { p.Variables[1].Name = "x" }},
		{"two constraints", func(p *Problem) { p.Constraints = slices.Repeat(p.Constraints, 2) }},
		{"owner", func(p *Problem) { p.Variables[0].Agent = 3 }},
		{"domain is empty", func(p *Problem) { p.Variables[0].Domain = nil }},
		{"repeats", func(p *Problem) { p.Variables[0].Domain[1] = Text("a") }},
		{"not finite", func(p *Problem) { p.Variables[0].Domain[1] = Float(math.NaN()) }},
		{"scope is empty", func(p *Problem) { p.Constraints[0].Scope = nil }},
		{"twice", func(p *Problem) { p.Constraints[0].Scope[1] = 0 }},
		{"use 0 to 1", func(p *Problem) { p.Constraints[0].Scope[1] = 2 }},
		{"only 5 costs", func(p *Problem) { p.Constraints[0].Costs = make([]Cost, 5) }},
		{"give 6", func(p *Problem) { p.Constraints[0].Costs = make([]Cost, 7) }},
		{"constant is Forbidden", func(p *Problem) { p.Constant = Forbidden }},
		{"Maximize", func(p *Problem) { p.Cap, p.Objective = new(Cost(1)), Maximize }},
		{"negative costs", func(p *Problem) { p.Cap, p.Constant = new(Cost(1)), -1 }},
		{"2^62", func(p *Problem) { p.Constant = maxMagnitude - 6 }},
		{"2^62", func(p *Problem) { p.Constraints[0].Costs[0] = math.MinInt64 }},
	} {
		p := pair()
		c.spoil(p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
}

func TestViewValidateRefuses(t *testing.T) {
	for want, spoil := range map[string]func(*View){
		"no level":     func(v *View) { v.Public.Levels = nil },
		"Infinity":     func(v *View) { v.Public.Infinity = 0 },
		"owner":        func(v *View) { v.Public.Levels[1].Owner = 3 },
		"no value":     func(v *View) { v.Public.Levels[1].Size = 0 },
		"party 3":      func(v *View) { v.Party = 3 },
		"none of its":  func(v *View) { v.Party = 2 },
		"out of order": func(v *View) { slices.Reverse(v.Tables[0].Scope) },
		"only 6 costs": func(v *View) { v.Public.Levels[1].Size = math.MaxInt },
		"2^62":         func(v *View) { v.Tables[0].Costs[0] = maxMagnitude },
	} {
		views, _ := pair().Views(nil)
		spoil(&views[0])
		if err := views[0].Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFormatCost(t *testing.T) {
	for _, c := range []struct {
		cost     Cost
		decimals int
		want     string
	}{
		{0, 0, "0"}, {0, 3, "0"}, {100, 0, "100"}, {1000, 2, "10"}, {-5, 3, "-0.005"}, {1250, 3, "1.25"},
		{math.MinInt64, 18, "-9.223372036854775808"},
	} {
		if got := (&Problem{Decimals: c.decimals}).FormatCost(c.cost); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestValuesKeepTheirTypeInJSON(t *testing.T) {
	got, err := json.Marshal([]Value{Text("1\n"), Int(-1), Float(1), Float(1e-7), Bool(true), {}})
	if want := `["1\n",-1,1.0,1e-07,true,""]`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
	if _, err := json.Marshal(Float(math.Inf(1))); err == nil {
		t.Error("infinity was written")
	}
}
