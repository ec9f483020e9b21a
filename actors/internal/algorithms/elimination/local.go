package elimination

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/actors/internal/oblivious"
	"github.com/pcsyncbb/pcsyncbb/dcop"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
)

// This file is a party's work in the clear, on tables that it knows.

// input returns the party's input bits. It reports false if the party lacks a table that it should hold.
func (s script) input(public *dcop.Public, revealTotal bool, own []oblivious.Table) (input []byte, ok bool) {
	var shift dcop.Cost
	tables := make([]dcop.Table, len(s.shapes))
	for i, scope := range s.held {
		t, found := oblivious.Find(own, scope)
		if !found {
			return nil, false
		}
		tables[i], shift = t.Table, shift+t.Shift
	}
	input = make([]byte, 0, s.lanes(public, revealTotal))
	for at, level := range s.local {
		var bucket []dcop.Table
		for _, i := range s.buckets[at] {
			bucket, tables[i] = append(bucket, tables[i]), dcop.Table{}
		}
		tables[len(s.held)+at], input = eliminate(public, bucket, level, s.result(at).scope, input)
	}
	for _, i := range s.remaining {
		input = oblivious.AppendCosts(input, tables[i].Costs, s.shapes[i].bound, public.Forbids)
	}
	return number.AppendPlanes(input, []uint64{uint64(shift)}, oblivious.ShiftWidth(public, revealTotal)), true
}

// eliminate returns the least sum of some tables over a level's values. It appends to worse a bit for
// each entry of the bucket, set unless that value is among the best. The choice among those is
// made in secret, since an owner that made it would learn from its own value which tie had arisen.
func eliminate(public *dcop.Public, tables []dcop.Table, level int, separator []int, worse []byte) (dcop.Table, []byte) {
	axes := append(slices.Clone(separator), level)
	steps, offsets := make([][]int, len(tables)), make([]int, len(tables))
	for i, t := range tables {
		steps[i] = make([]int, len(axes))
		step := 1
		for _, l := range slices.Backward(oblivious.Unmarked(public, t.Scope)) {
			if axis := slices.Index(axes, l); axis >= 0 {
				steps[i][axis] = step
			}
			step *= public.Levels[l].Size
		}
	}
	least := dcop.Table{Scope: separator, Costs: make([]dcop.Cost, oblivious.Entries(public, separator))}
	sums, values := make([]dcop.Cost, public.Levels[level].Size), make([]int, len(separator))
	for entry := range least.Costs {
		clear(sums)
		for i, t := range tables {
			for value, sum := range sums {
				if cost := t.Costs[offsets[i]+value*steps[i][len(separator)]]; cost == dcop.Forbidden {
					sums[value] = cost
				} else if sum != dcop.Forbidden {
					sums[value] += cost
				}
			}
		}
		least.Costs[entry] = slices.Min(sums)
		for _, sum := range sums {
			worse = append(worse, byte(min(1, sum-least.Costs[entry])))
		}
		// On to the next combination, as an odometer turns.
		for axis := len(separator) - 1; axis >= 0; axis-- {
			next := (values[axis] + 1) % public.Levels[separator[axis]].Size
			for i := range offsets {
				offsets[i] += (next - values[axis]) * steps[i][axis]
			}
			if values[axis] = next; next > 0 {
				break
			}
		}
	}
	return least, worse
}
