package dcop

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// IsAuxiliary reports whether a variable's name marks it as one that Load added, to write a wide
// constraint as small tables. It is searched like any other, but is no part of an answer.
func IsAuxiliary(name string) bool { return strings.HasPrefix(name, draft.AuxiliaryPrefix) }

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
