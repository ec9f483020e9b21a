package number

import "github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"

// Sum adds numbers of any widths modulo 2^width. It uses up their storage.
func Sum(e *secret.Engine, width int, terms ...Number) Number {
	lanes := terms[0].Len()
	columns := make([][]secret.Bits, width) // the bits of each weight
	for i := range columns {
		columns[i] = make([]secret.Bits, 0, len(terms)+1)
		for _, term := range terms {
			if i < len(term) {
				columns[i] = append(columns[i], term[i])
			}
		}
	}
	compress(e, columns)
	if e.Narrow(lanes) {
		return addByPrefixes(e, columns, lanes)
	}
	return addByRipple(e, columns, lanes)
}

// SumOfLanes adds up all lanes of n modulo 2^width, into a number of one lane.
func SumOfLanes(e *secret.Engine, n Number, width int) Number {
	// Each pass adds this many stretches to each other, so that vectors stay long and layers few.
	const fan = 12
	for first := true; first || n.Len() > 1; first = false {
		size := (n.Len() + fan - 1) / fan
		terms := make([]Number, (n.Len()+size-1)/size)
		for i := range terms {
			part := n.Slice(i*size, min((i+1)*size, n.Len()))
			terms[i] = Zeros(e, size, len(n))
			terms[i].Slice(0, part.Len()).Set(part)
		}
		n = Sum(e, min(width, len(n)+Width(uint64(len(terms)-1))), terms...)
	}
	return n.Widen(e, width)
}

// fullAdder uses up three bits, and sets sum. Its carry is ready once its gate has run.
func fullAdder(sum, a, b, c secret.Bits) (carry secret.Bits, gate secret.Gate) {
	b.Xor(a)
	sum.SetXor(b, c)
	c.Xor(a)
	return a, secret.Gate{Out: a, A: b, B: c} // the majority is a ⊕ (a⊕b)(a⊕c)
}

// compress is carry-save addition. It leaves at most two bits in each column.
func compress(e *secret.Engine, columns [][]secret.Bits) {
	var gates []secret.Gate
	for top := len(columns) - 1; ; gates = gates[:0] {
		// The top column has no carries, so it needs no gates.
		for len(columns[top]) > 1 {
			last := len(columns[top]) - 1
			columns[top][0].Xor(columns[top][last])
			columns[top] = columns[top][:last]
		}
		for i := top - 1; i >= 0; i-- {
			kept, rest := columns[i][:0], columns[i]
			for ; len(rest) >= 3; rest = rest[3:] {
				sum := e.Zeros(rest[0].Len())
				carry, gate := fullAdder(sum, rest[0], rest[1], rest[2])
				kept, columns[i+1], gates = append(kept, sum), append(columns[i+1], carry), append(gates, gate)
			}
			// With two bits here, a carry from below would start another layer, and so on upwards.
			if len(kept) == 0 && len(rest) == 2 && i > 0 && grows(columns[:i]) {
				carry := e.Zeros(rest[0].Len())
				gates = append(gates, secret.Gate{Out: carry, A: rest[0], B: rest[1]})
				kept, rest, columns[i+1] = append(kept, e.Xor(rest[0], rest[1])), nil, append(columns[i+1], carry)
			}
			columns[i] = append(kept, rest...)
		}
		if len(gates) == 0 {
			return
		}
		e.Layer(gates...)
	}
}

// grows reports whether the highest of these columns sends a carry up in this layer.
func grows(columns [][]secret.Bits) bool {
	for i := len(columns) - 1; i >= 0 && len(columns[i]) >= 2; i-- {
		if len(columns[i]) >= 3 {
			return true
		}
	}
	return false
}

// addByRipple takes a gate and a layer for each column.
func addByRipple(e *secret.Engine, columns [][]secret.Bits, lanes int) Number {
	sum := make(Number, len(columns))
	var carry []secret.Bits // none or one
	spare := e.Zeros(lanes)
	for i, column := range columns {
		column, carry = append(column, carry...), nil
		switch {
		case len(column) == 0:
			sum[i] = e.Zeros(lanes)
		case len(column) == 1 || i == len(columns)-1:
			sum[i] = column[0]
			for _, bit := range column[1:] {
				sum[i].Xor(bit)
			}
		case len(column) == 2:
			carry = []secret.Bits{e.And(column[0], column[1])}
			sum[i] = column[0]
			sum[i].Xor(column[1])
		default:
			out, gate := fullAdder(spare, column[0], column[1], column[2])
			e.Layer(gate)
			sum[i], carry, spare = spare, []secret.Bits{out}, column[1]
		}
	}
	return sum
}

// addByPrefixes is Sklansky's adder: 1 + log₂ of the width layers.
func addByPrefixes(e *secret.Engine, columns [][]secret.Bits, lanes int) Number {
	sum := make(Number, len(columns))
	first := len(columns) // no carry arises below this column
	for i, column := range columns {
		switch len(column) {
		case 0:
			sum[i] = e.Zeros(lanes)
		case 1:
			sum[i] = column[0]
		default:
			sum[i], first = e.Xor(column[0], column[1]), min(first, i)
		}
	}
	// For a stretch of columns that ends at first+i: it makes a carry, or it passes one on.
	count := max(0, len(columns)-1-first)
	makes, passes := Zeros(e, lanes, count), make(Number, count)
	gates := make([]secret.Gate, 0, count)
	for i := range count {
		if passes[i] = sum[first+i]; len(columns[first+i]) == 2 {
			gates = append(gates, secret.Gate{Out: makes[i], A: columns[first+i][0], B: columns[first+i][1]})
		}
	}
	e.Layer(gates...)
	for span := 1; span < count; span *= 2 {
		gates = gates[:0]
		for i := range count {
			if i&span == 0 {
				continue
			}
			below := i&^(span-1) - 1
			gates = append(gates, secret.Gate{Out: makes[i], A: passes[i], B: makes[below]})
			if i >= 2*span {
				both := e.Zeros(lanes)
				gates, passes[i] = append(gates, secret.Gate{Out: both, A: passes[i], B: passes[below]}), both
			}
		}
		e.Layer(gates...)
	}
	for i, carry := range makes {
		sum[first+i+1].Xor(carry)
	}
	return sum
}
