package compare

import (
	"github.com/pcsyncbb/pcsyncbb/crypto/circuit"
	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
)

// compareShared opens c to parties 0 to 2t, who find the top bit of c - r on their shares of r's
// bits. Only masked products and the result are opened.
func (p *Party) compareShared(l link.Link, lots []Lot, shares []uint64, to int) ([]byte, error) {
	sharers := 2*p.Threshold + 1
	c, err := p.openMasked(l, lots, shares, sharers)
	if err != nil {
		return nil, err
	}
	result := make([]byte, len(shares))
	if p.self < sharers {
		if result, err = p.partOfTopBit(l, lots, c); err != nil {
			return nil, err
		}
		if p.self != to {
			l.Send(to, link.Result, result)
		}
	}
	if p.self != to {
		return nil, nil
	}
	for from := range sharers {
		if from != p.self {
			part, err := l.Recv(from, link.Result, len(shares))
			if err != nil {
				return nil, err
			}
			gf256.Add(result, part)
		}
	}
	return result, nil
}

func (p *Party) partOfTopBit(l link.Link, lots []Lot, c [][]byte) ([]byte, error) {
	top, count := p.Bits-1, len(c[0])
	r := func(bit int) []byte { return gather(lots, func(m *Material) []byte { return m.maskBits[bit] }) }
	// A position makes a borrow if c has 0 and r has 1, and passes one on if they are equal.
	// c is public, so both are linear in r.
	inputs := make([][]byte, 2*top)
	for bit := range top {
		makes, passes := r(bit), c[bit]
		circuit.Flip(passes, passes)
		inputs[bit], inputs[top+bit] = make([]byte, count), passes
		gf256.MulVec(inputs[bit], makes, passes)
		gf256.Add(passes, makes)
	}
	ands := p.job.Circuit.Ands()
	masks := make([]byte, 0, ands*count)
	for _, lot := range lots {
		masks = append(masks, lot.material.productMasks[ands*lot.first:][:ands*lot.count]...)
	}
	multiplier := p.scheme.Multiplier(l, p.keys, pairwise.ZeroOnline, p.compared, masks)
	borrow, err := multiplier.Eval(p.job.Circuit, inputs)
	if err != nil {
		return nil, err
	}
	share := make([]byte, count)
	gf256.MulVec(share, borrow[1], borrow[2])
	for _, term := range [][]byte{borrow[0], c[top], r(top)} {
		gf256.Add(share, term)
	}
	return multiplier.Part(share), nil
}
