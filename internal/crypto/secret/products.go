package secret

import (
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/vector"
)

// Products works on layers for a back end whose shares multiply in GF(2^8). It keeps its storage between layers.
type Products struct {
	sums []byte
	// a and b gather the factors of short gates in a row, which then take one pass.
	a, b []byte
}

// Of returns each gate's sum of products of shares, end to end. The result lasts until the next call.
func (p *Products) Of(layer []Gate, lanes int) []byte {
	p.sums = resize(p.sums, lanes)
	const short = 256
	at := 0
	flush := func() {
		if len(p.a) > 0 {
			vector.Dot(p.sums[at-len(p.a):at], p.a, p.b)
			p.a, p.b = p.a[:0], p.b[:0]
		}
	}
	for i := range layer {
		g := &layer[i]
		sum, a, b := p.sums[at:][:g.Out.lanes], g.A.share, g.B.share
		if len(a) == len(sum) && len(b) == len(sum) && len(sum) < short {
			p.a, p.b = append(p.a, a...), append(p.b, b...)
		} else if flush(); len(a) == len(b) {
			vector.Dot(sum, a, b)
		} else {
			vector.Combine(sum, nil, a, b)
		}
		at += len(sum)
	}
	flush()
	return p.sums
}

// Apply adds to each gate's Out its stretch of results.
func Apply(layer []Gate, results []byte) {
	for i := range layer {
		out := layer[i].Out.share
		vector.Xor(out, out, results[:len(out)])
		results = results[len(out):]
	}
}

func resize(buffer []byte, size int) []byte {
	if cap(buffer) < size {
		return make([]byte, size)
	}
	return buffer[:size]
}
