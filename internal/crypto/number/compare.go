package number

import "github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"

// Less returns a < b, for numbers of one width.
func Less(e *secret.Engine, a, b Number) secret.Bits { return less(e, xor(e, a, b), b) }

func xor(e *secret.Engine, a, b Number) Number {
	differ := make(Number, len(a))
	for i := range a {
		differ[i] = e.Xor(a[i], b[i])
	}
	return differ
}

// less returns a < b, given a ⊕ b: it is b's bit at the highest plane where they differ.
func less(e *secret.Engine, differ, b Number) secret.Bits {
	if !e.Narrow(b.Len()) {
		below := e.And(differ[0], b[0])
		change := e.Zeros(b.Len())
		for i := 1; i < len(b); i++ {
			change.SetXor(b[i], below)
			e.Layer(secret.Gate{Out: below, A: differ[i], B: change})
		}
		return below
	}
	// For a stretch of planes that begins at i: a is below b there, or the same.
	below, same := Zeros(e, b.Len(), len(b)), differ.Map(e.Not)
	gates := make([]secret.Gate, len(b))
	for i := range b {
		gates[i] = secret.Gate{Out: below[i], A: differ[i], B: b[i]}
	}
	e.Layer(gates...)
	for span := 1; span < len(b); span *= 2 {
		gates = gates[:0]
		for low, high := 0, span; high < len(b); low, high = low+2*span, high+2*span {
			gates, below[low] = append(gates, secret.Gate{Out: below[high], A: same[high], B: below[low]}), below[high]
			if low > 0 {
				both := e.Zeros(b.Len())
				gates, same[low] = append(gates, secret.Gate{Out: both, A: same[high], B: same[low]}), both
			}
		}
		e.Layer(gates...)
	}
	return below[0]
}

// Select copies b into a in the lanes where take is set. One lane of take stands for all.
func Select(e *secret.Engine, a Number, take secret.Bits, b Number) { change(e, a, take, xor(e, a, b)) }

func change(e *secret.Engine, a Number, where secret.Bits, differ Number) {
	gates := make([]secret.Gate, len(a))
	for i := range a {
		gates[i] = secret.Gate{Out: a[i], A: where, B: differ[i]}
	}
	e.Layer(gates...)
}

// Min returns the least of n's rows of size lanes, lane by lane. It uses up n's storage. The lowest
// carried planes are not compared, and come from a row that is least in the others.
func Min(e *secret.Engine, n Number, size, carried int) Number {
	var differ Number
	for rows := n.Len() / size; rows > 1; {
		if rows > 2 && rows <= maxAllPairs && e.Narrow(rows*(rows-1)/2*size) {
			return minOfAllPairs(e, n.Slice(0, rows*size), size, carried)
		}
		half := rows / 2
		first, last := n.Slice(0, half*size), n.Slice((rows-half)*size, rows*size)
		if differ == nil {
			differ = xor(e, first, last)
		} else { // No round is longer than the one before, so it fits in that storage.
			for i := range differ {
				differ[i] = differ[i].Slice(0, half*size)
				differ[i].SetXor(first[i], last[i])
			}
		}
		change(e, first, less(e, differ[carried:], first[carried:]), differ)
		rows -= half
	}
	return n.Slice(0, size)
}

// maxAllPairs is the most rows that are compared each with each. That takes rows/2 times the gates of a knock-out.
const maxAllPairs = 6

// minOfAllPairs takes one round of comparisons.
func minOfAllPairs(e *secret.Engine, n Number, size, carried int) Number {
	rows := n.Len() / size
	var earlier, later []int32 // the lanes of each pair
	for j := range rows {
		for i := range j {
			for lane := range size {
				earlier, later = append(earlier, int32(i*size+lane)), append(later, int32(j*size+lane))
			}
		}
	}
	at := func(index []int32) Number {
		return n[carried:].Map(func(plane secret.Bits) secret.Bits { return e.Gather(plane, index) })
	}
	laterWins := Less(e, at(later), at(earlier))
	earlierWins := e.Not(laterWins)
	// beats[k] says of each row whether it beats the k-th of the others.
	beats := Zeros(e, rows*size, rows-1)
	for j := range rows {
		for i := range j {
			beats[i].Row(j, size).Set(laterWins.Cut(size))
			beats[j-1].Row(i, size).Set(earlierWins.Cut(size))
		}
	}
	winner, least := All(e, beats), Zeros(e, size, len(n))
	change(e, least, winner, n)
	return least
}

// All returns the AND of one or more vectors. With one, that is the vector itself.
func All(e *secret.Engine, vectors []secret.Bits) secret.Bits {
	for len(vectors) > 1 {
		half := len(vectors) / 2
		next := Zeros(e, vectors[0].Len(), half)
		gates := make([]secret.Gate, half)
		for i := range gates {
			gates[i] = secret.Gate{Out: next[i], A: vectors[2*i], B: vectors[2*i+1]}
		}
		e.Layer(gates...)
		vectors = append(next, vectors[2*half:]...)
	}
	return vectors[0]
}

// Any returns the OR of one or more vectors.
func Any(e *secret.Engine, vectors []secret.Bits) secret.Bits {
	if len(vectors) == 1 {
		return vectors[0]
	}
	return e.Not(All(e, Number(vectors).Map(e.Not)))
}

// Equal returns a = b, for numbers of one width.
func Equal(e *secret.Engine, a, b Number) secret.Bits { return All(e, xor(e, a, b).Map(e.Not)) }
