package dcop

import (
	"maps"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// IsAuxiliary reports whether a variable's name marks it as one that Load added, to write a wide
// constraint as small tables. It is searched like any other, but is no part of an answer.
func IsAuxiliary(name string) bool { return strings.HasPrefix(name, draft.AuxiliaryPrefix) }

// link is an auxiliary variable in its chain.
type link struct {
	// before is the auxiliary variable before it, or itself if it is the first.
	before int
	// tables are those in which it is the last auxiliary variable.
	tables []Constraint
}

// chains returns the auxiliary variables' links. It has none unless they form chains, as those of Load do.
func (p *Problem) chains() map[int]link {
	if !slices.ContainsFunc(p.Variables, func(v Variable) bool { return IsAuxiliary(v.Name) }) {
		return nil
	}
	links := map[int]link{}
	for _, c := range p.Constraints {
		scope := slices.DeleteFunc(slices.Sorted(slices.Values(c.Scope)), func(v int) bool { return !IsAuxiliary(p.Variables[v].Name) })
		if len(scope) == 0 {
			continue
		}
		for _, v := range scope {
			if _, known := links[v]; !known {
				links[v] = link{before: v}
			}
		}
		first, last := scope[0], scope[len(scope)-1]
		l := links[last]
		if len(scope) > 2 || first != last && l.before != last && l.before != first {
			return nil
		}
		links[last] = link{min(l.before, first), append(l.tables, c)}
	}
	return links
}

// settled returns an assignment with the best values for the auxiliary variables, given the others.
// A search that is cut short or inexact may end on a dearer path through an automaton than the file charges for.
func (p *Problem) settled(assignment []int) []int {
	links := p.chains()
	if len(links) == 0 {
		return assignment
	}
	assignment = slices.Clone(assignment)
	order := slices.Sorted(maps.Keys(links))
	// By variable: what all later links cost at each of its values, and its best value for each value before.
	later, best := map[int][]Cost{}, map[int][]int{}
	for _, v := range order {
		later[v] = make([]Cost, len(p.Variables[v].Domain))
	}
	for _, v := range slices.Backward(order) {
		l := links[v]
		if l.before == v {
			assignment[v], _ = p.bestValue(v, 0, l.tables, later[v], assignment)
			continue
		}
		best[v] = make([]int, len(later[l.before]))
		for from, paid := range later[l.before] {
			if paid != Forbidden {
				assignment[l.before] = from
				best[v][from], later[l.before][from] = p.bestValue(v, paid, l.tables, later[v], assignment)
			}
		}
	}
	for _, v := range order {
		if before := links[v].before; before != v {
			assignment[v] = best[v][assignment[before]]
		}
	}
	return assignment
}

// bestValue tries each value of v in the assignment. A value costs what is paid, its tables' entries, and its own entry of extra.
func (p *Problem) bestValue(v int, paid Cost, tables []Constraint, extra []Cost, assignment []int) (best int, total Cost) {
	total = Forbidden
	for value, cost := range extra {
		if assignment[v] = value; cost != Forbidden {
			cost = p.add(paid+cost, tables, assignment)
		}
		if cost != Forbidden && (total == Forbidden || (cost > total) == (p.Objective == Maximize)) {
			best, total = value, cost
		}
	}
	return best, total
}
