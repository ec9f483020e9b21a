package oblivious

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Prepare checks a party's merged tables against the public bounds, and returns them ready to input, sorted by scope.
func Prepare(view dcop.View, merged, private []dcop.Table) ([]Table, error) {
	view.Public.TablesPerLevel = anyNumber
	normal, shifts, err := costs.Normalize(view, merged, private...)
	tables := make([]Table, len(normal))
	for i, t := range normal {
		if i >= len(merged) {
			t.Scope = append(slices.Clone(t.Scope), len(view.Public.Levels)+view.Party)
		}
		tables[i] = Table{t, shifts[i]}
		if least := costs.DropMinimum(t.Costs); least != dcop.Forbidden {
			tables[i].Shift += least
		}
	}
	slices.SortFunc(tables, func(a, b Table) int { return slices.Compare(a.Scope, b.Scope) })
	return tables, err
}
