// Package joint lets parties decide together, again and again, without showing each other their costs.
//
// All parties build the same [Terms], and [Declare] the same variables. Each then calls [Terms.Join]
// once, and [Member.Solve] with its own costs for every decision. The security is that of package
// actors, whose parties do the work. Between processes, install a cluster.Guard with [IsParty].
package joint

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Terms is what the parties have agreed. It is public, and the same at all of them.
type Terms struct {
	// Name keeps these terms apart from others that the same parties use. It may be empty.
	Name    string
	Parties []string
	// Objective says whether the total cost is to be small, the default, or large.
	Objective dcop.Objective
	// Span bounds, for any one variable, the summed spans of the constraints on it that are not
	// Private. A span runs from the least to the greatest finite cost, and includes 0.
	Span dcop.Cost
	// PrivateSpan bounds the summed spans of any one party's Private constraints. Zero allows none.
	PrivateSpan dcop.Cost
	// Forbids says whether a cost may be dcop.Forbidden.
	Forbids  bool
	Protocol actors.Protocol

	variables []*variable
}

// variable is a Var without its type.
type variable struct {
	name, owner string
	// values holds the sorted names of the values. Tables and answers go by this order.
	values []string
	err    error
}

// Var is a decision that one party makes, among values of type T.
type Var[T comparable] struct {
	*variable
	typed []T // in the order of variable.values
}

// Declare adds a variable to the terms. All parties declare the same variables in the same order.
// A value goes by the name that fmt.Sprint gives it, and the order of the values does not matter.
func Declare[T comparable](terms *Terms, name, owner string, values ...T) Var[T] {
	named := map[string]T{}
	for _, value := range values {
		named[fmt.Sprint(value)] = value
	}
	v := Var[T]{variable: &variable{name: name, owner: owner, values: slices.Sorted(maps.Keys(named))}}
	for _, name := range v.values {
		v.typed = append(v.typed, named[name])
	}
	switch {
	case len(values) == 0:
		v.err = errors.New("it has no value; give it at least one")
	case len(named) < len(values):
		v.err = errors.New("two of its values print alike; give each a name of its own")
	}
	terms.variables = append(slices.Clip(terms.variables), v.variable)
	return v
}

// In returns the variable's value in an answer. It reports false if the variable is another
// party's, or if no assignment was found.
func (v Var[T]) In(answer Answer) (value T, ok bool) {
	position, ok := answer.positions[v.variable]
	if ok {
		value = v.typed[position]
	}
	return value, ok
}

// Answer is what one party learns from a run. [Var.In] reads its values.
type Answer struct {
	// Status is Finished or Infeasible, or with an inexact algorithm Feasible or Unsolved.
	Status actors.Status
	// Total is set with Protocol.RevealTotal, if there is an assignment.
	Total *dcop.Cost
	// Stats has only this party's messages and time.
	Stats actors.Stats

	positions map[*variable]int
}

// public checks the terms, and returns them as the algorithms take them.
func (t Terms) public() (dcop.Public, error) {
	public := dcop.Public{Parties: t.Parties, Objective: t.Objective, LevelSpan: t.Span, PrivateSpan: t.PrivateSpan, Forbids: t.Forbids}
	switch {
	case t.Span < 1 || t.PrivateSpan < 0:
		return public, errors.New("the terms need a bound on costs; set Span to 1 or more, and PrivateSpan to 0 or more")
	case len(t.variables) == 0:
		return public, errors.New("the terms have no variable; call Declare before Join")
	}
	parties, variables := map[string]int{}, map[string]bool{}
	for i, name := range t.Parties {
		if _, seen := parties[name]; seen || name == "" {
			return public, fmt.Errorf("the party name %q is empty or repeated; give each party its own", name)
		}
		parties[name] = i
	}
	for _, v := range t.variables {
		owner, known := parties[v.owner]
		switch {
		case v.name == "" || variables[v.name]:
			return public, fmt.Errorf("the variable name %q is empty or repeated; give each variable its own", v.name)
		case !known:
			return public, fmt.Errorf("variable %q: its owner %q is not a party; use one of %q", v.name, v.owner, t.Parties)
		case v.err != nil:
			return public, fmt.Errorf("variable %q: %w", v.name, v.err)
		}
		variables[v.name] = true
		public.Levels = append(public.Levels, dcop.Level{Name: v.name, Owner: owner, Size: len(v.values)})
	}
	return public, nil
}

// digest covers the names. A run's own greeting compares the bounds and the settings.
func (t Terms) digest() []byte {
	text := fmt.Appendf(nil, "%q", t.Parties)
	for _, v := range t.variables {
		text = fmt.Appendf(text, " %q %q %q", v.name, v.owner, v.values)
	}
	sum := sha256.Sum256(text)
	return sum[:]
}
