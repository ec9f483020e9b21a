package dcop

import (
	"math"
	"math/big"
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

// chooseScale returns the fewest decimals that hold every cost exactly. If the totals would then
// be too large, it returns the penalties to replace, if any help, and the most decimals that fit.
// It also returns where the largest cost is.
func chooseScale(d *draft.Draft) (decimals int, penalties []Penalty, largestAt draft.Pos) {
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
	wanted := decimals
	for decimals >= 0 && magnitude*math.Pow10(decimals) >= room {
		decimals--
	}
	if decimals < wanted && !d.FirstReading && (wanted > 0 || forbids || !fitsWhole(d)) {
		if more, penalties := findPenalties(d, decimals+1, wanted, room); penalties != nil {
			return more, penalties, largestAt
		}
	}
	return max(decimals, 0), nil, largestAt
}

// fitsWhole reports, with no margin, whether whole costs are small enough as they are.
func fitsWhole(d *draft.Draft) bool {
	room := int64(maxMagnitude)
	for _, t := range withConstant(d) {
		var top int64
		for _, c := range t.Costs {
			units, _, fits := c.Units(0)
			if top = max(top, units, -units); !fits || top >= room {
				return false
			}
		}
		room -= top
	}
	return true
}

func withConstant(d *draft.Draft) []draft.Table {
	return append(slices.Clip(d.Tables), draft.Table{Costs: []draft.Cost{d.Constant}})
}

// setCosts puts all the draft's costs on one scale.
func (p *Problem) setCosts(d *draft.Draft) error {
	var largestAt draft.Pos
	p.Decimals, p.Penalties, largestAt = chooseScale(d)
	if at := slices.IndexFunc(d.Tables, func(t draft.Table) bool { return slices.ContainsFunc(t.Costs, draft.Cost.Clipped) }); at >= 0 {
		p.Warnings = append(p.Warnings, d.Tables[at].Pos.Errorf("a huge cost has more than 27 significant digits, and the later ones count as 0").Error())
	}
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
	rounded, large := false, map[draft.Cost]int64{}
	for i, c := range costs {
		if i > 0 && c == costs[i-1] {
			scaled[i] = scaled[i-1]
			continue
		}
		units, exact, fits := c.Units(p.Decimals)
		if p.Penalties != nil && math.Abs(c.Approx()) >= leastPenalty {
			if exact, fits = true, true; large[c] == 0 {
				var own *big.Int
				own, exact = c.BigUnits(p.Decimals)
				standIn, _ := withStandIns(own, p.Penalties) // The penalties were chosen to hold it.
				large[c] = standIn.Int64()
			}
			units = large[c]
		}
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
	if p.Penalties != nil {
		var own *big.Int
		own, exact = d.Cap.BigUnits(p.Decimals)
		standIn, _ := withStandIns(own, p.Penalties) // Exact or not, it forbids the same totals.
		units, fits = standIn.Int64(), standIn.Cmp(big.NewInt(int64(maxMagnitude))) < 0
	}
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
	if p.Rounding == 0 || p.Penalties != nil || needsDigit(p.Constant) ||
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

func (p *Problem) setBound(d *draft.Draft) error {
	if d.Bound != nil && p.Rounding > 0 {
		return d.Pos.Errorf("the costs need rounding, which could move a total across the bound; use fewer decimals")
	}
	p.Bound = d.Bound
	return nil
}
