package search

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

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
