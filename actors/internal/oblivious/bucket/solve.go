package bucket

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Solve eliminates every variable that is in a table, and reads the best values back. choices has a
// place for each variable, with its Ranking; one that is in no table has been eliminated already,
// and its whole Choice is there. Solve returns a one-hot for each variable, and tables with no axis
// whose sum is the optimum. It clears the list of tables, so that their storage can go.
func Solve(e *secret.Engine, tables []Table, choices []Choice) (values []secret.Bits, optimum []Table) {
	b := newBuckets(len(choices), tables)
	clear(tables)
	s := newSchedule(b)
	b.eliminate(e, s, s.before, choices)
	if len(s.outer) > 0 {
		b.eliminateInParts(e, s, choices)
		b.eliminate(e, s, s.after, choices)
	}
	return readBack(e, choices), b[len(choices)]
}

// eliminate empties the buckets of some variables.
func (b buckets) eliminate(e *secret.Engine, s schedule, variables []int, choices []Choice) {
	for _, group := range groups(variables, s.heights, s.entries) {
		results := make([]Table, len(group))
		e.Parallel(len(group), func(e *secret.Engine, i int) {
			v := group[i]
			results[i], choices[v] = Eliminate(e, b[v], choices[v].Ranking)
		})
		for i, v := range group {
			b[v] = nil
			b.file(results[i])
		}
	}
}

// eliminateInParts empties the largest buckets, once for each combination of the outer axes' values.
// Only their choices, and the tables that leave them, are put together again.
func (b buckets) eliminateInParts(e *secret.Engine, s schedule, choices []Choice) {
	parts := Entries(s.outer)
	var leaving []Table
	for part := range parts {
		fixed, chosen := make(buckets, len(b)), slices.Clone(choices)
		for _, v := range s.inParts {
			for _, t := range b[v] {
				fixed[v] = append(fixed[v], t.fix(e, s.outer, part))
			}
		}
		fixed.eliminate(e, s, s.inParts, chosen)
		results := slices.Concat(fixed...)
		if part == 0 {
			for _, t := range results {
				key := number.Zeros(e, parts*t.Cost.Len(), len(t.Key()))
				leaving = append(leaving, Table{Axes: slices.Concat(s.outer, t.Axes), Cost: key[:len(t.Cost)], Forbidden: key[len(t.Cost):], Bound: t.Bound})
			}
			for _, v := range s.inParts {
				c := chosen[v]
				c.Separator, c.Best = slices.Concat(s.outer, c.Separator), number.Zeros(e, parts*c.Best.Len(), len(c.Best))
				choices[v] = c
			}
		}
		for i, t := range results {
			leaving[i].Key().Row(part, t.Cost.Len()).Set(t.Key())
		}
		for _, v := range s.inParts {
			choices[v].Best.Row(part, chosen[v].Best.Len()).Set(chosen[v].Best)
		}
	}
	for _, v := range s.inParts {
		b[v] = nil
	}
	for _, t := range leaving {
		b.file(t)
	}
}

// readBack goes from the last variable to the first.
func readBack(e *secret.Engine, choices []Choice) []secret.Bits {
	variables, depths := make([]int, len(choices)), make([]int, len(choices))
	for v, c := range slices.Backward(choices) {
		variables[v] = v
		for _, a := range c.Separator {
			depths[v] = max(depths[v], depths[a.Variable]+1)
		}
	}
	values := make([]secret.Bits, len(choices))
	for _, group := range groups(variables, depths, func(v int) int { return Entries(choices[v].Separator) / 16 }) {
		e.Parallel(len(group), func(e *secret.Engine, i int) {
			var separator []secret.Bits
			for _, a := range choices[group[i]].Separator {
				separator = append(separator, values[a.Variable])
			}
			values[group[i]] = choices[group[i]].Read(e, separator)
		})
	}
	return values
}
