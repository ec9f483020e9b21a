package dcop

import (
	"math"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// fromDraft turns what a reader found into a valid Problem.
func fromDraft(d *draft.Draft) (*Problem, error) {
	p := &Problem{Name: d.Name, Agents: d.Agents, Warnings: d.Warnings}
	if d.Maximize {
		p.Objective = Maximize
	}
	for _, v := range d.Variables {
		domain := make([]Value, len(v.Domain))
		for i, value := range v.Domain {
			domain[i] = Value{value}
		}
		p.Variables = append(p.Variables, Variable{Name: v.Name, Agent: v.Owner, Domain: domain})
	}
	for i, t := range d.Tables {
		d.Tables[i] = d.Diagonal(t)
	}
	if err := p.setCosts(d); err != nil {
		return nil, err
	}
	if err := p.setBound(d); err != nil {
		return nil, err
	}
	if err := p.Validate(); err != nil {
		return nil, d.Pos.Errorf("%v", err)
	}
	return p, nil
}

// chooseDecimals returns the fewest decimals that hold every cost exactly or, if the totals
// would then be too large, the most that fit. It also returns where the largest cost is.
func chooseDecimals(d *draft.Draft) (decimals int, largestAt draft.Pos) {
	decimals, largestAt = max(d.Constant.Places(), d.Cap.Places()), d.Pos
	magnitude, largest, forbids := math.Abs(d.Constant.Approx()), 0.0, false
	for _, t := range d.Tables {
		top := 0.0
		for _, c := range t.Costs {
			decimals, top = max(decimals, c.Places()), max(top, math.Abs(c.Approx()))
			forbids = forbids || c.IsForbidden()
		}
		magnitude += top
		if top > largest {
			largest, largestAt = top, t.Pos
		}
	}
	room := float64(maxMagnitude) * (1 - 1e-9) // The margin covers the error in magnitude.
	if forbids {
		// The search writes Forbidden as a number above every total, and may add one per table.
		room /= float64(len(d.Tables) + 2)
	}
	decimals = min(decimals, maxDecimals)
	for decimals > 0 && magnitude*math.Pow10(decimals) >= room {
		decimals--
	}
	return decimals, largestAt
}

// setCosts puts all the draft's costs on one scale.
func (p *Problem) setCosts(d *draft.Draft) error {
	decimals, largestAt := chooseDecimals(d)
	p.Decimals = decimals
	for _, t := range d.Tables {
		if slices.Contains(t.Costs, draft.Cost{}) {
			return t.Pos.Errorf("constraint %s has no cost for some combination of values; give one", draft.Quote(t.Name))
		}
		costs, fits := p.scale(t.Costs...)
		if !fits {
			return t.Pos.Errorf("%v", errTooWide)
		}
		p.Constraints = append(p.Constraints, Constraint{Name: t.Name, Scope: t.Scope, Costs: costs, Holder: t.Holder})
	}
	constant, fits := p.scale(d.Constant)
	if !fits {
		return d.Pos.Errorf("%v", errTooWide)
	}
	p.Constant = constant[0]
	if err := p.checkCosts(); err != nil {
		return largestAt.Errorf("%v", err)
	}
	if err := p.setCap(d); err != nil {
		return err
	}
	for p.Decimals > 0 && p.dropZero() {
		p.Decimals--
	}
	return nil
}

// scale converts costs of which each total takes one, and adds their error to Rounding.
func (p *Problem) scale(costs ...draft.Cost) (scaled []Cost, fits bool) {
	scaled = make([]Cost, len(costs))
	rounded := false
	for i, c := range costs {
		units, exact, fits := c.Units(p.Decimals)
		if !fits {
			return nil, false
		}
		scaled[i], rounded = Cost(units), rounded || !exact
		if c.IsForbidden() {
			scaled[i] = Forbidden
		}
	}
	if rounded {
		p.Rounding += math.Pow10(-p.Decimals) / 2
	}
	return scaled, true
}

func (p *Problem) setCap(d *draft.Draft) error {
	if !d.Cap.IsSet() || d.Cap.IsForbidden() {
		return nil
	}
	units, exact, fits := d.Cap.Units(p.Decimals)
	switch {
	case d.Cap.Approx() < 0:
		return d.Pos.Errorf("the maximal cost is negative; use 0 or more")
	case !fits:
		return nil // No total comes near it.
	case !exact || p.Rounding > 0:
		return d.Pos.Errorf("the costs need rounding, which could move a total across the maximal cost; use fewer decimals")
	}
	p.Cap = new(Cost(units))
	return nil
}

// dropZero divides every cost by ten if all end in zero, as they may after rounding.
func (p *Problem) dropZero() bool {
	needsDigit := func(c Cost) bool { return c != Forbidden && c%10 != 0 }
	if p.Rounding == 0 || needsDigit(p.Constant) ||
		slices.ContainsFunc(p.Constraints, func(c Constraint) bool { return slices.ContainsFunc(c.Costs, needsDigit) }) {
		return false
	}
	p.Constant /= 10
	for _, c := range p.Constraints {
		for i, cost := range c.Costs {
			if cost != Forbidden {
				c.Costs[i] = cost / 10
			}
		}
	}
	return true
}
