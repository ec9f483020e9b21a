package joint

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// maxEntries bounds the costs of one call, which are all worked out ahead.
const maxEntries = 1 << 24

// Constraint gives a cost, or dcop.Forbidden, to each combination of some variables' values.
// Unless it is [Private], the owners of all its variables state it alike, and it counts once.
type Constraint struct {
	scope []*variable
	// cost takes the position of a value for each variable of the scope.
	cost    func(positions []int) dcop.Cost
	private bool
}

// Unary returns a constraint on one variable.
func Unary[X comparable](x Var[X], cost func(X) dcop.Cost) Constraint {
	return Constraint{scope: []*variable{x.variable}, cost: func(at []int) dcop.Cost { return cost(x.typed[at[0]]) }}
}

// Binary returns a constraint on two variables.
func Binary[X, Y comparable](x Var[X], y Var[Y], cost func(X, Y) dcop.Cost) Constraint {
	return Constraint{scope: []*variable{x.variable, y.variable}, cost: func(at []int) dcop.Cost { return cost(x.typed[at[0]], y.typed[at[1]]) }}
}

// Nary returns a constraint on any number of variables. cost gets their values in the order of vars.
func Nary[T comparable](vars []Var[T], cost func([]T) dcop.Cost) Constraint {
	vars = slices.Clone(vars)
	c := Constraint{cost: func(at []int) dcop.Cost {
		values := make([]T, len(vars))
		for i, v := range vars {
			values[i] = v.typed[at[i]]
		}
		return cost(values)
	}}
	for _, v := range vars {
		c.scope = append(c.scope, v.variable)
	}
	return c
}

// Private returns c as a constraint that only this party states and knows. It may be on any
// variables, and Terms.PrivateSpan bounds it.
func Private(c Constraint) Constraint {
	c.private = true
	return c
}

// viewOf returns the member's view with the tables of some constraints.
func (m *Member) viewOf(constraints []Constraint) (dcop.View, error) {
	view, room := m.view, maxEntries
	for i, c := range constraints {
		levels, err := m.levelsOf(c)
		if err != nil {
			return view, fmt.Errorf("constraint %d: %w", i+1, err)
		}
		entries := 1
		for _, v := range c.scope {
			if len(v.values) > room/entries {
				return view, fmt.Errorf("constraint %d: %w: the constraints have over %d combinations of values; use fewer variables in each",
					i+1, actors.ErrLimit, maxEntries)
			}
			entries *= len(v.values)
		}
		room -= entries
		if table := c.tabulate(levels, entries); c.private {
			view.Private = append(view.Private, table)
		} else {
			view.Tables = append(view.Tables, table)
		}
	}
	return view, nil
}

// levelsOf checks a constraint's scope, and returns the level of each of its variables.
func (m *Member) levelsOf(c Constraint) (levels []int, err error) {
	if len(c.scope) == 0 {
		return nil, errors.New("it has no variable; give it at least one")
	}
	owned := false
	for _, v := range c.scope {
		level, declared := m.levels[v]
		switch {
		case !declared:
			return nil, errors.New("one of its variables is not in the terms; Declare each on these terms, before Join")
		case slices.Contains(levels, level):
			return nil, fmt.Errorf("it has variable %q twice; give each once", v.name)
		}
		levels, owned = append(levels, level), owned || m.view.Public.Levels[level].Owner == m.view.Party
	}
	if !owned && !c.private {
		return nil, fmt.Errorf("this party owns neither %q nor another of its variables; leave it out, or make it Private", c.scope[0].name)
	}
	return levels, nil
}

// tabulate lists the costs with the levels in rising order, however the scope was given.
func (c Constraint) tabulate(levels []int, entries int) dcop.Table {
	table := dcop.Table{Scope: slices.Sorted(slices.Values(levels)), Costs: make([]dcop.Cost, entries)}
	positions := make([]int, len(levels))
	for entry := range table.Costs {
		rest := entry
		for _, level := range slices.Backward(table.Scope) {
			i := slices.Index(levels, level)
			size := len(c.scope[i].values)
			positions[i], rest = rest%size, rest/size
		}
		table.Costs[entry] = c.cost(positions)
	}
	return table
}
