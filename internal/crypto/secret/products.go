package secret

import (
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/vector"
)

// Products works on layers for a back end whose shares multiply in GF(2^8). It keeps its storage between layers.
type Products struct{ sums []byte }

// Of returns each gate's sum of products of shares, end to end. The result lasts until the next call.
func (p *Products) Of(layer []Gate, lanes int) []byte {
	p.sums = resize(p.sums, lanes)
	rest := p.sums
	for _, g := range layer {
		sum, a, b := rest[:g.Out.lanes], g.A.share, g.B.share
		rest = rest[len(sum):]
		if len(a) == len(b) {
			vector.Dot(sum, a, b)
		} else {
			vector.Combine(sum, nil, a, b)
		}
	}
	return p.sums
}

// Apply adds to each gate's Out its stretch of results.
func Apply(layer []Gate, results []byte) {
	for _, g := range layer {
		vector.Xor(g.Out.share, g.Out.share, results[:g.Out.lanes])
		results = results[g.Out.lanes:]
	}
}

func resize(buffer []byte, size int) []byte {
	if cap(buffer) < size {
		return make([]byte, size)
	}
	return buffer[:size]
}
