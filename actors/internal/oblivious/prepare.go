package oblivious

import (
	"github.com/pcsyncbb/pcsyncbb/actors/internal/costs"
	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// Prepare checks a party's merged tables against the public bounds, and returns them ready to input.
func Prepare(view dcop.View, merged []dcop.Table) ([]Table, error) {
	view.Public.TablesPerLevel = anyNumber
	normal, shifts, err := costs.Normalize(view, merged)
	tables := make([]Table, len(normal))
	for i, t := range normal {
		tables[i] = Table{t, shifts[i]}
		if least := costs.DropMinimum(t.Costs); least != dcop.Forbidden {
			tables[i].Shift += least
		}
	}
	return tables, err
}
