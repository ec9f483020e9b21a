package oblivious

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious/bucket"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Table is a party's own table, ready to input: to be minimised, and with 0 as its least cost.
type Table struct {
	dcop.Table
	// Shift is what was taken off each cost, after any change of sign.
	Shift dcop.Cost
}

// Find returns the table with a scope, among tables that are sorted by scope.
func Find(tables []Table, scope []int) (Table, bool) {
	at, found := slices.BinarySearchFunc(tables, scope, func(t Table, scope []int) int { return slices.Compare(t.Scope, scope) })
	if !found {
		return Table{}, false
	}
	return tables[at], true
}

// Planes is the number of bits for each entry of a table.
func Planes(bound bucket.Bound, forbids bool) int {
	if forbids {
		return bound.Width() + 1
	}
	return bound.Width()
}

// AppendCosts appends a table's bits to a party's input. A forbidden entry costs 0.
func AppendCosts(input []byte, costs []dcop.Cost, bound bucket.Bound, forbids bool) []byte {
	keys := make([]uint64, len(costs))
	for i, cost := range costs {
		if keys[i] = uint64(cost); cost == dcop.Forbidden {
			keys[i] = 1 << bound.Width()
		}
	}
	return number.AppendPlanes(input, keys, Planes(bound, forbids))
}

// CutTable removes from the front of an input what AppendCosts put there.
func CutTable(input *secret.Bits, axes []bucket.Axis, bound bucket.Bound, forbids bool) bucket.Table {
	key := number.Cut(input, bucket.Entries(axes), Planes(bound, forbids))
	return bucket.Table{Axes: axes, Cost: key[:bound.Width()], Forbidden: key[bound.Width():], Bound: bound}
}

// ShiftWidth is the bits with which each party inputs the sum of its tables' shifts.
// They matter only to a cap, and to a total that is to be opened.
func ShiftWidth(public *dcop.Public, revealTotal bool) int {
	if public.Cap != nil || revealTotal {
		return totalWidth
	}
	return 0
}
