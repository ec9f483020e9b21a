package dcop

import (
	"errors"
	"fmt"
)

const (
	// maxMagnitude is the exclusive bound on the size of any total. Below it, totals and the
	// differences between them fit a Cost and stay clear of Forbidden.
	maxMagnitude Cost = 1 << 62
	maxDecimals       = 18
)

var errTooWide = errors.New("the costs are too large: the largest of each constraint must add up to less than 2^62 units; " +
	"scale them down, use fewer decimals, or forbid a combination instead of giving it a huge cost")

// Validate reports the first reason why the problem cannot be solved as it stands.
//
// Agents have distinct, non-empty names, and so have variables. Constraints may be unnamed;
// those with names have distinct ones. Decimals is 0 to 18. The largest absolute finite costs
// of all constraints, with Constant, add up to less than 2^62.
func (p *Problem) Validate() error {
	if p == nil {
		return errors.New("there is no problem; load or build one first")
	}
	if err := checkScale(p.Objective, p.Decimals, p.Cap); err != nil {
		return err
	}
	if err := checkPenalties(p.Penalties); err != nil {
		return err
	}
	if err := p.checkNames(); err != nil {
		return err
	}
	for _, v := range p.Variables {
		if err := v.check(len(p.Agents)); err != nil {
			return fmt.Errorf("variable %q: %w", v.Name, err)
		}
	}
	size := func(v int) int { return len(p.Variables[v].Domain) }
	for i, c := range p.Constraints {
		if err := checkShape(c.Scope, len(c.Costs), len(p.Variables), size); err != nil {
			return fmt.Errorf("constraint %d (%q): %w", i, c.Name, err)
		}
		if c.Holder != nil && (*c.Holder < 0 || *c.Holder >= len(p.Agents)) {
			return fmt.Errorf("constraint %d (%q): its holder is number %d, but there are %d agents; give a position in Agents", i, c.Name, *c.Holder, len(p.Agents))
		}
	}
	return p.checkCosts()
}

// checkScale checks the fields that a Problem and a View have in common.
func checkScale(objective Objective, decimals int, limit *Cost) error {
	switch {
	case objective != Minimize && objective != Maximize:
		return errors.New("the objective is unknown; use Minimize or Maximize")
	case decimals < 0 || decimals > maxDecimals:
		return fmt.Errorf("the number of decimals is %d; use 0 to %d", decimals, maxDecimals)
	case limit != nil && objective != Minimize:
		return errors.New("a cap on the total cannot go with Maximize; remove the cap")
	case limit != nil && (*limit < 0 || *limit == Forbidden):
		return errors.New("the cap on the total is negative or Forbidden; give a finite one, or none")
	}
	return nil
}

func (p *Problem) checkNames() error {
	if len(p.Variables) == 0 {
		return errors.New("the problem has no variable; add at least one")
	}
	var variables, constraints []string
	for _, v := range p.Variables {
		variables = append(variables, v.Name)
	}
	for _, c := range p.Constraints {
		if c.Name != "" {
			constraints = append(constraints, c.Name)
		}
	}
	if err := checkDistinct("agent", p.Agents); err != nil {
		return err
	}
	if err := checkDistinct("variable", variables); err != nil {
		return err
	}
	return checkDistinct("constraint", constraints)
}

func checkDistinct(kind string, names []string) error {
	seen := make(map[string]bool, len(names))
	for i, name := range names {
		if name == "" {
			return fmt.Errorf("%s %d has no name; give it one", kind, i)
		}
		if seen[name] {
			return fmt.Errorf("two %ss are named %q; rename one", kind, name)
		}
		seen[name] = true
	}
	return nil
}

func (v Variable) check(agents int) error {
	if v.Agent < 0 || v.Agent >= agents {
		return fmt.Errorf("its owner is number %d, but there are %d agents; give a position in Agents", v.Agent, agents)
	}
	if len(v.Domain) == 0 {
		return errors.New("its domain is empty; add at least one value")
	}
	seen := make(map[Value]bool, len(v.Domain))
	for i, value := range v.Domain {
		if !value.v.Finite() {
			return fmt.Errorf("value %d of its domain is not finite; remove it", i)
		}
		if seen[value] {
			return fmt.Errorf("value %d of its domain repeats an earlier one; remove it", i)
		}
		seen[value] = true
	}
	return nil
}

// checkShape checks that a scope holds distinct positions below n, and that the table has one
// entry for each combination. Every size is at least 1.
func checkShape(scope []int, entries, n int, size func(int) int) error {
	if len(scope) == 0 {
		return errors.New("its scope is empty; give it at least one variable")
	}
	seen := make(map[int]bool, len(scope))
	combinations := 1
	for _, v := range scope {
		if v < 0 || v >= n {
			return fmt.Errorf("its scope holds variable %d; use 0 to %d", v, n-1)
		}
		if seen[v] {
			return fmt.Errorf("its scope holds variable %d twice; list each once", v)
		}
		seen[v] = true
		if size(v) > entries/combinations {
			return fmt.Errorf("it has only %d costs; give one for each combination of values", entries)
		}
		combinations *= size(v)
	}
	if combinations != entries {
		return fmt.Errorf("it has %d costs; give %d, one for each combination of values", entries, combinations)
	}
	return nil
}

func (p *Problem) checkCosts() error {
	if p.Constant == Forbidden {
		return errors.New("the constant is Forbidden; give a finite one")
	}
	room := maxMagnitude
	take := func(low, high Cost) error {
		if low < 0 && p.Cap != nil {
			return errors.New("a cap on the total cannot go with negative costs; remove the cap, or shift the costs")
		}
		if low <= -room || high >= room {
			return errTooWide
		}
		room -= max(-low, high)
		return nil
	}
	for _, c := range p.Constraints {
		if err := take(finiteRange(c.Costs)); err != nil {
			return err
		}
	}
	return take(p.Constant, p.Constant)
}

// Validate checks the view's shapes and ranges. It does not check that the costs keep to
// Public.Infinity, Public.Forbids and Public.TablesPerLevel.
func (v *View) Validate() error {
	if v == nil {
		return errors.New("there is no view; make one with Problem.Views")
	}
	if err := v.Public.check(); err != nil {
		return err
	}
	if v.Party < 0 || v.Party >= len(v.Public.Parties) {
		return fmt.Errorf("the view belongs to party %d; use 0 to %d", v.Party, len(v.Public.Parties)-1)
	}
	for i, t := range v.Tables {
		if err := v.checkTable(t, false); err != nil {
			return fmt.Errorf("table %d: %w", i, err)
		}
	}
	for i, t := range v.Private {
		if err := v.checkTable(t, true); err != nil {
			return fmt.Errorf("private table %d: %w", i, err)
		}
	}
	return nil
}

func (p *Public) check() error {
	if err := checkScale(p.Objective, p.Decimals, p.Cap); err != nil {
		return err
	}
	switch {
	case len(p.Levels) == 0:
		return errors.New("the view has no level; add at least one")
	case p.Infinity < 1:
		return errors.New("the view's Infinity is below 1; set it above the range of the totals")
	case min(p.TableSpan, p.PrivateSpan) < 0:
		return errors.New("a bound on the view's spans is negative; use 0 or more")
	case p.TablesPerLevel < 0:
		return errors.New("the view's TablesPerLevel is negative; use 0 or more")
	}
	for _, l := range p.Levels {
		if l.Owner < 0 || l.Owner >= len(p.Parties) {
			return fmt.Errorf("level %q: its owner is number %d, but there are %d parties; give a position in Parties",
				l.Name, l.Owner, len(p.Parties))
		}
		if l.Size < 1 {
			return fmt.Errorf("level %q: it has no value; give it a size of 1 or more", l.Name)
		}
	}
	return nil
}

func (v *View) checkTable(t Table, private bool) error {
	levels := v.Public.Levels
	if err := checkShape(t.Scope, len(t.Costs), len(levels), func(l int) int { return levels[l].Size }); err != nil {
		return err
	}
	owned := false
	for i, l := range t.Scope {
		if i > 0 && l < t.Scope[i-1] {
			return errors.New("its scope is out of order; list the levels in rising order")
		}
		owned = owned || levels[l].Owner == v.Party
	}
	if !owned && !private {
		return errors.New("none of its levels belongs to this party; remove it from the view")
	}
	if low, high := finiteRange(t.Costs); low <= -maxMagnitude || high >= maxMagnitude {
		return errTooWide
	}
	return nil
}
