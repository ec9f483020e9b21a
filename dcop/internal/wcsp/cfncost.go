package wcsp

import (
	"math"
	"math/big"
	"strconv"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

const maxPlaces = 18

func (r *cfnReader) readCost(what string) int64 { return r.parseCost(string(r.word(what)), what) }

// parseCost returns a cost in units of the bound's last decimal, negated if the file maximises.
func (r *cfnReader) parseCost(word, what string) int64 {
	if word == "inf" || word == "-inf" && r.draft.Maximize {
		return infinite
	}
	c, ok := draft.ParseDecimal(word)
	if !ok {
		r.failf("%s is not a decimal number; correct it, or what comes before it", what)
	}
	units, exact, fits := c.Units(r.places)
	switch {
	case !fits && (c.Approx() < 0) == r.draft.Maximize:
		return infinite
	case !fits:
		r.failf("%s is too large for 64 bits with the decimals of mustbe; use a smaller one, or fewer decimals", what)
	case !exact && !r.rounded:
		r.rounded = true
		r.draft.Warn(r.pos, "%s has more decimals than mustbe, so it is rounded, as later ones may be; give mustbe more decimals", what)
	}
	if r.draft.Maximize {
		return -units
	}
	return units
}

func least(t draft.Table) int64 {
	low := int64(infinite)
	for _, c := range t.Costs {
		low = min(low, whole(c))
	}
	return low
}

// unpayable is how far above its table's least cost an entry must be to take every total to the limit.
func (r *cfnReader) unpayable() int64 {
	floor := r.constant
	for _, t := range r.draft.Tables {
		floor = plus(floor, least(t))
	}
	if floor >= r.limit {
		return 0
	}
	return plus(r.limit, -floor)
}

// settle applies the limit, and puts the costs in the file's own units. Since costs may be negative,
// one that reaches the limit is not always forbidden.
func (r *cfnReader) settle() {
	d, unpayable := r.draft, r.unpayable()
	if unpayable == 0 {
		r.constant, r.limit = 0, infinite
		r.addTable(function{pos: d.Pos, name: "mustbe"}, []int{0}, infinite)
	}
	ceiling, negative := r.constant, r.constant < 0
	for _, t := range d.Tables {
		low := least(t)
		high := low
		for i, c := range t.Costs {
			if cost := whole(c); cost >= plus(low, unpayable) {
				t.Costs[i] = draft.Forbidden()
			} else {
				t.Costs[i], high = r.inFileUnits(cost), max(high, cost)
			}
		}
		ceiling, negative = plus(ceiling, high), negative || low < 0
	}
	d.Constant = r.inFileUnits(r.constant)
	switch {
	case r.limit == infinite || ceiling < r.limit:
	case negative || d.Maximize:
		d.Bound = big.NewRat(r.limit, int64(math.Pow10(r.places)))
		if d.Maximize {
			d.Bound.Neg(d.Bound)
		}
	default:
		d.Cap = r.inFileUnits(r.limit)
	}
}

func (r *cfnReader) inFileUnits(cost int64) draft.Cost {
	if r.draft.Maximize {
		cost = -cost
	}
	if r.places == 0 || cost == 0 {
		return draft.Integer(cost)
	}
	c, _ := draft.ParseDecimal(strconv.FormatInt(cost, 10) + "e-" + strconv.Itoa(r.places))
	return c
}
