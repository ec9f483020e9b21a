package actors

import (
	"fmt"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Order says in which order Solve searches the variables.
type Order string

const (
	// FileOrder is the order of Problem.Variables. It reveals nothing.
	FileOrder Order = "file"
	// DegreeOrder puts well-connected variables first. It is often much faster, but the order
	// is public, so it shows every party something of who is constrained with whom.
	DegreeOrder Order = "degree"
)

// of returns the variable at each level of a valid problem.
//
// DegreeOrder takes next the variable that is in the most constraints with those already placed,
// and among those the one in the most constraints, so that costs are known early.
func (o Order) of(problem *dcop.Problem) ([]int, error) {
	order := make([]int, len(problem.Variables))
	for i := range order {
		order[i] = i
	}
	if o == FileOrder || o == "" {
		return order, nil
	}
	if o != DegreeOrder {
		return nil, fmt.Errorf("order %q is unknown; use file or degree", o)
	}
	scopes := make([][][]int, len(order)) // by variable, those that it shares with others
	for _, c := range problem.Constraints {
		for _, v := range c.Scope {
			if len(c.Scope) > 1 {
				scopes[v] = append(scopes[v], c.Scope)
			}
		}
	}
	placed := make([]int, len(order))
	for level := range order {
		best := level
		for i := level + 1; i < len(order); i++ {
			v, b := order[i], order[best]
			if placed[v] > placed[b] || placed[v] == placed[b] && len(scopes[v]) > len(scopes[b]) {
				best = i
			}
		}
		order[level], order[best] = order[best], order[level]
		for _, scope := range scopes[order[level]] {
			for _, v := range scope {
				placed[v]++
			}
		}
	}
	return order, nil
}
