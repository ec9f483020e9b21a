package dcop

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// Penalty is a cost that is too large to search with, and the smaller one that takes its place.
//
// A cost is a whole multiple of each penalty, plus a rest. Each penalty, and each stand-in, is more
// than twice what the later ones and the rests can add up to. Totals therefore keep their order,
// and the file's total can be read off a total of stand-ins.
type Penalty struct {
	// Units is the file's cost, in units of 10^-Decimals.
	Units   *big.Int
	StandIn Cost
}

func checkPenalties(penalties []Penalty) error {
	for i, p := range penalties {
		if p.Units == nil || p.StandIn < 1 || p.StandIn >= maxMagnitude || p.Units.Cmp(big.NewInt(int64(p.StandIn))) < 0 ||
			i > 0 && (p.StandIn >= penalties[i-1].StandIn || p.Units.Cmp(penalties[i-1].Units) >= 0) {
			return fmt.Errorf("penalty %d is out of order; list them from the largest down, each with a positive stand-in no larger than itself", i)
		}
	}
	return nil
}

// nearest returns the q and r for which n = q×unit + r and r is smallest. unit is positive.
func nearest(n, unit *big.Int) (q, r *big.Int) {
	q, r = new(big.Int).QuoRem(n, unit, new(big.Int))
	if new(big.Int).Lsh(r, 1).CmpAbs(unit) >= 0 {
		step := big.NewInt(int64(r.Sign()))
		q.Add(q, step)
		r.Sub(r, step.Mul(step, unit))
	}
	return q, r
}

// withPenalties returns the file's own cost or total for one that holds stand-ins.
func withPenalties(c Cost, penalties []Penalty) *big.Int {
	units, rest := new(big.Int), big.NewInt(int64(c))
	for _, p := range penalties {
		var times *big.Int
		times, rest = nearest(rest, big.NewInt(int64(p.StandIn)))
		units.Add(units, times.Mul(times, p.Units))
	}
	return units.Add(units, rest)
}

// withStandIns is the inverse of withPenalties. Where there is none, exact is false, and c
// lies between the same totals as units does.
func withStandIns(units *big.Int, penalties []Penalty) (c *big.Int, exact bool) {
	if len(penalties) == 0 {
		return units, true
	}
	p := penalties[0]
	times, rest := nearest(units, p.Units)
	c, exact = withStandIns(rest, penalties[1:])
	if most := big.NewInt(int64(p.StandIn-1) / 2); c.CmpAbs(most) > 0 {
		c, exact = most.Mul(most, big.NewInt(int64(c.Sign()))), false
	}
	return times.Add(times.Mul(times, big.NewInt(int64(p.StandIn))), c), exact
}

func powerOfTen(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }

// outweighed reports whether each penalty, and its stand-in, is more than twice what parts problems
// like this one can add up to below it.
func (p *Problem) outweighed(parts int) bool {
	tables := [][]Cost{{p.Constant}}
	for _, c := range p.Constraints {
		tables = append(tables, slices.Clone(c.Costs))
	}
	for i, penalty := range p.Penalties {
		standIn := big.NewInt(int64(penalty.StandIn))
		searched, own := big.NewInt(1), big.NewInt(1)
		for _, rests := range tables {
			var largest Cost
			for at, c := range rests {
				if c != Forbidden {
					_, rest := nearest(big.NewInt(int64(c)), standIn)
					rests[at] = Cost(rest.Int64())
					largest = max(largest, rests[at], -rests[at])
				}
			}
			searched.Add(searched, big.NewInt(int64(largest)))
			own.Add(own, withPenalties(largest, p.Penalties[i+1:]))
		}
		twice := big.NewInt(2 * int64(parts))
		if searched.Mul(searched, twice).Cmp(standIn) > 0 || own.Mul(own, twice).Cmp(penalty.Units) > 0 {
			return false
		}
	}
	return true
}

// Rescale puts the costs in units that a number of problems share: at least as many decimals, and
// other penalties, or none. If each of those parts passes, their summed totals keep their order.
// After an error the problem is unchanged.
func (p *Problem) Rescale(decimals int, penalties []Penalty, parts int) error {
	if decimals < p.Decimals || decimals > maxDecimals {
		return fmt.Errorf("the number of decimals is %d; use %d to %d", decimals, p.Decimals, maxDecimals)
	}
	if err := errors.Join(checkPenalties(p.Penalties), checkPenalties(penalties)); err != nil {
		return err
	}
	factor := powerOfTen(decimals - p.Decimals)
	convert := func(costs ...Cost) ([]Cost, bool) {
		costs = slices.Clone(costs)
		for i, c := range costs {
			if c == Forbidden || c == 0 {
				continue
			}
			own := withPenalties(c, p.Penalties)
			units, exact := withStandIns(own.Mul(own, factor), penalties)
			if !exact || units.CmpAbs(big.NewInt(int64(maxMagnitude))) >= 0 {
				return nil, false
			}
			costs[i] = Cost(units.Int64())
		}
		return costs, true
	}
	tooLarge := func(what string) error {
		if len(penalties) > 0 {
			return fmt.Errorf("%s has a cost that is too large for the agreed penalties; use smaller costs, or split the whole problem again", what)
		}
		return fmt.Errorf("%s has a cost that is too large for %d decimals; use fewer, or smaller costs", what, decimals)
	}
	q := *p
	q.Decimals, q.Penalties, q.Constraints = decimals, penalties, slices.Clone(p.Constraints)
	for i, c := range q.Constraints {
		var ok bool
		if q.Constraints[i].Costs, ok = convert(c.Costs...); !ok {
			return tooLarge(fmt.Sprintf("constraint %q", c.Name))
		}
	}
	own := []Cost{p.Constant}
	if p.Cap != nil {
		own = append(own, *p.Cap)
	}
	own, ok := convert(own...)
	if !ok {
		return tooLarge("the problem")
	}
	if q.Constant = own[0]; p.Cap != nil {
		q.Cap = &own[1]
	}
	if !q.outweighed(parts) {
		return errors.New("the smaller costs together come too near a huge penalty or its stand-in; " +
			"split the whole problem again, or forbid those combinations instead")
	}
	*p = q
	return nil
}
