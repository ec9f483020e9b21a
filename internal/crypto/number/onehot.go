package number

import "github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"

// A one-hot is a vector with one lane set, which stands for that lane's position.

// Pick returns the row of n that a one-hot selects. If no lane is set, it is zeros.
func Pick(e *secret.Engine, hot secret.Bits, n Number) Number {
	row := Zeros(e, n.Len()/hot.Len(), len(n))
	change(e, row, hot, n)
	return row
}

// Lookup returns the row of n that some one-hots select, one for each of its leading axes.
func Lookup(e *secret.Engine, hots []secret.Bits, n Number) Number {
	// Neighbouring axes are joined, since a Pick along a short axis would have many lanes of output.
	for len(hots) > 2 {
		var gates []secret.Gate
		hots, gates = JoinPairs(e, hots, nil)
		e.Layer(gates...)
	}
	for _, hot := range hots {
		n = Pick(e, hot, n)
	}
	return n
}

// JoinPairs replaces each two one-hots with that of their combination, which is ready once the appended gates have run.
func JoinPairs(e *secret.Engine, hots []secret.Bits, gates []secret.Gate) (joined []secret.Bits, _ []secret.Gate) {
	for ; len(hots) >= 2; hots = hots[2:] {
		a, b := hots[0], hots[1]
		both := e.Zeros(a.Len() * b.Len())
		joined, gates = append(joined, both), append(gates, secret.Gate{Out: both, A: e.Repeat(a, b.Len()), B: e.Tile(b, a.Len())})
	}
	return append(joined, hots...), gates
}

// Position turns a one-hot into a number of one lane. That takes no gate.
func Position(e *secret.Engine, hot secret.Bits, width int) Number {
	position := make(Number, width)
	for plane := range position {
		var set []int32
		for lane := range hot.Len() {
			if lane>>plane&1 == 1 {
				set = append(set, int32(lane))
			}
		}
		position[plane] = e.Fold(e.Gather(hot, set), 1)
	}
	return position
}

// Find returns the lanes of n that equal a number of one lane.
func Find(e *secret.Engine, n, wanted Number) secret.Bits {
	return Equal(e, n, wanted.Map(func(plane secret.Bits) secret.Bits { return e.Repeat(plane, n.Len()) }))
}

// Rankings returns, for each size, that many distinct numbers in a secret random order. As the
// lowest planes of a key, they break ties fairly. It is not for a task of Parallel.
//
// Each lane draws a key, and its position settles the 1 in 2^20 pairs that draw the same.
// Where that is cheap, a key is then replaced by the count of smaller ones, which has fewer planes.
func Rankings(e *secret.Engine, sizes []int) []Number {
	const keyBits, maxCounted = 20, 64
	var distinct []int
	lanes, bySize := 0, map[int][]int{}
	for i, size := range sizes {
		if bySize[size] == nil {
			distinct = append(distinct, size)
		}
		bySize[size], lanes = append(bySize[size], i), lanes+size
	}
	random := e.Random(lanes * keyBits)
	keys := make([]Number, len(distinct))
	for k, size := range distinct {
		positions := make([]uint64, size*len(bySize[size]))
		for lane := range positions {
			positions[lane] = uint64(lane % size)
		}
		keys[k] = append(Public(e, positions, Width(uint64(size-1))), Cut(&random, len(positions), keyBits)...)
	}
	rankings := make([]Number, len(sizes))
	e.Parallel(len(distinct), func(e *secret.Engine, k int) {
		size, ranks := distinct[k], keys[k]
		if size > 1 && size <= maxCounted {
			ranks = countSmaller(e, ranks, size)
		}
		for row, i := range bySize[size] {
			rankings[i] = ranks.Row(row, size)
		}
	})
	return rankings
}

// countSmaller gives each key its rank within its row. The keys of a row differ.
func countSmaller(e *secret.Engine, keys Number, size int) Number {
	// A lane is compared with the one shift places on, round its row. The other shifts are the same pairs in reverse.
	lanes, shifts := keys.Len(), size/2
	rotation := func(shift int) []int32 {
		index := make([]int32, lanes)
		for lane := range index {
			index[lane] = int32(lane - lane%size + (lane+shift)%size)
		}
		return index
	}
	var others []int32
	for shift := 1; shift <= shifts; shift++ {
		others = append(others, rotation(shift)...)
	}
	smaller := Less(e,
		keys.Map(func(plane secret.Bits) secret.Bits { return e.Gather(plane, others) }),
		keys.Map(func(plane secret.Bits) secret.Bits { return e.Tile(plane, shifts) }))
	var terms []Number
	for shift := 1; shift <= shifts; shift++ {
		row := smaller.Cut(lanes)
		if terms = append(terms, Number{row}); 2*shift < size {
			terms = append(terms, Number{e.Not(e.Gather(row, rotation(size-shift)))})
		}
	}
	return Sum(e, Width(uint64(size-1)), terms...)
}
