package compare

import (
	"bytes"

	"github.com/pcsyncbb/pcsyncbb/crypto/internal/garble"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
)

// Offline, the parties make a random r that exists both as a sum of the holders' addends and as
// Shamir shares of its bits. Online they open c = x + r, which is uniform because one addend is
// out of any coalition's reach.

func (p *Party) prepareMasked(job garble.Job, party garble.Party, m *Material) error {
	r, err := p.shareMask(party, m)
	if err != nil {
		return err
	}
	// The wires of c have the public mask 0. A bit of r is the mask of its wire.
	masks := make([][]byte, p.Bits, 2*p.Bits)
	for i := range masks {
		masks[i] = make([]byte, m.count)
	}
	m.garbled, err = garble.Garble(job, party, append(masks, r...))
	return err
}

// shareMask has each holder draw its addends, and returns shares of the bits of their sum r.
func (p *Party) shareMask(party garble.Party, m *Material) ([][]byte, error) {
	var own []byte
	if p.holdsKeys() {
		m.own = make([]uint64, m.count)
		for i := range m.own {
			m.own[i] = party.Random.Uint64()
		}
		own = bytes.Join(p.ring.Bits(m.own), nil)
	}
	dealt, err := party.Dealer.DealEach(own, p.Bits*m.count)
	if err != nil {
		return nil, err
	}
	return party.Multiplier.Eval(p.sum, vectors(m.count, dealt...))
}

func (p *Party) compareMasked(l link.Link, lots []Lot, shares []uint64, to int) ([]byte, error) {
	c, err := p.openMasked(l, lots, shares, p.Threshold+1)
	if err != nil {
		return nil, err
	}
	return p.evaluate(l, lots, c, to)
}

// openMasked opens c = x + r to parties 0 to readers-1, and returns its bits. The others get nil.
func (p *Party) openMasked(l link.Link, lots []Lot, shares []uint64, readers int) ([][]byte, error) {
	c := append([]uint64(nil), shares...)
	if p.holdsKeys() {
		for i, addend := range gather(lots, func(m *Material) []uint64 { return m.own }) {
			c[i] += addend
		}
	}
	// With a share of zero in each part, nothing but the sum is opened.
	p.keys.Zeros(p.Parties, p.Threshold, pairwise.ZeroMasked, p.compared).Add(c)

	size := len(c) * p.ring.Size()
	if p.self == garble.Evaluator {
		for from := 1; from < p.Parties; from++ {
			part, err := l.Recv(from, link.MaskedPart, size)
			if err != nil {
				return nil, err
			}
			p.ring.AddTo(c, part)
		}
		publish(l, readers, p.ring.Encode(c))
		return p.ring.Bits(c), nil
	}
	l.Send(garble.Evaluator, link.MaskedPart, p.ring.Encode(c))
	if p.self >= readers {
		return nil, nil
	}
	sum, err := l.Recv(garble.Evaluator, link.MaskedSum, size)
	if err != nil {
		return nil, err
	}
	return p.ring.Bits(p.ring.Decode(sum)), nil
}

// publish is for the evaluator. It sends a masked value to parties 1 to readers-1.
func publish(l link.Link, readers int, value []byte) {
	for reader := 1; reader < readers; reader++ {
		l.Send(reader, link.MaskedSum, bytes.Clone(value))
	}
}
