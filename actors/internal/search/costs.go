package search

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Bits returns ℓ, the least width with which the top bit of cost - bound is the comparison.
// A surviving parent costs less than q∞. Where tuples may be forbidden, each table of the next
// level, and the unary one, can add q∞ more.
func Bits(p dcop.Public) (int, error) {
	span := big.NewInt(2)
	if p.Forbids {
		span.Mul(span, big.NewInt(int64(p.TablesPerLevel)+2))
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
	tables []dcop.Table
	// bound is this party's share of the first bound.
	bound uint64
}

// Tables returns the tables. The caller must not change them.
func (c *Costs) Tables() []dcop.Table { return c.tables }

// BoundShare returns this party's share of the first bound, modulo 2^64.
func (c *Costs) BoundShare() uint64 { return c.bound }

// Prepare turns a valid view into Costs. It needs no message: all owners of a table know it
// whole, and do the same to it.
func Prepare(view dcop.View, localBounds bool) (*Costs, error) {
	public := view.Public
	tables, err := Merge(view)
	if err != nil {
		return nil, err
	}
	limits := newLimits(view)
	for _, t := range tables {
		if public.Objective == dcop.Maximize {
			mapFinite(t.Costs, func(c dcop.Cost) dcop.Cost { return -c })
		}
		// Only negative tables are shifted: a shift is itself a bound, which the paper does not have.
		if public.Cap == nil && slices.Min(t.Costs) < 0 {
			dropMinimum(t.Costs)
		}
		if err := limits.add(t); err != nil {
			return nil, err
		}
	}
	c := &Costs{tables: tables}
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
	for _, t := range c.tables {
		for i, cost := range t.Costs {
			t.Costs[i] = min(cost, public.Infinity)
		}
	}
	return c, nil
}

// Merge returns a copy of a view's tables with one for each scope, sorted by scope. Each of
// the party's own levels gets a unary table.
func Merge(view dcop.View) ([]dcop.Table, error) {
	all := slices.Clone(view.Tables)
	for l, level := range view.Public.Levels {
		if level.Owner == view.Party {
			all = append(all, dcop.Table{Scope: []int{l}, Costs: make([]dcop.Cost, level.Size)})
		}
	}
	slices.SortStableFunc(all, func(a, b dcop.Table) int { return slices.Compare(a.Scope, b.Scope) })
	merged := []dcop.Table{} // not nil, also for a helper: see New
	for _, t := range all {
		if len(merged) == 0 || !slices.Equal(merged[len(merged)-1].Scope, t.Scope) {
			merged = append(merged, dcop.Table{Scope: t.Scope, Costs: make([]dcop.Cost, len(t.Costs))})
		}
		sums := merged[len(merged)-1].Costs
		for i, cost := range t.Costs {
			sums[i] = add(sums[i], cost)
			if tooLarge(cost) || tooLarge(sums[i]) {
				return nil, errors.New("a cost is 2^62 or more in size; use smaller costs or fewer decimals")
			}
		}
	}
	return merged, nil
}

// AllPairs adds to a party's merged tables one of zeros for each pair of levels that has none,
// where the party owns just one of the two. Its traffic is then that of a complete graph.
func AllPairs(levels []dcop.Level, self int, merged []dcop.Table) []dcop.Table {
	byScope := func(a, b dcop.Table) int { return slices.Compare(a.Scope, b.Scope) }
	all := slices.Clone(merged)
	var zeros []dcop.Cost // shared by all the new tables, which nothing writes to
	for k, later := range levels {
		for t, earlier := range levels[:k] {
			if (earlier.Owner == self) == (later.Owner == self) {
				continue
			}
			size, table := earlier.Size*later.Size, dcop.Table{Scope: []int{t, k}}
			if _, found := slices.BinarySearchFunc(merged, table, byScope); !found {
				if len(zeros) < size {
					zeros = make([]dcop.Cost, size)
				}
				table.Costs = zeros[:size]
				all = append(all, table)
			}
		}
	}
	slices.SortFunc(all, byScope)
	return all
}

func tooLarge(c dcop.Cost) bool { return c != dcop.Forbidden && (c >= 1<<62 || c <= -1<<62) }

// moveMinima applies the local bounds. Each table's minimum for each value of its earliest
// level moves to that level's unary table, and each unary table drops its minimum.
// It returns the sum that this party dropped.
func (c *Costs) moveMinima(view dcop.View) (dropped dcop.Cost) {
	unary := map[int][]dcop.Cost{}
	for _, t := range c.tables {
		first := t.Scope[0]
		if len(t.Scope) == 1 { // sorted before the other scopes that begin with it
			unary[first] = t.Costs
			continue
		}
		size := view.Public.Levels[first].Size
		for value, columns := 0, len(t.Costs)/size; value < size; value++ {
			row := t.Costs[value*columns:][:columns]
			least := dropMinimum(row)
			if least == dcop.Forbidden {
				clear(row)
			}
			if own := unary[first]; own != nil {
				own[value] = add(own[value], least)
			}
		}
	}
	for _, costs := range unary {
		if least := dropMinimum(costs); least != dcop.Forbidden {
			dropped += least
		}
	}
	return dropped
}

// dropMinimum subtracts the least entry from the finite ones, and returns it.
func dropMinimum(costs []dcop.Cost) dcop.Cost {
	least := slices.Min(costs)
	mapFinite(costs, func(c dcop.Cost) dcop.Cost { return c - least })
	return least
}

func mapFinite(costs []dcop.Cost, f func(dcop.Cost) dcop.Cost) {
	for i, cost := range costs {
		if cost != dcop.Forbidden {
			costs[i] = f(cost)
		}
	}
}

func add(a, b dcop.Cost) dcop.Cost {
	if a == dcop.Forbidden || b == dcop.Forbidden {
		return dcop.Forbidden
	}
	return a + b
}
