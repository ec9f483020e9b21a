package dcop

import (
	"errors"
	"fmt"
	"slices"
)

// maxViewPairs bounds agents × (agents + variables), since each view lists both in full.
const maxViewPairs = 1 << 23

// Views validates the problem and splits it into one view for each agent, in the order of
// Agents. order lists the variables by level; nil keeps the order of Variables.
//
// No view shares mutable memory with the problem or with another view. Constraints on the same
// variables stay separate tables, and one with a Holder reaches that agent's view alone.
// A Constant other than zero becomes a table on level 0.
func (p *Problem) Views(order []int) ([]View, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if n := len(p.Agents); n+len(p.Variables) > maxViewPairs/n {
		return nil, fmt.Errorf("%d agents and %d variables are too many: agents × (agents + variables) is limited to %d; "+
			"use fewer agents", n, len(p.Variables), maxViewPairs)
	}
	levelOf, err := invert(order, len(p.Variables))
	if err != nil {
		return nil, err
	}
	levels := make([]Level, len(p.Variables))
	for i, v := range p.Variables {
		levels[levelOf[i]] = Level{Name: v.Name, Owner: v.Agent, Size: len(v.Domain)}
	}
	var tables []Table
	private := make([][]Table, len(p.Agents))
	for _, c := range p.Constraints {
		if t := c.byLevel(levelOf, levels); p.isPrivate(c) {
			private[*c.Holder] = append(private[*c.Holder], t)
		} else {
			tables = append(tables, t)
		}
	}
	if p.Constant != 0 {
		tables = append(tables, Table{Scope: []int{0}, Costs: slices.Repeat([]Cost{p.Constant}, levels[0].Size)})
	}

	public := p.public(levels, tables, private)
	views := make([]View, len(p.Agents))
	for party := range views {
		views[party] = View{Public: public.clone(), Party: party, Private: private[party]}
	}
	for _, t := range tables {
		given := map[int]bool{}
		for _, level := range t.Scope {
			if owner := levels[level].Owner; !given[owner] {
				given[owner] = true
				views[owner].Tables = append(views[owner].Tables, Table{slices.Clone(t.Scope), slices.Clone(t.Costs)})
			}
		}
	}
	return views, nil
}

// invert returns the level of each of n variables.
func invert(order []int, n int) ([]int, error) {
	levelOf := slices.Repeat([]int{-1}, n)
	if order == nil {
		for v := range levelOf {
			levelOf[v] = v
		}
		return levelOf, nil
	}
	if len(order) != n {
		return nil, fmt.Errorf("the order has %d entries; list all %d variables", len(order), n)
	}
	for level, v := range order {
		if v < 0 || v >= n || levelOf[v] >= 0 {
			return nil, errors.New("the order is not a permutation; list each variable's position once")
		}
		levelOf[v] = level
	}
	return levelOf, nil
}

// byLevel transposes the constraint so that its scope rises by level.
func (c Constraint) byLevel(levelOf []int, levels []Level) Table {
	type axis struct{ level, stride int }
	axes := make([]axis, len(c.Scope))
	stride := 1
	for i, v := range slices.Backward(c.Scope) {
		axes[i] = axis{levelOf[v], stride}
		stride *= levels[levelOf[v]].Size
	}
	slices.SortFunc(axes, func(a, b axis) int { return a.level - b.level })

	t := Table{Costs: make([]Cost, len(c.Costs))}
	for _, a := range axes {
		t.Scope = append(t.Scope, a.level)
	}
	for to := range t.Costs {
		from, rest := 0, to
		for _, a := range slices.Backward(axes) {
			size := levels[a.level].Size
			from += rest % size * a.stride
			rest /= size
		}
		t.Costs[to] = c.Costs[from]
	}
	return t
}

func (p *Problem) public(levels []Level, tables []Table, private [][]Table) Public {
	public := Public{
		Parties: p.Agents, Levels: levels, Objective: p.Objective, Decimals: p.Decimals, Cap: p.Cap,
		Infinity: 1,
	}
	seen := map[string]bool{}
	ending := make([]int, len(levels))
	count := func(t Table) (span Cost) {
		low, high := finiteRange(t.Costs)
		span = max(high, 0) - min(low, 0)
		public.Infinity, public.Forbids = public.Infinity+span, public.Forbids || slices.Contains(t.Costs, Forbidden)
		return span
	}
	for _, own := range private {
		var span Cost
		for _, t := range own {
			span += count(t)
			public.PrivateSpan = max(public.PrivateSpan, span, 1)
		}
	}
	for _, t := range tables {
		count(t)
		if scope := fmt.Sprint(t.Scope); len(t.Scope) > 1 && !seen[scope] {
			seen[scope] = true
			ending[t.Scope[len(t.Scope)-1]]++
		}
	}
	public.TablesPerLevel = slices.Max(ending)
	return public
}

func (p Public) clone() Public {
	p.Parties, p.Levels = slices.Clone(p.Parties), slices.Clone(p.Levels)
	if p.Cap != nil {
		p.Cap = new(*p.Cap)
	}
	return p
}
