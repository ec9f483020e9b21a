// Package dcop describes distributed constraint optimisation problems: the whole
// problem, the part of it that one party holds, and the files they come in.
package dcop

import (
	"math"
	"math/big"
	"slices"
)

// Cost is a cost in units of 10^-Decimals, or Forbidden.
type Cost int64

// Forbidden marks a combination of values that no solution may use, whatever the objective.
const Forbidden Cost = math.MaxInt64

// Objective says whether the total cost is to be small or large.
type Objective int

// The objectives.
const (
	Minimize Objective = iota
	Maximize
)

// Problem is a whole problem, with every party's costs.
type Problem struct {
	Name      string
	Objective Objective
	// Agents names the parties. One may own any number of variables, or none.
	Agents []string
	// Variables are searched in this order.
	Variables   []Variable
	Constraints []Constraint
	// Decimals fixes the unit of every Cost at 10^-Decimals.
	Decimals int
	// Constant is added to every total.
	Constant Cost
	// Cap, when set, forbids every assignment whose total, Constant included, is Cap or
	// more. It needs Minimize, and no negative cost.
	Cap *Cost
	// Penalties lists, from the largest down, the file's costs that were too large to search with. Every
	// Cost then holds their stand-ins, and FormatCost gives the file's own cost or total.
	Penalties []Penalty
	// Rounding is 0 if the costs are exactly the file's. Otherwise Load had to round them, and
	// the total of any assignment is within Rounding of the file's, in the file's own units.
	Rounding float64
	// Bound, when set, forbids every assignment whose total, as FormatCost writes it, is no better.
	// Unlike Cap it is in no View: whoever holds the whole problem checks the search's result against it.
	Bound *big.Rat
	// Warnings name what Load accepted, but the file's author may not have meant. Each reads as a FileError does.
	Warnings []string
}

// Variable is one decision, made by one agent.
type Variable struct {
	Name string
	// Agent is the owner's position in Problem.Agents.
	Agent  int
	Domain []Value
}

// Constraint gives a cost to every combination of values of some variables.
type Constraint struct {
	Name string
	// Scope holds positions in Problem.Variables: at least one, in any order, none twice.
	Scope []int
	// Costs has one entry for each combination. The last variable of Scope varies fastest.
	Costs []Cost
	// Holder, if set, is the position in Problem.Agents of the one agent that knows the constraint.
	// Otherwise the owners of all its variables do.
	Holder *int
}

// isPrivate reports whether a constraint is kept from an owner of one of its variables.
func (p *Problem) isPrivate(c Constraint) bool {
	return c.Holder != nil && slices.ContainsFunc(c.Scope, func(v int) bool { return p.Variables[v].Agent != *c.Holder })
}
