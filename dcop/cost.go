package dcop

import (
	"math/big"
	"strings"
)

// Evaluate returns the total of an assignment to a valid problem, Constant included.
// assignment[i] is a position in the domain of Variables[i]. The result is 0 and false if the
// assignment uses a forbidden combination, reaches Cap or Bound, or does not give each variable a value.
// Auxiliary variables count at their best values, whichever the assignment gives them.
func (p *Problem) Evaluate(assignment []int) (total Cost, feasible bool) {
	if len(assignment) != len(p.Variables) {
		return 0, false
	}
	for v, value := range assignment {
		if value < 0 || value >= len(p.Variables[v].Domain) {
			return 0, false
		}
	}
	total = p.add(p.Constant, p.Constraints, p.settled(assignment))
	if total == Forbidden || p.Cap != nil && total >= *p.Cap || !p.beatsBound(total) {
		return 0, false
	}
	return total, true
}

// add returns a finite sum plus the entries that an assignment selects in some tables, or Forbidden.
func (p *Problem) add(sum Cost, tables []Constraint, assignment []int) Cost {
	for _, c := range tables {
		cost := c.Costs[p.entry(c.Scope, assignment)]
		if cost == Forbidden {
			return Forbidden
		}
		sum += cost
	}
	return sum
}

// FormatCost writes a finite cost as an exact decimal with no trailing zeros, which is also
// a JSON number. It puts Penalties back in the place of their stand-ins.
func (p *Problem) FormatCost(c Cost) string {
	digits, negative := strings.CutPrefix(withPenalties(c, p.Penalties).String(), "-")
	if p.Decimals > 0 {
		digits = strings.Repeat("0", max(0, p.Decimals+1-len(digits))) + digits
		point := len(digits) - p.Decimals
		digits = strings.TrimSuffix(digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
	}
	if negative {
		return "-" + digits
	}
	return digits
}

// entry returns the position, in a table over scope, that an assignment selects.
func (p *Problem) entry(scope, assignment []int) int {
	at := 0
	for _, v := range scope {
		at = at*len(p.Variables[v].Domain) + assignment[v]
	}
	return at
}

// finiteRange returns the smallest and largest finite costs, or zeros if there is none.
func finiteRange(costs []Cost) (low, high Cost) {
	low, high = Forbidden, -Forbidden
	for _, c := range costs {
		if c != Forbidden {
			low, high = min(low, c), max(high, c)
		}
	}
	if low == Forbidden {
		return 0, 0
	}
	return low, high
}

// beatsBound reports whether a total is better than the Bound, if there is one.
func (p *Problem) beatsBound(total Cost) bool {
	if p.Bound == nil {
		return true
	}
	own, _ := new(big.Rat).SetString(p.FormatCost(total))
	if p.Objective == Maximize {
		return own.Cmp(p.Bound) > 0
	}
	return own.Cmp(p.Bound) < 0
}
