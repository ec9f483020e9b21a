// Package costs brings one party's tables into the form that every algorithm starts from. It needs
// no message: all owners of a table know it whole, and do the same to it.
package costs

import (
	"errors"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Merge returns a copy of a view's shared tables with one for each scope, sorted by scope. Each of
// the party's own levels gets a unary table.
func Merge(view dcop.View) ([]dcop.Table, error) {
	all := slices.Clone(view.Tables)
	for _, t := range view.Private {
		if !concernsOthers(view, t) {
			all = append(all, t)
		}
	}
	for l, level := range view.Public.Levels {
		if level.Owner == view.Party {
			all = append(all, dcop.Table{Scope: []int{l}, Costs: make([]dcop.Cost, level.Size)})
		}
	}
	return merge(all)
}

// MergePrivate is Merge for a view's private tables. It adds none.
func MergePrivate(view dcop.View) ([]dcop.Table, error) {
	return merge(slices.DeleteFunc(slices.Clone(view.Private), func(t dcop.Table) bool { return !concernsOthers(view, t) }))
}

// concernsOthers is false for a table on the party's own levels alone. That counts as shared, with nobody.
func concernsOthers(view dcop.View, t dcop.Table) bool {
	return slices.ContainsFunc(t.Scope, func(level int) bool { return view.Public.Levels[level].Owner != view.Party })
}

func merge(all []dcop.Table) ([]dcop.Table, error) {
	slices.SortStableFunc(all, func(a, b dcop.Table) int { return slices.Compare(a.Scope, b.Scope) })
	merged := []dcop.Table{} // not nil, also for a helper
	for _, t := range all {
		if len(merged) == 0 || !slices.Equal(merged[len(merged)-1].Scope, t.Scope) {
			merged = append(merged, dcop.Table{Scope: t.Scope, Costs: make([]dcop.Cost, len(t.Costs))})
		}
		sums := merged[len(merged)-1].Costs
		for i, cost := range t.Costs {
			sums[i] = Add(sums[i], cost)
			if tooLarge(cost) || tooLarge(sums[i]) {
				return nil, errors.New("a cost is 2^62 or more in size; use smaller costs or fewer decimals")
			}
		}
	}
	return merged, nil
}

func tooLarge(c dcop.Cost) bool { return c != dcop.Forbidden && (c >= 1<<62 || c <= -1<<62) }

// Normalize returns a copy of a view's merged tables with no negative entry, to be minimised, and
// the shift that it took off each: an entry plus its table's shift is the cost, negated for a
// maximum. Any private tables follow the shared ones. It fails if the tables break the public limits.
func Normalize(view dcop.View, merged []dcop.Table, private ...dcop.Table) (tables []dcop.Table, shifts []dcop.Cost, err error) {
	tables = slices.Concat(merged, private)
	shifts = make([]dcop.Cost, len(tables))
	limits := newLimits(view)
	for i, t := range tables {
		if t.Costs = slices.Clone(t.Costs); view.Public.Objective == dcop.Maximize {
			mapFinite(t.Costs, func(c dcop.Cost) dcop.Cost { return -c })
		}
		// Only negative tables are shifted: a shift is itself a bound, which the paper does not have.
		if view.Public.Cap == nil && slices.Min(t.Costs) < 0 {
			shifts[i] = DropMinimum(t.Costs)
		}
		if err := limits.add(t, i >= len(merged)); err != nil {
			return nil, nil, err
		}
		tables[i] = t
	}
	return tables, shifts, nil
}

// DropMinimum subtracts the least entry from the finite ones, and returns it.
func DropMinimum(costs []dcop.Cost) dcop.Cost {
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

// Add adds two costs, of which either may be forbidden.
func Add(a, b dcop.Cost) dcop.Cost {
	if a == dcop.Forbidden || b == dcop.Forbidden {
		return dcop.Forbidden
	}
	return a + b
}
