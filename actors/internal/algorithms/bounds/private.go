package bounds

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop"
)

// MaxPrivateEntries bounds a private table, for which other parties set memory aside on its holder's word.
const MaxPrivateEntries = 1 << 26

// PrivatePerLevel bounds how many of one party's private tables that forbid something may end at one level.
// Tables of one or two levels never exceed it.
func PrivatePerLevel(p dcop.Public) int {
	if p.PrivateSpan == 0 {
		return 0
	}
	return p.TablesPerLevel + len(p.Levels)
}

// Entries returns the size of a table, or some number above MaxPrivateEntries.
func Entries(levels []dcop.Level, scope []int) int {
	entries := int64(1)
	for _, l := range scope {
		entries = min(entries*int64(levels[l].Size), MaxPrivateEntries+1)
	}
	return int(entries)
}

// CheckSize refuses a private table with more than MaxPrivateEntries.
func CheckSize(view dcop.View, t dcop.Table) error {
	if len(t.Costs) > MaxPrivateEntries {
		return fmt.Errorf("%s has more than %d entries; split it", Name(view, t), MaxPrivateEntries)
	}
	return nil
}

// Name is for errors about one of the view's private tables.
func Name(view dcop.View, t dcop.Table) string {
	var names []string
	for _, l := range t.Scope {
		names = append(names, strconv.Quote(view.Public.Levels[l].Name))
	}
	return fmt.Sprintf("the private constraint of %q on %s", view.Public.Parties[view.Party], strings.Join(names, ", "))
}

// Forbidding counts, by level, the tables that end there and forbid something.
func Forbidding(levels []dcop.Level, tables []dcop.Table) []int {
	counts := make([]int, len(levels))
	for _, t := range tables {
		if slices.Contains(t.Costs, dcop.Forbidden) {
			counts[t.Scope[len(t.Scope)-1]]++
		}
	}
	return counts
}
