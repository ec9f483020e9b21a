package shamir

import (
	"bytes"
	"math"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/vector"
)

// The numbers of the dealing streams in a run on secret bits.
const (
	maskStreams = iota
	onlineStreams
	inputStreams
)

// Bits is the secret.Sharing for an honest majority. Parties 0 to 2t compute, and the rest are guests.
// A sum of products takes one degree reduction, however long it is.
type Bits struct {
	self, t int
	link    link.Link
	keys    *pairwise.Keys
	random  *prg.Stream
	// masks returns the next unused elements from a Masks at this party.
	masks func(count int) ([]byte, error)

	// inputs deals this party's inputs. A guest deals from the place of a computing party.
	inputs *Dealer
	// The rest are the computing parties'.
	dealer   *Dealer
	relay    *relay
	zeros    *zeros // made for the first wide layer
	products secret.Products
	seeded   map[int]*prg.Stream // by the party that inputs
	// reshared is the most lanes of a layer that takes one hop, not two.
	reshared int
}

// NewBits returns a party's side. The keys must serve no other protocol, and random is its own secret.
func NewBits(t int, l link.Link, keys *pairwise.Keys, random *prg.Stream, masks func(count int) ([]byte, error)) *Bits {
	b := &Bits{self: keys.Self(), t: t, link: l, keys: keys, random: random, masks: masks, seeded: map[int]*prg.Stream{}}
	s := NewScheme(b.self%(2*t+1), t)
	if b.inputs = s.Dealer(l, keys, inputStreams); b.self < s.n {
		b.dealer, b.relay = s.Dealer(l, keys, onlineStreams), &relay{Scheme: s, link: l}
	}
	b.reshared = Reshared(t)
	return b
}

// Reshared is the most lanes of a layer that takes one hop and no masks. Resharing costs each party
// t messages and t² work for a lane, which up to t = 3 is no more than the masks and the king do.
func Reshared(t int) int {
	switch {
	case t <= 3:
		return math.MaxInt
	case t == 4:
		return 1 << 14
	default:
		return 0
	}
}

// Narrow is secret.Backend.Narrow for a threshold.
func Narrow(t int) int {
	if t <= 4 {
		return 2048
	}
	return 512
}

// Narrow implements secret.Backend.
func (b *Bits) Narrow() int { return Narrow(b.t) }

// One implements secret.Backend: a constant is a polynomial of degree 0.
func (*Bits) One() byte { return 1 }

// Multiply implements secret.Backend.
func (b *Bits) Multiply(layer []secret.Gate, lanes int) error {
	reduce := b.throughKing
	if lanes <= b.reshared {
		reduce = b.reshare
	}
	products := b.products.Of(layer, lanes)
	err := reduce(products)
	if err == nil {
		secret.Apply(layer, products)
	}
	return err
}

// throughKing is the degree reduction of Multiplier, with a new king each time and cheaper shares of zero.
func (b *Bits) throughKing(products []byte) error {
	mask, err := b.masks(len(products))
	if err != nil {
		return err
	}
	if b.zeros == nil {
		b.zeros = newZeros(b.t, b.keys)
	}
	r := b.relay
	part := r.dirty(len(products))
	for at, end := 0, 0; at < len(part); at = end {
		zero := b.zeros.next(len(part) - at)
		end = at + len(zero)
		gf256.Add(products[at:end], mask[at:end])
		vector.Combine(part[at:end], zero, []byte{r.product}, products[at:end])
	}
	r.king = (r.king + 1) % r.n
	masked, err := r.openToAll(part)
	if err == nil {
		vector.Xor(products, masked, mask)
		r.keep(masked)
	}
	return err
}

// reshare is the degree reduction of Gennaro, Rabin and Rabin (PODC 1998): each party deals its
// weighted share of degree 2t, and the sum of those dealings has degree t.
func (b *Bits) reshare(products []byte) error {
	d, rest := b.dealer, products
	own := d.dealFrom(len(products), func(weighed []byte) {
		vector.Combine(weighed, nil, []byte{d.product}, rest[:len(weighed)])
		rest = rest[len(weighed):]
	})
	copy(products, own)
	d.keep(own)
	for k := 1; k < d.n; k++ {
		if err := d.collect(d.at(-k), products); err != nil {
			return err
		}
	}
	return nil
}

// Random implements secret.Backend.
func (b *Bits) Random(lanes int) ([]byte, error) { return b.dealer.RandomBits(b.random, lanes) }

// Input implements secret.Sharing.
func (b *Bits) Input(own []byte, lanes []int) ([]secret.Bits, error) {
	var kept []byte
	if len(own) > 0 {
		if kept = b.inputs.deal(own); b.dealer == nil {
			b.link.Send(b.inputs.self, link.Deal, kept)
		}
	}
	shares := make([]secret.Bits, len(lanes))
	for party, count := range lanes {
		var share []byte
		switch place := (b.self + b.inputs.n - party%b.inputs.n) % b.inputs.n; {
		case count == 0:
		case party == b.self:
			share = kept
		case place >= 1 && place <= b.t:
			if b.seeded[party] == nil {
				b.seeded[party] = b.keys.From(party, pairwise.DealOffline, inputStreams)
			}
			share = make([]byte, count)
			b.seeded[party].Fill(share)
		default:
			var err error
			if share, err = b.link.Recv(party, link.Deal, count); err != nil {
				return nil, err
			}
		}
		shares[party] = secret.FromShare(share)
	}
	return shares, nil
}

// Open implements secret.Sharing. Parties 0 to t send their shares.
func (b *Bits) Open(lanes int, shares []secret.Bits) ([]byte, error) {
	for to, bits := range shares {
		if to != b.self && b.self <= b.t && bits.Len() > 0 {
			b.link.Send(to, link.Open, bytes.Clone(bits.Share()))
		}
	}
	if lanes == 0 {
		return nil, nil
	}
	own := make([]byte, lanes)
	if b.self <= b.t {
		own = shares[b.self].Share()
	}
	return Opened(b.link, b.self, b.t, own)
}
