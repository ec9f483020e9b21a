package dcop

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// toulbar2MaxCost is the largest upper bound that toulbar2 takes.
const toulbar2MaxCost Cost = math.MaxInt64 / 18

// wcsp writes toulbar2's format. It only minimises, and its costs are whole and not negative.
func (e *encoder) wcsp() error {
	tables, offset := e.shiftedTables()
	// As much of the offset as the format allows stays in the file, as a function of no variable.
	constant := max(offset, 0)
	e.noteWCSPLosses(offset - constant)

	bound := constant + highestTotal(tables) + 1
	if e.Cap != nil {
		bound = min(bound, max(*e.Cap, 1))
		if constant >= *e.Cap {
			constant = bound
		}
	}
	if bound > maxMagnitude {
		return errors.New("the costs are too large for WCSP once they are made whole and not negative; use fewer decimals, or another format")
	}
	if bound > toulbar2MaxCost {
		e.note("the upper bound is past %d, the largest cost that toulbar2 holds; for that tool, use fewer decimals", toulbar2MaxCost)
	}

	words, sizes, largest := make([][]string, len(e.Variables)), make([]int, len(e.Variables)), 0
	for v, variable := range e.Variables {
		words[v], sizes[v] = positions(len(variable.Domain)), len(variable.Domain)
		largest = max(largest, sizes[v])
	}
	functions := len(tables)
	if constant > 0 {
		functions++
	}
	e.printf("%s %d %d %d %d\n%s\n", identifier(e.title()), len(e.Variables), largest, functions, bound, spaced(sizes))
	if constant > 0 {
		e.printf("0 %d 0\n", constant)
	}
	for _, t := range tables {
		common, others := groupCosts(t.Costs)
		e.printf("%d %s %d %d\n", len(t.Scope), spaced(t.Scope), min(common.cost, bound), len(t.Costs)-len(common.entries))
		for _, g := range others {
			for combination := range combinations(t.Scope, g.entries, words) {
				e.printf("%s %d\n", combination, min(g.cost, bound))
			}
		}
	}
	return nil
}

// shiftedTables returns tables with no negative cost. Their sum plus offset is the problem's
// total in units, negated for Maximize.
func (e *encoder) shiftedTables() (tables []Constraint, offset Cost) {
	sign := Cost(1)
	if e.Objective == Maximize {
		sign = -1
	}
	offset = sign * e.Constant
	for _, c := range e.Constraints {
		low, high := finiteRange(c.Costs)
		shift := min(0, sign*low, sign*high)
		costs := slices.Clone(c.Costs)
		for at, cost := range costs {
			if cost != Forbidden {
				costs[at] = sign*cost - shift
			}
		}
		tables, offset = append(tables, Constraint{Scope: c.Scope, Costs: costs}), offset+shift
	}
	return tables, offset
}

// noteWCSPLosses is given what must be added to the file's total, which is 0 or less.
func (e *encoder) noteWCSPLosses(offset Cost) {
	e.note("WCSP has no names: variables are numbered from 0, in the same order")
	var numbered []int
	ownsOne := map[int]bool{}
	for v, variable := range e.Variables {
		ownsOne[variable.Agent] = true
		for i, value := range variable.Domain {
			if value != Int(int64(i)) {
				numbered = append(numbered, v)
				break
			}
		}
	}
	if len(ownsOne) != len(e.Variables) || len(ownsOne) != len(e.Agents) {
		e.note("WCSP has no owners: each variable becomes a party, and an agent with none is dropped")
	}
	if slices.ContainsFunc(e.Constraints, e.isPrivate) {
		e.note("WCSP has no private constraints: each becomes known to the owners of all its variables; use YAML or XCSP to keep them private")
	}
	e.noteNumbered("WCSP's values count from 0", numbered)

	var lacks []string
	formula := "total"
	switch {
	case e.Objective == Maximize:
		lacks, formula = append(lacks, "maximising"), fmt.Sprintf("%d - total", -offset)
	case offset < 0:
		lacks, formula = append(lacks, "negative costs"), fmt.Sprintf("total - %d", -offset)
	}
	if e.Decimals > 0 {
		if len(lacks) > 0 {
			formula = "(" + formula + ")"
		}
		lacks, formula = append(lacks, "decimals"), formula+" / 1"+strings.Repeat("0", e.Decimals)
	}
	if len(e.Penalties) > 0 {
		e.note("WCSP cannot hold the huge penalties, so smaller ones stand in: all totals keep their order, but one that pays a penalty is not the original's")
	}
	if len(lacks) > 0 {
		e.note("WCSP has no %s, so totals differ: original = %s", strings.Join(lacks, " and no "), formula)
	}
}

func spaced(numbers []int) string { return strings.Trim(fmt.Sprint(numbers), "[]") }

// auxiliaryLast moves the auxiliary variables to the end, for a format in which a position is the only name.
func (e *encoder) auxiliaryLast() {
	rank := func(v int) int {
		if IsAuxiliary(e.Variables[v].Name) {
			return 1
		}
		return 0
	}
	order := upTo(len(e.Variables))
	slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(rank(u), rank(v)) })
	first := slices.IndexFunc(order, func(v int) bool { return rank(v) == 1 })
	if first < 0 {
		return
	}
	e.note("WCSP has no auxiliary variables: those from %d on were not in the original, so leave them out of an answer", first)
	moved, place := *e.Problem, make([]int, len(order))
	moved.Variables, moved.Constraints = nil, nil
	for at, v := range order {
		moved.Variables, place[v] = append(moved.Variables, e.Variables[v]), at
	}
	for _, c := range e.Constraints {
		c.Scope = slices.Clone(c.Scope)
		for i, v := range c.Scope {
			c.Scope[i] = place[v]
		}
		moved.Constraints = append(moved.Constraints, c)
	}
	e.Problem = &moved
}
