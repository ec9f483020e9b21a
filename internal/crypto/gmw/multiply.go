package gmw

import (
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/tccr"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/vector"
)

// A product of shared bits is the sum of x·y over all ordered pairs of parties, where x is the first
// party's share of one factor and y the second's of the other. A party with itself needs no help.
// Two parties use up a random OT (Beaver, Crypto 1995), in which the first has r and m_r:
//
//  1. The first sends d = x ⊕ r. At the same time the second sends e = y ⊕ m_0 ⊕ m_1.
//  2. The first keeps r·e ⊕ m_r, and the second d·y ⊕ m_0. These add up to x·y.
//
// The second lacks r and the first the other message, so d and e are uniform. Where one lane multiplies
// a row, y is the whole row and the messages are as long, so that one OT and one d serve it.

// factors holds this party's packed shares of a layer's factors, and its share of the cross terms.
type factors struct {
	// These have a lane for each single product.
	x, y, z []byte
	// rowX has a lane for each row. In rowY and rowZ each row starts a new byte, and has as many as sizes says.
	rowX, rowY, rowZ []byte
	sizes            []int
}

func byRows(g *secret.Gate) bool { return g.A.Len() != g.B.Len() }

func gather(layer []secret.Gate) *factors {
	var x, y, rowX []byte
	f := &factors{}
	for i := range layer {
		g := &layer[i]
		if !byRows(g) {
			x, y = append(x, g.A.Share()...), append(y, g.B.Share()...)
			continue
		}
		rowX = append(rowX, g.A.Share()...)
		for row := range g.A.Len() {
			f.rowY, f.sizes = appendPacked(f.rowY, g.B.Row(row, g.Out.Len()).Share()), append(f.sizes, packedSize(g.Out.Len()))
		}
	}
	f.x, f.y, f.rowX = appendPacked(nil, x), appendPacked(nil, y), appendPacked(nil, rowX)
	f.z, f.rowZ = make([]byte, len(f.y)), make([]byte, len(f.rowY))
	return f
}

// Multiply implements secret.Backend, with one message to each other computing party.
func (b *Bits) Multiply(layer []secret.Gate, lanes int) error {
	f := gather(layer)
	triples, err := b.take(Triples, len(f.x))
	if err != nil {
		return err
	}
	rows, err := b.take(Rows, len(f.rowX))
	if err != nil {
		return err
	}
	others, pads := peers(b.self, b.t), newPads(f.sizes, b.blocks)
	b.blocks += uint64(len(pads.tweaks) / tccr.Size)
	for i, peer := range others {
		message := make([]byte, f.messageSize())
		f.mask(message, Triples.records(triples, b.t, i))
		f.maskRows(message[2*len(f.x):], Rows.records(rows, b.t, i), pads)
		b.link.Send(peer, link.ProductPart, message)
	}
	sums := b.products.Of(layer, lanes)
	for i, peer := range others {
		message, err := b.link.Recv(peer, link.ProductPart, f.messageSize())
		if err != nil {
			return err
		}
		f.keep(message, Triples.records(triples, b.t, i))
		f.keepRows(message[2*len(f.x):], Rows.records(rows, b.t, i), pads)
	}
	f.addTo(sums, layer)
	secret.Apply(layer, sums)
	return nil
}

// messageSize is that of d and e for the single products, and then for the rows.
func (f *factors) messageSize() int { return len(f.x) + len(f.y) + len(f.rowX) + len(f.rowY) }

// mask is step 1. It also keeps m_0.
func (f *factors) mask(message []byte, r records) {
	d, e := message, message[len(f.x):]
	for i := range f.x {
		m0, m1 := r.messages(i, offered0)[0], r.messages(i, offered1)[0]
		d[i] = f.x[i] ^ *r.choices(i)
		e[i] = f.y[i] ^ m0 ^ m1
		f.z[i] ^= m0
	}
}

// keep is the rest of step 2, in both roles.
func (f *factors) keep(message []byte, r records) {
	d, e := message, message[len(f.x):]
	for i := range f.x {
		f.z[i] ^= *r.choices(i)&e[i] ^ r.messages(i, chosen)[0] ^ d[i]&f.y[i]
	}
}

// maskRows is mask for the rows.
func (f *factors) maskRows(message []byte, r records, p *pads) {
	d, e := message, message[len(f.rowX):]
	for i := range f.rowX {
		d[i] = f.rowX[i] ^ *r.choices(i)
	}
	m0, m1 := p.draw(r, offered0), p.draw(r, offered1)
	for i := range f.rowY {
		e[i] = f.rowY[i] ^ m0[i] ^ m1[i]
		f.rowZ[i] ^= m0[i]
	}
}

// keepRows is keep for the rows.
func (f *factors) keepRows(message []byte, r records, p *pads) {
	e, mr, at := message[len(f.rowX):], p.draw(r, chosen), 0
	for row, size := range f.sizes {
		d, choice := spread(message, row), -(*r.choices(row / PerUnit) >> (row % PerUnit) & 1)
		for end := at + size; at < end; at++ {
			f.rowZ[at] ^= choice&e[at] ^ mr[at] ^ d&f.rowY[at]
		}
	}
}

// addTo adds each gate's cross terms to its stretch of sums.
func (f *factors) addTo(sums []byte, layer []secret.Gate) {
	single, rows := unpack(f.z, 8*len(f.z)), unpack(f.rowZ, 8*len(f.rowZ))
	for i := range layer {
		g := &layer[i]
		sum, terms, step := sums[:g.Out.Len()], &single, g.Out.Len()
		if byRows(g) {
			terms, step = &rows, 8*packedSize(step)
		}
		for range g.B.Len() / len(sum) {
			vector.Xor(sum, sum, (*terms)[:len(sum)])
			*terms = (*terms)[step:]
		}
		sums = sums[len(sum):]
	}
}
