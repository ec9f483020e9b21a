package anneal

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/internal/crypto/number"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// A move adds up many short rows. To keep the vectors long, all planes of a row lie end to end here.

// lookup adds to out the row that some one-hots select, one for each leading axis.
type lookup struct {
	hots      []secret.Bits
	rows, out secret.Bits
}

// lookUp does all lookups in the same layers. It joins each one's one-hots, two at a time, and then takes the row.
func (a *annealer) lookUp(e *secret.Engine, lookups []lookup) {
	a.gates = slices.Grow(a.gates[:0], len(lookups))
	gates := a.gates
	for joining := true; joining; gates = gates[:0] {
		joining = false
		for i, l := range lookups {
			if len(l.hots) > 1 {
				lookups[i].hots, gates = number.JoinPairs(e, l.hots, gates)
				joining = true
			}
		}
		e.Layer(gates...)
	}
	for _, l := range lookups {
		if len(l.hots) == 0 {
			l.out.Xor(l.rows)
		} else {
			gates = append(gates, secret.Gate{Out: l.out, A: l.hots[0], B: l.rows})
		}
	}
	e.Layer(gates...)
}

// field is what each of a variable's values would cost, as a sum of terms.
type field struct {
	size int
	// most bounds the sum, and room any sum that it can become.
	most  uint64
	room  int
	terms []term
	// unused is storage for terms.
	unused secret.Bits
	// These planes of the noise take no part in the sum.
	fraction, banned secret.Bits
}

// term has room for the field's planes, and zeros above width.
type term struct {
	planes secret.Bits
	width  int
}

func (a *annealer) newField(e *secret.Engine, variable int, noise secret.Bits) field {
	size, tables := a.sizes[variable], len(a.sides[variable])
	f := field{size: size, fraction: noise.Cut(fraction * size), terms: make([]term, 0, tables+1)}
	f.room = number.Width(1<<a.noiseWidth() - 1 + uint64(tables)*(1<<a.softWidth()-1))
	f.unused = e.Zeros((2*tables + 1) * f.room * size)
	f.addTerm(a.noiseWidth()).Set(noise.Cut(a.noiseWidth() * size))
	f.banned = noise
	return f
}

// addTerm returns the planes of a new term, which are zeros.
func (f *field) addTerm(width int) secret.Bits {
	t := term{f.unused.Cut(f.room * f.size), width}
	f.terms, f.most = append(f.terms, t), f.most+1<<width-1
	return t.planes.Slice(0, width*f.size)
}

// compress is carry-save addition. It leaves at most two terms in each field.
func (a *annealer) compress(e *secret.Engine, fields []field) {
	for gates := a.gates[:0]; ; gates = gates[:0] {
		for i := range fields {
			f := &fields[i]
			// The noise is first and widest, so it is taken last.
			untouched := len(f.terms) % 3
			kept := f.terms[:untouched]
			for rest := f.terms[untouched:]; len(rest) > 0; rest = rest[3:] {
				sum, carry, gate := f.addThree(rest[0], rest[1], rest[2])
				kept, gates = append(kept, sum, carry), append(gates, gate)
			}
			f.terms = kept
		}
		if len(gates) == 0 {
			return
		}
		e.Layer(gates...)
	}
}

// addThree is a full adder on every plane. The carry is ready once the gate has run.
func (f *field) addThree(x, y, z term) (sum, carry term, gate secret.Gate) {
	width := max(x.width, y.width, z.width)
	a, b, c := x.planes.Slice(0, width*f.size), y.planes.Slice(0, width*f.size), z.planes.Slice(0, width*f.size)
	carry = term{f.unused.Cut(f.room * f.size), min(width+1, f.room)}
	lanes := (carry.width - 1) * f.size
	majority := carry.planes.Slice(f.size, f.size+lanes)
	majority.Set(a.Slice(0, lanes))
	b.Xor(a)
	c.Xor(a)
	a.Xor(b)
	a.Xor(c)
	return term{x.planes, width}, carry, secret.Gate{Out: majority, A: b.Slice(0, lanes), B: c.Slice(0, lanes)} // a ⊕ (a⊕b)(a⊕c)
}

// finish adds the last two terms of some fields of one size, and returns the whole key: the fraction,
// the sum, and any ban. It has a row for each field if byField is set, and else one for each value.
func (a *annealer) finish(e *secret.Engine, fields []field, batch []int, byField bool) number.Number {
	size, width := fields[batch[0]].size, 0
	for _, at := range batch {
		width = max(width, number.Width(fields[at].most))
	}
	planes := a.noisePlanes() - a.noiseWidth() + 2*width
	stacked := e.Zeros(len(batch) * planes * size)
	for row, at := range batch {
		f, rest := fields[at], stacked.Row(row, planes*size)
		rest.Cut(f.fraction.Len()).Set(f.fraction)
		rest.Cut(f.banned.Len()).Set(f.banned)
		for _, t := range f.terms {
			lanes := min(t.width, width) * size
			rest.Cut(width*size).Slice(0, lanes).Set(t.planes.Slice(0, lanes))
		}
	}
	strides := []secret.Stride{{Size: planes, Step: size}, {Size: size, Step: 1}, {Size: len(batch), Step: planes * size}}
	if byField {
		strides[1], strides[2] = strides[2], strides[1]
	}
	all := number.Cut(new(e.Spread(stacked, e.Layout(strides...))), size*len(batch), planes)
	terms := all[planes-2*width:]
	key := append(all[:fraction:fraction], number.Sum(e, width, terms[:width], terms[width:])...)
	return append(key, all[fraction:planes-2*width]...)
}
