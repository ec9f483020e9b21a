package wcsp

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// item adds a weight, never negative, if its variable has one value.
type item struct {
	variable, value int
	weight          int64
}

// readKnapsack reads a demand that the weights of the variables at 1 add up to the capacity or more.
func (n *network) readKnapsack(s syntax, f function) {
	const most = 1 << 60
	var magnitude int64
	read := func(what string) int64 {
		w := max(n.number(what), -infinite)
		if magnitude = plus(magnitude, max(w, -w)); magnitude > most {
			n.failf("the numbers of a knapsack are past the limit of 2^60 in all; use smaller ones")
		}
		return w
	}
	s.field("capacity")
	need := read("the capacity of a knapsack")
	var items []item
	s.field("weights")
	s.group(func() {
		for _, v := range f.scope {
			if n.size(v) > 2 {
				n.failf("variable %s of a knapsack has more than two values; use 0/1 variables", draft.Quote(n.draft.Variables[v].Name))
			}
			if w := read("a weight of a knapsack"); w >= 0 {
				items = append(items, item{v, 1, w})
			} else { // w·x = w + |w|·(1-x)
				items, need = append(items, item{v, 0, -w}), need-w
			}
		}
	})
	if n.err != nil {
		return
	}
	slices.SortStableFunc(items, func(a, b item) int { return cmp.Compare(a.variable, b.variable) })
	layers := n.unfold(f, byItem(items, need))
	if size := n.chainSize(layers); n.err == nil && size > draft.MaxTable && (layers == nil || n.combinations(f.scope) == infinite) {
		if other := n.unfold(f, byBit(items, need)); n.chainSize(other) < size {
			layers = other
		}
	}
	n.addLayers(f, layers)
}

// byItem has the weight that is still needed as its state.
func byItem(items []item, need int64) machine {
	m := machine{start: need, end: func(int64) int64 { return 0 }}
	left := make([]int64, len(items)+1)
	for i, it := range items {
		back := len(items) - 1 - i
		m.reads, left[back] = append(m.reads, it.variable), left[back+1]+items[back].weight
	}
	m.step = func(i int, need int64, value int, move func(next, cost int64)) {
		if value == items[i].value {
			need -= items[i].weight
		}
		if need <= left[i+1] {
			move(max(need, 0), 0)
		}
	}
	return m
}

// byBit is for large weights, whose sums are too many. It works out sum - need by columns, from
// the lowest bit, and keeps only the carry. The last carry has the sign of the difference.
func byBit(items []item, need int64) machine {
	type digit struct {
		item
		column int
	}
	var digits []digit
	m := machine{}
	for column := range bits.Len64(1 << 60) {
		for _, it := range items {
			if it.weight>>column&1 == 1 {
				digits, m.reads = append(digits, digit{it, column}), append(m.reads, it.variable)
			}
		}
	}
	// The state is the difference so far, in units of the current column and rounded down.
	m.start = -need >> digits[0].column
	m.step = func(i int, carry int64, value int, move func(next, cost int64)) {
		if value == digits[i].value {
			carry++
		}
		if i+1 < len(digits) {
			carry >>= digits[i+1].column - digits[i].column
		}
		move(carry, 0)
	}
	m.end = func(carry int64) int64 {
		if carry < 0 {
			return infinite
		}
		return 0
	}
	return m
}
