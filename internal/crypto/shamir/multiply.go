package shamir

import (
	"github.com/pcsyncbb/pcsyncbb/crypto/circuit"
	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
)

// Multiplier multiplies shared values. All 2t+1 parties must make the same calls.
//
// The product of two shares has degree 2t. To bring it back to t, the parties open it under a
// random mask, and take their shares of the mask off again. That costs about 3n bytes a product,
// where resharing it, as Ben-Or, Goldwasser and Wigderson do, costs nt.
type Multiplier struct {
	relay
	zeros *pairwise.Zeros
	masks []byte // shares of the masks that are still unused
}

// A relay opens sums through one party.
type relay struct {
	*Scheme
	link link.Link
	king int // the party that adds up the parts
	spares
}

// Multiplier takes one fresh element of Dealer.Randoms for each product. The purpose and number
// name its shares of zero, and must never be used again with these keys.
func (s *Scheme) Multiplier(l link.Link, keys *pairwise.Keys, purpose pairwise.Purpose, number uint64, masks []byte) *Multiplier {
	r := relay{Scheme: s, link: l, king: int(number % uint64(s.n))}
	return &Multiplier{relay: r, zeros: keys.Zeros(s.n, s.t, purpose, number), masks: masks}
}

// Part turns a share of degree up to 2t into a part that may be shown: the XOR of all parties'
// parts is the secret, and the share of zero hides everything else.
func (m *Multiplier) Part(share []byte) []byte {
	part := m.zeroed(len(share))
	gf256.MulAdd(part, share, m.product)
	m.zeros.Xor(part)
	return part
}

// Reduce replaces shares of degree 2t with fresh shares of degree t.
func (m *Multiplier) Reduce(products []byte) error {
	mask := m.masks[:len(products)]
	m.masks = m.masks[len(products):]
	gf256.Add(products, mask)
	masked, err := m.openToAll(m.Part(products))
	if err == nil {
		copy(products, masked)
		gf256.Add(products, mask)
		m.keep(masked)
	}
	return err
}

func (r *relay) openToAll(part []byte) ([]byte, error) {
	if size := len(part); r.self != r.king {
		r.link.Send(r.king, link.ProductPart, part)
		return r.link.Recv(r.king, link.Product, size)
	}
	for k := 1; k < r.n; k++ {
		theirs, err := r.link.Recv(r.at(k), link.ProductPart, len(part))
		if err != nil {
			return nil, err
		}
		gf256.Add(part, theirs)
		r.keep(theirs)
	}
	for k := 1; k < r.n; k++ {
		r.link.Send(r.at(k), link.Product, append(r.dirty(len(part))[:0], part...))
	}
	return part, nil
}

// Eval evaluates a circuit on shared bits, with one Reduce for each depth of AND gates.
func (m *Multiplier) Eval(c *circuit.Circuit, inputs [][]byte) ([][]byte, error) {
	return c.Run(inputs, &sharedGates{Multiplier: m})
}

type sharedGates struct {
	*Multiplier
	products []byte
}

func (*sharedGates) Not(out, a []byte) { circuit.Flip(out, a) }

func (s *sharedGates) And(gates []circuit.And) error {
	size := len(gates[0].Out)
	if cap(s.products) < len(gates)*size {
		s.products = make([]byte, len(gates)*size)
	}
	products := s.products[:len(gates)*size]
	for i, g := range gates {
		gf256.MulVec(products[i*size:][:size], g.A, g.B)
	}
	if err := s.Reduce(products); err != nil {
		return err
	}
	for i, g := range gates {
		copy(g.Out, products[i*size:])
	}
	return nil
}
