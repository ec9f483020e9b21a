// Package bounds is what the branch and bound algorithms share: their limits, the first bound,
// and the bounds that a party works out on its own.
package bounds

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// maxDomain is the most values that one oblivious transfer chooses from.
const maxDomain = 1 << 16

// Bits returns ℓ, the least width with which the top bit of cost - bound is the comparison.
// A surviving parent costs less than q∞. Where tuples may be forbidden, each table of the next
// level, and the unary one, can add q∞ more, and so can PrivatePerLevel tables of each party.
// It refuses a problem that is too large.
func Bits(p dcop.Public) (int, error) {
	for _, level := range p.Levels {
		if level.Size > maxDomain {
			return 0, fmt.Errorf("variable %q has %d values, over the limit of %d", level.Name, level.Size, maxDomain)
		}
	}
	span := big.NewInt(2)
	if p.Forbids {
		tables := big.NewInt(int64(p.TablesPerLevel) + 2)
		private := big.NewInt(int64(PrivatePerLevel(p)))
		span.Mul(span, tables.Add(tables, private.Mul(private, big.NewInt(int64(len(p.Parties))))))
	}
	bits := span.Mul(span, big.NewInt(int64(p.Infinity))).BitLen()
	if bits > 64 {
		return 0, fmt.Errorf("the costs need shares of %d bits, over the limit of 64; use smaller costs or fewer decimals", bits)
	}
	return bits, nil
}

// Costs is one party's tables in the form that the search uses: one for each scope, in the
// same order at every owner, with non-negative entries that are to be minimised.
type Costs struct {
	tables, private []dcop.Table
	// bound is this party's share of the first bound.
	bound uint64
}

// Tables returns the shared tables. The caller must not change them.
func (c *Costs) Tables() []dcop.Table { return c.tables }

// Private is Tables for those that only this party knows.
func (c *Costs) Private() []dcop.Table { return c.private }

// BoundShare returns this party's share of the first bound, modulo 2^64.
func (c *Costs) BoundShare() uint64 { return c.bound }

// Prepare turns a valid view and its merged tables into Costs.
func Prepare(view dcop.View, merged, private []dcop.Table, localBounds bool) (*Costs, error) {
	public := view.Public
	tables, _, err := costs.Normalize(view, merged, private...)
	if err != nil {
		return nil, err
	}
	c := &Costs{tables: tables[:len(merged):len(merged)], private: tables[len(merged):]}
	if view.Party == 0 {
		c.bound = uint64(public.Infinity)
		if public.Cap != nil {
			c.bound = uint64(max(0, min(*public.Cap, public.Infinity)))
		}
	}
	if localBounds {
		// A cap is on the total as the problem has it.
		if dropped := c.moveMinima(view); public.Cap != nil {
			c.bound -= uint64(dropped)
		}
	}
	for _, t := range tables {
		for i, cost := range t.Costs {
			t.Costs[i] = min(cost, public.Infinity)
		}
	}
	return c, nil
}

// moveMinima applies the local bounds. Each table's minimum for each value of its earliest
// level moves to that level's unary table, and each unary table drops its minimum.
// A private table whose earliest level is another party's can only drop its own minimum.
// It returns the sum that this party dropped.
func (c *Costs) moveMinima(view dcop.View) (dropped dcop.Cost) {
	unary := map[int][]dcop.Cost{}
	drop := func(from []dcop.Cost) {
		if least := costs.DropMinimum(from); least != dcop.Forbidden {
			dropped += least
		}
	}
	for i, t := range slices.Concat(c.tables, c.private) {
		first, private := t.Scope[0], i >= len(c.tables)
		if private && unary[first] == nil {
			drop(t.Costs)
			continue
		}
		if !private && len(t.Scope) == 1 { // sorted before the other scopes that begin with it
			unary[first] = t.Costs
			continue
		}
		size := view.Public.Levels[first].Size
		for value, columns := 0, len(t.Costs)/size; value < size; value++ {
			row := t.Costs[value*columns:][:columns]
			least := costs.DropMinimum(row)
			if least == dcop.Forbidden {
				clear(row)
			}
			if own := unary[first]; own != nil {
				own[value] = costs.Add(own[value], least)
			}
		}
	}
	for _, own := range unary {
		drop(own)
	}
	return dropped
}
