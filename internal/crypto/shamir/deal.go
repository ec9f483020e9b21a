package shamir

import (
	"bytes"

	"github.com/pcsyncbb/pcsyncbb/crypto/gf256"
	"github.com/pcsyncbb/pcsyncbb/crypto/link"
	"github.com/pcsyncbb/pcsyncbb/crypto/pairwise"
	"github.com/pcsyncbb/pcsyncbb/crypto/prg"
	"github.com/pcsyncbb/pcsyncbb/internal/crypto/vector"
)

// Dealer shares secrets, and takes its share of what the others deal. All 2t+1 parties must make the same calls.
type Dealer struct {
	*Scheme
	link     link.Link
	to, from []*prg.Stream // to[k-1] is shared with party self+k, from[k-1] with party self-k
	spares
	// These keep their storage between dealings.
	known  []byte
	shares [][]byte
}

// Dealer starts the dealing for a batch, whose number must never be used again with these keys.
func (s *Scheme) Dealer(l link.Link, keys *pairwise.Keys, batch uint64) *Dealer {
	d := &Dealer{Scheme: s, link: l}
	for k := 1; k <= s.t; k++ {
		d.to = append(d.to, keys.To(s.at(k), pairwise.DealOffline, batch))
		d.from = append(d.from, keys.From(s.at(-k), pairwise.DealOffline, batch))
	}
	return d
}

// deal shares secret among all parties, and returns the dealer's own share.
func (s *Dealer) deal(secret []byte) []byte {
	return s.dealFrom(len(secret), func(part []byte) { secret = secret[copy(part, secret):] })
}

// stretch is how many bytes of each of t+1 vectors stay in the fastest cache. It is whole blocks of the streams.
func stretch(t int) int { return max(1, 32/(t+1)) * 512 }

// dealFrom is deal for a secret that next writes, a stretch at a time.
func (s *Dealer) dealFrom(size int, next func(part []byte)) []byte {
	shares := s.shares[:0]
	for range s.t + 1 {
		shares = append(shares, s.dirty(size))
	}
	s.shares = shares
	step := min(stretch(s.t), size)
	if len(s.known) < (s.t+1)*step {
		s.known = make([]byte, (s.t+1)*step)
	}
	for at := 0; at < size; at += step {
		part := min(step, size-at)
		known := s.known[:(s.t+1)*part]
		next(known[:part])
		for i, stream := range s.to {
			stream.Fill(known[(i+1)*part:][:part])
		}
		for k, share := range shares {
			vector.Combine(share[at:][:part], nil, s.dealing[k], known)
		}
	}
	for k := 1; k <= s.t; k++ {
		s.link.Send(s.at(-k), link.Deal, shares[k])
	}
	return shares[0]
}

// collect adds to sum this party's share of what another dealer dealt.
func (s *Dealer) collect(dealer int, sum []byte) error {
	if k := (s.self - dealer + s.n) % s.n; k <= s.t {
		s.from[k-1].Xor(sum)
		return nil
	}
	share, err := s.link.Recv(dealer, link.Deal, len(sum))
	if err != nil {
		return err
	}
	gf256.Add(sum, share)
	s.keep(share)
	return nil
}

// DealEach has each of parties 0 to t share a secret of the given size, and returns this
// party's share of each. The other parties pass nil.
func (s *Dealer) DealEach(secret []byte, size int) ([][]byte, error) {
	shares := make([][]byte, s.t+1)
	if s.self <= s.t {
		shares[s.self] = s.deal(secret)
	}
	for dealer := range shares {
		if dealer != s.self {
			shares[dealer] = s.zeroed(size)
			if err := s.collect(dealer, shares[dealer]); err != nil {
				return nil, err
			}
		}
	}
	return shares, nil
}

// RandomBits returns shares of count bits that no t parties know: each is the XOR of bits
// from parties 0 to t.
func (s *Dealer) RandomBits(random *prg.Stream, count int) ([]byte, error) {
	sum := make([]byte, count)
	if s.self <= s.t {
		random.Fill(sum)
		for i := range sum {
			sum[i] &= 1
		}
		sum = s.deal(sum)
	}
	for dealer := range s.t + 1 {
		if dealer != s.self {
			if err := s.collect(dealer, sum); err != nil {
				return nil, err
			}
		}
	}
	return sum, nil
}

// Randoms returns shares of count field elements that are uniform to any t parties.
//
// Every party deals one element for each t+1 that come out, and a Vandermonde matrix mixes them.
// Any t+1 of its columns are invertible, so the elements of the t+1 honest dealers suffice.
func (s *Dealer) Randoms(random *prg.Stream, count int) ([]byte, error) {
	size := (count + s.t) / (s.t + 1)
	mixed, share := make([]byte, size*(s.t+1)), make([]byte, size)
	random.Fill(share)
	own := s.deal(share)
	for dealer, point := range points(s.n) {
		if dealer == s.self {
			copy(share, own)
		} else {
			clear(share)
			if err := s.collect(dealer, share); err != nil {
				return nil, err
			}
		}
		for row, power := 0, byte(1); row <= s.t; row, power = row+1, gf256.Mul(power, point) {
			gf256.MulAdd(mixed[row*size:][:size], share, power)
		}
	}
	return mixed[:count], nil
}

// Open shows the secrets to party to, which need not be one of the 2t+1 and must call Opened.
// It may be this party.
func (s *Dealer) Open(share []byte, to int) {
	if s.self != to && s.self <= s.t {
		s.link.Send(to, link.Open, bytes.Clone(share))
	}
}

// Opened reads what the others sent with Open. own is party self's share if it is one of
// parties 0 to t, and otherwise gives only the length.
func Opened(l link.Link, self, t int, own []byte) ([]byte, error) {
	secret := make([]byte, len(own))
	for from, weight := range lagrange(points(t+1), 0)[0] {
		share := own
		if from != self {
			var err error
			if share, err = l.Recv(from, link.Open, len(own)); err != nil {
				return nil, err
			}
		}
		gf256.MulAdd(secret, share, weight)
	}
	return secret, nil
}
