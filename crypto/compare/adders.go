package compare

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/crypto/internal/garble"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/shamir"
)

// Each party's share of x is an input of the circuit. The masks of its wires are opened to that
// party alone, which then sends only share ⊕ mask.

func (p *Party) prepareAdders(job garble.Job, party garble.Party, m *Material) error {
	size := p.Bits * m.count
	masks, err := party.Dealer.RandomBits(party.Random, p.Parties*size)
	if err != nil {
		return err
	}
	for owner := range p.Parties {
		party.Dealer.Open(masks[owner*size:][:size], owner)
	}
	if err := p.learnInputMask(party.Link, m, masks[p.self*size:][:size]); err != nil {
		return err
	}
	m.garbled, err = garble.Garble(job, party, vectors(m.count, masks))
	return err
}

func (p *Party) learnInputMask(l link.Link, m *Material, share []byte) error {
	bits, err := shamir.Opened(l, p.self, p.Threshold, share)
	m.own = make([]uint64, m.count)
	for at, bit := range bits {
		m.own[at%m.count] |= uint64(bit) << (at / m.count)
	}
	return err
}

func (p *Party) compareAdders(l link.Link, lots []Lot, shares []uint64, to int) ([]byte, error) {
	masked := gather(lots, func(m *Material) []uint64 { return m.own })
	for i, share := range shares {
		masked[i] ^= share
	}
	all, err := p.collectInputs(l, p.ring.Encode(masked))
	if err != nil {
		return nil, err
	}
	var external [][]byte
	for input := range slices.Chunk(all, len(shares)*p.ring.Size()) {
		external = append(external, p.ring.Bits(p.ring.Decode(input))...)
	}
	return p.evaluate(l, lots, external, to)
}

// collectInputs gives the holders every party's masked input, end to end. The others get nil.
func (p *Party) collectInputs(l link.Link, own []byte) ([]byte, error) {
	size := len(own)
	if p.self != garble.Evaluator {
		if l.Send(garble.Evaluator, link.MaskedPart, own); !p.holdsKeys() {
			return nil, nil
		}
		return l.Recv(garble.Evaluator, link.MaskedSum, p.Parties*size)
	}
	for from := 1; from < p.Parties; from++ {
		theirs, err := l.Recv(from, link.MaskedPart, size)
		if err != nil {
			return nil, err
		}
		own = append(own, theirs...)
	}
	publish(l, p.Threshold+1, own)
	return own, nil
}
