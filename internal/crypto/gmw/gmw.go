// Package gmw is the secret.Sharing that needs no honest majority: XOR shares among t+1 parties,
// after Goldreich, Micali and Wigderson (STOC 1987), with oblivious transfers (OTs) that are made ahead.
//
// # Security
//
// Parties follow the protocol (semi-honest), over private, authenticated links. Any t of them lack
// a share of every bit. All that they receive from the other computing party is under a one-time
// pad from an OT, or is a share of their own output that a fresh share of zero has made uniform.
// The assumptions are those of packages ot, prg and tccr. A party that deviates can change the
// result and learn inputs.
package gmw

import (
	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/secret"
)

// Narrow is secret.Backend.Narrow. It is low, since gates cost many bytes.
const Narrow = 256

// Bits is one party's side. Parties 0 to t compute, and the rest are guests.
type Bits struct {
	self, t int
	link    link.Link
	keys    *pairwise.Keys
	random  *prg.Stream
	// take returns the next unused units of a kind, from a Maker at this party.
	take func(kind Kind, units int) ([]byte, error)

	// to and from hold the streams that mask inputs, by the other party.
	to, from map[int]*prg.Stream
	// The rest are the computing parties'.
	zeros    *pairwise.Zeros
	products secret.Products
	// blocks counts those of the rows' pads so far.
	blocks uint64
}

// NewBits returns a party's side. The keys must serve no other protocol, and random is its own secret.
// What take returns must last until its next call for that kind.
func NewBits(t int, l link.Link, keys *pairwise.Keys, random *prg.Stream, take func(kind Kind, units int) ([]byte, error)) *Bits {
	b := &Bits{self: keys.Self(), t: t, link: l, keys: keys, random: random, take: take, to: map[int]*prg.Stream{}, from: map[int]*prg.Stream{}}
	for _, peer := range peers(b.holder(b.self), t) {
		b.to[peer] = keys.To(peer, pairwise.DealOffline, 0)
	}
	if b.self <= t {
		b.zeros = keys.Zeros(t+1, t, pairwise.ZeroOnline, 0)
	}
	return b
}

// peers lists the computing parties other than self.
func peers(self, t int) (others []int) {
	for party := range t + 1 {
		if party != self {
			others = append(others, party)
		}
	}
	return others
}

// holder is the computing party whose share of a party's input is not drawn from a stream.
func (b *Bits) holder(party int) int { return party % (b.t + 1) }

// Narrow implements secret.Backend.
func (*Bits) Narrow() int { return Narrow }

// One implements secret.Backend: party 0 holds the constants.
func (b *Bits) One() byte {
	if b.self == 0 {
		return 1
	}
	return 0
}

// Random implements secret.Backend: each party draws its own share.
func (b *Bits) Random(lanes int) ([]byte, error) {
	share := make([]byte, packedSize(lanes))
	b.random.Fill(share)
	return unpack(share, lanes), nil
}

// Input implements secret.Sharing. Only a guest sends anything.
func (b *Bits) Input(own []byte, lanes []int) ([]secret.Bits, error) {
	kept := appendPacked(nil, own)
	for _, stream := range b.to {
		stream.Xor(kept)
	}
	if b.self > b.t && len(own) > 0 {
		b.link.Send(b.holder(b.self), link.Deal, kept)
	}
	shares := make([]secret.Bits, len(lanes))
	for party, count := range lanes {
		var share []byte
		switch {
		case count == 0:
			continue
		case party == b.self:
			share = kept
		case b.holder(party) == b.self:
			var err error
			if share, err = b.link.Recv(party, link.Deal, packedSize(count)); err != nil {
				return nil, err
			}
		default:
			if b.from[party] == nil {
				b.from[party] = b.keys.From(party, pairwise.DealOffline, 0)
			}
			share = make([]byte, packedSize(count))
			b.from[party].Fill(share)
		}
		shares[party] = secret.FromShare(unpack(share, count))
	}
	return shares, nil
}

// Open implements secret.Sharing. Each share first gets a share of zero, so that only their sum says anything.
func (b *Bits) Open(lanes int, shares []secret.Bits) ([]byte, error) {
	sum := make([]byte, packedSize(lanes))
	for to, bits := range shares {
		if bits.Len() == 0 {
			continue
		}
		share := appendPacked(nil, bits.Share())
		b.zeros.Xor(share)
		if to == b.self {
			sum = share
		} else {
			b.link.Send(to, link.Open, share)
		}
	}
	if lanes == 0 {
		return nil, nil
	}
	for _, peer := range peers(b.self, b.t) {
		share, err := b.link.Recv(peer, link.Open, len(sum))
		if err != nil {
			return nil, err
		}
		gf256.Add(sum, share)
	}
	return unpack(sum, lanes), nil
}
